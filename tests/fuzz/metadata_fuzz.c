/* Fuzzes the checks that a merge makes on a part's hopwalk-report.json. The input is JSON that
 * overrides keys of valid metadata, which is then saved with a correct checksum. */
#include "report/metadata.h"
#include "study/job.h"

#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char valid_metadata[] =
    "{\"format\": \"hopwalk report 1\", \"dataset\": \"graph\", \"part\": 1, \"parts\": 1,"
    " \"setting\": {\"experiment\": \"mtime\", \"runs\": \"10\", \"budget\": \"0\"},"
    " \"facts\": {\"target.nodes\": 9, \"target.edges\": 9, \"aux.nodes\": 9, \"aux.edges\": 9,"
    " \"links.edges\": 9, \"south\": 0}}";

static char directory[] = "/tmp/hopwalk-fuzz-XXXXXX";

static void remove_directory(void) {
    hw_metadata_remove(directory);
    rmdir(directory);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static bool made;
    if (!made && (!mkdtemp(directory) || atexit(remove_directory) != 0))
        abort();
    made = true;
    hw_study study = {.context = hw_context_new()};
    json_t *metadata = json_loads(valid_metadata, 0, NULL);
    json_t *changes = json_loadb((const char *)data, size, 0, NULL);
    hw_metadata_remove(directory);
    if (json_object_update_recursive(metadata, changes) == 0 &&
        hw_metadata_save(study.context, metadata, directory) == HW_OK) {
        const char *parts[] = {directory};
        const char *ordered[] = {NULL};
        hw_status status = hw_parts_order(&study, parts, 1, ordered);
        if (status == HW_OK ? !ordered[0] || study.trial_count == 0
                            : !hw_context_error(study.context)[0])
            abort();
    }
    hw_study_free(&study);
    json_decref(changes);
    json_decref(metadata);
    hw_context_free(study.context);
    return 0;
}
