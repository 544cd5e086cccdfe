/* What the name of a column says about its content, read word by word: "creationDate" is a time,
 * "from_address" is the first end of an edge, and "movieId" holds movies. */
#ifndef HW_READ_DETECT_COLUMN_NAMES_H
#define HW_READ_DETECT_COLUMN_NAMES_H

#include "base/span.h"

/* What a word may mean. The vocabulary in column_names.c has the words for each. */
typedef enum hw_sense {
    HW_SENSE_USUAL, /* people name columns with it, so it marks a header */
    HW_SENSE_FROM,
    HW_SENSE_TO, /* an end of a directed edge */
    HW_SENSE_FIRST,
    HW_SENSE_SECOND, /* an end that shows no direction */
    HW_SENSE_PERSON,
    HW_SENSE_THING,
    HW_SENSE_NODE,
    HW_SENSE_TIME,
    HW_SENSE_RELATION,
    HW_SENSE_VALUE,
    HW_SENSE_ID,
    HW_SENSE_PARENT, /* it refers to another row */
    HW_SENSE_NEVER_ID,
    HW_SENSE_UNNAMED,
    HW_SENSE_ROW_NUMBER,
    HW_SENSE_COLUMN_NUMBER,
    /* The columns that formats ask for. */
    HW_WANTED_FROM,
    HW_WANTED_TO,
    HW_WANTED_LINK_TARGET,
    HW_WANTED_LINK_AUX,
    HW_WANTED_MOVIE,
    HW_WANTED_ACTOR,
    HW_WANTED_NODE,
    HW_WANTED_DESCRIBED_NODE,
    HW_WANTED_AUX_NODE,
    HW_WANTED_WEIGHT,
    HW_WANTED_USER,
    HW_WANTED_VENUE,
    HW_WANTED_PLACE,
    HW_WANTED_LATITUDE,
    HW_WANTED_LONGITUDE
} hw_sense;

/* The words that have a sense, with spaces between them. */
const char *hw_words_for(hw_sense sense);

/* Whether the stem of a name has the sense. */
bool hw_stem_means(hw_span name, hw_sense sense);

/* The stem of a column's name: its letters in lower case, without a final "id" or "node". That
 * of "FromNodeId" is "from". */
hw_excerpt hw_name_stem(hw_span name);

/* Whether the text is made of words that people name columns with. */
bool hw_is_column_name(hw_span text);

typedef enum hw_name_kind {
    HW_NAME_UNKNOWN,
    HW_NAME_NODE,     /* user, movie_id, source */
    HW_NAME_ID,       /* id, action_id: the ids of nodes, or of the rows themselves */
    HW_NAME_TIME,     /* timestamp, created_at */
    HW_NAME_RELATION, /* predicate, edge_type */
    HW_NAME_VALUE     /* weight, label: seldom nodes */
} hw_name_kind;

typedef struct hw_name_meaning {
    hw_name_kind kind;
    unsigned end;     /* 1 or 2 if a word names that end of an edge; else 0 */
    bool directed;    /* that word is one such as "from", and not a mere "a" or "left" */
    bool is_last_end; /* it is one such as "to" or "end", so the column comes second */
    bool is_parent;   /* it refers to another row, as parent_id does */
    bool is_person;   /* `noun` is a kind of person */
    hw_excerpt noun;  /* the kind of node, such as "user" or "movie"; or empty */
    hw_excerpt rest;  /* its words, without the end's and without "id" */
} hw_name_meaning;

hw_name_meaning hw_meaning_of_name(hw_span name);

/* Whether two names are those of an edge's ends: src_ip and dst_ip, or Person1Id and Person2Id. */
bool hw_names_are_ends(const hw_name_meaning *a, const hw_name_meaning *b);

/* Whether they name two kinds of node, such as users and items. */
bool hw_names_are_two_kinds(const hw_name_meaning *a, const hw_name_meaning *b);

#endif
