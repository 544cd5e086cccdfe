/* Decodes the strings in Amazon metadata: escapes, HTML entities and prices. */
#include "read/formats/amazon.h"

#include "base/context.h"

#include "base/utf8.h"
#include <stdlib.h>

enum { REPLACEMENT = 0xfffd, LAST_CHARACTER = 0x10ffff, LONGEST_ENTITY = 12, PRICE_DIGITS = 15 };

typedef struct entity {
    char name[10];
    uint16_t character;
} entity;

/* Those of HTML 4, and apos, in strcmp's order. */
// clang-format off
static const entity entities[] = {
    {"AElig", 198}, {"Aacute", 193}, {"Acirc", 194}, {"Agrave", 192}, {"Alpha", 913},
    {"Aring", 197}, {"Atilde", 195}, {"Auml", 196}, {"Beta", 914}, {"Ccedil", 199}, {"Chi", 935},
    {"Dagger", 8225}, {"Delta", 916}, {"ETH", 208}, {"Eacute", 201}, {"Ecirc", 202},
    {"Egrave", 200}, {"Epsilon", 917}, {"Eta", 919}, {"Euml", 203}, {"Gamma", 915},
    {"Iacute", 205}, {"Icirc", 206}, {"Igrave", 204}, {"Iota", 921}, {"Iuml", 207}, {"Kappa", 922},
    {"Lambda", 923}, {"Mu", 924}, {"Ntilde", 209}, {"Nu", 925}, {"OElig", 338}, {"Oacute", 211},
    {"Ocirc", 212}, {"Ograve", 210}, {"Omega", 937}, {"Omicron", 927}, {"Oslash", 216},
    {"Otilde", 213}, {"Ouml", 214}, {"Phi", 934}, {"Pi", 928}, {"Prime", 8243}, {"Psi", 936},
    {"Rho", 929}, {"Scaron", 352}, {"Sigma", 931}, {"THORN", 222}, {"Tau", 932}, {"Theta", 920},
    {"Uacute", 218}, {"Ucirc", 219}, {"Ugrave", 217}, {"Upsilon", 933}, {"Uuml", 220}, {"Xi", 926},
    {"Yacute", 221}, {"Yuml", 376}, {"Zeta", 918}, {"aacute", 225}, {"acirc", 226}, {"acute", 180},
    {"aelig", 230}, {"agrave", 224}, {"alefsym", 8501}, {"alpha", 945}, {"amp", 38}, {"and", 8743},
    {"ang", 8736}, {"apos", 39}, {"aring", 229}, {"asymp", 8776}, {"atilde", 227}, {"auml", 228},
    {"bdquo", 8222}, {"beta", 946}, {"brvbar", 166}, {"bull", 8226}, {"cap", 8745},
    {"ccedil", 231}, {"cedil", 184}, {"cent", 162}, {"chi", 967}, {"circ", 710}, {"clubs", 9827},
    {"cong", 8773}, {"copy", 169}, {"crarr", 8629}, {"cup", 8746}, {"curren", 164}, {"dArr", 8659},
    {"dagger", 8224}, {"darr", 8595}, {"deg", 176}, {"delta", 948}, {"diams", 9830},
    {"divide", 247}, {"eacute", 233}, {"ecirc", 234}, {"egrave", 232}, {"empty", 8709},
    {"emsp", 8195}, {"ensp", 8194}, {"epsilon", 949}, {"equiv", 8801}, {"eta", 951}, {"eth", 240},
    {"euml", 235}, {"euro", 8364}, {"exist", 8707}, {"fnof", 402}, {"forall", 8704},
    {"frac12", 189}, {"frac14", 188}, {"frac34", 190}, {"frasl", 8260}, {"gamma", 947},
    {"ge", 8805}, {"gt", 62}, {"hArr", 8660}, {"harr", 8596}, {"hearts", 9829}, {"hellip", 8230},
    {"iacute", 237}, {"icirc", 238}, {"iexcl", 161}, {"igrave", 236}, {"image", 8465},
    {"infin", 8734}, {"int", 8747}, {"iota", 953}, {"iquest", 191}, {"isin", 8712}, {"iuml", 239},
    {"kappa", 954}, {"lArr", 8656}, {"lambda", 955}, {"lang", 10216}, {"laquo", 171},
    {"larr", 8592}, {"lceil", 8968}, {"ldquo", 8220}, {"le", 8804}, {"lfloor", 8970},
    {"lowast", 8727}, {"loz", 9674}, {"lrm", 8206}, {"lsaquo", 8249}, {"lsquo", 8216}, {"lt", 60},
    {"macr", 175}, {"mdash", 8212}, {"micro", 181}, {"middot", 183}, {"minus", 8722}, {"mu", 956},
    {"nabla", 8711}, {"nbsp", 160}, {"ndash", 8211}, {"ne", 8800}, {"ni", 8715}, {"not", 172},
    {"notin", 8713}, {"nsub", 8836}, {"ntilde", 241}, {"nu", 957}, {"oacute", 243}, {"ocirc", 244},
    {"oelig", 339}, {"ograve", 242}, {"oline", 8254}, {"omega", 969}, {"omicron", 959},
    {"oplus", 8853}, {"or", 8744}, {"ordf", 170}, {"ordm", 186}, {"oslash", 248}, {"otilde", 245},
    {"otimes", 8855}, {"ouml", 246}, {"para", 182}, {"part", 8706}, {"permil", 8240},
    {"perp", 8869}, {"phi", 966}, {"pi", 960}, {"piv", 982}, {"plusmn", 177}, {"pound", 163},
    {"prime", 8242}, {"prod", 8719}, {"prop", 8733}, {"psi", 968}, {"quot", 34}, {"rArr", 8658},
    {"radic", 8730}, {"rang", 10217}, {"raquo", 187}, {"rarr", 8594}, {"rceil", 8969},
    {"rdquo", 8221}, {"real", 8476}, {"reg", 174}, {"rfloor", 8971}, {"rho", 961}, {"rlm", 8207},
    {"rsaquo", 8250}, {"rsquo", 8217}, {"sbquo", 8218}, {"scaron", 353}, {"sdot", 8901},
    {"sect", 167}, {"shy", 173}, {"sigma", 963}, {"sigmaf", 962}, {"sim", 8764}, {"spades", 9824},
    {"sub", 8834}, {"sube", 8838}, {"sum", 8721}, {"sup", 8835}, {"sup1", 185}, {"sup2", 178},
    {"sup3", 179}, {"supe", 8839}, {"szlig", 223}, {"tau", 964}, {"there4", 8756}, {"theta", 952},
    {"thetasym", 977}, {"thinsp", 8201}, {"thorn", 254}, {"tilde", 732}, {"times", 215},
    {"trade", 8482}, {"uArr", 8657}, {"uacute", 250}, {"uarr", 8593}, {"ucirc", 251},
    {"ugrave", 249}, {"uml", 168}, {"upsih", 978}, {"upsilon", 965}, {"uuml", 252},
    {"weierp", 8472}, {"xi", 958}, {"yacute", 253}, {"yen", 165}, {"yuml", 255}, {"zeta", 950},
    {"zwj", 8205}, {"zwnj", 8204}};
