/* A new option needs a row here, and a keyword in hopwalk/_keywords.py. */
#include "option_fields.h"

/* What every struct that names a sampling method has. */
#define SAMPLER_FIELDS(type)                                                                       \
    FIELD(type, chains), FIELD_FIXED(type, beta, 1), FIELD(type, jump_rate),                       \
        FIELD(type, venue_limit), FIELD_LIST(type, starts, start_count)

const field build_fields[] = {FIELD(hw_build_options, shard_size),
                              FIELD_FIXED(hw_build_options, region, 4),
                              FIELD(hw_build_options, codec),
                              FIELD(hw_build_options, directed),
                              FIELD(hw_build_options, keep_unknown),
                              FIELD(hw_build_options, drop_isolated),
                              {0}};

const field generate_fields[] = {
    FIELD(hw_generate_options, model), FIELD(hw_generate_options, output),
    FIELD(hw_generate_options, nodes), FIELD(hw_generate_options, edges_per_node),
    FIELD(hw_generate_options, scale), {0}};

const field info_fields[] = {FIELD(hw_info_options, components), {0}};

const field export_fields[] = {FIELD(hw_export_options, layer),
                               FIELD(hw_export_options, format),
                               FIELD(hw_export_options, undirected),
                               {0}};

const field walk_fields[] = {FIELD(hw_walk_options, walks),
                             FIELD(hw_walk_options, length),
                             FIELD(hw_walk_options, part),
                             FIELD(hw_walk_options, parts),
                             FIELD(hw_walk_options, method),
                             FIELD(hw_walk_options, restart),
                             FIELD(hw_walk_options, p),
                             FIELD(hw_walk_options, q),
                             FIELD_LIST(hw_walk_options, starts, start_count),
                             FIELD(hw_walk_options, starts_file),
                             FIELD(hw_walk_options, output),
                             FIELD(hw_walk_options, undirected),
                             FIELD(hw_walk_options, presample),
                             FIELD(hw_walk_options, weighted),
                             FIELD(hw_walk_options, metapath),
                             FIELD(hw_walk_options, batch_size),
                             {0}};

const field exact_fields[] = {
    FIELD(hw_exact_options, statistic), FIELD(hw_exact_options, population), {0}};

const field estimate_fields[] = {FIELD(hw_estimate_options, statistic),
                                 FIELD(hw_estimate_options, method),
                                 FIELD(hw_estimate_options, budget),
                                 FIELD(hw_estimate_options, budget_percent),
                                 FIELD_FIXED(hw_estimate_options, alpha, 1),
                                 SAMPLER_FIELDS(hw_estimate_options),
                                 FIELD(hw_estimate_options, burn_in),
                                 FIELD(hw_estimate_options, frontier_walkers),
                                 FIELD(hw_estimate_options, samples_file),
                                 FIELD(hw_estimate_options, population),
                                 FIELD(hw_estimate_options, budget_in_draws),
                                 FIELD(hw_estimate_options, presample),
                                 FIELD(hw_estimate_options, queries),
                                 FIELD(hw_estimate_options, within),
                                 FIELD(hw_estimate_options, can_draw),
                                 FIELD(hw_estimate_options, can_map),
                                 {0}};

const field evaluate_fields[] = {FIELD(hw_evaluate_options, statistic),
                                 FIELD_LIST(hw_evaluate_options, methods, method_count),
                                 FIELD_LIST(hw_evaluate_options, budgets, budget_count),
                                 FIELD_LIST(hw_evaluate_options, budget_percents, budget_count),
                                 FIELD_LIST(hw_evaluate_options, alphas, alpha_count),
                                 SAMPLER_FIELDS(hw_evaluate_options),
                                 FIELD(hw_evaluate_options, runs),
                                 FIELD(hw_evaluate_options, burn_in),
                                 FIELD(hw_evaluate_options, frontier_walkers),
                                 FIELD(hw_evaluate_options, population),
                                 FIELD(hw_evaluate_options, budget_in_draws),
                                 FIELD(hw_evaluate_options, presample),
                                 FIELD_LIST(hw_evaluate_options, queries, query_count),
                                 FIELD(hw_evaluate_options, within),
                                 FIELD(hw_evaluate_options, can_draw),
                                 FIELD(hw_evaluate_options, can_map),
                                 {0}};

const field sample_fields[] = {FIELD(hw_sample_options, output),
                               FIELD(hw_sample_options, method),
                               FIELD(hw_sample_options, nodes),
                               FIELD(hw_sample_options, nodes_percent),
                               FIELD(hw_sample_options, fanout),
                               FIELD(hw_sample_options, burn_probability),
                               FIELD_FIXED(hw_sample_options, alpha, 1),
                               SAMPLER_FIELDS(hw_sample_options),
                               FIELD(hw_sample_options, frontier_walkers),
                               FIELD(hw_sample_options, shard_size),
                               FIELD(hw_sample_options, codec),
                               {0}};

const field crawl_fields[] = {
    FIELD(hw_crawl_options, command),        FIELD(hw_crawl_options, journal),
    FIELD(hw_crawl_options, statistic),      FIELD(hw_crawl_options, method),
    FIELD(hw_crawl_options, queries),        FIELD(hw_crawl_options, within),
    FIELD(hw_crawl_options, rate),           FIELD(hw_crawl_options, timeout),
    FIELD_FIXED(hw_crawl_options, alpha, 1), SAMPLER_FIELDS(hw_crawl_options),
    FIELD(hw_crawl_options, burn_in),        FIELD_FIXED(hw_crawl_options, region, 4),
    FIELD(hw_crawl_options, population),     FIELD(hw_crawl_options, can_draw),
    FIELD(hw_crawl_options, no_sync),        {0}};
