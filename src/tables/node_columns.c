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
#include "tables/node_columns.h"

#include "base/memory.h"
#include "input/column_values.h"
#include "input/name_meaning.h"

#include <stdio.h>

/* A reason to think that a column holds no nodes. */
typedef struct objection {
    const char *seems; /* what it holds instead; NULL for no objection */
    bool rules_out;
    bool needs_flag; /* values alone cannot settle it */
} objection;

typedef struct column_evidence {
    hw_column_values values;
    hw_name_meaning name;
    bool unlikely; /* it is not taken in place of another */
} column_evidence;

typedef struct evidence {
    hw_table *table;
    hw_column_choice *choice;
    size_t width;
    bool one_layer; /* both ends are nodes of one layer, so that the columns may share values */
    column_evidence columns[HW_PREVIEW_COLUMNS];
} evidence;

/* How well a pair is supported, from the least to the most. */
typedef enum support { NO_SUPPORT, NODE_NAMES, SHARED_VALUES, END_NAMES } support;

typedef struct column_pair {
    size_t columns[2];
    support support;
    size_t rivals; /* further columns that could hold nodes */
} column_pair;

static bool is_within(uint64_t a, uint64_t b, uint64_t factor) {
    return hw_max(a, b) / factor <= hw_min(a, b);
}

/* Whether two columns seem drawn from one set of ids. Small numbers meet by chance, so numbers must
 * also have about the same range and variety. */
static bool share_ids(const evidence *self, const hw_column_values *a, const hw_column_values *b) {
    size_t shared = self->one_layer && a->numbers == b->numbers ? hw_shared_values(a, b) : 0;
    return shared > 0 && (!a->numbers ||
                          (shared * 4 >= hw_min(a->distinct, b->distinct) &&
                           is_within(a->max, b->max, 2) && is_within(a->distinct, b->distinct, 8)));
}

static bool is_named_as_ids(const hw_name_meaning *name) {
    return name->kind == HW_NAME_NODE || name->kind == HW_NAME_KEY;
}

static support support_of(const evidence *self, size_t first, size_t second) {
    const column_evidence *a = &self->columns[first];
    const column_evidence *b = &self->columns[second];
    if (hw_names_are_ends(&a->name, &b->name) && (self->one_layer || a->name.directed))
        return END_NAMES;
    if (share_ids(self, &a->values, &b->values))
        return SHARED_VALUES;
    return is_named_as_ids(&a->name) && is_named_as_ids(&b->name) ? NODE_NAMES : NO_SUPPORT;
}

/* The best supported pair without the column `banned`, and the leftmost of equals. Returns false
 * if there is none but the first choice. */
static bool find_other_pair(const evidence *self, size_t banned, column_pair *best) {
    const size_t *chosen = self->choice->columns;
    size_t usable[HW_PREVIEW_COLUMNS];
    size_t count = 0;
    for (size_t column = self->choice->first; column < self->width; column++)
        if (column != banned && !self->columns[column].unlikely)
            usable[count++] = column;
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count; j++) {
            column_pair next = {{usable[i], usable[j]}, NO_SUPPORT, count - 2};
            if (usable[i] == hw_min(chosen[0], chosen[1]) &&
                usable[j] == hw_max(chosen[0], chosen[1]))
                continue;
            next.support = support_of(self, usable[i], usable[j]);
            /* Weights and times further right may share values too, so those count only early. */
            bool better = found && next.support > best->support &&
                          (next.support != SHARED_VALUES || best->support == NO_SUPPORT) &&
                          (i < 2 || best->support == NO_SUPPORT);
            if (!found || better)
                *best = next;
            found = true;
        }
    }
    return found;
}

/* Whether a column is the relation of triples, whose ends are `end` (chosen with it) and `spare`.
 */
static bool seems_relation(const evidence *self, const hw_column_values *values,
                           const hw_column_values *end, const hw_column_values *spare) {
    if (values->count < 2 || spare->distinct < 2 ||
        (self->one_layer && end->numbers != spare->numbers))
        return false;
    if (values->numbers)
        return self->one_layer && values->count >= 20 && end->numbers &&
               values->distinct * 4 <= spare->distinct && values->max * 4 < end->max &&
               is_within(end->max, spare->max, 2) &&
               (values->runs > 2 * values->distinct || end->runs * 2 <= end->count);
    if (hw_shared_values(values, end) > 0 || values->distinct == values->count)
        return false;
    if (share_ids(self, end, spare))
        return values->distinct <= hw_max(end->distinct, spare->distinct);
    /* In a sorted file the first column has few values too. */
    bool is_first = values < end;
    if (is_first || (!self->one_layer && spare->numbers && values->distinct > 3))
        return false;
    return values->distinct * 3 <= values->count * 2 && values->distinct * 3 <= spare->distinct * 2;
}

