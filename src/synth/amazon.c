/* A stand-in for Amazon's 2014 product metadata: a Python literal for each product. A community of
 * co-purchased products is a category, and the categories form a forest. */
#include "synth/models.h"
#include "synth/society.h"

#include <math.h>

enum { PRODUCTS = 4015942, CATEGORIES = 10164, LONGEST_LIST = 100 };
enum { DEPARTMENTS = 24, SUBCATEGORIES = 7, DEEPEST = 8 };
#define LIST_SPREAD 15.3
#define SECOND_PATH_CHANCE 0.39
#define UNKNOWN_CHANCE 0.1

typedef struct catalogue {
    hw_society products;
    hw_shuffle order, codes;
    uint64_t key;
} catalogue;

/* With the entities and apostrophes that real names have. */
static const char *const departments[DEPARTMENTS] = {
    "Books",   "Home &amp; Kitchen", "Electronics", "Music",  "Toys &amp; Games", "Sports",
    "Beauty",  "Automotive",         "Tools",       "Movies", "Women's Clothing", "Health",
    "Grocery", "Office Products",    "Pets",        "Garden", "Men's Clothing",   "Baby",
    "Jewelry", "Video Games",        "Software",    "Crafts", "Instruments",      "Appliances"};

static const char *const words[] = {
    "classic", "compact", "deluxe",   "edition", "everyday",   "kit",     "with",    "for",
    "the",     "and",     "portable", "set",     "collection", "premium", "durable", "of",
    "steel",   "cotton",  "volume",   "guide",   "original",   "pack",    "large",   "blue",
    "travel",  "easy",    "a",        "fits",    "quality",    "design",  "&#34;",   "new"};

static bool chance(hw_random *random, double probability) {
    return hw_random_unit(random) < probability;
}

/* A fifth of the products have a book's ten digits, often with leading zeros. */
static void write_asin(hw_pen *pen, const catalogue *shop, uint64_t product) {
    uint64_t code = hw_shuffled(&shop->codes, product);
    if (code % 5 == 0) {
        hw_pen_text(pen, "'");
        hw_pen_digits(pen, code, 10, 10);
    } else {
        hw_pen_text(pen, "'B00");
        hw_pen_digits(pen, code, 7, 36);
    }
    hw_pen_text(pen, "'");
}

static void write_words(hw_pen *pen, hw_random *random, uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        hw_pen_text(pen, " ");
        hw_pen_text(pen, words[hw_random_below(random, HW_COUNT(words))]);
    }
}

/* In each of the three ways that Python quotes text. */
static void write_description(hw_pen *pen, hw_random *random) {
    static const char *const openings[] = {
        "'Generated text:", "\"It's generated:", "'It\\'s \"generated\",\\n caf\\xe9"};
    uint64_t style = hw_random_below(random, HW_COUNT(openings));
    hw_pen_text(pen, ", 'description': ");
    hw_pen_text(pen, openings[style]);
    write_words(pen, random, hw_heavy_count(random, 16, 800));
    *pen->at++ = openings[style][0];
}

static void write_unwanted_list(hw_pen *pen, const catalogue *shop, hw_random *random,
                                uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        hw_pen_text(pen, i == 0 ? "[" : ", ");
        write_asin(pen, shop, hw_random_below(random, shop->products.members));
    }
    hw_pen_text(pen, "]");
}

static void write_related(hw_pen *pen, const catalogue *shop, uint64_t product, hw_random *random) {
    hw_neighbours list = hw_neighbours_of(&shop->products, product, random);
    uint64_t other = 0, members = shop->products.members;
    if (!hw_neighbours_next(&list, random, &other))
        return;
    hw_pen_text(pen, ", 'related': {'also_bought': [");
    write_asin(pen, shop, other);
    while (hw_neighbours_next(&list, random, &other)) {
        hw_pen_text(pen, ", ");
        write_asin(pen, shop, other);
        if (chance(random, UNKNOWN_CHANCE)) {
            hw_pen_text(pen, ", ");
            write_asin(pen, shop, members + hw_random_below(random, members / 4));
        }
    }
    hw_pen_text(pen, "]");
    if (chance(random, 0.5)) {
        hw_pen_text(pen, ", 'also_viewed': ");
        write_unwanted_list(pen, shop, random, hw_heavy_count(random, 4, 60));
    }
    if (chance(random, 0.4)) {
        hw_pen_text(pen, ", 'bought_together': ");
        write_unwanted_list(pen, shop, random, 1 + hw_random_below(random, 2));
    }
    hw_pen_text(pen, "}");
}

