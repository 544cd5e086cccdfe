/* Decides which kept arrays still serve, and whether a section is mapped or copied. */
#include "engine/resident_arrays.h"

#include "base/memory.h"
#include "base/random.h"
#include "store/shards.h"

#include <time.h>

enum { TLB_PAGES = 4096, MOVES_FOR_A_COPIED_PAGE = 100, WAIT_NANOSECONDS = 1000000 };

static hw_keeper *keeper_of(const hw_plan *plan) {
    return plan->dataset->link.keeper;
}

static uint64_t name_of_view(const hw_view *view) {
    uint64_t name = hw_mix(view->nodes);
    for (unsigned slot = 0; slot < view->count; slot++)
        name = hw_mix(name + HW_GOLDEN + (view->slots[slot] ? view->slots[slot]->key : 0));
    return name;
}

/* Whether the records of every view that names the section are kept. */
static bool has_views_of(const hw_plan *plan, const hw_section *section) {
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        for (unsigned slot = 0; slot < view->count; slot++)
            if (view->slots[slot] == section && !hw_keeper_has(keeper_of(plan), name_of_view(view)))
                return false;
    }
    return true;
}

uint64_t hw_resident_pages_to_load(const hw_plan *plan) {
    uint64_t pages = 0;
    for (unsigned i = 0; i < plan->section_count; i++) {
        const hw_section *section = plan->sections[i];
        bool is_kept = section->layout == HW_ROWS ? hw_keeper_has(keeper_of(plan), section->key)
                                                  : has_views_of(plan, section);
        pages += is_kept ? 0 : section->pages;
    }
    return pages;
}

/* ---- Mapping or copying ----
 *
 * A mapping starts sooner, but the page cache keeps a file on huge pages only on some systems and
 * only while memory is unfragmented. Without them a step misses the TLB, which many moves feel
 * more than they do one copy. */

static bool repays_copy(const hw_plan *plan, const hw_section *section, double moves) {
    return section->pages > TLB_PAGES && moves > MOVES_FOR_A_COPIED_PAGE * (double)plan->pages;
}

/* Small calls often come from a process on each core, and processes share a mapping but no copy. */
static bool has_room_for_copies(const hw_section *section) {
    return section->pages * HW_PAGE <= hw_machine_memory() / 2 / hw_machine_cores();
}

/* Counts this call's moves on a kept mapping, and says whether a copy should now replace it. */
static bool should_replace_mapping(const hw_plan *plan, const hw_section *section,
                                   hw_resident_array *array) {
    if (plan->dataset->context->io == HW_IO_DIRECT ||
        repays_copy(plan, section, plan->workload.moves))
        return true;
    if (section->pages <= TLB_PAGES)
        return false;
    uint64_t moves = (uint64_t)plan->workload.moves;
    if (!repays_copy(plan, section, (double)(atomic_fetch_add(&array->moves, moves) + moves)))
        return false;
    atomic_store(&array->moves, 0);
    return has_room_for_copies(section);
}

/* ---- Opening ---- */

typedef struct opening {
    const hw_plan *plan;
    hw_resident_arrays *arrays;
    uint64_t stamps[HW_MAX_SECTIONS];
    bool wants_copy[HW_MAX_SECTIONS];
} opening;

static uint64_t stamp_of_view(const opening *self, unsigned view) {
    const hw_view *slots = &self->plan->workload.views[view];
    uint64_t stamp = 0;
    for (unsigned slot = 0; slot < slots->count; slot++)
        if (slots->slots[slot])
            stamp = hw_mix(stamp + self->stamps[self->plan->section_index[view][slot]]);
    return stamp;
}

/* The kept array of that name, unless its files have changed since they were checked. */
static hw_resident_array *take(const opening *self, uint64_t name, uint64_t stamp) {
    hw_resident_array *array = (hw_resident_array *)hw_keeper_take(keeper_of(self->plan), name);
    if (!array || array->stamp == stamp)
        return array;
    hw_keeper_return(keeper_of(self->plan), &array->kept, false);
    return NULL;
}

static hw_resident_array *take_section(opening *self, unsigned index) {
    const hw_section *section = self->plan->sections[index];
    hw_resident_array *array = take(self, section->key, self->stamps[index]);
    if (!array || !array->mapped ||
        !(self->wants_copy[index] || should_replace_mapping(self->plan, section, array)))
        return array;
    self->wants_copy[index] = true;
    hw_keeper_return(keeper_of(self->plan), &array->kept, false);
    return NULL;
}

/* Takes those that are kept and not yet taken. Returns whether all are now taken. */
static bool take_kept(opening *self) {
    const hw_plan *plan = self->plan;
    hw_resident_arrays *arrays = self->arrays;
    bool has_all = true;
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_ROWS && !arrays->sections[i])
            has_all &= (arrays->sections[i] = take_section(self, i)) != NULL;
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        if (view->count > 0 && !arrays->views[i])
            has_all &=
                (arrays->views[i] = take(self, name_of_view(view), stamp_of_view(self, i))) != NULL;
    }
    return has_all;
}

