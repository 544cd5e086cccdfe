/* The text inside Amazon's strings. No function makes it longer. */
#ifndef HW_DUMPS_AMAZON_TEXT_H
#define HW_DUMPS_AMAZON_TEXT_H

#include "input/span.h"

/* Copies `raw` with its Python or JSON escapes undone, and returns the length. */
size_t hw_amazon_unescape(hw_span raw, char *text);

/* Decodes HTML entities, turns control characters into spaces, and trims, all in place. */
hw_span hw_amazon_name(char *text, size_t length);

/* The number in a price such as "$1,299.00", made in place; empty if it is not one amount. */
hw_span hw_amazon_price(char *text, size_t length);

#endif
