/* Lists of the words in columns' names, by what they mean. */
#include "read/detect/name_meaning.h"

#include "read/detect/column_names.h"

#include <stdio.h>

static const char *const directed_ends[] = {
    "source src from head subject subj sender follower citing origin orig caller",
    "target tgt dst dest destination to tail object obj receiver recipient followee followed cited "
    "callee"};
static const char *const other_ends[] = {"start first left a u x i", "end second right b v y j"};
static const char people[] = "user uid customer member reviewer author person student fan buyer "
                             "visitor player actor account friend employee patient editor";
static const char things[] =
    "item iid product asin movie film book isbn artist song track album venue business poi "
    "location place tag hashtag group community paper article page post video game anime course "
    "repo app news ad recipe restaurant hotel drug disease gene protein";
static const char times[] = "time timestamp date datetime ts at unixtime epoch since created";
static const char relations[] = "relation rel predicate pred relationship reltype etype edgetype";
static const char values[] =
    "weight w rating score value count freq frequency amount cost distance dist length duration "
    "sign type label kind interaction year month day week hour t step snapshot layer prob "
    "probability similarity confidence capacity depth port lat lon latitude longitude";

static bool is_among(const char *words, const hw_excerpt *word) {
    return hw_in_word_list(words, hw_span_of(word->text));
}

/* Sets the end that the word names, if it is the first such word. */
static bool take_end(hw_name_meaning *meaning, const hw_excerpt *word) {
    for (unsigned end = 0; meaning->end == 0 && end < 2; end++) {
        meaning->directed = is_among(directed_ends[end], word);
        if (meaning->directed || is_among(other_ends[end], word)) {
            meaning->end = end + 1;
            return true;
        }
    }
    return false;
}

static hw_name_kind kind_of_word(const hw_excerpt *word) {
    if (is_among(times, word))
        return HW_NAME_TIME;
    if (is_among(relations, word))
        return HW_NAME_RELATION;
    if (is_among(values, word))
        return HW_NAME_VALUE;
    bool node = is_among(people, word) || is_among(things, word) || is_among("node vertex", word);
    return node ? HW_NAME_NODE : HW_NAME_UNKNOWN;
}

/* Drops the "id" of a word such as "userid", and returns whether there was one. */
static bool drop_id(hw_excerpt *word) {
    size_t length = strlen(word->text);
    if (length < 4 || strcmp(word->text + length - 2, "id") != 0)
        return false;
    word->text[length - 2] = '\0';
    return true;
}

hw_name_meaning hw_meaning_of_name(hw_span name) {
    hw_name_meaning meaning = {0};
    bool has_id = false;
    for (hw_excerpt word; *(word = hw_take_name_word(&name)).text;) {
        bool only_id = is_among("id ids idx index key uuid no nr row", &word);
        has_id |= only_id || drop_id(&word);
        if (only_id || take_end(&meaning, &word))
            continue;
        /* The last known word counts: user_rating is a rating, and rating_user a user. */
        hw_name_kind kind = kind_of_word(&word);
        meaning.kind = kind == HW_NAME_UNKNOWN ? meaning.kind : kind;
        meaning.is_parent |= is_among("parent manager boss reply next prev", &word);
        if (is_among(people, &word) || is_among(things, &word)) {
            meaning.noun = word;
            meaning.is_person = is_among(people, &word);
        }
        size_t used = strlen(meaning.rest.text);
        (void)snprintf(meaning.rest.text + used, sizeof meaning.rest.text - used, "%s", word.text);
    }
    if (meaning.kind == HW_NAME_UNKNOWN && meaning.directed)
        meaning.kind = HW_NAME_NODE;
    else if (has_id && (meaning.kind == HW_NAME_UNKNOWN || meaning.kind == HW_NAME_VALUE))
        meaning.kind = HW_NAME_KEY;
    return meaning;
}

bool hw_names_are_ends(const hw_name_meaning *a, const hw_name_meaning *b) {
    if (a->kind != b->kind || strcmp(a->rest.text, b->rest.text) != 0)
        return a->directed && b->directed && a->end != b->end && a->kind == b->kind &&
               *a->noun.text && *b->noun.text;
    if (a->end != b->end)
        return a->end > 0 && b->end > 0;
    return a->end == 0 && (*a->rest.text || a->kind == HW_NAME_KEY);
}

bool hw_names_are_two_kinds(const hw_name_meaning *a, const hw_name_meaning *b) {
    return a->kind == HW_NAME_NODE && b->kind == HW_NAME_NODE && *a->noun.text && *b->noun.text &&
           !(a->is_person && b->is_person) && strcmp(a->noun.text, b->noun.text) != 0;
}
