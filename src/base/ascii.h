/* Classes and letter case of ASCII characters, the same in every locale. <ctype.h>, strcasecmp and
 * FNM_CASEFOLD follow the caller's locale, and in a Turkish one "I" is not the capital of "i".
 * A byte above 127 is in no class and has no case. */
#ifndef HW_BASE_ASCII_H
#define HW_BASE_ASCII_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The capital as a small letter; any other character unchanged. */
static inline char hw_ascii_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* The small letter as a capital; any other character unchanged. */
static inline char hw_ascii_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

/* The classes of <ctype.h> in the "C" locale. */
static inline bool hw_ascii_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool hw_ascii_is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool hw_ascii_is_alnum(char c) {
    return hw_ascii_is_letter(c) || hw_ascii_is_digit(c);
}

static inline bool hw_ascii_is_hex(char c) {
    return hw_ascii_is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f');
}

static inline bool hw_ascii_is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline bool hw_ascii_is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Whether the character is one of these. NUL never is. */
static inline bool hw_ascii_is_among(char c, const char *characters) {
    return c != '\0' && strchr(characters, c) != NULL;
}

/* Whether two texts are equal but for case, up to a NUL or `length` bytes, whichever is first:
 * strncasecmp(a, b, length) == 0. */
static inline bool hw_ascii_equal_n(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length && (a[i] || b[i]); i++)
        if (hw_ascii_lower(a[i]) != hw_ascii_lower(b[i]))
            return false;
    return true;
}

/* Whether two NUL-terminated texts are equal but for case. */
static inline bool hw_ascii_equal(const char *a, const char *b) {
    return hw_ascii_equal_n(a, b, SIZE_MAX);
}

/* Where `word` first stands in `length` bytes of text, in any case; NULL if nowhere. */
static inline const char *hw_ascii_find(const char *text, size_t length, const char *word) {
    size_t word_length = strlen(word);
    for (size_t at = 0; at + word_length <= length; at++)
        if (hw_ascii_equal_n(text + at, word, word_length))
            return text + at;
    return NULL;
}

/* Whether the whole name fits the pattern, in any case. In a pattern "*" stands for any number of
 * bytes and "?" for any one; nothing else is special. */
static inline bool hw_ascii_matches(const char *pattern, const char *name) {
    const char *after_star = NULL, *retry = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (*pattern == '?' || hw_ascii_lower(*pattern) == hw_ascii_lower(*name)) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++retry;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

#endif
