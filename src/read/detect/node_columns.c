/* Weighs the first choice of two columns against the best other pair.
 *
 * A column may be ruled out, as dates and a "predicate" are, or be suspect: it numbers the rows,
 * has a few repeated words, or has fractions. A pair is supported by names such as src_ip and
 * dst_ip, or by values that its columns share.
 *
 *   The first choice has        The other pair is supported    It is not
 *   a column that is ruled out  take it                        take it; warn if it has rivals
 *   a suspect column            take it                        keep the first, and warn
 *   neither                     warn if it is much better      keep the first */

#include "base/memory.h"
#include "read/detect/columns.h"

#include <stdio.h>

static hw_excerpt describe(const hw_evidence *self, size_t column) {
    const hw_table_layout *layout = &self->table->layout;
    hw_span name = self->choice->names[column];
    return hw_excerpt_of(name.length ? name
                                     : hw_preview_at(&layout->preview, layout->first_row, column));
}

static void warn_of_pair(const hw_evidence *self, const char *cause, const size_t *other) {
    const size_t *chosen = self->choice->columns;
    self->choice->warned = true;
    bool may_be_words = self->table->layout.dialect.separator == HW_SEPARATOR_BLANKS &&
                        !self->columns[0].values.numbers && !self->columns[1].values.numbers;
    hw_log_warning(
        self->table->dump,
        "nodes were taken from columns %zu ('%s') and %zu ('%s'), but %s; if they are in "
        "%zu ('%s') and %zu ('%s'), add --columns %zu,%zu, and if not, --columns "
        "%zu,%zu%s",
        chosen[0] + 1, describe(self, chosen[0]).text, chosen[1] + 1,
        describe(self, chosen[1]).text, cause, other[0] + 1, describe(self, other[0]).text,
        other[1] + 1, describe(self, other[1]).text, other[0] + 1, other[1] + 1, chosen[0] + 1,
        chosen[1] + 1,
        may_be_words ? "; ids that hold spaces need quotes or another separator" : "");
}

static void take_pair(const hw_evidence *self, const hw_column_pair *pair) {
    const hw_name_meaning *first = &self->columns[pair->columns[0]].name;
    bool reversed = pair->support == HW_END_NAMES && first->is_last_end;
    self->choice->columns[0] = pair->columns[reversed];
    self->choice->columns[1] = pair->columns[!reversed];
}

/* For a pair that was taken only because the first choice was ruled out. */
static void warn_of_rivals(const hw_evidence *self, const hw_column_pair *taken) {
    const hw_column_values *a = &self->columns[taken->columns[0]].values;
    const hw_column_values *b = &self->columns[taken->columns[1]].values;
    hw_column_pair rival;
    if (taken->rivals > 0 && hw_find_other_pair(self, SIZE_MAX, &rival))
        warn_of_pair(self, "others could hold them too", rival.columns);
    else if (self->one_layer && a->numbers != b->numbers)
        hw_log_warning(self->table->dump,
                       "nodes were taken from columns %zu and %zu, of which only one holds "
                       "numbers; if that is wrong, name the two with --columns",
                       taken->columns[0] + 1, taken->columns[1] + 1);
}

/* Acts on an objection to a chosen column, and returns whether there was one. */
static bool settle_objection(const hw_evidence *self, size_t side) {
    size_t column = self->choice->columns[side];
    hw_column_pair other;
    if (!hw_find_other_pair(self, column, &other))
        return false;
    hw_objection found = hw_object_to(self, side, &other);
    if (!found.seems)
        return false;
    if (found.rules_out || (other.support != HW_NO_SUPPORT && !found.needs_flag)) {
        hw_log_note(self->table->dump, "column %zu ('%s') holds %s, not nodes", column + 1,
                    describe(self, column).text, found.seems);
        take_pair(self, &other);
        if (other.support == HW_NO_SUPPORT)
            warn_of_rivals(self, &other);
        return true;
    }
    char cause[96];
    (void)snprintf(cause, sizeof cause, "column %zu may hold %s", column + 1, found.seems);
    warn_of_pair(self, cause, other.columns);
    return true;
}

