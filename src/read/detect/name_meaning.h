/* What the name of a column says about its content, read word by word: "creationDate" is a time,
 * "from_address" is the first end of an edge, and "movieId" holds movies. */
#ifndef HW_READ_DETECT_NAME_MEANING_H
#define HW_READ_DETECT_NAME_MEANING_H

#include "base/span.h"

typedef enum hw_name_kind {
    HW_NAME_UNKNOWN,
    HW_NAME_NODE,     /* user, movie_id, source */
    HW_NAME_KEY,      /* id, action_id: the ids of nodes, or of the rows themselves */
    HW_NAME_TIME,     /* timestamp, created_at */
    HW_NAME_RELATION, /* predicate, edge_type */
    HW_NAME_VALUE     /* weight, label: seldom nodes */
} hw_name_kind;

typedef struct hw_name_meaning {
    hw_name_kind kind;
    unsigned end;    /* 1 or 2 if a word names that end of an edge; else 0 */
    bool directed;   /* that word is one such as "from", and not a mere "a" or "left" */
    bool is_parent;  /* it refers to another row, as parent_id does */
    bool is_person;  /* `noun` is a kind of person */
    hw_excerpt noun; /* the kind of node, such as "user" or "movie"; or empty */
    hw_excerpt rest; /* its words, without the end's and without "id" */
} hw_name_meaning;

hw_name_meaning hw_meaning_of_name(hw_span name);

/* Whether two names are those of an edge's ends: src_ip and dst_ip, or Person1Id and Person2Id. */
bool hw_names_are_ends(const hw_name_meaning *a, const hw_name_meaning *b);

/* Whether they name two kinds of node, such as users and items. */
bool hw_names_are_two_kinds(const hw_name_meaning *a, const hw_name_meaning *b);

#endif
