/* Runs Jansson's parser and writer with the calling thread in the "C" locale. */
#include "base/json.h"

#include <errno.h>
#include <locale.h>

/* Returns the locale to go back to, or 0 without memory. */
static locale_t enter_c_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

static void leave_c_locale(locale_t before) {
    freelocale(uselocale(before));
}

json_t *hw_json_load(const char *text, size_t size, size_t flags, json_error_t *error,
                     bool *out_of_memory) {
    *error = (json_error_t){0};
    *out_of_memory = true;
    locale_t before = enter_c_locale();
    if (!before)
        return NULL;
    /* Jansson drops characters, without a word, when it cannot grow a token's buffer. */
    errno = 0;
    json_t *value = json_loadb(text, size, flags, error);
    *out_of_memory = errno == ENOMEM || (!value && !error->text[0]);
    leave_c_locale(before);
    if (!*out_of_memory)
        return value;
    json_decref(value);
    return NULL;
}

size_t hw_json_dump(const json_t *value, char *buffer, size_t size, size_t flags) {
    locale_t before = enter_c_locale();
    if (!before)
        return 0;
    size_t length = json_dumpb(value, buffer, size, flags);
    leave_c_locale(before);
    return length;
}
