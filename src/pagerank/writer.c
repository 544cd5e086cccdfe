/* A file gets the same text as the result's table would in TSV. */
#include "pagerank/writer.h"

#include "base/memory.h"
#include "base/number.h"
#include "output/escape.h"
#include "output/result.h"
#include "store/ids.h"

const char *const hw_rank_columns[] = {"start", "node", "score", "low", "high", NULL};

hw_status hw_rank_writer_open(hw_rank_writer *writer, const char *path) {
    if (hw_has_ending(path, ".npy"))
        return hw_fail(writer->dataset->context, HW_ERROR_USAGE,
                       "PageRank's rows are written as text, not as .npy; name a .tsv file");
    HW_TRY(hw_output_open(writer->dataset->context, path, &writer->output));
    for (const char *const *column = hw_rank_columns; *column; column++)
        HW_TRY(hw_output_print(writer->output, "%s%c", *column, column[1] ? '\t' : '\n'));
    return HW_OK;
}

static hw_status set_label(hw_rank_writer *writer, const uint64_t *starts, size_t count) {
    hw_ids ids = hw_ids_of(writer->dataset, HW_LAYER_TARGET, writer->reader);
    for (size_t i = 0, length = 0; i < count; i++) {
        HW_TRY(hw_grow(writer->dataset->context, &writer->label, &writer->label_capacity,
                       length + HW_ID_ROOM + 1, 1));
        char *end = writer->label + length;
        HW_TRY(hw_ids_put(&ids, starts[i], &end));
        *end++ = i + 1 < count ? ',' : '\0';
        length = (size_t)(end - writer->label);
    }
    return HW_OK;
}

static hw_status write_text(hw_output *output, const char *cell) {
    for (const char *at = cell; *at;) {
        hw_escaped escaped = hw_escape(HW_STYLE_TSV, cell, at);
        HW_TRY(hw_output_write(output, escaped.text, strlen(escaped.text)));
        at += escaped.taken;
    }
    return hw_output_write(output, "\t", 1);
}

static hw_status write_row(hw_rank_writer *writer, const char *id, const hw_rank_row *row) {
    if (writer->output) {
        HW_TRY(write_text(writer->output, writer->label));
        HW_TRY(write_text(writer->output, id));
        return hw_output_print(writer->output, "%s\t%s\t%s\n", hw_real(row->score, 0).text,
                               hw_real(row->low, 0).text, hw_real(row->high, 0).text);
    }
    hw_result_add_text(writer->result, writer->label);
    hw_result_add_text(writer->result, id);
    hw_result_add_real(writer->result, row->score);
    hw_result_add_real(writer->result, row->low);
    hw_result_add_real(writer->result, row->high);
    return hw_check(writer->dataset->context);
}

hw_status hw_rank_write(hw_rank_writer *writer, const hw_rank_query *query, const uint64_t *starts,
                        size_t count) {
    HW_TRY(set_label(writer, starts, count));
    hw_ids ids = hw_ids_of(writer->dataset, query->setting->layer, writer->reader);
    for (size_t i = 0; i < query->row_count; i++) {
        char id[HW_ID_ROOM + 1], *end = id;
        HW_TRY(hw_ids_put(&ids, query->rows[i].node, &end));
        *end = '\0';
        HW_TRY(write_row(writer, id, &query->rows[i]));
    }
    return HW_OK;
}
