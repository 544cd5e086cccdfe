/* Looks up a study's settings, numbers and trials. */
#include "study/trials/study.h"

#include <math.h>
#include <string.h>

const char *hw_study_setting(const hw_study *study, const char *name) {
    const char *text =
        json_string_value(json_object_get(json_object_get(study->metadata, "setting"), name));
    return text ? text : "";
}

double hw_study_number(const hw_study *study, const char *path) {
    json_t *value = json_object_get(json_object_get(study->metadata, "facts"), path);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

double hw_study_nodes(const hw_study *study) {
    return hw_study_number(study, study->population == HW_POPULATION_LINKED ? "links.target_nodes"
                                                                            : "target.nodes");
}

double hw_study_out_of_reach(const hw_study *study, const char *method) {
    return json_number_value(
        json_object_get(json_object_get(study->metadata, "out_of_reach"), method));
}

void hw_study_free(hw_study *study) {
    json_decref(study->metadata);
    study->metadata = NULL;
}

const char *hw_study_difference(const hw_study *study, const hw_study *other) {
    json_t *ours = json_object_get(study->metadata, "setting");
    json_t *theirs = json_object_get(other->metadata, "setting");
    for (void *at = json_object_iter(ours); at; at = json_object_iter_next(ours, at)) {
        const char *name = json_object_iter_key(at);
        if (!json_equal(json_object_iter_value(at), json_object_get(theirs, name)))
            return name;
    }
    return study->settings_hash == other->settings_hash ? NULL : "options";
}

size_t hw_study_find(const hw_study *study, hw_trial trial) {
    size_t index = 0;
    for (; index < study->trial_count; index++) {
        const hw_trial *known = &study->trials[index];
        if (strcmp(known->method, trial.method) == 0 && known->budget == trial.budget &&
            known->alpha == trial.alpha && known->beta == trial.beta &&
            known->jump_rate == trial.jump_rate && known->venue_limit == trial.venue_limit &&
            known->crawls == trial.crawls)
            break;
    }
    return index;
}

void hw_study_add(hw_study *study, hw_trial trial) {
    size_t index = hw_study_find(study, trial);
    if (index == HW_MAX_TRIALS)
        (void)hw_fail(study->context, HW_ERROR_USAGE, "an experiment has too many trials");
    else if (index == study->trial_count)
        study->trials[study->trial_count++] = trial;
}

uint64_t hw_study_runs(const hw_study *study, size_t trial) {
    return study->trials[trial].crawls ? study->crawl_runs : study->runs;
}

uint64_t hw_study_cost(const hw_study *study, size_t trial) {
    double cost =
        study->experiment ? (double)study->trials[trial].budget : hw_study_number(study, "cost");
    for (size_t i = 0; study->trials[trial].crawls && i < HW_COUNT(study->crawl_queries); i++)
        cost += (double)study->crawl_queries[i] * HW_SAMPLES_PER_QUESTION;
    return cost >= 1 ? (uint64_t)fmin(cost, 0x1p60) : 1;
}
