/* The signs that a column holds no nodes, and that two columns hold the ends of edges. */
#include "read/detect/columns.h"

static bool is_within(uint64_t a, uint64_t b, uint64_t factor) {
    return hw_max(a, b) / factor <= hw_min(a, b);
}

/* Whether two columns seem drawn from one set of ids. Small numbers meet by chance, so numbers must
 * also have about the same range and variety. */
static bool share_ids(const hw_evidence *self, const hw_column_values *a,
                      const hw_column_values *b) {
    size_t shared = self->one_layer && a->numbers == b->numbers ? hw_shared_values(a, b) : 0;
    return shared > 0 && (!a->numbers ||
                          (shared * 4 >= hw_min(a->distinct, b->distinct) &&
                           is_within(a->max, b->max, 2) && is_within(a->distinct, b->distinct, 8)));
}

/* A weaker sign, for large graphs and sorted files, whose first rows share few ids: the columns
 * have codes of one form, or integers of which the second reach about as far as the first. */
static bool may_be_ends(const hw_column_values *a, const hw_column_values *b) {
    if (!a->numbers || !b->numbers)
        return a->prefix && a->prefix == b->prefix;
    return b->distinct >= 3 && b->max * 2 >= a->max && b->max / 16 <= a->max &&
           b->min <= 2 * a->max + 1;
}

static bool is_named_as_ids(const hw_name_meaning *name) {
    return name->kind == HW_NAME_NODE || name->kind == HW_NAME_ID;
}

hw_support hw_support_of(const hw_evidence *self, size_t first, size_t second) {
    const hw_column_evidence *a = &self->columns[first];
    const hw_column_evidence *b = &self->columns[second];
    if (hw_names_are_ends(&a->name, &b->name) && (self->one_layer || a->name.directed))
        return HW_END_NAMES;
    if (share_ids(self, &a->values, &b->values))
        return HW_SHARED_VALUES;
    return is_named_as_ids(&a->name) && is_named_as_ids(&b->name) ? HW_NODE_NAMES : HW_NO_SUPPORT;
}

bool hw_find_other_pair(const hw_evidence *self, size_t banned, hw_column_pair *best) {
    const size_t *chosen = self->choice->columns;
    size_t usable[HW_PREVIEW_COLUMNS];
    size_t count = 0;
    for (size_t column = self->choice->first; column < self->width; column++)
        if (column != banned && !self->columns[column].unlikely)
            usable[count++] = column;
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count; j++) {
            hw_column_pair next = {{usable[i], usable[j]}, HW_NO_SUPPORT, count - 2};
            if (usable[i] == hw_min(chosen[0], chosen[1]) &&
                usable[j] == hw_max(chosen[0], chosen[1]))
                continue;
            next.support = hw_support_of(self, usable[i], usable[j]);
            /* Weights and times further right may share values too, so those count only early. */
            bool better = found && next.support > best->support &&
                          (next.support != HW_SHARED_VALUES || best->support == HW_NO_SUPPORT) &&
                          (i < 2 || best->support == HW_NO_SUPPORT);
            if (!found || better)
                *best = next;
            found = true;
        }
    }
    return found;
}

/* Whether a column is the relation of triples, whose ends are `end` (chosen with it) and `spare`.
 */
static bool seems_relation(const hw_evidence *self, const hw_column_values *values,
                           const hw_column_values *end, const hw_column_values *spare) {
    if (values->count < 2 || spare->distinct < 2 ||
        (self->one_layer && end->numbers != spare->numbers))
        return false;
    if (values->numbers)
        return self->one_layer && values->count >= 20 && may_be_ends(end, spare) &&
               values->distinct * 3 <= spare->distinct && values->max * 4 < spare->max &&
               values->max < end->max && values->streaks > 2 * values->distinct;
    if (values->prefix && values->prefix == end->prefix)
        return false;
    if (hw_shared_values(values, end) > 0 || values->distinct == values->count)
        return false;
    if (share_ids(self, end, spare))
        return values->distinct <= hw_max(end->distinct, spare->distinct);
    /* In a sorted file the first column has few values too. */
    bool is_first = values < end;
    if ((is_first && (values->count < 20 || values->streaks <= 2 * values->distinct ||
                      values->distinct * 3 > end->distinct)) ||
        (!self->one_layer && spare->numbers && values->distinct > 3))
        return false;
    return values->distinct * 3 <= values->count * 2 && values->distinct * 3 <= spare->distinct * 2;
}

