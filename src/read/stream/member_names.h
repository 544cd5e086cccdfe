/* What the name of a file, or of a member of an archive or a directory, says about it. Every
 * function takes a path. Letters match in either case, but in the user's own pattern. */
#ifndef HW_READ_STREAM_MEMBER_NAMES_H
#define HW_READ_STREAM_MEMBER_NAMES_H

#include <stdbool.h>
#include <stdint.h>

/* What follows the last slash. */
const char *hw_base_name(const char *path);

/* Whether the path or its base name is the pattern itself; and whether either fits it. */
bool hw_member_is_named(const char *pattern, const char *path);
bool hw_member_matches(const char *pattern, const char *path);

/* Documentation, checksums, what file managers add, KONECT's side files, and job markers. */
bool hw_is_never_data(const char *path);

/* Whether one of those is known only by the word that opens its name, and may be data after all: it
 * ends as a table's name does, as rel.csv, or its `size` is more than such files usually have. */
bool hw_may_be_data_after_all(const char *path, uint64_t size);

/* What Hadoop and Spark leave beside their output, such as _SUCCESS. */
bool hw_is_job_marker(const char *path);

/* A tar or a zip. */
bool hw_is_archive_name(const char *path);

/* A member that only an office document has. */
bool hw_is_workbook_member(const char *path);

/* A piece is one of the files into which a job has divided a table. This tells those that jobs name
 * in their usual ways: part-00000.csv, 000000_0, edges-00000-of-00005. */
bool hw_is_piece_name(const char *path);

/* Whether the base name holds a digit, as edges_1.csv does. It may be a piece, or a whole graph. */
bool hw_is_numbered_name(const char *path);

/* A hash that is the same for the pieces of one table. It leaves out their numbers, and folders
 * such as year=2020. */
uint64_t hw_piece_family(const char *path);

/* SNAP's ego networks have five files for each ego, a user whose friends they describe. The files
 * are named by the ego's id: 107.edges, 107.feat, 107.circles, 107.egofeat and 107.featnames. */
typedef enum hw_ego_file {
    HW_EGO_NONE,
    HW_EGO_EDGES,
    HW_EGO_FRIENDS, /* .feat */
    HW_EGO_CIRCLES,
    HW_EGO_OTHER
} hw_ego_file;

hw_ego_file hw_ego_file_of(const char *path);

#endif