/* The same for a column in front that numbers the rows or gives each a key. */
static objection object_to_key(const evidence *self, const column_evidence *column,
                               const column_evidence *end, const column_pair *other) {
    const hw_column_values *values = &column->values;
    const hw_column_values *a = &self->columns[other->columns[0]].values;
    const hw_column_values *b = &self->columns[other->columns[1]].values;
    bool named = column->name.kind == HW_NAME_KEY;
    if (column > end || values->distinct < values->count || end->name.is_parent)
        return (objection){0};
    if (named && other->support != NO_SUPPORT) {
        /* A table of nodes has a key too, beside other ids and names. */
        bool of_nodes = other->support == NODE_NAMES && self->one_layer && a->numbers != b->numbers;
        bool by_chance = other->support == SHARED_VALUES && !is_named_as_ids(&end->name) &&
                         a->numbers && values->count < 8;
        return (objection){"a key for each row", .needs_flag = of_nodes || by_chance};
    }
    /* A tree or a chain also lists each node once, but beside ids of its own range. */
    bool plausible = a->numbers ? b->numbers && is_within(a->max, b->max, 4) &&
                                      (other->support != NO_SUPPORT || b->distinct > 20)
                                : !b->numbers;
    bool numbers_rows = values->counts_rows
                            ? values->count >= 3
                            : values->rising && values->count >= 8 && other->support != NO_SUPPORT;
    if (numbers_rows && !end->values.rising && plausible)
        return (objection){"row numbers", .needs_flag = a->numbers && other->support != END_NAMES};
    return (objection){0};
}

/* The objection, if any, to one of the chosen columns, given the best pair without it. */
static objection object_to(const evidence *self, size_t side, const column_pair *other) {
    const size_t *chosen = self->choice->columns;
    const column_evidence *column = &self->columns[chosen[side]];
    const column_evidence *end = &self->columns[chosen[!side]];
    const hw_column_values *values = &column->values;
    const hw_column_values *spare =
        &self->columns[other->columns[other->columns[0] == chosen[!side]]].values;
    hw_name_kind kind = column->name.kind;
    if (values->times || kind == HW_NAME_TIME)
        return (objection){"times", .rules_out = kind != HW_NAME_NODE};
    if (self->choice->by_name)
        return (objection){column->name.directed || other->support < SHARED_VALUES ? NULL : "times",
                           .needs_flag = other->support != END_NAMES && !values->epoch_times};
    if (kind == HW_NAME_RELATION || (values->symbols && values->distinct <= 3 && side == 1))
        return (objection){"a relation", .rules_out = true};
    if (kind == HW_NAME_NODE || support_of(self, chosen[0], chosen[1]) == END_NAMES)
        return (objection){0};
    if (kind == HW_NAME_VALUE)
        return (objection){.seems = "values of the edges"};
    if (values->epoch_times && !end->values.epoch_times && !spare->epoch_times &&
        (other->support != NO_SUPPORT || (values->distinct > 1 && spare->distinct > 10)))
        return (objection){"times", .needs_flag = values->distinct == 1};
    if (values->fractions && !end->values.fractions)
        return (objection){.seems = "weights or times"};
    if (seems_relation(self, values, &end->values, spare))
        return (objection){"a relation",
                           .needs_flag =
                               values->numbers || (spare->numbers && side == 0) ||
                               (spare->numbers && values->count < 8 && values->distinct > 1)};
    return object_to_key(self, column, end, other);
}

static hw_excerpt describe(const evidence *self, size_t column) {
    const hw_table_layout *layout = &self->table->layout;
    hw_span name = self->choice->names[column];
    return hw_excerpt_of(name.length ? name
                                     : hw_preview_at(&layout->preview, layout->first_row, column));
}

