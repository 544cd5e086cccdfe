/* Recognises the usual names of columns, such as "source" and "user_id". */
#ifndef HW_READ_DETECT_COLUMN_NAMES_H
#define HW_READ_DETECT_COLUMN_NAMES_H

#include "base/span.h"

/* The stem of a column's name: its letters in lower case, without a final "id" or "node". That
 * of "FromNodeId" is "from". */
hw_excerpt hw_name_stem(hw_span name);

/* Takes the next word off a name, in lower case; it is empty after the last. Words are runs of
 * letters, and a capital after a small letter starts a new one. */
hw_excerpt hw_take_name_word(hw_span *name);

/* Whether `word` is among `words`, which are separated by spaces. */
bool hw_in_word_list(const char *words, hw_span word);

/* Whether the text is made of words that people name columns with. */
bool hw_is_column_name(hw_span text);

#endif
