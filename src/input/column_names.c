/* The words that columns are usually named with, and the splitting of a name into words. */
#include "input/column_names.h"

#include "base/context.h"

static const char column_words[] =
    "id ids uid node nodes nodeid vertex source src from fromnodeid target tgt dst dest "
    "destination "
    "to tonodeid start end head tail user userid username friend friendid follower followee "
    "followed "
    "following fan actor actorid movie movieid film item itemid product asin artist venue place "
    "location poi lat latitude lon lng long longitude time timestamp date weight rating name label "
    "group category community member members neighbor neighbors neighbour neighbours aux parent "
    "child sender receiver recipient citing cited author person index unnamed type value first "
    "second left right page protein gene";

bool hw_in_word_list(const char *words, hw_span word) {
    while (*words) {
        size_t length = strcspn(words, " ");
        if (hw_span_equal((hw_span){words, length}, word))
            return true;
        words += length + (words[length] != '\0');
    }
    return false;
}

hw_excerpt hw_name_stem(hw_span name) {
    static const char *const endings[] = {"id", "node"};
    hw_excerpt stem = {{0}};
    size_t length = 0;
    for (size_t i = 0; i < name.length && length + 1 < sizeof stem.text; i++)
        if (hw_is_letter(name.text[i]))
            stem.text[length++] = (char)(name.text[i] | 0x20);
    for (size_t i = 0; i < HW_COUNT(endings); i++) {
        size_t ending = strlen(endings[i]);
        if (length > ending && strcmp(stem.text + length - ending, endings[i]) == 0)
            stem.text[length -= ending] = '\0';
    }
    return stem;
}

bool hw_is_column_name(hw_span text) {
    bool known = false;
    for (size_t at = 0; at < text.length;) {
        char word[16];
        size_t length = 0;
        /* A capital after a small letter starts a new word. */
        for (bool small = false; at < text.length && hw_is_letter(text.text[at]); at++) {
            bool capital = text.text[at] < 'a';
            if ((small && capital) || length == sizeof word)
                break;
            small = !capital;
            word[length++] = (char)(text.text[at] | 0x20);
        }
        if (length > 1 && !hw_in_word_list(column_words, (hw_span){word, length}))
            return false;
        known |= length > 1;
        at += length == 0;
    }
    return known;
}
