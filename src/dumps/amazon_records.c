/* The releases with a record for each product: Python literals in 2014, JSON in 2018 and 2023. One
 * table of keys serves all three. A record is a line, unless the file was re-saved as one array or
 * with indentation. */
#include "dumps/amazon.h"

#include "dumps/amazon_product.h"
#include "dumps/amazon_scanner.h"

typedef enum shape { TEXT, IDS, PATHS, RELATED, TITLE, REVIEW } shape;

typedef struct key {
    hw_span name;
    shape shape;
    hw_product_part part;
    unsigned release;     /* the key marks this release or a later one */
    const char *relation; /* the one that its ids stand for */
} key;

#define NAME(text)                                                                                 \
    { text, sizeof(text) - 1 }

static const key keys[] = {
    {NAME("asin"), TEXT, HW_PRODUCT_ASIN, 2014, NULL},
    {NAME("related"), RELATED, HW_PRODUCT_COPURCHASE, 2014, NULL},
    {NAME("also_bought"), IDS, HW_PRODUCT_COPURCHASE, 2014, "also-bought"},
    {NAME("also_viewed"), IDS, HW_PRODUCT_COPURCHASE, 2014, "also-viewed"},
    {NAME("bought_together"), IDS, HW_PRODUCT_COPURCHASE, 2014, "bought-together"},
    {NAME("categories"), PATHS, HW_PRODUCT_CATEGORY, 2014, NULL},
    {NAME("price"), TEXT, HW_PRODUCT_PRICE, 2014, NULL},
    {NAME("brand"), TEXT, HW_PRODUCT_BRAND, 2014, NULL},
    {NAME("also_buy"), IDS, HW_PRODUCT_COPURCHASE, 2018, "also-bought"},
    {NAME("also_view"), IDS, HW_PRODUCT_COPURCHASE, 2018, "also-viewed"},
    {NAME("category"), PATHS, HW_PRODUCT_CATEGORY, 2018, NULL},
    {NAME("main_cat"), TEXT, HW_PRODUCT_GROUP, 2018, NULL},
    {NAME("parent_asin"), TEXT, HW_PRODUCT_PARENT_ASIN, 2023, NULL},
    {NAME("store"), TEXT, HW_PRODUCT_BRAND, 2023, NULL},
    {NAME("main_category"), TEXT, HW_PRODUCT_GROUP, 2023, NULL},
    {.name = NAME("title"), .shape = TITLE},
    {.name = NAME("reviewerID"), .shape = REVIEW},
    {.name = NAME("user_id"), .shape = REVIEW},
};

typedef struct reader {
    hw_dump *dump;
    hw_scanner scanner;
    hw_product product;
    unsigned release;
    bool started, in_array;
    bool indented; /* records run over several lines */
} reader;

/* Takes a key and its colon. NULL if it is not one of ours. */
static const key *read_key(hw_scanner *scanner) {
    const key *found = NULL;
    hw_span name;
    if (hw_scan_string(scanner, &name)) {
        for (size_t i = 0; i < HW_COUNT(keys) && !found; i++)
            found = hw_span_equal(name, keys[i].name) ? &keys[i] : NULL;
    } else {
        hw_scan_fail(scanner, "a quoted key is missing");
    }
    hw_scan_colon(scanner);
    return found;
}

static hw_status read_text(reader *file, hw_product_part part) {
    hw_span raw;
    if (hw_scan_string(&file->scanner, &raw))
        return hw_product_add(&file->product, part, raw);
    if (hw_scan_nothing(&file->scanner))
        return HW_OK;
    /* An id that has become a number may have lost its leading zeros; any other text can be one. */
    if (part == HW_PRODUCT_ASIN || part == HW_PRODUCT_PARENT_ASIN ||
        part == HW_PRODUCT_COPURCHASE) {
        hw_scan_fail(&file->scanner, "an ASIN is not a quoted string");
        return HW_OK;
    }
    return hw_product_add(&file->product, part, hw_scan_word(&file->scanner));
}

/* Takes the opening bracket of a list or object. False where the value is None instead. */
static bool open_collection(hw_scanner *scanner, char opener) {
    if (hw_scan_take(scanner, opener))
        return true;
    if (!hw_scan_nothing(scanner))
        hw_scan_fail(scanner, opener == '[' ? "a list is missing" : "an object is missing");
    return false;
}

static hw_status read_list(reader *file, hw_product_part part) {
    if (!open_collection(&file->scanner, '['))
        return HW_OK;
    for (bool first = true; hw_scan_member(&file->scanner, ']', first); first = false)
        HW_TRY(read_text(file, part));
    return HW_OK;
}

/* A list of paths in 2014, and one path later. */
static hw_status read_paths(reader *file) {
    if (!open_collection(&file->scanner, '['))
        return HW_OK;
    for (bool first = true; hw_scan_member(&file->scanner, ']', first); first = false) {
        bool nested = hw_scan_peek(&file->scanner) == '[';
        if (first || nested)
            HW_TRY(hw_product_add(&file->product, HW_PRODUCT_PATH, hw_span_of("")));
        HW_TRY(nested ? read_list(file, HW_PRODUCT_CATEGORY)
                      : read_text(file, HW_PRODUCT_CATEGORY));
    }
    return HW_OK;
}

