/* Names of columns. */
#ifndef HW_INPUT_NAMES_H
#define HW_INPUT_NAMES_H

#include "input/span.h"

/* A column's name in lower-case letters, without an "id" or a "node" at its end. */
hw_excerpt hw_name_stem(hw_span name);

/* Whether `word` is among `words`, which are separated by spaces. */
bool hw_among_words(const char *words, hw_span word);

/* Whether the text is made of words that people name columns with. */
bool hw_is_column_name(hw_span text);

#endif