/* The same for a column in front that numbers the rows or gives each an id. */
static hw_objection object_to_row_ids(const hw_evidence *self, const hw_column_evidence *column,
                                      const hw_column_evidence *end, const hw_column_pair *other) {
    const hw_column_values *values = &column->values;
    const hw_column_values *a = &self->columns[other->columns[0]].values;
    const hw_column_values *b = &self->columns[other->columns[1]].values;
    bool named = column->name.kind == HW_NAME_ID;
    if (column > end || values->distinct < values->count || end->name.is_parent)
        return (hw_objection){0};
    if (named && other->support != HW_NO_SUPPORT) {
        /* A table of nodes has such a column too, beside other ids and names. */
        bool of_nodes =
            other->support == HW_NODE_NAMES && self->one_layer && a->numbers != b->numbers;
        bool by_chance = other->support == HW_SHARED_VALUES && !is_named_as_ids(&end->name) &&
                         a->numbers && values->count < 8;
        return (hw_objection){"a key for each row", .needs_flag = of_nodes || by_chance};
    }
    if (named && values->counts_rows && values->count >= 3 && a->numbers == b->numbers &&
        b->distinct > 2)
        return (hw_objection){"row numbers", .needs_flag = true};
    /* A tree or a chain also lists each node once, but beside ids of its own range. */
    bool plausible = a->numbers ? b->numbers && is_within(a->max, b->max, 4) &&
                                      (other->support != HW_NO_SUPPORT || b->distinct > 20)
                                : !b->numbers;
    bool numbers_rows = values->counts_rows ? values->count >= 3
                                            : values->rising && values->count >= 8 &&
                                                  other->support != HW_NO_SUPPORT;
    if (numbers_rows && !end->values.rising && plausible)
        return (hw_objection){"row numbers",
                              .needs_flag = a->numbers && other->support != HW_END_NAMES};
    return (hw_objection){0};
}

hw_objection hw_object_to(const hw_evidence *self, size_t side, const hw_column_pair *other) {
    const size_t *chosen = self->choice->columns;
    const hw_column_evidence *column = &self->columns[chosen[side]];
    const hw_column_evidence *end = &self->columns[chosen[!side]];
    const hw_column_values *values = &column->values;
    const hw_column_values *spare =
        &self->columns[other->columns[other->columns[0] == chosen[!side]]].values;
    hw_name_kind kind = column->name.kind;
    if (values->times || kind == HW_NAME_TIME)
        return (hw_objection){"times", .rules_out = kind != HW_NAME_NODE};
    if (self->choice->by_name)
        return (hw_objection){column->name.directed || other->support < HW_SHARED_VALUES ? NULL
                                                                                         : "times",
                              .needs_flag = other->support != HW_END_NAMES && !values->epoch_times};
    if (kind == HW_NAME_RELATION || (values->symbols && values->distinct <= 3 && side == 1))
        return (hw_objection){"a relation", .rules_out = true};
    if (kind == HW_NAME_NODE || hw_support_of(self, chosen[0], chosen[1]) == HW_END_NAMES)
        return (hw_objection){0};
    if (kind == HW_NAME_VALUE)
        return (hw_objection){.seems = "values of the edges"};
    if (values->epoch_times && !end->values.epoch_times && !spare->epoch_times &&
        (other->support != HW_NO_SUPPORT || (values->distinct > 1 && spare->distinct > 10)))
        return (hw_objection){"times", .needs_flag = values->distinct == 1};
    if (values->calendar_numbers && values->distinct > 1 &&
        !is_within(values->max, end->values.max, 2) && may_be_ends(&end->values, spare))
        return (hw_objection){"times", .needs_flag = true};
    if (values->fractions && !end->values.fractions)
        return (hw_objection){.seems = "weights or times"};
    /* A full table of distances counts its second ends in this way too. */
    if (values->ranks && values->restarts > 1 && values->restarts + 1 == end->values.streaks &&
        values->max > 1 && spare->distinct > 2 * values->distinct &&
        (!spare->numbers ||
         (values->max < end->values.distinct && may_be_ends(&end->values, spare))))
        return (hw_objection){"ranks", .needs_flag = spare->numbers};
    if (seems_relation(self, values, &end->values, spare))
        return (hw_objection){"a relation",
                              .needs_flag =
                                  values->numbers || (spare->numbers && side == 0) ||
                                  (spare->numbers && values->count < 8 && values->distinct > 1)};
    return object_to_row_ids(self, column, end, other);
}