/* A section's array or a view's, by an index that counts through both. It may be NULL. */
enum { ARRAYS = HW_MAX_SECTIONS + HW_MAX_VIEWS };
static hw_resident_array *array_at(const hw_resident_arrays *arrays, unsigned index) {
    return index < HW_MAX_SECTIONS ? arrays->sections[index]
                                   : arrays->views[index - HW_MAX_SECTIONS];
}

/* `context` is the one that the array is charged to, or NULL. */
static void free_array(hw_context *context, hw_resident_array *array) {
    if (array->mapped)
        hw_section_unmap(context, array->pages, array->mapped);
    else
        hw_free(context, array->pages);
    hw_free(context, array->words);
    hw_free(context, array);
}

static void free_kept(hw_kept *kept) {
    free_array(NULL, (hw_resident_array *)kept);
}

static hw_status new_array(hw_context *context, uint64_t name, uint64_t stamp, uint64_t words,
                           hw_resident_array **out) {
    hw_resident_array *array = *out = hw_alloc(context, 1, sizeof *array);
    if (!array)
        return hw_failure(context);
    array->kept = (hw_kept){.name = name, .free = free_kept};
    array->stamp = stamp;
    array->words = hw_alloc(context, words, sizeof *array->words);
    return hw_check(context);
}

static hw_status new_section(const opening *self, unsigned index) {
    const hw_plan *plan = self->plan;
    const hw_section *section = plan->sections[index];
    hw_context *context = plan->dataset->context;
    HW_TRY(new_array(context, section->key, self->stamps[index], section->pages,
                     &self->arrays->sections[index]));
    hw_resident_array *array = self->arrays->sections[index];
    if (!self->wants_copy[index] && !repays_copy(plan, section, plan->workload.moves))
        HW_TRY(hw_section_map(plan->dataset, section, &array->pages));
    if (array->pages)
        array->mapped = section->pages * HW_PAGE;
    else
        array->pages = hw_pages_alloc(context, section->pages);
    return hw_check(context);
}

static hw_status wait_for_turn(const opening *self) {
    while (!hw_keeper_try_turn(keeper_of(self->plan), hw_now())) {
        HW_TRY(hw_check(self->plan->dataset->context));
        (void)nanosleep(&(struct timespec){.tv_nsec = WAIT_NANOSECONDS}, NULL);
    }
    self->arrays->has_turn = true;
    return HW_OK;
}

hw_status hw_resident_arrays_open(hw_resident_arrays *arrays, const hw_plan *plan) {
    hw_context *context = plan->dataset->context;
    opening self = {.plan = plan, .arrays = arrays};
    for (unsigned i = 0; i < plan->section_count; i++)
        self.stamps[i] = hw_section_stamp(plan->dataset, plan->sections[i]);
    if (!take_kept(&self)) {
        HW_TRY(wait_for_turn(&self));
        take_kept(&self);
    }
    size_t bytes = 0;
    for (unsigned i = 0; i < ARRAYS; i++)
        bytes += array_at(arrays, i) ? array_at(arrays, i)->kept.bytes : 0;
    HW_TRY(hw_memory_charge(context, bytes));
    arrays->charged = bytes;
    for (unsigned i = 0; i < plan->section_count; i++)
        if (plan->sections[i]->layout == HW_ROWS && !arrays->sections[i])
            HW_TRY(new_section(&self, i));
    for (unsigned i = 0; i < plan->workload.view_count; i++) {
        const hw_view *view = &plan->workload.views[i];
        if (view->count > 0 && !arrays->views[i])
            HW_TRY(new_array(context, name_of_view(view), stamp_of_view(&self, i),
                             view->nodes * view->count + 1, &arrays->views[i]));
    }
    return HW_OK;
}

static void end_turn(hw_resident_arrays *arrays, const hw_plan *plan) {
    if (!arrays->has_turn)
        return;
    arrays->has_turn = false;
    hw_keeper_clear_loss(keeper_of(plan));
    hw_keeper_end_turn(keeper_of(plan));
}

void hw_resident_arrays_keep(hw_resident_arrays *arrays, const hw_plan *plan) {
    for (unsigned i = 0; i < ARRAYS; i++) {
        hw_resident_array *array = array_at(arrays, i);
        if (!array || array->is_filled)
            continue;
        array->is_filled = true;
        array->kept.bytes = hw_block_charge(array) + hw_block_charge(array->words) +
                            (array->mapped ? array->mapped : hw_block_charge(array->pages));
        arrays->charged += array->kept.bytes;
        hw_keeper_add(keeper_of(plan), &array->kept);
    }
    end_turn(arrays, plan);
}

void hw_resident_arrays_close(hw_resident_arrays *arrays, const hw_plan *plan) {
    hw_context *context = plan->dataset->context;
    for (unsigned i = 0; i < ARRAYS; i++) {
        hw_resident_array *array = array_at(arrays, i);
        if (array && array->is_filled)
            hw_keeper_return(keeper_of(plan), &array->kept, true);
        else if (array)
            free_array(context, array);
    }
    hw_memory_refund(context, arrays->charged);
    end_turn(arrays, plan);
}
