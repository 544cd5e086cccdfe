/* ---- Raw dumps ---- */

/* What a file holds. */
typedef enum hw_role {
    HW_ROLE_TARGET = 0,
    HW_ROLE_AUX = 1,
    HW_ROLE_LINKS = 2,
    HW_ROLE_NODES = 3,
    HW_ROLE_AUX_NODES = 4,
    HW_ROLE_ATTRIBUTES = 5,
    HW_ROLE_COMMUNITIES = 6,
    HW_ROLE_CAST = 7,
    HW_ROLE_CHECKINS = 8,
    HW_ROLE_PLACES = 9,
    HW_ROLE_AUX_WEIGHTS = 10
} hw_role;

typedef enum hw_header { HW_HEADER_AUTO = 0, HW_HEADER_YES = 1, HW_HEADER_NO = 2 } hw_header;

/* One raw file. Whatever is left zero is recognised from the content. */
typedef struct hw_source {
    size_t size;
    const char *path; /* "-" for standard input */
    hw_role role;
    hw_header header;
    const char *format;    /* "edges", "adjacency", "mtx" or "amazon" */
    const char *separator; /* "tab", "space", "comma", "semicolon", "bar", "none", or a character */
    const char *encoding;  /* any name that iconv knows */
    const char *columns;   /* names or numbers from 1, separated by commas */
    const char *member;    /* a shell pattern over an archive's member names */
    const char *relation;  /* Amazon: "also-bought", "also-viewed" or "bought-together" */
    bool skip_bad_rows;    /* count the rows that cannot be read, instead of failing */
    bool no_comments;      /* a line that opens with # or % is data */
    const char *quote;     /* "double", "single" or "none" */
    uint64_t skip_lines;   /* lines to pass over at the top */
} hw_source;

/* Fails if an option means nothing or the file cannot be read, as hw_builder_read would later.
 * Reads nothing, so all the sources of a long job can be checked before it starts. */
HW_API hw_status hw_source_check(hw_context *context, const hw_source *source);