static void write_category(hw_pen *pen, uint64_t category) {
    const char *name = departments[category % DEPARTMENTS];
    char quote = strchr(name, '\'') ? '"' : '\'';
    *pen->at++ = quote;
    hw_pen_text(pen, name);
    if (category >= DEPARTMENTS) {
        hw_pen_text(pen, " ");
        hw_pen_number(pen, category);
    }
    *pen->at++ = quote;
}

static void write_path(hw_pen *pen, uint64_t category) {
    uint64_t below[DEEPEST];
    unsigned depth = 0;
    for (; category >= DEPARTMENTS; category = (category - DEPARTMENTS) / SUBCATEGORIES)
        below[depth++] = category;
    hw_pen_text(pen, "[");
    write_category(pen, category);
    while (depth > 0) {
        hw_pen_text(pen, ", ");
        write_category(pen, below[--depth]);
    }
    hw_pen_text(pen, "]");
}

static void write_sales(hw_pen *pen, uint64_t category, hw_random *random) {
    if (chance(random, 0.8)) {
        hw_pen_text(pen, ", 'price': ");
        hw_pen_number(pen, hw_heavy_count(random, 12, 999));
        hw_pen_text(pen, chance(random, 0.7) ? ".99" : ".5");
    }
    hw_pen_text(pen, ", 'imUrl': 'http://images.example/images/I/");
    hw_pen_digits(pen, hw_random_bits(random), 11, 36);
    hw_pen_text(pen, "._SY300_.jpg'");
    if (chance(random, 0.7)) {
        hw_pen_text(pen, ", 'salesRank': {");
        write_category(pen, category % DEPARTMENTS);
        hw_pen_text(pen, ": ");
        hw_pen_number(pen, 1 + hw_random_below(random, PRODUCTS));
        hw_pen_text(pen, "}");
    }
    if (chance(random, 0.25)) {
        hw_pen_text(pen, ", 'brand': 'Brand ");
        hw_pen_number(pen, hw_heavy_count(random, 200, 50000));
        hw_pen_text(pen, "'");
    }
}

static hw_status write_product(void *model, uint64_t item, hw_pen *pen) {
    const catalogue *shop = model;
    uint64_t product = hw_shuffled(&shop->order, item);
    uint64_t category = hw_community_of(&shop->products, product);
    hw_random random = hw_random_stream(shop->key, product);
    hw_pen_text(pen, "{'asin': ");
    write_asin(pen, shop, product);
    if (chance(&random, 0.6))
        write_description(pen, &random);
    hw_pen_text(pen, ", 'title': 'Generated by hopwalk:");
    write_words(pen, &random, 2 + hw_random_below(&random, 8));
    hw_pen_text(pen, "'");
    write_sales(pen, category, &random);
    write_related(pen, shop, product, &random);
    hw_pen_text(pen, ", 'categories': [");
    write_path(pen, category);
    if (chance(&random, SECOND_PATH_CHANCE)) {
        hw_pen_text(pen, ", ");
        write_path(pen, hw_community_of(&shop->products,
                                        hw_random_below(&random, shop->products.members)));
    }
    hw_pen_text(pen, "]}");
    hw_pen_end_row(pen);
    return HW_OK;
}

static hw_status write_metadata(hw_sheet *sheet, const hw_generate_options *options) {
    uint64_t products = hw_scaled(options, PRODUCTS, 100);
    hw_society_shape shape = {.islanders = products / 100,
                              .isolated = products / 50,
                              .communities = (uint64_t)(CATEGORIES * sqrt(options->scale)),
                              .spread = LIST_SPREAD,
                              .most = LONGEST_LIST};
    shape.core = products - shape.islanders - shape.isolated;
    hw_random keys = hw_random_stream(sheet->context->seed, 0);
    catalogue shop = {.products = hw_society_new(shape, &keys)};
    shop.order = hw_shuffle_new(products, &keys);
    shop.codes = hw_shuffle_new(UINT64_C(1) << 31, &keys);
    shop.key = hw_random_bits(&keys);
    return hw_sheet_write(sheet, &(hw_section){write_product, &shop, products, 800, false});
}

const hw_model hw_amazon_model = {"amazon",
                                  {{"metadata.json", "--format amazon ", NULL, write_metadata}}};
