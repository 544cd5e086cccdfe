/* The core of an id is what is left without the ways in which two files may spell it differently:
 * leading zeros, a final ".0", a prefix before a number, and the case of letters. So 007, 7.0 and
 * user_7 have the core 7. Ids are never merged by it; it only explains why they fail to match. */
#ifndef HW_READ_DETECT_ID_CORE_H
#define HW_READ_DETECT_ID_CORE_H

#include "base/random.h"
#include "base/span.h"

/* The hash of a core that is this integer. */
static inline uint64_t hw_integer_core_hash(uint64_t integer) {
    return hw_mix(integer);
}

/* The hash of the id's core. */
uint64_t hw_id_core_hash(hw_span id);

typedef enum hw_respelling {
    HW_RESPELLED_ZEROS,
    HW_RESPELLED_POINT,
    HW_RESPELLED_CASE,
    HW_RESPELLED_PREFIX
} hw_respelling;

/* How two ids with one core differ. */
hw_respelling hw_respelling_of(hw_span a, hw_span b);

#endif
