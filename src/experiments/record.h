/* The checksummed JSON file that says what a report or a part is. */
#ifndef HW_EXPERIMENTS_RECORD_H
#define HW_EXPERIMENTS_RECORD_H

#include "store/dataset.h"

#define HW_RECORD_NAME "hopwalk-report"

/* A record with the dataset's name and whether it is generated. NULL after recording the error. */
json_t *hw_record_new(const hw_dataset *dataset);

/* Takes over `value`, where NULL counts as a failed allocation. */
hw_status hw_record_set(hw_context *context, json_t *object, const char *key, json_t *value);

hw_status hw_record_hash(hw_context *context, const json_t *value, uint64_t *hash);

hw_status hw_record_save(hw_context *context, json_t *record, const char *directory);
void hw_record_remove(const char *directory);
hw_status hw_record_load(hw_context *context, const char *directory, json_t **record);

/* Whether the open directory is a report or a part, with no directory in it. An
 * hw_output_recogniser. */
bool hw_is_report(int directory);

#endif
