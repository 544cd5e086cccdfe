/* How this release treats manifests from later releases, and manifests with false contents. */
#include "store/manifest_file.h"
#include "support/support.h"
#include "support/tiny_dataset.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Opens and verifies the tiny dataset with one piece of its manifest replaced. */
static hw_status verify_edited(sandbox *sandbox, const char *old, const char *new,
                               hw_result **result) {
    tiny_dataset *copy = tiny_dataset_new(HW_CODEC_PACKED, sandbox_path(sandbox, "d"));
    const char *text = (const char *)copy->files[0].bytes, *found = strstr(text, old);
    assert_non_null(found);
    char *edited;
    int size = asprintf(&edited, "%.*s%s%s", (int)(found - text), text, new, found + strlen(old));
    tiny_dataset_forge(copy, copy->files, (uint8_t *)edited, (size_t)size);
    hw_dataset *dataset;
    hw_status status = hw_dataset_open(sandbox->context, copy->path, &dataset);
    if (status == HW_OK)
        status = hw_verify(dataset, result);
    hw_dataset_free(dataset);
    free(edited);
    tiny_dataset_free(copy);
    return status;
}

static void unknown_required_features_are_refused_by_name(void **state) {
    sandbox *sandbox = *state;
    static const char *const cases[][3] = {
        {"hopwalk-dataset 1", "hopwalk-dataset 2", "format version 2"},
        {"\"requires\": []", "\"requires\": [\"edge-weights\"]", "feature edge-weights"},
        {"\"node_order\": \"id\"", "\"node_order\": \"degree\"", "node_order degree"},
        {"\"codec\": \"packed\"", "\"codec\": \"elias-fano\"", "codec elias-fano"},
        {"\"layout\": \"cells\"", "\"layout\": \"tiles\"", "layout tiles"},
        {"\"sections\": {", "\"sections\": {\"times\": {\"required\": true},", "section times"},
    };
    for (size_t i = 0; i < HW_COUNT(cases); i++)
        assert_fails(sandbox->context, verify_edited(sandbox, cases[i][0], cases[i][1], NULL),
                     HW_ERROR_TOO_NEW, cases[i][2]);
}

static void unknown_optional_features_are_skipped(void **state) {
    sandbox *sandbox = *state;
    hw_result *result;
    assert_ok(sandbox->context,
              verify_edited(sandbox, "\"sections\": {",
                            "\"remark\": 1, \"sections\": {\"times\": {\"layout\": \"tiles\"},",
                            &result));
    assert_non_null(strstr(hw_result_warning(result, 0), "were not checked: 1"));
    hw_result_free(result);
}

/* Were either name followed, its file would be missing and verifying would fail. */
static void a_name_cannot_lead_out_of_the_directory(void **state) {
    sandbox *sandbox = *state;
    static const char *const names[] = {"../target", "target./../../x", "/etc/target"};
    for (size_t i = 0; i < HW_COUNT(names); i++) {
        char entry[400];
        snprintf(entry, sizeof entry,
                 "\"sections\": {\"%s\": {\"layout\": \"cells\", \"codec\": \"packed\", "
                 "\"ascending\": false, \"bound\": 0, \"rows\": 1, \"items\": 1, \"pages\": 1, "
                 "\"shard_pages\": 1, \"bytes\": 4096, \"hash\": \"0000000000000000\"},",
                 names[i]);
        assert_ok(sandbox->context, verify_edited(sandbox, "\"sections\": {", entry, NULL));
    }
}

static void counts_must_agree_with_the_sections(void **state) {
    sandbox *sandbox = *state;
    static const char *const cases[][2] = {
        {"\"nodes\": 11", "\"nodes\": 12"},      {"\"edges\": 10", "\"edges\": 9"},
        {"\"links\": 10", "\"links\": -1"},      {"\"shard_pages\": 65536", "\"shard_pages\": 0"},
        {"\"pages\": 1,", "\"pages\": 2,"},      {"\"first_id\": 0", "\"first_id\": 1"},
        {"\"target.directory\"", "\"unknown\""}, {"\"directed\": true", "\"directed\": 1"},
    };
    for (size_t i = 0; i < HW_COUNT(cases); i++)
        assert_fails(sandbox->context, verify_edited(sandbox, cases[i][0], cases[i][1], NULL),
                     HW_ERROR_CORRUPT, "manifest is damaged");
}

static void other_things_are_not_datasets(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset;
    const char *paths[] = {sandbox_write_text(sandbox, "edges.txt", "1 2\n"), sandbox->directory,
                           sandbox_path(sandbox, "absent")};
    for (size_t i = 0; i < HW_COUNT(paths); i++)
        assert_fails(sandbox->context, hw_dataset_open(sandbox->context, paths[i], &dataset),
                     HW_ERROR_NOT_DATASET, "hopwalk convert");
}

/* A writer may put a new dataset in its place, and empty the old one, just after a reader opened
 * it. */
static void a_dataset_replaced_while_opening_says_so(void **state) {
    sandbox *box = *state;
    const char *path = sandbox_path(box, "graph");
    assert_int_equal(mkdir(path, 0700), 0);
    hw_dataset dataset = {.context = box->context,
                          .path = (char *)path,
                          .directory = open(path, O_RDONLY | O_DIRECTORY)};
    assert_fails(box->context, hw_manifest_load(&dataset), HW_ERROR_NOT_DATASET, "is missing");
    assert_int_equal(rename(path, sandbox_path(box, "older")), 0);
    assert_int_equal(mkdir(path, 0700), 0);
    hw_begin(box->context);
    assert_fails(box->context, hw_manifest_load(&dataset), HW_ERROR_CORRUPT, "was replaced");
    close(dataset.directory);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(a_dataset_replaced_while_opening_says_so),
        SANDBOX_TEST(unknown_required_features_are_refused_by_name),
        SANDBOX_TEST(unknown_optional_features_are_skipped),
        SANDBOX_TEST(a_name_cannot_lead_out_of_the_directory),
        SANDBOX_TEST(counts_must_agree_with_the_sections),
        SANDBOX_TEST(other_things_are_not_datasets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
