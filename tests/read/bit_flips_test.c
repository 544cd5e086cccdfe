/* A flipped bit or a cut, anywhere in a compressed file, is reported or changes nothing. Every byte
 * gets one flip, or all eight with HOPWALK_LONG set. */
#include "read/packing.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct trial {
    sandbox *sandbox;
    hw_span content;
    const char *member;
    size_t reported, harmless;
} trial;

static void try_file(trial *self, hw_span file, size_t offset) {
    hw_span lines;
    hw_status status =
        unpacked(self->sandbox, file, &(hw_input_file){.member = self->member}, &lines);
    if (status != HW_OK)
        self->reported++;
    else if (hw_span_equal(lines, self->content))
        self->harmless++;
    else
        fail_msg("damage at byte %zu changed the content in silence", offset);
}

/* A cut at `boundary`, between two segments, leaves a whole file, so that nothing can tell. */
static void damage(trial self, const char *name, hw_span file, size_t boundary) {
    /* What is shorter than any magic is a one-field row, which the readers refuse. */
    enum { LONGEST_MAGIC = 10 };
    size_t bits = getenv("HOPWALK_LONG") ? 8 : 1;
    char *bytes = (char *)file.text;
    for (size_t at = 0; at < file.length; at++) {
        for (size_t bit = 0; bit < bits; bit++) {
            char mask = (char)(1 << (at + bit) % 8);
            bytes[at] = (char)(bytes[at] ^ mask);
            try_file(&self, file, at);
            bytes[at] = (char)(bytes[at] ^ mask);
        }
        if (at >= LONGEST_MAGIC && at != boundary)
            try_file(&self, (hw_span){bytes, at}, at);
    }
    printf("%s: %zu reported, %zu harmless\n", name, self.reported, self.harmless);
    assert_true(self.reported > file.length / 4);
}

static void damage_never_passes(void **state) {
    hw_span rows = random_rows(60, "\n");
    hw_span gzip = compressed("gzip", rows);
    const member one[] = {{"README", hw_span_of("A graph.")}, {"graph.gz", gzip}, {0}};
    const member two[] = {{"a.gz", gzip}, {"b.gz", gzip}, {0}};
    trial once = {*state, rows, NULL, 0, 0};
    trial twice = {*state, joined(rows, rows), "*", 0, 0};
    damage(once, "gzip", gzip, 0);
    damage(twice, "two gzip members", joined(gzip, gzip), gzip.length);
    damage(once, "gzip in zip", archived("zip", "compression=store", one), 0);
    damage(twice, "two gzips in zip", archived("zip", "", two), 0);
    damage(twice, "two gzips in tar", archived("ustar", "", two), 0);
    damage(once, "gzip in tar.gz", compressed("gzip", archived("ustar", "", one)), 0);
    damage(once, "text in zip", archived("zip", "", (member[]){{"graph", rows}, {0}}), 0);
    damage(once, "bzip2", compressed("bzip2", rows), 0);
    damage(once, "xz", compressed("xz", rows), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {PACKING_TEST(damage_never_passes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
