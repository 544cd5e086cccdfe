/* Finds the name closest to a mistyped command, flag or value, for "did you mean". */
#include "cli_internal.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_GUESS = 40 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The edit distance, ignoring case, where swapping two adjacent letters counts as one edit. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_GUESS + 1][LONGEST_GUESS + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differ = tolower((unsigned char)a[i - 1]) != b[j - 1];
            cost[i][j] =
                least(cost[i - 1][j - 1] + differ, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void cli_guess_consider(cli_guess *guess, const char *candidate) {
    size_t length = strlen(candidate);
    if (guess->length > LONGEST_GUESS || length > LONGEST_GUESS)
        return;
    size_t distance = edit_distance(guess->word, guess->length, candidate, length);
    size_t shared = least(guess->length, length);
    if (shared >= 3 && !strncmp(guess->word, candidate, shared))
        distance = least(distance, 1);
    if (distance <= (shared > 4 ? 2U : 1U) && (!guess->best || distance < guess->distance)) {
        guess->best = candidate;
        guess->distance = distance;
    }
}
