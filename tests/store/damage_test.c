/* Whatever happens to a dataset's files, verifying names the file, and every other use fails or
 * gives the answer that it gave before. With HOPWALK_LONG set, every byte is flipped. */
#include "base/random.h"
#include "support/support.h"
#include "support/tiny_dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct trial {
    hw_context *context;
    tiny_dataset *copy;
    uint64_t answers[TINY_DATASET_USES];
    unsigned cases;
} trial;

static trial begin_trial(sandbox *sandbox, hw_codec codec) {
    trial begun = {.context = sandbox->context,
                   .copy = tiny_dataset_new(codec, sandbox_path(sandbox, "d"))};
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 1));
    for (unsigned use = 0; use < TINY_DATASET_USES; use++)
        assert_ok(sandbox->context,
                  tiny_dataset_use(begun.copy, sandbox->context, use, &begun.answers[use]));
    return begun;
}

/* Verifying must name one of the two damaged files. Then `others` of the tiny dataset's other uses,
 * taken in rotation, must each fail or give the undamaged answer. Restores both files. */
static void check_damage_is_caught(trial *trial, const tiny_dataset_file *damaged,
                                   const tiny_dataset_file *also, unsigned others) {
    uint64_t answer;
    hw_status status = tiny_dataset_use(trial->copy, trial->context, 0, &answer);
    const char *message = hw_context_error(trial->context);
    if ((status != HW_ERROR_CORRUPT && status != HW_ERROR_NOT_DATASET) ||
        !(strstr(message, damaged->name) || strstr(message, also->name)))
        fail_msg("damage to %s gave status %d: %s", damaged->name, status, message);
    for (unsigned i = 0; i < others; i++) {
        unsigned use = 1 + (trial->cases * others + i) % (TINY_DATASET_USES - 1);
        status = tiny_dataset_use(trial->copy, trial->context, use, &answer);
        if (status == HW_OK ? answer != trial->answers[use]
                            : status != HW_ERROR_CORRUPT && status != HW_ERROR_NOT_DATASET)
            fail_msg("damage to %s gave use %u a wrong answer, with status %d", damaged->name, use,
                     status);
    }
    tiny_dataset_restore(trial->copy, damaged);
    tiny_dataset_restore(trial->copy, also);
    trial->cases++;
}

static void flipped_bytes_are_caught(void **state) {
    size_t stride = getenv("HOPWALK_LONG") ? 1 : 499;
    for (unsigned codec = 0; codec < 2; codec++) {
        trial trial = begin_trial(*state, (hw_codec)codec);
        for (size_t i = 0; i < trial.copy->count; i++) {
            tiny_dataset_file *file = &trial.copy->files[i];
            uint8_t *bytes = malloc(file->size);
            for (size_t at = 0; at < file->size; at++) {
                if ((at + i * 53) % stride != 0 && at != i % 20 && at != file->size - 1 - i % 24)
                    continue;
                memcpy(bytes, file->bytes, file->size);
                bytes[at] ^= (uint8_t)(1U << hw_mix(at) % 8);
                tiny_dataset_put(trial.copy, file, bytes, file->size);
                check_damage_is_caught(&trial, file, file, 1);
            }
            free(bytes);
        }
        print_message("%u flips\n", trial.cases);
        tiny_dataset_free(trial.copy);
    }
}

static void cut_grown_deleted_and_swapped_files_are_caught(void **state) {
    unsigned others = getenv("HOPWALK_LONG") ? TINY_DATASET_USES - 1 : 2;
    for (unsigned codec = 0; codec < 2; codec++) {
        trial trial = begin_trial(*state, (hw_codec)codec);
        for (size_t i = 0; i < trial.copy->count; i++) {
            tiny_dataset_file *file = &trial.copy->files[i];
            tiny_dataset_file *next = &trial.copy->files[(i + 1) % trial.copy->count];
            /* A whole file is read with a NUL after it, which serves as the extra byte. */
            size_t sizes[] = {0, file->size / 2, file->size - 1, file->size + 1};
            for (size_t k = 0; k < HW_COUNT(sizes); k++) {
                tiny_dataset_put(trial.copy, file, file->bytes, sizes[k]);
                check_damage_is_caught(&trial, file, file, others);
            }
            tiny_dataset_put(trial.copy, file, NULL, 0);
            check_damage_is_caught(&trial, file, file, others);
            tiny_dataset_put(trial.copy, file, next->bytes, next->size);
            tiny_dataset_put(trial.copy, next, file->bytes, file->size);
            check_damage_is_caught(&trial, file, next, others);
        }
        print_message("%u cuts, deletions and swaps\n", trial.cases);
        tiny_dataset_free(trial.copy);
    }
}

/* The two tiny datasets hold one graph, so their indexes differ in nothing but the dataset they are
 * of.
 */
static void shards_of_another_dataset_are_caught(void **state) {
    trial trial = begin_trial(*state, HW_CODEC_PACKED);
    tiny_dataset *other = tiny_dataset_new(HW_CODEC_ZSTD, sandbox_path(*state, "other"));
    for (size_t i = 1; i < trial.copy->count; i++) {
        for (size_t k = 1; k < other->count; k++) {
            tiny_dataset_file *file = &trial.copy->files[i], *stranger = &other->files[k];
            if (strcmp(file->name, stranger->name) != 0)
                continue;
            tiny_dataset_put(trial.copy, file, stranger->bytes, stranger->size);
            check_damage_is_caught(&trial, file, file, 3);
        }
    }
    assert_int_equal(trial.cases, trial.copy->count - 1);
    tiny_dataset_free(other);
    tiny_dataset_free(trial.copy);
}

static void pages_out_of_place_are_caught(void **state) {
    trial trial = begin_trial(*state, HW_CODEC_PACKED);
    for (size_t i = 1; i < trial.copy->count; i++) {
        tiny_dataset_file *file = &trial.copy->files[i];
        uint8_t swapped[8192];
        if (file->size != sizeof swapped)
            continue;
        memcpy(swapped, file->bytes + 4096, 4096);
        memcpy(swapped + 4096, file->bytes, 4096);
        tiny_dataset_put(trial.copy, file, swapped, sizeof swapped);
        check_damage_is_caught(&trial, file, file, TINY_DATASET_USES - 1);
    }
    assert_true(trial.cases > 0);
    tiny_dataset_free(trial.copy);
}

/* What the fuzzer does, from a seed. A crash, a leak or an error without a message ends the test.
 */
static void forged_files_are_survived(void **state) {
    for (unsigned codec = 0; codec < 2; codec++) {
        trial trial = begin_trial(*state, (hw_codec)codec);
        hw_random random = hw_random_stream(1, codec);
        for (unsigned i = 0; i < 60; i++) {
            uint64_t changes[] = {hw_random_bits(&random), hw_random_bits(&random)};
            tiny_dataset_tamper(trial.copy, ~0U, (const uint8_t *)changes, i % 2 ? 5 : 10);
        }
        uint64_t answer;
        assert_ok(trial.context, tiny_dataset_use(trial.copy, trial.context, 0, &answer));
        tiny_dataset_free(trial.copy);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(flipped_bytes_are_caught),
        SANDBOX_TEST(cut_grown_deleted_and_swapped_files_are_caught),
        SANDBOX_TEST(shards_of_another_dataset_are_caught),
        SANDBOX_TEST(pages_out_of_place_are_caught),
        SANDBOX_TEST(forged_files_are_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
