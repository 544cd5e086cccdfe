/* Writes batches as text, with a line for each edge: the batch, the hop (from 1), and the ids of
 * the node and of the neighbour that it drew. Tabs separate them. */
#ifndef HW_NEIGHBOURHOODS_WRITER_H
#define HW_NEIGHBOURHOODS_WRITER_H

#include "neighbourhoods/job.h"

typedef struct hw_edge_writer hw_edge_writer;

/* Opens the job's output, and allocates all that it will need. Close `*out` even if this fails. */
hw_status hw_edge_writer_open(const hw_neighbourhood_job *job, hw_edge_writer **out);

hw_status hw_edge_writer_put(hw_edge_writer *writer, const hw_neighbourhood_batch *batch);

/* As hw_output_close. Accepts NULL. */
hw_status hw_edge_writer_close(hw_edge_writer *writer, hw_status status);

#endif
