/* Reads a section in order, with large reads and constant memory. One thread to a scan. */
#ifndef HW_STORE_SCAN_H
#define HW_STORE_SCAN_H

#include "store/dataset.h"

/* The most that one scan allocates. */
#define HW_SCAN_MEMORY (800 * HW_KIB)

typedef struct hw_scan hw_scan;

/* Part of a row; a row that spans pages comes in several. */
typedef struct hw_row_piece {
    uint64_t row;
    uint64_t first; /* the row's items in earlier pieces */
    const uint64_t *items;
    size_t count;
    bool last; /* the row ends here */
} hw_row_piece;

/* A NULL section reads as endless empty rows, or zero cells. The caller knows how many rows there
 * are; reading past them is an error. Items are checked against the section's bound. */
hw_status hw_scan_open(hw_dataset *dataset, const hw_section *section, hw_scan **out);

/* Rows: the next piece, valid until the next call. An empty row is one empty piece. */
hw_status hw_scan_piece(hw_scan *scan, hw_row_piece *piece);

/* The next `count` cells, or the lengths of the next `count` rows. */
hw_status hw_scan_values(hw_scan *scan, uint64_t *values, size_t count);

/* Frees the scan, which may be NULL. */
void hw_scan_free(hw_scan *scan);

#endif
