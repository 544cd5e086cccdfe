/* The parts of a chain's life that are off the hot path. */
#include "samplers/chain.h"

/* Fruitless moves allowed to a chain: some outright, and some for each sample it must take. */
#define PATIENCE ((int64_t)1 << 24)
#define PATIENCE_FOR_SAMPLE 8192

hw_chain hw_chain_begin(const hw_sampler_context *worker, uint64_t walker) {
    const hw_setting *setting = &worker->setting;
    uint64_t number = worker->first_chain + walker;
    uint64_t share = setting->budget / setting->chains +
                     (number % setting->chains < setting->budget % setting->chains);
    int64_t left = (int64_t)(share + setting->burn_in);
    double *sums = worker->sums + walker * worker->stride;
    memset(sums, 0, worker->stride * sizeof *sums);
    return (hw_chain){.random = hw_random_stream(worker->context->seed, number),
                      .sums = sums,
                      .owed_bin = sums,
                      .left = left,
                      .burn_in = setting->burn_in,
                      .patience = PATIENCE + PATIENCE_FOR_SAMPLE * left};
}

bool hw_chain_observe(hw_sampler_context *worker, hw_chain *chain, uint64_t node, double weight,
                      const uint64_t *properties) {
    if (chain->burn_in > 0) {
        chain->burn_in--;
        return true;
    }
    return worker->observe(worker->watch, chain->sums, node, weight, properties);
}

void hw_chain_give_up(const hw_sampler_context *worker) {
    const hw_method *method = worker->setting.method;
    hw_fail(worker->context, HW_ERROR_UNSUPPORTED,
            "%s is making thousands of moves for each sample on this dataset; %s",
            method->info.name, method->when_stalled ? method->when_stalled : "try rwwj");
}
