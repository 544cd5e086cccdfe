/* The Amazon releases with an object for each product: Python literals in 2014, JSON in 2018 and
 * 2023. One table of JSON keys serves all three. An object is one line, unless the file was
 * re-saved as one array or with indentation. */
#include "read/formats/amazon.h"

#include "read/formats/scanner.h"

typedef enum value_kind { TEXT, IDS, PATHS, RELATED, TITLE, REVIEW } value_kind;

typedef struct key {
    hw_span name;
    value_kind kind;
    hw_product_detail detail;
    unsigned release;     /* the JSON key marks this release or a later one */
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
    {.name = NAME("title"), .kind = TITLE},
    {.name = NAME("reviewerID"), .kind = REVIEW},
    {.name = NAME("user_id"), .kind = REVIEW},
};

typedef struct json_reader {
    hw_dump *dump;
    hw_scanner scanner;
    hw_product product;
    unsigned release;
    bool started, in_array;
    bool indented; /* records run over several lines */
} json_reader;

/* Takes a JSON key and its colon. NULL if it is not one of ours. */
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

static hw_status read_text(json_reader *file, hw_product_detail detail) {
    hw_span raw;
    if (hw_scan_string(&file->scanner, &raw))
        return hw_product_add(&file->product, detail, raw);
    if (hw_scan_null(&file->scanner))
        return HW_OK;
    /* An id that has become a number may have lost its leading zeros; any other text can be one. */
    if (detail == HW_PRODUCT_ASIN || detail == HW_PRODUCT_PARENT_ASIN ||
        detail == HW_PRODUCT_COPURCHASE) {
        hw_scan_fail(&file->scanner, "an ASIN is not a quoted string");
        return HW_OK;
    }
    return hw_product_add(&file->product, detail, hw_scan_word(&file->scanner));
}

/* Takes the opening bracket of a list or object. False where the value is None instead. */
static bool open_collection(hw_scanner *scanner, char opener) {
    if (hw_scan_take(scanner, opener))
        return true;
    if (!hw_scan_null(scanner))
        hw_scan_fail(scanner, opener == '[' ? "a list is missing" : "an object is missing");
    return false;
}

static hw_status read_list(json_reader *file, hw_product_detail detail) {
    if (!open_collection(&file->scanner, '['))
        return HW_OK;
    for (bool first = true; hw_scan_member(&file->scanner, ']', first); first = false)
        HW_TRY(read_text(file, detail));
    return HW_OK;
}

/* Reads categories: a list of paths in 2014, and one path in later releases. */
static hw_status read_paths(json_reader *file) {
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

static bool is_chosen(const json_reader *file, const key *field) {
    return field && field->relation && strcmp(field->relation, hw_amazon_relation(file->dump)) == 0;
}

static hw_status read_related(json_reader *file) {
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
static bool is_default_of_2023(const json_reader *file, const key *field) {
    return !file->dump->options->relation && hw_span_is(field->name, "bought_together");
}

/* The format has no comments, so hopwalk generate marks its output in the titles. */
static void read_first_title(json_reader *file) {
    hw_span title;
    if (!hw_scan_string(&file->scanner, &title))
        hw_scan_skip(&file->scanner);
    else if (hw_span_starts(title, "Generated by hopwalk"))
        hw_log_guess(file->dump, "origin", "generated");
}

static hw_status read_value(json_reader *file, const key *field) {
    file->release = (unsigned)hw_max(file->release, field->release);
    switch (field->kind) {
    case TEXT:
        return read_text(file, field->detail);
    case PATHS:
        return read_paths(file);
    case RELATED:
        return read_related(file);
    case REVIEW:
        return hw_refuse(file->dump, file->dump->lines->number,
                         "these are reviews; give them with --links, or convert the product "
                         "metadata, whose file is named meta_* or metadata");
    case IDS:
        if (is_chosen(file, field) || is_default_of_2023(file, field))
            return read_list(file, field->detail);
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

/* Reads one product's object, whose opening brace was just taken, and emits it if it is whole. */
static hw_status read_record(json_reader *file) {
    hw_scanner *scanner = &file->scanner;
    if (!file->started)
        file->indented = hw_scan_peek(scanner) == HW_SCAN_END;
    scanner->continuation = file->indented ? file->dump->lines : NULL;
    hw_product_clear(&file->product);
    for (bool first = true; hw_scan_member(scanner, '}', first); first = false) {
        const key *field = read_key(scanner);
        if (field)
            HW_TRY(read_value(file, field));
        else
            hw_scan_skip(scanner);
    }
    scanner->continuation = NULL;
    file->started = true;
    HW_TRY(scanner->status);
    return scanner->error ? HW_OK : hw_product_emit(&file->product);
}

static hw_status read_line(json_reader *file, hw_span line) {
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
    if (!scanner->error)
        return HW_OK;
    return hw_scan_report(scanner, file->dump, !file->indented && !opens_array);
}

static hw_status read_lines(json_reader *file) {
    hw_dump *dump = file->dump;
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            break;
        HW_TRY(read_line(file, line));
    }
    hw_log_guess(dump, "release", "%u", file->release);
    return file->in_array ? hw_bad_row(dump, "the array is not closed; is the file cut short?")
                          : HW_OK;
}

hw_status hw_amazon_read_json(hw_dump *dump, uint64_t *copurchases) {
    json_reader file = {.dump = dump, .product = {.dump = dump}, .release = 2014};
    hw_status status = read_lines(&file);
    *copurchases += file.product.copurchases;
    hw_product_free(&file.product);
    return status;
}
