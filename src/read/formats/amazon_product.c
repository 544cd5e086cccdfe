/* Collects the details of one Amazon product, and emits them as records. */

#include "base/memory.h"
#include "read/formats/amazon.h"

enum { COPURCHASES_AT_ONCE = 64 };

typedef struct hw_product_value {
    size_t offset;
    uint32_t length; /* no more than a line's */
    hw_product_detail detail;
} value;

hw_status hw_product_add(hw_product *product, hw_product_detail detail, hw_span raw) {
    hw_context *context = product->dump->context;
    size_t needed = product->text_used + raw.length + 1;
    if (needed > product->text_capacity)
        HW_TRY(hw_grow(context, &product->text, &product->text_capacity, needed, 1));
    if (product->value_count == product->value_capacity)
        HW_TRY(hw_grow(context, &product->values, &product->value_capacity,
                       product->value_count + 1, sizeof(value)));
    size_t length = hw_amazon_unescape(raw, product->text + product->text_used);
    if (length > 0 || detail == HW_PRODUCT_PATH)
        product->values[product->value_count++] =
            (value){product->text_used, (uint32_t)length, detail};
    product->text_used += length;
    return HW_OK;
}

static hw_span text_of(const hw_product *product, const value *item) {
    return (hw_span){product->text + item->offset, item->length};
}

/* A name, decoded and cut to the limit on an id: some "names" are whole sentences. */
static hw_span name_of(hw_product *product, const value *item) {
    hw_span name = hw_amazon_name(product->text + item->offset, item->length);
    if (name.length <= HW_MAX_ID)
        return name;
    hw_log_left_out(product->dump, "ends of overlong category, brand or group names", 1);
    name.length = HW_MAX_ID;
    while (name.length > 0 && (name.text[name.length] & 0xc0) == 0x80)
        name.length--;
    return hw_span_trim(name);
}

static hw_status emit_category(hw_product *product, hw_span asin, const value *item,
                               hw_span *parent) {
    hw_span name = name_of(product, item), above = *parent;
    if (name.length == 0)
        return HW_OK;
    *parent = name;
    HW_TRY(hw_emit(product->dump, HW_RECORD_LINK, (hw_span[]){asin, name}));
    if (above.length == 0)
        return HW_OK;
    return hw_emit(product->dump, HW_RECORD_AUX_EDGE, (hw_span[]){above, name});
}

/* Emits a price, brand or group, unless the scraper took HTML in place of the value. */
static hw_status emit_attribute(hw_product *product, hw_span asin, const value *item) {
    hw_span record[] = {asin, hw_span_of("price"), {0}};
    hw_real_text price;
    if (item->detail == HW_PRODUCT_PRICE) {
        price = hw_amazon_price(text_of(product, item));
        record[2] = hw_span_of(price.text);
        if (record[2].length == 0) {
            hw_log_left_out(product->dump, "prices that are not one amount", 1);
            return HW_OK;
        }
    } else {
        record[1] = hw_span_of(item->detail == HW_PRODUCT_BRAND ? "brand" : "group");
        record[2] = name_of(product, item);
        if (hw_span_starts(record[2], "<")) {
            hw_log_left_out(product->dump, "brands and groups that are HTML", 1);
            return HW_OK;
        }
    }
    return record[2].length > 0 ? hw_emit(product->dump, HW_RECORD_ATTRIBUTE, record) : HW_OK;
}

/* Emits the streak of co-purchases at `*item`, or some of it, and moves past them. */
static hw_status emit_copurchases(hw_product *product, hw_span asin, const value **item) {
    const value *end = product->values + product->value_count;
    hw_span others[COPURCHASES_AT_ONCE];
    size_t count = 0;
    while (count < COPURCHASES_AT_ONCE && *item < end && (*item)->detail == HW_PRODUCT_COPURCHASE)
        others[count++] = text_of(product, (*item)++);
    product->copurchases += count;
    return hw_emit_pairs(product->dump, HW_RECORD_COPURCHASE, asin, others, count);
}

static hw_span find_asin(const hw_product *product) {
    hw_span asin = {0};
    for (size_t i = 0; i < product->value_count; i++) {
        const value *item = &product->values[i];
        if (item->detail == HW_PRODUCT_PARENT_ASIN ||
            (item->detail == HW_PRODUCT_ASIN && !asin.text))
            asin = text_of(product, item);
    }
    return asin;
}

hw_status hw_product_emit(hw_product *product) {
    hw_span asin = find_asin(product), parent = {0};
    if (!asin.text)
        return hw_bad_row(product->dump, "the record has no asin or parent_asin");
    product->dump->rows++;
    HW_TRY(hw_emit(product->dump, HW_RECORD_NODE, &asin));
    for (const value *item = product->values; item < product->values + product->value_count;) {
        if (item->detail == HW_PRODUCT_COPURCHASE) {
            HW_TRY(emit_copurchases(product, asin, &item));
            continue;
        }
        if (item->detail == HW_PRODUCT_PATH)
            parent.length = 0;
        else if (item->detail == HW_PRODUCT_CATEGORY)
            HW_TRY(emit_category(product, asin, item, &parent));
        else if (item->detail != HW_PRODUCT_ASIN && item->detail != HW_PRODUCT_PARENT_ASIN)
            HW_TRY(emit_attribute(product, asin, item));
        item++;
    }
    return HW_OK;
}

void hw_product_clear(hw_product *product) {
    product->text_used = 0;
    product->value_count = 0;
}

void hw_product_free(hw_product *product) {
    hw_free(product->dump->context, product->text);
    hw_free(product->dump->context, product->values);
}
