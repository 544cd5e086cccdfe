/* Compile-time checks that the public structs can grow without breaking a released program.
 *
 * A program passes a struct with its `size`, and the library takes every field past that size as
 * zero. Padding lies inside the size, and a program may leave garbage there. A new field must
 * therefore start at or after the size of the last release, and never in what was padding.
 *
 * To add a field, put it last. If the struct then needs padding, spell it out as `char padding[N]`.
 * Such a field, like those named `reserved`, is never given a meaning: released libraries did not
 * check that it was zero. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Padding that the header does not spell out is an error. */
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wpadded"
#include "hopwalk.h"
#pragma GCC diagnostic pop

#define END_OF(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

/* In a release the struct had `size` bytes, and ended with `field`. */
#define ENDED_WITH(type, field, size)                                                              \
    _Static_assert(END_OF(type, field) == (size), "a new field of " #type " must come last")

/* The same for a struct in which `bytes` of padding followed that field. */
#define ENDED_WITH_PADDING(type, field, bytes, size)                                               \
    ENDED_WITH(type, field, (size) - (bytes));                                                     \
    _Static_assert(offsetof(type, padding) == (size) - (bytes) && END_OF(type, padding) == (size), \
                   "a new field of " #type " must come after its padding")

/* Release 1.0.0. */
ENDED_WITH_PADDING(hw_build_options, drop_isolated, 1, 32);
ENDED_WITH_PADDING(hw_info_options, summary, 6, 16);
ENDED_WITH_PADDING(hw_export_options, undirected, 7, 24);
ENDED_WITH_PADDING(hw_walk_options, undirected, 7, 128);
ENDED_WITH_PADDING(hw_estimate_options, budget_in_draws, 3, 136);
ENDED_WITH_PADDING(hw_evaluate_options, budget_in_draws, 3, 160);

ENDED_WITH(hw_source, skip_lines, 96);
ENDED_WITH(hw_exact_options, user, 40);
ENDED_WITH(hw_timing, strategy, 32);
ENDED_WITH(hw_generate_options, scale, 48);
ENDED_WITH(hw_report_options, user, 48);
ENDED_WITH(hw_reproduce_options, scale, 48);

/* Likewise in release 1.1.0. */
ENDED_WITH(hw_source, rows, 128);
ENDED_WITH(hw_build_options, reserved, 48);
ENDED_WITH(hw_walk_options, batch_size, 160);
ENDED_WITH(hw_estimate_options, reserved_2, 184);
ENDED_WITH(hw_evaluate_options, reserved_2, 216);
ENDED_WITH(hw_reproduce_options, reserved, 56);
ENDED_WITH(hw_sample_options, reserved, 136);
ENDED_WITH(hw_crawl_options, reserved, 168);
ENDED_WITH(hw_serve_options, venue_limit, 16);