// clang-format on

/* Browsers read the numbers 128 to 159 as Windows-1252 does, and HTML relies on it. */
static const uint16_t windows_1252[] = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};

static char *put_character(char *out, uint32_t character) {
    if (character > LAST_CHARACTER || (character >= 0xd800 && character < 0xe000))
        character = REPLACEMENT;
    return hw_utf8_put(out, character);
}

/* Reads at most `most` digits, at most 8, and returns how many there were. */
static size_t read_digits(hw_span text, size_t most, unsigned base, uint32_t *value) {
    size_t count = 0;
    for (*value = 0; count < most && count < text.length; count++) {
        unsigned byte = (unsigned char)text.text[count], letter = (byte | 0x20) - 'a';
        unsigned digit = byte - '0' < 10 ? byte - '0' : letter < 6 ? letter + 10 : base;
        if (digit >= base)
            break;
        *value = *value * base + digit;
    }
    return count;
}

/* The length of the escape whose backslash precedes `rest`, or 0 if it is none. \xe9 is the
 * character U+00E9, as in Python 3, so that a file and its re-saving as JSON agree. */
static size_t read_escape(hw_span rest, uint32_t *character) {
    static const char letters[] = "ntrbfav\\'\"/", meanings[] = "\n\t\r\b\f\a\v\\'\"/";
    char kind = rest.text[0];
    const char *letter = memchr(letters, kind, sizeof letters - 1);
    if (letter) {
        *character = (uint32_t)meanings[letter - letters];
        return 1;
    }
    size_t digits = kind == 'x' ? 2 : kind == 'u' ? 4 : kind == 'U' ? 8 : 0;
    if (digits == 0)
        return read_digits(rest, 3, 8, character);
    if (read_digits(hw_span_after(rest, 1), digits, 16, character) < digits)
        return 0;
    rest = hw_span_after(rest, 1 + digits);
    uint32_t low = 0;
    if (*character >> 10 == 0xd800 >> 10 && hw_span_starts(rest, "\\u") &&
        read_digits(hw_span_after(rest, 2), 4, 16, &low) == 4 && low >> 10 == 0xdc00 >> 10) {
        *character = 0x10000 + ((*character & 0x3ff) << 10 | (low & 0x3ff));
        return 1 + digits + 6;
    }
    return 1 + digits;
}

