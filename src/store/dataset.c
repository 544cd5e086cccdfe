/* A dataset's table of sections: adding one, and finding one by name. */
#include "store/dataset.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

hw_status hw_dataset_add(hw_dataset *dataset, const hw_section *section, const hw_section **added) {
    hw_context *context = dataset->context;
    HW_TRY(hw_grow(context, &dataset->sections, &dataset->section_capacity,
                   dataset->section_count + 1, sizeof(hw_section *)));
    hw_section *copy = hw_alloc(context, 1, sizeof *copy);
    if (!copy)
        return hw_failure(context);
    *copy = *section;
    *added = dataset->sections[dataset->section_count++] = copy;
    dataset->bytes += section->bytes;
    return HW_OK;
}

uint64_t hw_dataset_nodes(const hw_dataset *dataset, hw_layer layer) {
    return layer == HW_LAYER_TARGET || layer == HW_LAYER_AUX ? dataset->shape.layers[layer].nodes
                                                             : 0;
}

const hw_section *hw_dataset_section(const hw_dataset *dataset, const char *format, ...) {
    char name[sizeof dataset->sections[0]->name];
    HW_FORMAT_INTO(name, format);
    for (size_t i = 0; i < dataset->section_count; i++)
        if (strcmp(dataset->sections[i]->name, name) == 0)
            return dataset->sections[i];
    return NULL;
}

const char *hw_adjacency_name(hw_adjacency adjacency) {
    static const char *const names[HW_ADJACENCIES] = {HW_SECTION_TARGET, HW_SECTION_OUT,
                                                      HW_SECTION_AUX, HW_SECTION_TARGET_LINKS,
                                                      HW_SECTION_AUX_LINKS};
    return names[adjacency];
}

const hw_section *hw_dataset_adjacency(const hw_dataset *dataset, hw_adjacency adjacency) {
    if (adjacency == HW_ADJACENCY_OUT && !dataset->shape.directed)
        adjacency = HW_ADJACENCY_TARGET;
    return hw_dataset_section(dataset, "%s", hw_adjacency_name(adjacency));
}

unsigned hw_find_attribute(const hw_shape *shape, const char *name, size_t length) {
    unsigned number = 0;
    while (number < shape->attribute_count &&
           (strncmp(shape->attributes[number], name, length) != 0 ||
            shape->attributes[number][length] != '\0'))
        number++;
    return number;
}

hw_status hw_find_attribute_sections(const hw_dataset *dataset, const char *name,
                                     hw_attribute_sections *found) {
    const hw_shape *shape = &dataset->shape;
    unsigned number = hw_find_attribute(shape, name, strlen(name));
    *found = (hw_attribute_sections){hw_dataset_section(dataset, HW_SECTION_CODES, number),
                                     hw_dataset_section(dataset, HW_SECTION_LABELS, number),
                                     hw_dataset_section(dataset, HW_SECTION_NUMBERS, number)};
    if (number < shape->attribute_count)
        return HW_OK;
    if (shape->attribute_count == 0)
        return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                       "this dataset has no attribute '%s', nor any other; convert it with --attrs",
                       name);
    char names[1024] = "";
    for (size_t i = 0, used = 0; i < shape->attribute_count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", i ? ", " : "",
                                 shape->attributes[i]);
    return hw_fail(dataset->context, HW_ERROR_UNSUPPORTED,
                   "this dataset has no attribute '%s'; it has %s", name, names);
}
