/* Gives the rows of finished queries, with ids for nodes, to the result's table or to a file. */
#ifndef HW_PAGERANK_WRITER_H
#define HW_PAGERANK_WRITER_H

#include "output/output.h"
#include "pagerank/query.h"

/* The names of the columns, and NULL. */
extern const char *const hw_rank_columns[];

typedef struct hw_rank_writer {
    hw_dataset *dataset;
    hw_reader *reader; /* for the ids */
    hw_result *result;
    hw_output *output; /* takes the rows in the result's place; or NULL */
    char *label;       /* the `start` of the rows that were written last. Give it to hw_free */
    size_t label_capacity;
} hw_rank_writer;

/* Opens the output and writes its heading. Give `output` to hw_output_close even if this fails. */
hw_status hw_rank_writer_open(hw_rank_writer *writer, const char *path);

/* Writes the rows of a query, which the caller gave as these starts. */
hw_status hw_rank_write(hw_rank_writer *writer, const hw_rank_query *query, const uint64_t *starts,
                        size_t count);

#endif
