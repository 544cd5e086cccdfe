/* The vocabulary of column names, and the reading of a name by it. */
#include "read/detect/column_names.h"

#include "base/context.h"
#include <stdio.h>

#define FROM "source src from follower citing sender"
#define TO "target tgt dst dest destination to followee followed cited receiver recipient"
#define VENUE "venue location loc poi place spot business"

/* The words for a wanted column are stems, the likeliest first. */
static const char *const vocabulary[] = {
    [HW_SENSE_USUAL] = FROM
    " " TO
    " id ids uid node nodes nodeid vertex fromnodeid tonodeid start end head tail user userid "
    "username friend friendid following fan actor actorid movie movieid film item itemid product "
    "asin artist venue place location poi lat latitude lon lng long longitude time timestamp date "
    "weight rating name label group category community member members neighbor neighbors neighbour "
    "neighbours aux parent child author person index unnamed type value first second left right "
    "page protein gene subject predicate object relation tag hashtag origin orig caller callee "
    "friends",
    [HW_SENSE_FROM] = FROM " head subject subj origin orig caller",
    [HW_SENSE_TO] = TO " tail object obj callee",
    [HW_SENSE_FIRST] = "start first left a u x i",
    [HW_SENSE_SECOND] = "end second right b v y j",
    [HW_SENSE_PERSON] = "user uid customer member reviewer author person student fan buyer visitor "
                        "player actor nconst account friend employee patient editor",
    [HW_SENSE_THING] =
        "item iid product asin movie tconst film book isbn artist song track album venue business "
        "poi "
        "location place tag hashtag group community paper article page post video game anime "
        "course repo app news ad recipe restaurant hotel drug disease gene protein",
    [HW_SENSE_TIME] = "time timestamp date datetime ts at unixtime epoch since created",
    [HW_SENSE_RELATION] = "relation rel predicate pred relationship reltype etype edgetype",
    [HW_SENSE_VALUE] =
        "weight w rating score value count freq frequency amount cost distance dist length "
        "duration sign type label kind interaction year month day week hour t step snapshot layer "
        "prob probability similarity confidence capacity depth port lat lon latitude longitude "
        "rank ordering position seq",
    [HW_SENSE_NODE] = "node vertex",
    [HW_SENSE_ID] = "id ids idx index key uuid no nr row",
    [HW_SENSE_PARENT] = "parent manager boss reply next prev",
    [HW_SENSE_NEVER_ID] = "weight time timestamp date rating score value",
    [HW_SENSE_UNNAMED] = "unnamed",
    [HW_SENSE_ROW_NUMBER] = "index row edge",
    [HW_SENSE_COLUMN_NUMBER] = "col column",
    [HW_WANTED_FROM] = FROM " start",
    [HW_WANTED_TO] = TO " end",
    [HW_WANTED_LINK_TARGET] = "user fan source src from reviewer customer",
    [HW_WANTED_LINK_AUX] =
        "item actor artist venue location poi movie aux target dst to parentasin asin product",
    [HW_WANTED_MOVIE] = "movie film tconst title",
    [HW_WANTED_ACTOR] = "actor nconst person star",
    [HW_WANTED_NODE] = "id node user",
    [HW_WANTED_DESCRIBED_NODE] = "id node user uid vertex asin",
    [HW_WANTED_AUX_NODE] = "id node actor venue item aux",
    [HW_WANTED_WEIGHT] = "weight value",
    [HW_WANTED_USER] = "user uid",
    [HW_WANTED_VENUE] = VENUE,
    [HW_WANTED_PLACE] = VENUE " id",
    [HW_WANTED_LATITUDE] = "latitude lat",
    [HW_WANTED_LONGITUDE] = "longitude lon lng long",
};

const char *hw_words_for(hw_sense sense) {
    return vocabulary[sense];
}

static bool means(const hw_excerpt *word, hw_sense sense) {
    return hw_in_word_list(vocabulary[sense], hw_span_of(word->text));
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

bool hw_stem_means(hw_span name, hw_sense sense) {
    hw_excerpt stem = hw_name_stem(name);
    return means(&stem, sense);
}

/* Takes the next word off a name, in lower case; it is empty after the last. A word is a streak of
 * letters, and a capital after a small letter starts a new one. */
static hw_excerpt take_word(hw_span *name) {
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
    for (hw_excerpt word; *(word = take_word(&text)).text;) {
        if (word.text[1] && !means(&word, HW_SENSE_USUAL))
            return false;
        known |= word.text[1] != '\0';
    }
    return known;
}

/* Sets the end that the word names, if it is the first such word. */
static bool take_end(hw_name_meaning *meaning, const hw_excerpt *word) {
    for (unsigned end = 0; meaning->end == 0 && end < 2; end++) {
        meaning->directed = means(word, end ? HW_SENSE_TO : HW_SENSE_FROM);
        if (meaning->directed || means(word, end ? HW_SENSE_SECOND : HW_SENSE_FIRST)) {
            meaning->end = end + 1;
            meaning->is_last_end = end && (meaning->directed || means(word, HW_WANTED_TO));
            return true;
        }
    }
    return false;
}

static hw_name_kind kind_of_word(const hw_excerpt *word) {
    if (means(word, HW_SENSE_TIME))
        return HW_NAME_TIME;
    if (means(word, HW_SENSE_RELATION))
        return HW_NAME_RELATION;
    if (means(word, HW_SENSE_VALUE))
        return HW_NAME_VALUE;
    bool node =
        means(word, HW_SENSE_PERSON) || means(word, HW_SENSE_THING) || means(word, HW_SENSE_NODE);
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
    for (hw_excerpt word; *(word = take_word(&name)).text;) {
        bool only_id = means(&word, HW_SENSE_ID);
        has_id |= only_id || drop_id(&word);
        if (only_id || take_end(&meaning, &word))
            continue;
        /* The last known word counts: user_rating is a rating, and rating_user a user. */
        hw_name_kind kind = kind_of_word(&word);
        meaning.kind = kind == HW_NAME_UNKNOWN ? meaning.kind : kind;
        meaning.is_parent |= means(&word, HW_SENSE_PARENT);
        if (means(&word, HW_SENSE_PERSON) || means(&word, HW_SENSE_THING)) {
            meaning.noun = word;
            meaning.is_person = means(&word, HW_SENSE_PERSON);
        }
        size_t used = strlen(meaning.rest.text);
        (void)snprintf(meaning.rest.text + used, sizeof meaning.rest.text - used, "%s", word.text);
    }
    if (meaning.kind == HW_NAME_UNKNOWN && meaning.directed)
        meaning.kind = HW_NAME_NODE;
    else if (has_id && (meaning.kind == HW_NAME_UNKNOWN || meaning.kind == HW_NAME_VALUE))
        meaning.kind = HW_NAME_ID;
    return meaning;
}

bool hw_names_are_ends(const hw_name_meaning *a, const hw_name_meaning *b) {
    if (a->kind != b->kind || strcmp(a->rest.text, b->rest.text) != 0)
        return a->directed && b->directed && a->end != b->end && a->kind == b->kind &&
               *a->noun.text && *b->noun.text;
    if (a->end != b->end)
        return a->end > 0 && b->end > 0;
    return a->end == 0 && (*a->rest.text || a->kind == HW_NAME_ID);
}

bool hw_names_are_two_kinds(const hw_name_meaning *a, const hw_name_meaning *b) {
    return a->kind == HW_NAME_NODE && b->kind == HW_NAME_NODE && *a->noun.text && *b->noun.text &&
           !(a->is_person && b->is_person) && strcmp(a->noun.text, b->noun.text) != 0;
}
