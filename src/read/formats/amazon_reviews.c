/* Amazon's reviews and ratings as links, each from a reviewer (a target node) to a product. There
 * are three layouts beside the tables that any list of links may have:
 *  - an object for each review, in JSON or as a Python literal (2014, 2018 and 2023);
 *  - paragraphs of "product/productId:" and "review/userId:" lines (SNAP, 2013);
 *  - the ratings of 2018, which have no header and put the product first. */
#include "base/ascii.h"
#include "read/detect/detect.h"
#include "read/dump/dump.h"
#include "read/formats/amazon.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"
#include "read/formats/scanner.h"

#define PRODUCT_LABEL "product/productId:"
#define REVIEWER_LABEL "review/userId:"
#define REVIEWER_KEYS "reviewerID user_id"
#define PRODUCT_KEYS "asin parent_asin"
#define RATING_KEYS "overall rating score review/score"

enum { REVIEWER, PRODUCT };

typedef struct review_reader {
    hw_dump *dump;
    bool product_first; /* products are the target, as they are in the metadata */
    hw_span ids[2];
    char texts[2][HW_MAX_ID + 1]; /* one byte more lets the emitter see that an id is too long */
    hw_excerpt weight;            /* as written; empty until it is found */
    hw_scanner scanner;
} review_reader;

/* Whether a review's value under this JSON key is to be its weight. Each release has its own name
 * for the rating, and any of them finds it. */
static bool is_weight_key(const review_reader *self, hw_span key) {
    const hw_source *options = self->dump->options;
    return hw_reads_weights(options) &&
           (hw_span_is(key, options->edge_weights) ||
            (hw_in_word_list(RATING_KEYS, key) &&
             (hw_asks_for_values(self->dump) ||
              hw_in_word_list(RATING_KEYS, hw_span_of(options->edge_weights)))));
}

static void set_id(review_reader *self, size_t which, hw_span raw) {
    raw.length = hw_min(raw.length, sizeof *self->texts);
    self->ids[which] = (hw_span){self->texts[which], hw_amazon_unescape(raw, self->texts[which])};
}

static hw_status emit_review(review_reader *self) {
    hw_dump *dump = self->dump;
    hw_span link[2] = {self->ids[self->product_first], self->ids[!self->product_first]};
    bool anonymous = hw_span_is(self->ids[REVIEWER], "unknown");
    self->ids[REVIEWER].length = self->ids[PRODUCT].length = 0;
    hw_excerpt text = self->weight;
    self->weight.text[0] = '\0';
    if (link[0].length == 0 || link[1].length == 0)
        return hw_bad_row(dump, "a review lacks its reviewer or its product");
    dump->rows++;
    hw_log_left_out(dump, "reviews by an unknown user", anonymous);
    if (anonymous)
        return HW_OK;
    hw_weight weight = HW_WEIGHT_ONE;
    if (hw_reads_weights(dump->options))
        HW_TRY(hw_read_weight(dump, hw_span_of(text.text), ',', &weight));
    return hw_emit_weighted(dump, HW_RECORD_LINK, link, weight);
}

/* Reads an object whose opening brace was just taken. The metadata of 2023 is by parent_asin. */
static void read_object(review_reader *self) {
    hw_scanner *scanner = &self->scanner;
    bool has_parent = false;
    self->ids[REVIEWER].length = self->ids[PRODUCT].length = 0;
    self->weight.text[0] = '\0';
    for (bool first = true; hw_scan_member(scanner, '}', first); first = false) {
        hw_span key = hw_span_of(""), value;
        if (!hw_scan_string(scanner, &key))
            hw_scan_fail(scanner, "a quoted key is missing");
        bool is_reviewer = hw_span_is(key, "reviewerID") || hw_span_is(key, "user_id");
        bool is_parent = hw_span_is(key, "parent_asin");
        bool is_product = is_parent || (hw_span_is(key, "asin") && !has_parent);
        bool is_weight = is_weight_key(self, key);
        hw_scan_colon(scanner);
        if ((is_reviewer || is_product) && hw_scan_string(scanner, &value)) {
            set_id(self, is_reviewer ? REVIEWER : PRODUCT, value);
            has_parent |= is_parent;
        } else if (is_weight && hw_scan_peek(scanner) != '[' && hw_scan_peek(scanner) != '{') {
            self->weight =
                hw_excerpt_of(hw_scan_string(scanner, &value) ? value : hw_scan_word(scanner));
        } else {
            hw_scan_skip(scanner);
        }
    }
}

/* The objects are one to a line, or were saved again as one array or with indentation. */
static hw_status read_objects(review_reader *self, hw_span line) {
    hw_scanner *scanner = &self->scanner;
    *scanner = (hw_scanner){.at = line.text, .end = line.text + line.length};
    size_t objects = 0;
    bool indented = false;
    while (hw_scan_peek(scanner) != HW_SCAN_END) {
        if (hw_scan_take(scanner, '[') || hw_scan_take(scanner, ']') || hw_scan_take(scanner, ','))
            continue;
        if (!hw_scan_take(scanner, '{'))
            hw_scan_fail(scanner, "a record must start with {");
        indented = !scanner->error && hw_scan_peek(scanner) == HW_SCAN_END;
        scanner->continuation = indented ? self->dump->lines : NULL;
        read_object(self);
        scanner->continuation = NULL;
        HW_TRY(scanner->status);
        if (!scanner->error)
            HW_TRY(emit_review(self));
        objects++;
    }
    if (!scanner->error)
        return HW_OK;
    /* Only a line with a single review can be left out as a bad row. */
    if ((indented || objects > 1 || *line.text == '[') &&
        !hw_lines_near_early_end(self->dump->lines))
        return hw_refuse(self->dump, self->dump->lines->number, "%s", scanner->error);
    return hw_bad_row(self->dump, "%s", scanner->error);
}

