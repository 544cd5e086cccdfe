/* The steps of a commit, in the order in which commit.c runs them once the ids are numbered. Each
 * has a file of its own, requires those before it, and adds what it drops to builder->dropped. */
#ifndef HW_CONVERT_STEPS_H
#define HW_CONVERT_STEPS_H

#include "convert/builder.h"

/* Actors in one movie. A cast of n makes about n^2 / 2 edges. */
#define HW_MAX_CAST 10000

/* Refuses a role whose inputs are all empty pieces (commit.c). */
hw_status hw_check_pieces(const hw_builder *builder);
/* Removes the nodes that the options leave out, and renumbers the rest throughout the log. */
hw_status hw_apply_filters(hw_builder *builder);
/* Logs an auxiliary edge between every two actors of a movie. Refuses a cast past HW_MAX_CAST. */
hw_status hw_project_casts(hw_builder *builder);
/* Sets each layer's number of nodes, and writes its ids unless they are consecutive integers. */
hw_status hw_write_node_ids(hw_builder *builder);
/* Writes the edges and links with any weights, and fills builder->row_lengths and the dataset's
 * counts. */
hw_status hw_write_adjacencies(hw_builder *builder);
/* Writes the tables from which weighted walks draw their steps. */
hw_status hw_write_alias_tables(hw_builder *builder);
/* Warns in `result` of inputs whose ids are not those of the graph. */
hw_status hw_check_joins(hw_builder *builder, hw_result *result);
/* Writes the places and their index, and fills builder->weights. */
hw_status hw_write_aux_values(hw_builder *builder);
/* Writes the weights, and the sums over each node's links that the samplers need. */
hw_status hw_write_link_sums(hw_builder *builder);
/* Writes the labels, codes and numbers of each attribute. */
hw_status hw_write_attributes(hw_builder *builder);
/* Writes the manifest, and gives `result` the closing summary and its warnings. */
hw_status hw_write_summary(hw_builder *builder, hw_result *result);

/* Also in summary.c: adds a dump's read log to builder->dumps, and takes over the reference; and
 * gives `result` the warnings of such logs. */
hw_status hw_keep_read_log(hw_builder *builder, json_t *log);
void hw_repeat_dump_warnings(const json_t *dumps, hw_result *result);

#endif
