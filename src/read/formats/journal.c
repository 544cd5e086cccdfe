/* A crawl's journal (crawl/protocol/journal_line.h), as the part of the network that its answers
 * show: both layers, the links, the attributes and the venues' places. */
#include "base/memory.h"
#include "crawl/protocol/journal_line.h"
#include "read/formats/formats.h"

#include <inttypes.h>

static bool recognise(hw_span start) {
    return hw_journal_version(hw_span_take_line(&start)) > 0;
}

/* Emits (id, other) for each of a list, or with `reversed`, (other, id). */
static hw_status emit_list(hw_dump *dump, hw_record_kind kind, hw_span id, hw_text_list others,
                           bool reversed) {
    const char *other = others.first;
    for (size_t i = 0; i < others.count; i++, other = hw_text_after(other)) {
        hw_span ends[2];
        ends[reversed] = id;
        ends[!reversed] = hw_span_of(other);
        HW_TRY(hw_emit(dump, kind, ends));
        /* Or else convert would take the many ids that only links name for a mistake. */
        if (kind == HW_RECORD_LINK)
            HW_TRY(hw_emit(dump, reversed ? HW_RECORD_NODE : HW_RECORD_AUX_NODE, &ends[!reversed]));
    }
    return HW_OK;
}

static hw_status emit_target(hw_dump *dump, hw_span id, const hw_text_answer *answer) {
    HW_TRY(hw_emit(dump, HW_RECORD_NODE, &id));
    hw_text_list out = answer->neighbours, in = answer->neighbours;
    if (answer->by_direction) {
        out.count = answer->out_count;
        for (; in.count > answer->neighbours.count - out.count; in.count--)
            in.first = hw_text_after(in.first);
    }
    HW_TRY(emit_list(dump, HW_RECORD_EDGE, id, out, false));
    if (answer->by_direction || dump->directed)
        HW_TRY(emit_list(dump, HW_RECORD_EDGE, id, in, true));
    const char *name = answer->attributes.first;
    for (size_t i = 0; i < answer->attributes.count / 2; i++) {
        const char *value = hw_text_after(name);
        HW_TRY(hw_emit(dump, HW_RECORD_ATTRIBUTE,
                       (hw_span[]){id, hw_span_of(name), hw_span_of(value)}));
        name = hw_text_after(value);
    }
    return emit_list(dump, HW_RECORD_LINK, id, answer->links, false);
}

static hw_status emit_aux(hw_dump *dump, hw_span id, const hw_text_answer *answer) {
    HW_TRY(hw_emit(dump, HW_RECORD_AUX_NODE, &id));
    HW_TRY(emit_list(dump, HW_RECORD_AUX_EDGE, id, answer->neighbours, false));
    return emit_list(dump, HW_RECORD_LINK, id, answer->links, true);
}

static hw_status emit_entry(hw_dump *dump, const hw_journal_entry *entry) {
    const hw_text_answer *answer = &entry->answer;
    static const char *const reasons[] = {
        [HW_ANSWER_UNAVAILABLE] = "answers that said \"unavailable\"",
        [HW_ANSWER_OVER_BUDGET] = "answers that said \"over_budget\"",
        [HW_ANSWER_FOREIGN] = "lines with none of an answer's keys"};
    if (answer->kind != HW_ANSWER_GIVEN) {
        hw_log_left_out(dump, reasons[answer->kind], 1);
        return HW_OK;
    }
    if (entry->question.ask == HW_ASK_TARGET)
        return emit_target(dump, hw_span_of(entry->question.id), answer);
    if (entry->question.ask == HW_ASK_AUX)
        return emit_aux(dump, hw_span_of(entry->question.id), answer);
    if (entry->question.ask == HW_ASK_DRAW)
        return hw_emit(dump, HW_RECORD_AUX_NODE, (hw_span[]){hw_span_of(answer->drawn)});
    const char *venue = answer->venues.first;
    for (size_t i = 0; i < answer->venues.count; i++, venue = hw_text_after(venue))
        HW_TRY(hw_emit_reals(dump, HW_RECORD_PLACE, hw_span_of(venue), answer->places + 2 * i));
    return HW_OK;
}

/* The last line may have been torn by a crash, or be half written by a crawl that is running. */
static hw_status refuse_unless_last(hw_dump *dump, const hw_json_problem *problem) {
    hw_span ahead;
    HW_TRY(hw_lines_peek(dump->lines, &ahead));
    if (ahead.length > 0)
        return hw_bad_row(dump, "this line of the journal is damaged: %s", problem->text);
    hw_log_warning(dump, "the last line is not whole, and is left out");
    return HW_OK;
}

/* A header may come again, where journals were joined with cat. */
static hw_status read_line(hw_dump *dump, hw_span line, hw_journal_entry *entry) {
    hw_json_problem problem;
    hw_status status = hw_journal_line_parse(dump->context, line, entry, &problem);
    if (status != HW_ERROR_INPUT) {
        HW_TRY(status);
        dump->rows++;
        return emit_entry(dump, entry);
    }
    uint64_t version = hw_journal_version(line);
    if (version > HW_JOURNAL_VERSION)
        return hw_refuse(dump, dump->lines->number,
                         "this is a journal of version %" PRIu64 ", which needs a later hopwalk",
                         version);
    return version > 0 ? HW_OK : refuse_unless_last(dump, &problem);
}

static hw_status read_lines(hw_dump *dump, hw_journal_entry *entry) {
    hw_span line;
    HW_TRY(hw_lines_peek(dump->lines, &line));
    if (!recognise(line))
        return hw_refuse(dump, 1, "this is not a journal of `hopwalk crawl`");
    for (;;) {
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            break;
        if (hw_span_trim(line).length > 0)
            HW_TRY(read_line(dump, line, entry));
    }
    if (dump->rows == 0)
        return hw_refuse(dump, 0, "the journal holds no answer");
    hw_log_warning(dump, "a journal holds only what its crawl saw, and a node that was listed but "
                         "not asked about lacks most of its edges; take estimates of the network "
                         "from `crawl`, and not from this dataset");
    return HW_OK;
}

static hw_status read_journal(hw_dump *dump) {
    hw_journal_entry *entry = hw_alloc(dump->context, 1, sizeof *entry);
    if (!entry)
        return hw_failure(dump->context);
    hw_status status = read_lines(dump, entry);
    hw_text_answer_free(dump->context, &entry->answer);
    hw_free(dump->context, entry);
    return status;
}

static const char *misplaced(const hw_source *options, hw_span start) {
    (void)options;
    return recognise(start)
               ? "this is a crawl's journal; give it as the main file, with no --format"
               : NULL;
}

const hw_dump_format hw_journal_format = {.name = "journal",
                                          .recognise = recognise,
                                          .read = read_journal,
                                          .misplaced = misplaced,
                                          .cannot_count = true};
