/* The patterns by which files are known from their names. */
#include "read/stream/member_names.h"

#include "base/ascii.h"
#include "base/random.h"

#include <fnmatch.h>
#include <string.h>

#define DIGITS "0123456789"

static bool matches_any(const char *const *patterns, const char *name) {
    while (*patterns && !hw_ascii_matches(*patterns, name))
        patterns++;
    return *patterns != NULL;
}

const char *hw_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool hw_member_is_named(const char *pattern, const char *path) {
    return strcmp(pattern, path) == 0 || strcmp(pattern, hw_base_name(path)) == 0;
}

bool hw_member_matches(const char *pattern, const char *path) {
    return hw_member_is_named(pattern, path) || fnmatch(pattern, path, 0) == 0 ||
           fnmatch(pattern, hw_base_name(path), 0) == 0;
}

bool hw_is_job_marker(const char *path) {
    static const char *const markers[] = {"_SUCCESS",  "_committed*",      "_started*", ".*.crc",
                                          "_metadata", "_common_metadata", NULL};
    return matches_any(markers, hw_base_name(path));
}

static bool has_table_ending(const char *name) {
    static const char *const names[] = {"*.csv",   "*.csv.*", "*.tsv", "*.tsv.*", "*.jsonl*",
                                        "*.edge*", "*.mtx*",  "*.npy", "*.npz",   NULL};
    return matches_any(names, name);
}

/* Citations are as often the edges as the papers to cite. */
static bool opens_as_other_file(const char *name) {
    static const char *const names[] = {"readme*", "licen?e", "licen?e.*", "copying*", "changelog*",
                                        "meta.*",  "ent.*",   "rel.*",     NULL};
    return matches_any(names, name) ||
           (hw_ascii_matches("citation*", name) && !has_table_ending(name));
}

static bool is_surely_no_data(const char *path) {
    static const char *const names[] = {".*",       "thumbs.db", "*.md",   "*.pdf",
                                        "*.bib",    "*.htm",     "*.html", "*.md5",
                                        "*.sha256", "*sums",     NULL};
    static const char *const folders[] = {"*__MACOSX/*", "_temporary/*",       "*/_temporary/*",
                                          "_logs/*",     "*_spark_metadata/*", "*/_logs/*",
                                          NULL};
    return matches_any(names, hw_base_name(path)) || matches_any(folders, path) ||
           hw_is_job_marker(path);
}

bool hw_is_never_data(const char *path) {
    return is_surely_no_data(path) || opens_as_other_file(hw_base_name(path));
}

bool hw_may_be_data_after_all(const char *path, uint64_t size) {
    enum { LONGEST_NOTICE = 65536, LONGEST_CITATION = 4096 };
    const char *name = hw_base_name(path);
    uint64_t usual = hw_ascii_matches("citation*", name) ? LONGEST_CITATION : LONGEST_NOTICE;
    return opens_as_other_file(name) && !is_surely_no_data(path) &&
           (has_table_ending(name) || hw_ascii_matches("citations*", name) || size > usual);
}

bool hw_is_archive_name(const char *path) {
    static const char *const names[] = {"*.tar", "*.tar.*", "*.tgz", "*.tbz",
                                        "*.txz", "*.zip",   NULL};
    return matches_any(names, hw_base_name(path));
}

bool hw_is_workbook_member(const char *path) {
    static const char *const names[] = {"[Content_Types].xml", "xl/workbook.*", "mimetype", NULL};
    return matches_any(names, path);
}

/* Whether the name opens with "part" and a number, as part-00000, part-r-00000 and part.0 do. */
static bool opens_with_part(const char *name) {
    return hw_ascii_equal_n(name, "part", 4) &&
           hw_ascii_is_digit(name[4 + strspn(name + 4, "-_.mr")]);
}

bool hw_is_piece_name(const char *path) {
    const char *name = hw_base_name(path);
    const char *of = strstr(name, "-of-");
    return opens_with_part(name) || (strspn(name, DIGITS) == 6 && name[6] == '_') ||
           (of && of > name && hw_ascii_is_digit(of[-1]) && hw_ascii_is_digit(of[4]));
}

bool hw_is_numbered_name(const char *path) {
    const char *name = hw_base_name(path);
    return strcspn(name, DIGITS) + hw_ascii_matches("*.bz2", name) < strlen(name);
}

uint64_t hw_piece_family(const char *path) {
    uint64_t hash = 1;
    const char *name = hw_base_name(path);
    while (path < name) {
        size_t length = strcspn(path, "/") + 1;
        for (size_t i = memchr(path, '=', length) ? length : 0; i < length; i++)
            hash = hw_mix(hash + (unsigned char)path[i]);
        path += length;
    }
    /* Spark puts the id of each job that wrote to a table in the names of its pieces. */
    for (const char *at = opens_with_part(name) ? "part" : name; *at; at++)
        hash = hw_ascii_is_digit(*at) ? hash : hw_mix(hash + (unsigned char)*at);
    return hash;
}

hw_ego_file hw_ego_file_of(const char *path) {
    const char *name = hw_base_name(path);
    const char *ending = name + strspn(name, DIGITS);
    if (ending == name)
        return HW_EGO_NONE;
    if (strcmp(ending, ".edges") == 0)
        return HW_EGO_EDGES;
    if (strcmp(ending, ".feat") == 0)
        return HW_EGO_FRIENDS;
    if (strcmp(ending, ".circles") == 0)
        return HW_EGO_CIRCLES;
    bool other = strcmp(ending, ".egofeat") == 0 || strcmp(ending, ".featnames") == 0;
    return other ? HW_EGO_OTHER : HW_EGO_NONE;
}