static void warn_of_pair(const evidence *self, const char *cause, const size_t *other) {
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

static void take_pair(const evidence *self, const column_pair *pair) {
    const hw_name_meaning *first = &self->columns[pair->columns[0]].name;
    bool reversed = pair->support == END_NAMES && first->directed && first->end == 2;
    self->choice->columns[0] = pair->columns[reversed];
    self->choice->columns[1] = pair->columns[!reversed];
}

/* For a pair that was taken only because the first choice was ruled out. */
static void warn_of_rivals(const evidence *self, const column_pair *taken) {
    const hw_column_values *a = &self->columns[taken->columns[0]].values;
    const hw_column_values *b = &self->columns[taken->columns[1]].values;
    column_pair rival;
    if (taken->rivals > 0 && find_other_pair(self, SIZE_MAX, &rival))
        warn_of_pair(self, "others could hold them too", rival.columns);
    else if (self->one_layer && a->numbers != b->numbers)
        hw_log_warning(self->table->dump,
                       "nodes were taken from columns %zu and %zu, of which only one holds "
                       "numbers; if that is wrong, name the two with --columns",
                       taken->columns[0] + 1, taken->columns[1] + 1);
}

/* Acts on an objection to a chosen column, and returns whether there was one. */
static bool settle_objection(const evidence *self, size_t side) {
    size_t column = self->choice->columns[side];
    column_pair other;
    if (!find_other_pair(self, column, &other))
        return false;
    objection found = object_to(self, side, &other);
    if (!found.seems)
        return false;
    if (found.rules_out || (other.support != NO_SUPPORT && !found.needs_flag)) {
        hw_log_note(self->table->dump, "column %zu ('%s') holds %s, not nodes", column + 1,
                    describe(self, column).text, found.seems);
        take_pair(self, &other);
        if (other.support == NO_SUPPORT)
            warn_of_rivals(self, &other);
        return true;
    }
    char cause[96];
    (void)snprintf(cause, sizeof cause, "column %zu may hold %s", column + 1, found.seems);
    warn_of_pair(self, cause, other.columns);
    return true;
}

/* With no objection to either chosen column, another pair may still be much better supported. */
static void compare_support(const evidence *self) {
    const size_t *chosen = self->choice->columns;
    support own = support_of(self, chosen[0], chosen[1]);
    column_pair other;
    if (self->choice->by_name || own == END_NAMES || self->columns[chosen[1]].name.is_parent ||
        !find_other_pair(self, SIZE_MAX, &other) || other.support <= own)
        return;
    const column_evidence *a = &self->columns[other.columns[0]];
    const column_evidence *b = &self->columns[other.columns[1]];
    bool overlaps = other.columns[0] <= chosen[1];
    if (other.support == END_NAMES && a->name.directed && overlaps) {
        take_pair(self, &other);
    } else if (other.support != SHARED_VALUES) {
        if (own == NO_SUPPORT || (overlaps && own == NODE_NAMES))
            warn_of_pair(self, "the names of others fit better", other.columns);
    } else if (own == NO_SUPPORT) {
        const hw_column_values *first = &self->columns[chosen[0]].values;
        const hw_column_values *second = &self->columns[chosen[1]].values;
        size_t shared = hw_shared_values(&a->values, &b->values);
        bool unlike = first->numbers != second->numbers ||
                      (first->distinct >= 5 && !is_within(first->max, second->max, 2));
        if (a->values.numbers
                ? shared >= 5 && unlike && hw_shared_values(first, second) * 2 < shared
                : overlaps || shared >= 5)
            warn_of_pair(self, "others have more values in common", other.columns);
    }
}

/* Users and items that are numbered apart would be merged: user 0 with item 0. */
static void warn_of_two_kinds(const evidence *self) {
    const size_t *chosen = self->choice->columns;
    const column_evidence *a = &self->columns[chosen[0]];
    const column_evidence *b = &self->columns[chosen[1]];
    if (self->one_layer && hw_names_are_two_kinds(&a->name, &b->name) &&
        ((a->values.numbers && b->values.numbers) || hw_shared_values(&a->values, &b->values) > 0))
        hw_log_warning(self->table->dump,
                       "'%s' and '%s' name two kinds of node, but an id that is in both columns "
                       "became one node; if the file holds links, give it as --links, and if not, "
                       "add --columns %zu,%zu",
                       describe(self, chosen[0]).text, describe(self, chosen[1]).text,
                       chosen[0] + 1, chosen[1] + 1);
}

/* For a chosen column of times that no other can replace. */
static void warn_of_times(const evidence *self) {
    for (size_t side = 0; side < 2 && self->width > 2; side++) {
        size_t column = self->choice->columns[side];
        if (self->columns[column].values.times || self->columns[column].name.kind == HW_NAME_TIME)
            hw_log_warning(self->table->dump,
                           "column %zu ('%s') seems to hold times, but was read as nodes; name the "
                           "two columns of ids with --columns",
                           column + 1, describe(self, column).text);
    }
}

hw_status hw_check_node_columns(hw_table *table, hw_column_choice *choice) {
    const hw_table_layout *layout = &table->layout;
    size_t width = hw_min(table->width, HW_PREVIEW_COLUMNS);
    if (hw_max(choice->columns[0], choice->columns[1]) >= width ||
        layout->first_row >= layout->preview.count)
        return HW_OK;
    evidence *self = hw_alloc(table->dump->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->table = table;
    self->choice = choice;
    self->width = width;
    self->one_layer = table->spec->one_layer;
    for (size_t i = 0; i < width; i++) {
        column_evidence *column = &self->columns[i];
        const hw_column_values *values = &column->values;
        hw_column_values_of(&column->values, &layout->preview, layout->first_row, i);
        column->name = hw_meaning_of_name(choice->names[i]);
        column->unlikely = values->count == 0 || values->times || values->fractions ||
                           values->symbols || column->name.kind >= HW_NAME_TIME;
        /* The words of a NetworkX dictionary are no columns. */
        if (i >= 2 && hw_span_starts(hw_preview_at(&layout->preview, layout->first_row, i), "{"))
            self->width =
                hw_min(self->width, hw_max(i, hw_max(choice->columns[0], choice->columns[1]) + 1));
    }
    if (!settle_objection(self, 0) && !settle_objection(self, 1)) {
        compare_support(self);
        warn_of_times(self);
    }
    warn_of_two_kinds(self);
    hw_free(table->dump->context, self);
    return HW_OK;
}
