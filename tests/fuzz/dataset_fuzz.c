/* Changes to a dataset's manifest and shards, with the checksums mended, under everything that
 * reads one. The input's first byte picks the codec and the reader. */
#include "support/tiny_dataset.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static tiny_dataset *copies[2];

static void remove_copies(void) {
    tiny_dataset_free(copies[0]);
    tiny_dataset_free(copies[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!copies[0]) {
        for (unsigned codec = 0; codec < 2; codec++) {
            char path[64];
            snprintf(path, sizeof path, "/tmp/hopwalk-fuzz-%d-%u", (int)getpid(), codec);
            copies[codec] = tiny_dataset_new((hw_codec)codec, path);
        }
        atexit(remove_copies);
    }
    if (size > 0)
        tiny_dataset_tamper(copies[data[0] % 2], 1U << data[0] / 2 % TINY_DATASET_USES, data + 1,
                            size - 1);
    return 0;
}
