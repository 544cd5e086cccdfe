/* Decodes the strings in Amazon metadata. */
#ifndef HW_READ_FORMATS_AMAZON_TEXT_H
#define HW_READ_FORMATS_AMAZON_TEXT_H

#include "base/number.h"
#include "base/span.h"

/* Copies `raw` to `text` with its Python or JSON escapes undone, and returns the new length,
 * which is at most the old. */
size_t hw_amazon_unescape(hw_span raw, char *text);

/* Decodes HTML entities, turns control characters into spaces, and trims, all in place. */
hw_span hw_amazon_name(char *text, size_t length);

/* The number in a price such as "$1,299.00", spelled the same however it was written; empty if the
 * text is not one amount. */
hw_real_text hw_amazon_price(hw_span text);

#endif