size_t hw_amazon_unescape(hw_span raw, char *text) {
    if (!memchr(raw.text, '\\', raw.length)) {
        memcpy(text, raw.text, raw.length);
        return raw.length;
    }
    char *out = text;
    while (raw.length > 0) {
        uint32_t character = 0;
        bool slash = raw.text[0] == '\\' && raw.length > 1;
        size_t escape = slash ? read_escape(hw_span_after(raw, 1), &character) : 0;
        if (escape > 0)
            out = put_character(out, character);
        else
            *out++ = raw.text[0];
        raw = hw_span_after(raw, 1 + escape);
    }
    return (size_t)(out - text);
}

static int compare_entity(const void *name, const void *candidate) {
    return strcmp(name, ((const entity *)candidate)->name);
}

static bool read_numbered(hw_span body, uint32_t *character) {
    bool hexadecimal = hw_span_starts(body, "x") || hw_span_starts(body, "X");
    body = hw_span_after(body, hexadecimal);
    if (body.length == 0 || read_digits(body, 8, hexadecimal ? 16 : 10, character) < body.length)
        return false;
    if (*character >= 128 && *character < 160)
        *character = windows_1252[*character - 128];
    return true;
}

/* The length of the entity whose ampersand precedes `rest`, or 0 if it is none. */
static size_t read_entity(hw_span rest, uint32_t *character) {
    const char *semicolon = memchr(rest.text, ';', hw_min(rest.length, LONGEST_ENTITY));
    if (!semicolon)
        return 0;
    hw_span body = hw_span_between(rest.text, semicolon);
    if (hw_span_starts(body, "#"))
        return read_numbered(hw_span_after(body, 1), character) ? body.length + 1 : 0;
    char name[LONGEST_ENTITY] = {0};
    memcpy(name, body.text, body.length);
    const entity *found =
        bsearch(name, entities, HW_COUNT(entities), sizeof entities[0], compare_entity);
    if (!found)
        return 0;
    *character = found->character;
    return body.length + 1;
}

/* No-break spaces too, which scraped pages leave around their names. */
static hw_span trim(hw_span name) {
    for (size_t before = 0; name.length != before;) {
        before = name.length;
        name = hw_span_trim(name);
        if (hw_span_starts(name, "\xc2\xa0"))
            name = hw_span_after(name, 2);
        if (name.length >= 2 && hw_span_is(hw_span_after(name, name.length - 2), "\xc2\xa0"))
            name.length -= 2;
    }
    return name;
}

hw_span hw_amazon_name(char *text, size_t length) {
    char *out = text;
    for (hw_span rest = {text, length}; rest.length > 0;) {
        uint32_t character = 0;
        size_t entity_length =
            rest.text[0] == '&' ? read_entity(hw_span_after(rest, 1), &character) : 0;
        if (entity_length > 0)
            out = put_character(out, character);
        else
            *out++ = rest.text[0];
        if ((unsigned char)out[-1] < ' ' || out[-1] == 0x7f)
            out[-1] = ' ';
        rest = hw_span_after(rest, 1 + entity_length);
    }
    return trim(hw_span_between(text, out));
}

hw_real_text hw_amazon_price(hw_span text) {
    text = hw_span_trim(text);
    text = hw_span_after(text, hw_span_starts(text, "$"));
    hw_real_text price = {0};
    size_t length = 0;
    for (size_t i = 0; i < text.length && text.length < sizeof price.text; i++) {
        uint32_t group = 0;
        bool thousands = text.text[i] == ',' && i > 0 &&
                         read_digits(hw_span_after(text, i + 1), 4, 10, &group) == 3;
        if (!thousands)
            price.text[length++] = text.text[i];
    }
    double value = 0;
    if (!hw_parse_real(price.text, length, &value))
        return (hw_real_text){0};
    /* Printing is slow, and most prices are as it would leave them. */
    bool plain = length <= PRICE_DIGITS && price.text[0] > '0' && price.text[length - 1] > '0' &&
                 strspn(price.text, "0123456789.") == length;
    return plain ? price : hw_real(value, PRICE_DIGITS);
}
