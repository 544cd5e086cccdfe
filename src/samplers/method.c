/* The table of methods, and what they share in describing themselves to the engine. */
#include "samplers/chain.h"

static const hw_method *const methods[] = {
    &hw_uni_method,      &hw_rw_method,      &hw_nbrw_method,    &hw_mhrw_method,
    &hw_frontier_method, &hw_rwwj_method,    &hw_vsa1_method,    &hw_vsa2_method,
    &hw_rrzi_vsa_method, &hw_rwt_vsa_method, &hw_rwt_rwa_method, &hw_bridge_method};

const hw_method_info *hw_method_at(size_t index) {
    return index < HW_COUNT(methods) ? &methods[index]->info : NULL;
}

const hw_method *hw_method_named(const char *name) {
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        if (strcmp(methods[i]->info.name, name) == 0)
            return methods[i];
    }
    return NULL;
}

uint64_t hw_reach_count(const hw_layer_shape *layer, hw_reach reach) {
    switch (reach) {
    case HW_REACH_EDGES:
        return layer->nodes - layer->isolated;
    case HW_REACH_LINKS:
        return layer->linked;
    case HW_REACH_EITHER:
        return layer->nodes - layer->stranded;
    default:
        return layer->nodes;
    }
}

unsigned hw_workload_add(hw_workload *workload, unsigned view, uint64_t nodes,
                         const hw_section *section) {
    hw_view *growing = &workload->views[view];
    workload->view_count = (unsigned)hw_max(workload->view_count, view + 1);
    growing->nodes = nodes;
    growing->slots[growing->count] = section;
    return growing->count++;
}

void hw_workload_add_target(hw_workload *workload, const hw_dataset *dataset, const char *name) {
    hw_workload_add(workload, HW_AT_TARGET, dataset->shape.layers[HW_LAYER_TARGET].nodes,
                    hw_dataset_section(dataset, "%s", name));
}

void hw_workload_add_aux(hw_workload *workload, const hw_dataset *dataset, const char *name) {
    hw_workload_add(workload, HW_AT_AUX, dataset->shape.layers[HW_LAYER_AUX].nodes,
                    hw_dataset_section(dataset, "%s", name));
}

double hw_mass_of_nodes(const hw_shape *shape) {
    return (double)shape->layers[HW_LAYER_TARGET].nodes;
}
