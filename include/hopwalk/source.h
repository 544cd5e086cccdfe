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
    const char *separator; /* "tab", "space", "comma", "semicolon", "bar", or the character */
    const char *encoding;  /* any name that iconv knows */
    const char *columns;   /* names or numbers from 1, separated by commas */
    const char *member;    /* a shell pattern over an archive's member names */
    const char *relation;  /* Amazon: "also-bought", "also-viewed" or "bought-together" */
    bool skip_bad_rows;
} hw_source;