bool hw_values_favour(const hw_evidence *self, const size_t *other) {
    const size_t *chosen = self->choice->columns;
    const hw_column_values *first = &self->columns[chosen[0]].values;
    const hw_column_values *second = &self->columns[chosen[1]].values;
    const hw_column_values *a = &self->columns[other[0]].values;
    const hw_column_values *b = &self->columns[other[1]].values;
    if (!self->one_layer || a->numbers != b->numbers || (a != first && a != second) ||
        (first->prefix && first->prefix == second->prefix))
        return false;
    if (!share_ids(self, a, b) && !may_be_ends(a, b))
        return false;
    if (!a->numbers || first->numbers != second->numbers)
        return true;
    /* All hold numbers. The first column may be sorted, so a small range is no sign against it. */
    if (a == first || first->count < 4)
        return false;
    /* In `layer u v weight`, sorted, u repeats. The neighbours of one hub would not. */
    if (first->distinct == 1 && self->width >= 4 && a->distinct > 1 && a->streaks == a->distinct &&
        a->distinct < a->count && b->distinct > a->distinct && !b->epoch_times && !b->rising)
        return true;
    if (first->distinct == 1)
        return a->distinct < a->count && a->distinct > 1 && b->distinct < b->count
                   ? hw_shared_values(a, b) > 0
                   : a->max > 1000 && a->streaks == a->count && !a->rising &&
                         is_within(a->max, b->max, 2);
    return first->min > 2 * hw_max(a->max, b->max) ||
           (first->distinct >= 5 && first->step >= 5 && second->step < 5);
}

void hw_gather_evidence(hw_evidence *self) {
    const hw_table_layout *layout = &self->table->layout;
    const hw_column_choice *choice = self->choice;
    size_t width = self->width;
    for (size_t i = 0; i < width; i++) {
        hw_column_evidence *column = &self->columns[i];
        const hw_column_values *values = &column->values;
        hw_column_values_of(&column->values, &layout->preview, layout->first_row, i);
        column->name = hw_meaning_of_name(choice->names[i]);
        column->unlikely =
            values->count == 0 || values->times || values->fractions || values->symbols ||
            column->name.kind >= HW_NAME_TIME ||
            (i > choice->first + 1 && values->counts_rows && values->count >= 8 &&
             column->name.kind != HW_NAME_NODE && !self->columns[i - 1].values.counts_rows &&
             !self->columns[0].values.times);
        /* The words of a NetworkX dictionary are no columns. */
        if (i >= 2 && hw_span_starts(hw_preview_at(&layout->preview, layout->first_row, i), "{"))
            self->width =
                hw_min(self->width, hw_max(i, hw_max(choice->columns[0], choice->columns[1]) + 1));
    }
    /* Names such as _c0, _c1 and _c2 only number the columns. */
    if (width > 2 && self->columns[0].name.kind == HW_NAME_UNKNOWN &&
        self->columns[0].name.end == 0 &&
        hw_names_are_ends(&self->columns[0].name, &self->columns[1].name) &&
        hw_names_are_ends(&self->columns[1].name, &self->columns[2].name))
        for (size_t i = 0; i < width; i++)
            self->columns[i].name = (hw_name_meaning){0};
}