static size_t shared_by(const hw_evidence *self, const size_t *pair) {
    return hw_shared_values(&self->columns[pair[0]].values, &self->columns[pair[1]].values);
}

/* With no objection to either chosen column, another pair may still be much better supported. */
static void compare_support(const hw_evidence *self) {
    const size_t *chosen = self->choice->columns;
    hw_support own = hw_support_of(self, chosen[0], chosen[1]);
    hw_column_pair other = {{chosen[0], chosen[1]}, own, 0};
    /* A graph's arc runs from its tail to its head, and a triple from its head to its tail. */
    if (own == HW_END_NAMES && self->one_layer && hw_has_header(self->table) &&
        !hw_span_is(hw_span_of(hw_name_stem(self->choice->names[chosen[0]]).text), "tail"))
        take_pair(self, &other);
    /* In origin,destination,source, the name source is that of a provenance. */
    if (self->choice->by_name && self->one_layer && hw_find_other_pair(self, SIZE_MAX, &other) &&
        other.support == HW_END_NAMES && shared_by(self, chosen) == 0 &&
        shared_by(self, other.columns) > 0 &&
        (other.columns[1] == chosen[1] || other.columns[0] == chosen[0]))
        warn_of_pair(self, "the values of others are more alike", other.columns);
    if (self->choice->by_name || own == HW_END_NAMES || self->columns[chosen[1]].name.is_parent ||
        !hw_find_other_pair(self, SIZE_MAX, &other))
        return;
    bool overlaps = other.columns[0] <= chosen[1];
    bool named = other.support == HW_END_NAMES || other.support == HW_NODE_NAMES;
    if (other.support == HW_END_NAMES && self->columns[other.columns[0]].name.directed &&
        overlaps) {
        take_pair(self, &other);
    } else if (named && other.support > own &&
               (own == HW_NO_SUPPORT || (overlaps && own == HW_NODE_NAMES))) {
        warn_of_pair(self, "the names of others fit better", other.columns);
    } else if (own == HW_NO_SUPPORT) {
        for (size_t side = 0; side < 2 && !self->choice->warned; side++)
            if (hw_find_other_pair(self, chosen[side], &other) &&
                hw_values_favour(self, other.columns))
                warn_of_pair(self, "the values of others are more alike", other.columns);
    }
}

/* Users and items that are numbered apart would be merged: user 0 with item 0. */
static void warn_of_two_kinds(const hw_evidence *self) {
    const size_t *chosen = self->choice->columns;
    const hw_column_evidence *a = &self->columns[chosen[0]];
    const hw_column_evidence *b = &self->columns[chosen[1]];
    if (self->one_layer && hw_names_are_two_kinds(&a->name, &b->name) &&
        ((a->values.numbers && b->values.numbers) || hw_shared_values(&a->values, &b->values) > 0))
        hw_log_warning(self->table->dump,
                       "'%s' and '%s' name two kinds of node, but an id that is in both columns "
                       "became one node; if the file holds links, give it as --links, and if not, "
                       "add --columns %zu,%zu",
                       describe(self, chosen[0]).text, describe(self, chosen[1]).text,
                       chosen[0] + 1, chosen[1] + 1);
}

hw_status hw_check_node_columns(hw_table *table, hw_column_choice *choice) {
    const hw_table_layout *layout = &table->layout;
    size_t width = hw_min(table->width, HW_PREVIEW_COLUMNS);
    if (hw_max(choice->columns[0], choice->columns[1]) >= width ||
        layout->first_row >= layout->preview.count)
        return HW_OK;
    hw_evidence *self = hw_alloc(table->dump->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->table = table;
    self->choice = choice;
    self->width = width;
    self->one_layer = table->spec->one_layer;
    hw_gather_evidence(self);
    if (!settle_objection(self, 0) && !settle_objection(self, 1))
        compare_support(self);
    warn_of_two_kinds(self);
    hw_free(table->dump->context, self);
    return HW_OK;
}