static bool is_chosen(const reader *file, const key *field) {
    return field && field->relation && strcmp(field->relation, hw_amazon_relation(file->dump)) == 0;
}

static hw_status read_related(reader *file) {
    if (!open_collection(&file->scanner, '{'))
        return HW_OK;
    for (bool first = true; hw_scan_member(&file->scanner, '}', first); first = false) {
        if (is_chosen(file, read_key(&file->scanner)))
            HW_TRY(read_list(file, HW_PRODUCT_COPURCHASE));
        else
            hw_scan_skip(&file->scanner);
    }
    return HW_OK;
}

/* Only 2023 has bought_together outside `related`, and it has no other relation. */
static bool is_default_of_2023(const reader *file, const key *field) {
    return !file->dump->source->relation && hw_span_is(field->name, "bought_together");
}

/* The format has no comments, so hopwalk generate marks its output in the titles. */
static void read_first_title(reader *file) {
    hw_span title;
    if (!hw_scan_string(&file->scanner, &title))
        hw_scan_skip(&file->scanner);
    else if (hw_span_starts(title, "Generated by hopwalk"))
        hw_guessed(file->dump, "origin", "generated");
}

static hw_status read_value(reader *file, const key *field) {
    file->release = (unsigned)hw_max(file->release, field->release);
    switch (field->shape) {
    case TEXT:
        return read_text(file, field->part);
    case PATHS:
        return read_paths(file);
    case RELATED:
        return read_related(file);
    case REVIEW:
        return hw_refuse(file->dump, file->dump->lines->number,
                         "these are reviews; convert the product metadata, whose file is named "
                         "meta_* or metadata");
    case IDS:
        if (is_chosen(file, field) || is_default_of_2023(file, field))
            return read_list(file, field->part);
        break;
    case TITLE:
        if (!file->started) {
            read_first_title(file);
            return HW_OK;
        }
        break;
    }
    hw_scan_skip(&file->scanner);
    return HW_OK;
}

/* After its opening brace. */
static hw_status read_record(reader *file) {
    hw_scanner *scanner = &file->scanner;
    if (!file->started)
        file->indented = hw_scan_peek(scanner) == HW_SCAN_END;
    scanner->more = file->indented ? file->dump->lines : NULL;
    hw_product_clear(&file->product);
    for (bool first = true; hw_scan_member(scanner, '}', first); first = false) {
        const key *field = read_key(scanner);
        if (field)
            HW_TRY(read_value(file, field));
        else
            hw_scan_skip(scanner);
    }
    scanner->more = NULL;
    file->started = true;
    HW_TRY(scanner->status);
    return scanner->fault ? HW_OK : hw_product_emit(&file->product);
}

/* Skipping the line is offered only where that loses the one record. */
static hw_status report_fault(reader *file, bool alone) {
    const hw_scanner *scanner = &file->scanner;
    const char *before = scanner->near.length > 0 ? "at '" : "";
    const char *after = scanner->near.length > 0 ? "': " : "";
    hw_excerpt near = hw_excerpt_of(scanner->near);
    if (alone)
        return hw_bad_row(file->dump, "%s%s%s%s", before, near.text, after, scanner->fault);
    return hw_refuse(file->dump, file->dump->lines->number, "%s%s%s%s", before, near.text, after,
                     scanner->fault);
}

static hw_status read_line(reader *file, hw_span line) {
    hw_scanner *scanner = &file->scanner;
    *scanner = (hw_scanner){.at = line.text, .end = line.text + line.length};
    if (hw_scan_peek(scanner) == '#')
        return HW_OK;
    bool opens_array = !file->started && hw_scan_take(scanner, '[');
    file->in_array |= opens_array;
    while (hw_scan_peek(scanner) != HW_SCAN_END) {
        if (hw_scan_take(scanner, '{'))
            HW_TRY(read_record(file));
        else if (file->in_array && hw_scan_take(scanner, ']'))
            file->in_array = false;
        else if (!hw_scan_take(scanner, ','))
            hw_scan_fail(scanner, "a record must start with {");
    }
    if (!scanner->fault)
        return HW_OK;
    return report_fault(file, !file->indented && !opens_array);
}

static hw_status read_lines(reader *file) {
    hw_dump *dump = file->dump;
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            break;
        HW_TRY(read_line(file, line));
    }
    hw_guessed(dump, "release", "%u", file->release);
    return file->in_array ? hw_bad_row(dump, "the array is not closed; is the file cut short?")
                          : HW_OK;
}

hw_status hw_amazon_read_records(hw_dump *dump, uint64_t *copurchases) {
    reader file = {.dump = dump, .product = {.dump = dump}, .release = 2014};
    hw_status status = read_lines(&file);
    *copurchases += file.product.copurchases;
    hw_product_free(&file.product);
    return status;
}
