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
static void write_asin(hw_write_buffer *buffer, const catalogue *shop, uint64_t product) {
    uint64_t code = hw_shuffled(&shop->codes, product);
    if (code % 5 == 0) {
        hw_buffer_text(buffer, "'");
        hw_buffer_digits(buffer, code, 10, 10);
    } else {
        hw_buffer_text(buffer, "'B00");
        hw_buffer_digits(buffer, code, 7, 36);
    }
    hw_buffer_text(buffer, "'");
}

static void write_words(hw_write_buffer *buffer, hw_random *random, uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        hw_buffer_text(buffer, " ");
        hw_buffer_text(buffer, words[hw_random_below(random, HW_COUNT(words))]);
    }
}

/* In each of the three ways that Python quotes text. */
static void write_description(hw_write_buffer *buffer, hw_random *random) {
    static const char *const openings[] = {
        "'Generated text:", "\"It's generated:", "'It\\'s \"generated\",\\n caf\\xe9"};
    uint64_t style = hw_random_below(random, HW_COUNT(openings));
    hw_buffer_text(buffer, ", 'description': ");
    hw_buffer_text(buffer, openings[style]);
    write_words(buffer, random, hw_heavy_count(random, 16, 800));
    *buffer->at++ = openings[style][0];
}

static void write_unwanted_list(hw_write_buffer *buffer, const catalogue *shop, hw_random *random,
                                uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        hw_buffer_text(buffer, i == 0 ? "[" : ", ");
        write_asin(buffer, shop, hw_random_below(random, shop->products.members));
    }
    hw_buffer_text(buffer, "]");
}

static void write_related(hw_write_buffer *buffer, const catalogue *shop, uint64_t product,
                          hw_random *random) {
    hw_neighbours list = hw_neighbours_of(&shop->products, product, random);
    uint64_t other = 0, members = shop->products.members;
    if (!hw_neighbours_next(&list, random, &other))
        return;
    hw_buffer_text(buffer, ", 'related': {'also_bought': [");
    write_asin(buffer, shop, other);
    while (hw_neighbours_next(&list, random, &other)) {
        hw_buffer_text(buffer, ", ");
        write_asin(buffer, shop, other);
        if (chance(random, UNKNOWN_CHANCE)) {
            hw_buffer_text(buffer, ", ");
            write_asin(buffer, shop, members + hw_random_below(random, members / 4));
        }
    }
    hw_buffer_text(buffer, "]");
    if (chance(random, 0.5)) {
        hw_buffer_text(buffer, ", 'also_viewed': ");
        write_unwanted_list(buffer, shop, random, hw_heavy_count(random, 4, 60));
    }
    if (chance(random, 0.4)) {
        hw_buffer_text(buffer, ", 'bought_together': ");
        write_unwanted_list(buffer, shop, random, 1 + hw_random_below(random, 2));
    }
    hw_buffer_text(buffer, "}");
}

static void write_category(hw_write_buffer *buffer, uint64_t category) {
    const char *name = departments[category % DEPARTMENTS];
    char quote = strchr(name, '\'') ? '"' : '\'';
    *buffer->at++ = quote;
    hw_buffer_text(buffer, name);
    if (category >= DEPARTMENTS) {
        hw_buffer_text(buffer, " ");
        hw_buffer_number(buffer, category);
    }
    *buffer->at++ = quote;
}

static void write_path(hw_write_buffer *buffer, uint64_t category) {
    uint64_t below[DEEPEST];
    unsigned depth = 0;
    for (; category >= DEPARTMENTS; category = (category - DEPARTMENTS) / SUBCATEGORIES)
        below[depth++] = category;
    hw_buffer_text(buffer, "[");
    write_category(buffer, category);
    while (depth > 0) {
        hw_buffer_text(buffer, ", ");
        write_category(buffer, below[--depth]);
    }
    hw_buffer_text(buffer, "]");
}

static void write_sales(hw_write_buffer *buffer, uint64_t category, hw_random *random) {
    if (chance(random, 0.8)) {
        hw_buffer_text(buffer, ", 'price': ");
        hw_buffer_number(buffer, hw_heavy_count(random, 12, 999));
        hw_buffer_text(buffer, chance(random, 0.7) ? ".99" : ".5");
    }
    hw_buffer_text(buffer, ", 'imUrl': 'http://images.example/images/I/");
    hw_buffer_digits(buffer, hw_random_bits(random), 11, 36);
    hw_buffer_text(buffer, "._SY300_.jpg'");
    if (chance(random, 0.7)) {
        hw_buffer_text(buffer, ", 'salesRank': {");
        write_category(buffer, category % DEPARTMENTS);
        hw_buffer_text(buffer, ": ");
        hw_buffer_number(buffer, 1 + hw_random_below(random, PRODUCTS));
        hw_buffer_text(buffer, "}");
    }
    if (chance(random, 0.25)) {
        hw_buffer_text(buffer, ", 'brand': 'Brand ");
        hw_buffer_number(buffer, hw_heavy_count(random, 200, 50000));
        hw_buffer_text(buffer, "'");
    }
}

static hw_status write_product(void *model, uint64_t item, hw_write_buffer *buffer) {
    const catalogue *shop = model;
    uint64_t product = hw_shuffled(&shop->order, item);
    uint64_t category = hw_community_of(&shop->products, product);
    hw_random random = hw_random_stream(shop->key, product);
    hw_buffer_text(buffer, "{'asin': ");
    write_asin(buffer, shop, product);
    if (chance(&random, 0.6))
        write_description(buffer, &random);
    hw_buffer_text(buffer, ", 'title': 'Generated by hopwalk:");
    write_words(buffer, &random, 2 + hw_random_below(&random, 8));
    hw_buffer_text(buffer, "'");
    write_sales(buffer, category, &random);
    write_related(buffer, shop, product, &random);
    hw_buffer_text(buffer, ", 'categories': [");
    write_path(buffer, category);
    if (chance(&random, SECOND_PATH_CHANCE)) {
        hw_buffer_text(buffer, ", ");
        write_path(buffer, hw_community_of(&shop->products,
                                           hw_random_below(&random, shop->products.members)));
    }
    hw_buffer_text(buffer, "]}");
    hw_buffer_end_row(buffer);
    return HW_OK;
}

static hw_status write_metadata(hw_generated_file *out, const hw_generate_options *options) {
    uint64_t products = hw_scaled(options, PRODUCTS, 100);
    hw_society_shape shape = {.islanders = products / 100,
                              .isolated = products / 50,
                              .communities = (uint64_t)(CATEGORIES * sqrt(options->scale)),
                              .spread = LIST_SPREAD,
                              .most = LONGEST_LIST};
    shape.core = products - shape.islanders - shape.isolated;
    hw_random keys = hw_random_stream(out->context->seed, 0);
    catalogue shop = {.products = hw_society_new(shape, &keys)};
    shop.order = hw_shuffle_new(products, &keys);
    shop.codes = hw_shuffle_new(UINT64_C(1) << 31, &keys);
    shop.key = hw_random_bits(&keys);
    return hw_write_items(out, &(hw_item_list){write_product, &shop, products, 800, false});
}

const hw_model hw_amazon_model = {"amazon",
                                  {{"metadata.json", "--format amazon ", NULL, write_metadata}}};
