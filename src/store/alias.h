/* Alias tables: the rows from which a weighted step is drawn. docs/format.md specifies them.
 *
 * A step takes a uniform item of the node's row, and a coin, which is a uniform number of
 * `coin_bits` bits. If the coin is below the item's threshold the step goes to the item's own node,
 * and otherwise to its alias (Walker, 1977). Own nodes ascend, and every neighbour is one, so the
 * row also tells which nodes are adjacent.
 *
 *     paired:  [ own node ] [ alias ] [ threshold ]    an item for each neighbour
 *     single:  [ own node ] [ threshold ]              where two nodes do not fit in an item
 *
 * A single item has no alias: the step draws again, fewer than two times on average, and a heavy
 * neighbour has several items.
 *
 * Thresholds are whole numbers, so they hold each neighbour's share rounded down. What rounding
 * leaves over is the row's remainder. The highest coin stands for it: that step, about one in a
 * million, is drawn from the weights themselves. So no weight is too small to get its share. */
#ifndef HW_STORE_ALIAS_H
#define HW_STORE_ALIAS_H

#include "store/dataset.h"

/* An adjacency's table is named by adding this to its name. */
#define HW_SUFFIX_ALIAS "-alias"

/* The most nodes that a table can lead to. */
#define HW_ALIAS_MAX_NODES (UINT64_C(1) << 44)

/* How the items of one table are laid out. */
typedef struct hw_alias_form {
    unsigned coin_bits;
    unsigned alias_bits; /* 0 for single items */
    uint64_t bound;      /* of the section */
} hw_alias_form;

/* The form in which to write a table whose items lead to a layer of `nodes` nodes, from 1 to
 * HW_ALIAS_MAX_NODES; and the single form, which is valid for any such number. */
hw_alias_form hw_alias_form_for(uint64_t nodes);
hw_alias_form hw_alias_single_form(uint64_t nodes);

/* Sets the form of a stored table from its section's bound. False if no form has that bound. */
bool hw_alias_form_of(uint64_t nodes, uint64_t bound, hw_alias_form *form);

/* The highest coin, which stands for the remainder. */
static inline uint64_t hw_alias_remainder_coin(hw_alias_form form) {
    return (UINT64_C(1) << form.coin_bits) - 1;
}

/* An item's own node. */
static inline uint64_t hw_alias_own_node(hw_alias_form form, uint64_t item) {
    return item >> (form.coin_bits + form.alias_bits);
}

/* Whether a coin below the highest chooses the item's own node. */
static inline bool hw_alias_keeps(hw_alias_form form, uint64_t item, uint64_t coin) {
    return coin < (item & hw_alias_remainder_coin(form));
}

/* The node that such a coin chooses from a paired item. It has no branch to mispredict. */
static inline uint64_t hw_alias_choose(hw_alias_form form, uint64_t item, uint64_t coin) {
    unsigned shift =
        form.coin_bits + (form.alias_bits & -(unsigned)hw_alias_keeps(form, item, coin));
    return item >> shift & ((UINT64_C(1) << form.alias_bits) - 1);
}

/* A row's ascending neighbours and their weights, which are finite and not negative. `read` copies
 * `count` of each, at most HW_ALIAS_BUFFER, from position `first`. */
typedef struct hw_weighted_row {
    uint64_t length;
    hw_status (*read)(void *user, uint64_t first, size_t count, uint64_t *neighbours,
                      double *weights);
    void *user;
} hw_weighted_row;

enum { HW_ALIAS_BUFFER = 1024 };

/* Consecutive neighbours of a row. A mass is a neighbour's share in coins, rounded down. */
typedef struct hw_alias_buffer {
    uint64_t neighbours[HW_ALIAS_BUFFER], masses[HW_ALIAS_BUFFER];
    double weights[HW_ALIAS_BUFFER];
} hw_alias_buffer;

/* One thread's working memory, for rows of any length. It needs no setting up. */
typedef struct hw_alias_scratch {
    hw_alias_buffer buffers[4];
    uint64_t items[HW_ALIAS_BUFFER];
    uint16_t lights[HW_ALIAS_BUFFER + 1], heavies[HW_ALIAS_BUFFER + 1];
} hw_alias_scratch;

/* Takes the next `count` items of a table's row. */
typedef hw_status (*hw_alias_output)(void *user, const uint64_t *items, size_t count);

/* Gives `output` the items of a row in order: none if all its weights are 0, and otherwise `length`
 * paired items or up to twice as many single ones. Linear time. A row that fits one buffer is read
 * once, and a longer one six times, at up to four positions in turn. */
hw_status hw_alias_build(hw_alias_form form, const hw_weighted_row *row, hw_alias_scratch *scratch,
                         hw_alias_output output, void *user);

/* Draws a neighbour from the remainder of a row, given a number uniform on [0, 1). Sets UINT64_MAX
 * if all the weights are 0. */
hw_status hw_alias_draw_remainder(hw_alias_form form, const hw_weighted_row *row,
                                  hw_alias_buffer *buffer, double unit, uint64_t *neighbour);

#endif
