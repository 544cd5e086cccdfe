/* A stand-in for Amazon's 2014 product metadata: a Python literal for each product. A community of
 * co-purchased products is a category, and the categories form a forest. */
#include "generate/community_model.h"
#include "generate/models.h"

#include <math.h>

enum { PRODUCTS = 4015942, CATEGORIES = 10164, MAX_ALSO_BOUGHT = 100 };
enum { DEPARTMENTS = 24, SUBCATEGORIES = 7, MAX_DEPTH = 8 };
#define LIST_SPREAD 15.3
#define SECOND_PATH_CHANCE 0.39
#define UNKNOWN_CHANCE 0.1 /* that a listed product is followed by one that has no record */

typedef struct amazon_model {
    hw_community_model products;
    hw_shuffle order; /* of the records in the file */
    hw_shuffle codes; /* maps a product to the number in its ASIN */
    uint64_t seed;
} amazon_model;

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
static void write_asin(hw_write_buffer *buffer, const amazon_model *amazon, uint64_t product) {
    uint64_t code = hw_shuffled(&amazon->codes, product);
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
    write_words(buffer, random, hw_heavy_tailed_count(random, 16, 800));
    *buffer->at++ = openings[style][0];
}

/* A list of uniform products, under a JSON key that the converter ignores. */
static void write_ignored_list(hw_write_buffer *buffer, const amazon_model *amazon,
                               hw_random *random, uint64_t count) {
    for (uint64_t i = 0; i < count; i++) {
        hw_buffer_text(buffer, i == 0 ? "[" : ", ");
        write_asin(buffer, amazon, hw_random_below(random, amazon->products.members));
    }
    hw_buffer_text(buffer, "]");
}

static void write_related(hw_write_buffer *buffer, const amazon_model *amazon, uint64_t product,
                          hw_random *random) {
    hw_neighbour_list list = hw_neighbour_list_of(&amazon->products, product, random);
    uint64_t other = 0, members = amazon->products.members;
    if (!hw_neighbour_list_next(&list, random, &other))
        return;
    hw_buffer_text(buffer, ", 'related': {'also_bought': [");
    write_asin(buffer, amazon, other);
    while (hw_neighbour_list_next(&list, random, &other)) {
        hw_buffer_text(buffer, ", ");
        write_asin(buffer, amazon, other);
        if (chance(random, UNKNOWN_CHANCE)) {
            hw_buffer_text(buffer, ", ");
            write_asin(buffer, amazon, members + hw_random_below(random, members / 4));
        }
    }
    hw_buffer_text(buffer, "]");
    if (chance(random, 0.5)) {
        hw_buffer_text(buffer, ", 'also_viewed': ");
        write_ignored_list(buffer, amazon, random, hw_heavy_tailed_count(random, 4, 60));
    }
    if (chance(random, 0.4)) {
        hw_buffer_text(buffer, ", 'bought_together': ");
        write_ignored_list(buffer, amazon, random, 1 + hw_random_below(random, 2));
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

/* The categories from a department, which is a root, down to this one. */
static void write_category_path(hw_write_buffer *buffer, uint64_t category) {
    uint64_t below[MAX_DEPTH];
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

static void write_sales_fields(hw_write_buffer *buffer, uint64_t category, hw_random *random) {
    if (chance(random, 0.8)) {
        hw_buffer_text(buffer, ", 'price': ");
        hw_buffer_number(buffer, hw_heavy_tailed_count(random, 12, 999));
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
        hw_buffer_number(buffer, hw_heavy_tailed_count(random, 200, 50000));
        hw_buffer_text(buffer, "'");
    }
}

static hw_status write_product(void *model, uint64_t item, hw_write_buffer *buffer) {
    const amazon_model *amazon = model;
    uint64_t product = hw_shuffled(&amazon->order, item);
    uint64_t category = hw_community_of(&amazon->products, product);
    hw_random random = hw_random_stream(amazon->seed, product);
    hw_buffer_text(buffer, "{'asin': ");
    write_asin(buffer, amazon, product);
    if (chance(&random, 0.6))
        write_description(buffer, &random);
    hw_buffer_text(buffer, ", 'title': 'Generated by hopwalk:");
    write_words(buffer, &random, 2 + hw_random_below(&random, 8));
    hw_buffer_text(buffer, "'");
    write_sales_fields(buffer, category, &random);
    write_related(buffer, amazon, product, &random);
    hw_buffer_text(buffer, ", 'categories': [");
    write_category_path(buffer, category);
    if (chance(&random, SECOND_PATH_CHANCE)) {
        hw_buffer_text(buffer, ", ");
        write_category_path(
            buffer,
            hw_community_of(&amazon->products, hw_random_below(&random, amazon->products.members)));
    }
    hw_buffer_text(buffer, "]}");
    hw_buffer_end_row(buffer);
    return HW_OK;
}

static hw_status write_metadata(hw_generated_file *out, const hw_generate_options *options) {
    uint64_t products = hw_scaled(options, PRODUCTS, 100);
    hw_community_model_shape shape = {.island_members = products / 100,
                                      .isolated = products / 50,
                                      .communities = (uint64_t)(CATEGORIES * sqrt(options->scale)),
                                      .spread = LIST_SPREAD,
                                      .max_listed = MAX_ALSO_BOUGHT};
    shape.core = products - shape.island_members - shape.isolated;
    hw_random seeds = hw_random_stream(out->context->seed, 0);
    amazon_model amazon = {.products = hw_community_model_new(shape, &seeds)};
    amazon.order = hw_shuffle_new(products, &seeds);
    amazon.codes = hw_shuffle_new(UINT64_C(1) << 31, &seeds);
    amazon.seed = hw_random_bits(&seeds);
    return hw_write_items(out, &(hw_item_list){write_product, &amazon, products, 800, false});
}

const hw_model hw_amazon_model = {"amazon",
                                  {{"metadata.json", "--format amazon ", NULL, write_metadata}}};