/* A review is complete at its reviewer, or at its weight, which comes later. */
static hw_status read_paragraph_line(review_reader *self, hw_span line) {
    const char *colon =
        hw_reads_weights(self->dump->options) ? memchr(line.text, ':', line.length) : NULL;
    if (hw_span_starts(line, PRODUCT_LABEL)) {
        if (self->ids[PRODUCT].length > 0)
            HW_TRY(emit_review(self));
        set_id(self, PRODUCT, hw_span_trim(hw_span_after(line, strlen(PRODUCT_LABEL))));
    } else if (hw_span_starts(line, REVIEWER_LABEL)) {
        set_id(self, REVIEWER, hw_span_trim(hw_span_after(line, strlen(REVIEWER_LABEL))));
        return colon ? HW_OK : emit_review(self);
    } else if (colon && is_weight_key(self, hw_span_between(line.text, colon))) {
        self->weight =
            hw_excerpt_of(hw_span_trim(hw_span_between(colon + 1, line.text + line.length)));
        return emit_review(self);
    }
    return HW_OK;
}

static bool has_objects(hw_span start) {
    return hw_is_json(start) &&
           (hw_span_contains(start, "asin\"") || hw_span_contains(start, "asin'")) &&
           (hw_span_contains(start, "reviewerID") || hw_span_contains(start, "\"user_id\"") ||
            hw_span_contains(start, "'user_id'"));
}

static bool has_paragraphs(hw_span start) {
    return hw_span_starts(start, PRODUCT_LABEL) && hw_span_contains(start, "\n" REVIEWER_LABEL);
}

/* The length of the code in capitals and digits that opens the text, if a comma follows; else 0. */
static size_t code_length(hw_span text) {
    size_t length = 0;
    while (length < text.length && hw_ascii_is_alnum(text.text[length]) && text.text[length] < 'a')
        length++;
    return length < text.length && text.text[length] == ',' ? length : 0;
}

/* An ASIN has ten characters, and is an ISBN or opens with B. A reviewer's id opens with A, and
 * most are longer. */
static bool has_products_first(hw_span start) {
    enum { ASIN_LENGTH = 10, ROWS = 50 };
    bool any_longer = false;
    for (size_t rows = 0; rows < ROWS && start.length > 0; rows++) {
        hw_span line = hw_span_take_line(&start);
        if (code_length(line) != ASIN_LENGTH ||
            (*line.text != 'B' && !hw_ascii_is_digit(*line.text)))
            return false;
        line = hw_span_after(line, ASIN_LENGTH + 1);
        if (code_length(line) == 0 || *line.text != 'A')
            return false;
        any_longer |= code_length(line) > ASIN_LENGTH;
    }
    return any_longer;
}

static bool recognise(hw_span start) {
    return has_objects(start) || has_paragraphs(start) || has_products_first(start);
}

static hw_status read_ratings(hw_dump *dump, hw_span start) {
    const hw_source *given = dump->options;
    hw_source options = *given;
    if (!given->columns && has_products_first(start)) {
        options.columns = "2,1";
        hw_log_warning(dump, "its products come first, as in Amazon's ratings of 2018, so the "
                             "reviewers of column 2 became the target nodes; --columns links=2,1 "
                             "confirms that, and links=1,2 makes the products the target");
    }
    dump->options = &options;
    hw_status status = hw_read_pairs(dump, &(hw_pairs){.kind = HW_RECORD_LINK});
    dump->options = given;
    return status;
}

static hw_status choose_order(review_reader *self) {
    const char *columns = self->dump->options->columns;
    if (!columns)
        return HW_OK;
    hw_span first = {columns, strcspn(columns, ",")};
    hw_span second = hw_span_of(columns + first.length + (columns[first.length] != '\0'));
    self->product_first =
        hw_in_word_list("2 " PRODUCT_KEYS, first) && hw_in_word_list("1 " REVIEWER_KEYS, second);
    if (self->product_first ||
        (hw_in_word_list("1 " REVIEWER_KEYS, first) && hw_in_word_list("2 " PRODUCT_KEYS, second)))
        return HW_OK;
    return hw_fail(self->dump->context, HW_ERROR_USAGE,
                   "%s: the --columns of reviews are 1,2 (reviewers are the target) or 2,1 "
                   "(products are)",
                   self->dump->lines->name);
}

static hw_status read_reviews(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    bool paragraphs = has_paragraphs(start);
    if (!paragraphs && !hw_is_json(start))
        return read_ratings(dump, start);
    review_reader self = {.dump = dump};
    HW_TRY(choose_order(&self));
    hw_log_note(dump, "each review links its %s%s",
                self.product_first ? "product to its reviewer" : "reviewer to its product",
                dump->options->edge_weights ? ""
                                            : "; --edge-weights links=rating keeps its rating");
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            return paragraphs && self.ids[PRODUCT].length > 0 ? emit_review(&self) : HW_OK;
        HW_TRY(paragraphs ? read_paragraph_line(&self, line) : read_objects(&self, line));
    }
}

static const char *misplaced(const hw_source *options, hw_span start) {
    bool unasked = options->role != HW_ROLE_LINKS && !hw_names_format(options) && !options->columns;
    return unasked && (hw_is_json(start) || hw_span_starts(start, "product/")) && recognise(start)
               ? "these are Amazon reviews; give them with --links"
               : NULL;
}

const hw_dump_format hw_reviews_format = {.name = "reviews",
                                          .recognise = recognise,
                                          .read = read_reviews,
                                          .has_weights = true,
                                          .misplaced = misplaced};
