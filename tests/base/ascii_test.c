/* ASCII classes and comparisons, against the C library's in the "C" locale. */
#include "support.h"

#include "base/ascii.h"
#include "base/random.h"

#include <ctype.h>
#include <fnmatch.h>
#include <strings.h>

static void classes_are_those_of_the_c_locale(void **state) {
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        char c = (char)byte;
        assert_int_equal((unsigned char)hw_ascii_lower(c), tolower(byte));
        assert_int_equal((unsigned char)hw_ascii_upper(c), toupper(byte));
        assert_int_equal(hw_ascii_is_digit(c), isdigit(byte) != 0);
        assert_int_equal(hw_ascii_is_letter(c), isalpha(byte) != 0);
        assert_int_equal(hw_ascii_is_alnum(c), isalnum(byte) != 0);
        assert_int_equal(hw_ascii_is_hex(c), isxdigit(byte) != 0);
        assert_int_equal(hw_ascii_is_blank(c), isblank(byte) != 0);
        assert_int_equal(hw_ascii_is_space(c), isspace(byte) != 0);
    }
}

enum { LONGEST = 6 };

static void draw_text(hw_random *random, const char *alphabet, char text[LONGEST + 1]) {
    size_t length = hw_random_below(random, LONGEST + 1);
    for (size_t i = 0; i < length; i++)
        text[i] = alphabet[hw_random_below(random, strlen(alphabet))];
    text[length] = '\0';
}

static void comparisons_are_those_of_the_c_locale(void **state) {
    (void)state;
    hw_random random = {1};
    for (int i = 0; i < 50000; i++) {
        char a[LONGEST + 1], b[LONGEST + 1];
        draw_text(&random, "iIa*", a);
        draw_text(&random, "iIA*?", b);
        size_t length = hw_random_below(&random, LONGEST);
        assert_int_equal(hw_ascii_equal(a, b), strcasecmp(a, b) == 0);
        assert_int_equal(hw_ascii_equal_n(a, b, length), strncasecmp(a, b, length) == 0);
        assert_ptr_equal(hw_ascii_find(a, strlen(a), b), strcasestr(a, b));
        assert_int_equal(hw_ascii_matches(b, a), fnmatch(b, a, FNM_CASEFOLD) == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classes_are_those_of_the_c_locale),
        cmocka_unit_test(comparisons_are_those_of_the_c_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
