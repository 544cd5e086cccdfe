/* The words that columns are usually named with, and the splitting of a name into words. */
#include "read/detect/column_names.h"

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
    "second left right page protein gene subject predicate object relation tag hashtag";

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
        if (hw_ascii_is_letter(name.text[i]))
            stem.text[length++] = (char)(name.text[i] | 0x20);
    for (size_t i = 0; i < HW_COUNT(endings); i++) {
        size_t ending = strlen(endings[i]);
        if (length > ending && strcmp(stem.text + length - ending, endings[i]) == 0)
            stem.text[length -= ending] = '\0';
    }
    return stem;
}

hw_excerpt hw_take_name_word(hw_span *name) {
    hw_excerpt word = {{0}};
    while (name->length > 0 && !hw_ascii_is_letter(*name->text))
        *name = hw_span_after(*name, 1);
    size_t length = 0;
    for (bool small = false; length < name->length && hw_ascii_is_letter(name->text[length]);
         length++) {
        bool capital = name->text[length] < 'a';
        if ((small && capital) || length + 1 == sizeof word.text)
            break;
        small = !capital;
        word.text[length] = (char)(name->text[length] | 0x20);
    }
    *name = hw_span_after(*name, length);
    return word;
}

bool hw_is_column_name(hw_span text) {
    bool known = false;
    for (hw_excerpt word; *(word = hw_take_name_word(&text)).text;) {
        if (word.text[1] && !hw_in_word_list(column_words, hw_span_of(word.text)))
            return false;
        known |= word.text[1] != '\0';
    }
    return known;
}
