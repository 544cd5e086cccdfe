/* The functions of a chain that are not inlined: its start, the slow path for a sample, and its
 * failure. */
#include "samplers/chain.h"

/* The stall limit: a chain may make this many moves that give no sample, and more for each sample
 * that it must take. */
#define STALL_LIMIT ((int64_t)1 << 24)
#define STALL_LIMIT_PER_SAMPLE 8192

hw_chain hw_chain_new(const hw_sampler_context *sampler, uint64_t walker) {
    const hw_setting *setting = &sampler->setting;
    uint64_t number = sampler->first_chain + walker;
    uint64_t share = setting->budget / setting->chains +
                     (number % setting->chains < setting->budget % setting->chains);
    int64_t left = (int64_t)(share + setting->burn_in);
    double *sums = sampler->sums + walker * sampler->stride;
    memset(sums, 0, sampler->stride * sizeof *sums);
    return (hw_chain){.random = hw_random_stream(sampler->context->seed, number),
                      .sums = sums,
                      .pending_bin = sums,
                      .left = left,
                      .burn_in = setting->burn_in,
                      .stalls_left = STALL_LIMIT + STALL_LIMIT_PER_SAMPLE * left};
}

bool hw_chain_accumulate(hw_sampler_context *sampler, hw_chain *chain, uint64_t node, double weight,
                         const uint64_t *properties) {
    if (chain->burn_in > 0) {
        chain->burn_in--;
        return true;
    }
    return sampler->accumulate(sampler->accumulator, chain->sums, node, weight, properties);
}

void hw_chain_fail_stalled(const hw_sampler_context *sampler) {
    const hw_method *method = sampler->setting.method;
    hw_fail(sampler->context, HW_ERROR_UNSUPPORTED,
            "%s is making thousands of moves for each sample on this dataset; %s",
            method->info.name, method->when_stalled ? method->when_stalled : "try rwwj");
}
