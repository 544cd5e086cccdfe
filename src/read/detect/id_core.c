/* Finds and hashes the core of an id. */
#include "read/detect/id_core.h"

#include "base/ascii.h"

#include <xxhash.h>

static bool ends_as_real(hw_span id) {
    return id.length > 2 && memcmp(id.text + id.length - 2, ".0", 2) == 0;
}

uint64_t hw_id_core_hash(hw_span id) {
    hw_span number = hw_span_after(id, hw_before_digit(id));
    number.length -= ends_as_real(number) ? 2 : 0;
    while (number.length > 1 && *number.text == '0')
        number = hw_span_after(number, 1);
    uint64_t integer;
    if (hw_span_integer(number, &integer))
        return hw_integer_core_hash(integer);
    char folded[128];
    size_t length = id.length < sizeof folded ? id.length : sizeof folded;
    for (size_t i = 0; i < length; i++)
        folded[i] = hw_ascii_lower(id.text[id.length - length + i]);
    return XXH3_64bits_withSeed(folded, length, id.length);
}

hw_respelling hw_respelling_of(hw_span a, hw_span b) {
    if (hw_span_equal_any_case(a, b))
        return HW_RESPELLED_CASE;
    if (!hw_span_equal((hw_span){a.text, hw_before_digit(a)},
                       (hw_span){b.text, hw_before_digit(b)}))
        return HW_RESPELLED_PREFIX;
    return ends_as_real(a) == ends_as_real(b) ? HW_RESPELLED_ZEROS : HW_RESPELLED_POINT;
}
