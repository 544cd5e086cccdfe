/* Puts questions to a source, and explains each way in which it can fail to answer. */
#include "crawl/source/exchange.h"

#include "base/number.h"
#include "output/text_builder.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    MAX_RETRIES = 100, /* of one question */
    FEW_REQUESTS = 2,  /* a try that costs more has made progress */
    WAIT_DIVISOR = 20  /* of the timeout */
};
#define MAX_COST UINT64_C(1000000000) /* of one question, so that no sum overflows */

/* In seconds. */
#define DEFAULT_TIMEOUT 600.0
#define FIRST_WAIT 0.01
#define LONG_RETRY 5.0         /* the user is told of a `retry_after` from this length, */
#define LONG_SILENCE 10.0      /* and of a first answer that takes so long */
#define WAIT_AFTER_CANCEL 5.0  /* for the answer that is on its way */
#define WAIT_FOR_EXIT 5.0      /* of a program after its last question, */
#define WAIT_AFTER_FAILURE 0.5 /* and of one that has failed */
#define CHECK_INTERVAL 0.1     /* between looks for a cancellation */

hw_status hw_exchange_fail(hw_exchange *exchange, const char *format, ...) {
    char clause[1000], kept[600] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);
    uint64_t count = exchange->journal ? exchange->journal->answers : 0;
    if (count > 0)
        (void)snprintf(kept, sizeof kept,
                       ". %.400s keeps %s, and the same command goes on from there",
                       exchange->options->journal, hw_format_count_of(count, "answer").text);
    return hw_fail(exchange->context, HW_ERROR_INPUT, "asked %s, the source %s%s",
                   hw_excerpt_of(hw_json_line_span(&exchange->question)).text, clause, kept);
}

static hw_status fail_too_long(hw_exchange *exchange) {
    return hw_exchange_fail(exchange, "gave an answer longer than the limit of %zu MiB",
                            HW_MAX_ANSWER / HW_MIB);
}

/* Shows the source's message, cut short and with its control characters as spaces. */
static hw_status fail_with_error(hw_exchange *exchange, const char *message) {
    char shown[800];
    size_t length = 0, width;
    for (hw_span rest = hw_span_of(message);
         (width = hw_utf8_length(rest)) > 0 && length + width < sizeof shown;
         rest = hw_span_after(rest, width), length += width) {
        const unsigned char *bytes = (const unsigned char *)rest.text;
        if (bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0))
            memset(shown + length, ' ', width);
        else
            memcpy(shown + length, bytes, width);
    }
    return hw_exchange_fail(exchange, "gave an error: %.*s", (int)length, shown);
}

/* The time left follows from the speed of a stage, so what the journal answers at first is a stage
 * of its own. This is also called through each wait, so that the callback can cancel. */
hw_status hw_exchange_progress(const hw_exchange *exchange) {
    const char *stage = exchange->question.length ? "asking" : "going through the journal";
    if (exchange->options->requests)
        return hw_progress(exchange->context, stage, exchange->requests, exchange->budget,
                           "requests");
    char unit[64] = "questions";
    if (exchange->requests != exchange->questions)
        (void)snprintf(unit, sizeof unit, "questions (%.30s)",
                       hw_format_count_of(exchange->requests, "request").text);
    return hw_progress(exchange->context, stage, exchange->questions, exchange->budget, unit);
}

static double timeout_of(const hw_exchange *exchange) {
    return exchange->options->timeout > 0 ? exchange->options->timeout : DEFAULT_TIMEOUT;
}

/* ---- A program ---- */

static hw_status fail_ended(hw_exchange *exchange) {
    hw_child_end end = {"closed its standard output"};
    (void)hw_child_has_ended(&exchange->child, WAIT_AFTER_FAILURE, &end);
    hw_span rest = hw_line_buffer_rest(&exchange->child.answers);
    if (hw_is_blank_text(rest))
        return hw_exchange_fail(exchange, "%s without an answer", end.text);
    return hw_exchange_fail(exchange, "%s in the middle of a line: '%s'", end.text,
                            hw_excerpt_of(rest).text);
}

static hw_status fail_silent(hw_exchange *exchange, double timeout) {
    bool unfinished = !hw_is_blank_text(hw_line_buffer_rest(&exchange->child.answers));
    return hw_exchange_fail(
        exchange, "gave no answer in %s s (see --timeout); %s", hw_real(timeout, 6).text,
        unfinished ? "it began a line, and did not end it with a line break"
        : hw_child_unread(&exchange->child) > 0 ? "it has not read the question"
                                                : "it must flush its output after each answer");
}

/* Sends the question, and waits for a line. Once it has been sent, a cancellation waits a little
 * for the answer, which has been paid for. */
static hw_status exchange_lines(hw_exchange *exchange, hw_span unsent, hw_span *line) {
    hw_child *child = &exchange->child;
    hw_line_buffer *answers = &child->answers;
    double timeout = timeout_of(exchange);
    double start = hw_now(), cancelled_at = INFINITY;
    bool remarked = exchange->answers > 0, gone = false;
    for (hw_child_end end;;) {
        if (unsent.length > 0)
            HW_TRY(hw_child_send(child, &unsent));
        uint64_t bytes_before = answers->offset + hw_line_buffer_rest(answers).length;
        HW_TRY(hw_line_buffer_fill(answers));
        if (hw_line_buffer_take(answers, line))
            return HW_OK;
        size_t unfinished = hw_line_buffer_rest(answers).length;
        if (unfinished > HW_MAX_ANSWER)
            return fail_too_long(exchange);
        /* A process that it started may hold its output open after it has gone. */
        if (answers->ended || (gone && answers->offset + unfinished == bytes_before))
            return fail_ended(exchange);
        gone = hw_child_has_ended(child, 0, &end);
        double now = hw_now();
        if (hw_exchange_progress(exchange) != HW_OK)
            cancelled_at = fmin(cancelled_at, now);
        if (now - cancelled_at > WAIT_AFTER_CANCEL)
            return hw_failure(exchange->context);
        if (now - start > timeout)
            return fail_silent(exchange, timeout);
        if (!remarked && now - start > LONG_SILENCE) {
            hw_remark(exchange->context, "the source has not answered yet; it must end each answer "
                                         "with a line break, and flush its output");
            remarked = true;
        }
    }
}

static hw_status ask_program(hw_exchange *exchange, hw_span *line) {
    if (exchange->child.process == 0)
        HW_TRY(hw_child_start(exchange->context, exchange->options->command, &exchange->child));
    char text[HW_MAX_QUESTION];
    size_t length = exchange->question.length;
    memcpy(text, exchange->question.text, length);
    text[length] = '\n';
    return exchange_lines(exchange, (hw_span){text, length + 1}, line);
}

/* Answers do not name their questions, so one line too many would give every later answer to the
 * wrong node. */
static hw_status check_in_step(hw_exchange *exchange) {
    hw_span rest = hw_line_buffer_rest(&exchange->child.answers);
    if (!hw_is_blank_text(rest))
        return hw_exchange_fail(exchange,
                                "wrote more than one line, the second being '%s'; all but answers "
                                "belongs on standard error",
                                hw_excerpt_of(hw_span_take_line(&rest)).text);
    if (hw_child_unread(&exchange->child) > strlen("\n"))
        return hw_exchange_fail(exchange,
                                "wrote a line before it had read the question; it must write "
                                "one line for each that it reads");
    return HW_OK;
}

/* ---- A callback ---- */

static hw_status ask_callback(hw_exchange *exchange, const hw_text_question *question,
                              hw_span *line) {
    hw_question shown = {.size = sizeof shown,
                         .json = exchange->question.text,
                         .id = question->id,
                         .number = question->number,
                         .random = question->random,
                         .ask = question->ask,
                         .limit = question->limit,
                         .budget = question->budget};
    memcpy(shown.box, question->box, sizeof shown.box);
    hw_answer_clear(&exchange->built);
    if (!exchange->options->callback(exchange->options->user, &shown, &exchange->built))
        return hw_fail(exchange->context, HW_ERROR_CANCELLED, "cancelled by the source's callback");
    return hw_answer_finish(&exchange->built, line);
}

/* ---- Either ---- */

static hw_status wait_for_turn(hw_exchange *exchange) {
    HW_TRY(hw_check(exchange->context));
    for (double left; (left = exchange->not_before - hw_now()) > 0;) {
        hw_sleep_briefly(fmin(left, CHECK_INTERVAL));
        HW_TRY(hw_exchange_progress(exchange));
    }

    return HW_OK;
}

/* Sets `answer` and `line`, which are neither an error nor foreign. */
static hw_status ask_once(hw_exchange *exchange, const hw_text_question *question) {
    hw_span *line = &exchange->line;
    exchange->question.length = 0;
    hw_question_write(question, &exchange->question);
    HW_TRY(exchange->question.status);
    bool is_program = exchange->options->command != NULL;
    HW_TRY(wait_for_turn(exchange));
    double asked_at = hw_now();
    HW_TRY(is_program ? ask_program(exchange, line) : ask_callback(exchange, question, line));
    if (line->length > HW_MAX_ANSWER)
        return fail_too_long(exchange);
    hw_json_problem problem;
    hw_status status =
        hw_answer_parse(exchange->context, question, *line, &exchange->answer, &problem);
    if (status == HW_ERROR_INPUT)
        return hw_exchange_fail(exchange, "gave a malformed answer: %s", problem.text);
    HW_TRY(status);
    if (exchange->answer.kind == HW_ANSWER_ERROR)
        return fail_with_error(exchange, exchange->answer.error);
    if (exchange->answer.kind == HW_ANSWER_FOREIGN)
        return hw_exchange_fail(exchange,
                                "gave '%s', which has none of an answer's keys, such as "
                                "\"neighbours\" or \"retry_after\"",
                                hw_excerpt_of(*line).text);
    exchange->answers++;
    if (exchange->options->rate > 0)
        exchange->not_before =
            asked_at + (double)exchange->answer.requests / exchange->options->rate;
    return is_program ? check_in_step(exchange) : HW_OK;
}

/* A source that says to wait no time, or too little, would use up its retries at once. So the least
 * wait doubles with each that brings no progress, up to a part of the timeout. */
hw_status hw_exchange_ask(hw_exchange *exchange, const hw_text_question *question, uint64_t *cost) {
    hw_text_question next = *question;
    double least_wait = 0;
    for (unsigned retries = 0;; retries++) {
        if (question->budget && *cost >= question->budget) {
            hw_json_problem unused;
            exchange->line = hw_span_of("{\"over_budget\":true,\"requests\":0}");
            return hw_answer_parse(exchange->context, question, exchange->line, &exchange->answer,
                                   &unused);
        }
        next.budget = question->budget ? question->budget - *cost : 0;
        HW_TRY(ask_once(exchange, &next));
        *cost = hw_min(*cost + exchange->answer.requests, MAX_COST);
        if (exchange->answer.kind != HW_ANSWER_RETRY)
            return HW_OK;
        if (retries == MAX_RETRIES)
            return hw_exchange_fail(exchange, "still said \"retry_after\" after %d retries",
                                    MAX_RETRIES);
        if (exchange->answer.requests > FEW_REQUESTS)
            least_wait = 0;
        double seconds = fmax(exchange->answer.retry_after, least_wait);
        least_wait = fmin(fmax(2 * least_wait, FIRST_WAIT), timeout_of(exchange) / WAIT_DIVISOR);
        if (seconds >= LONG_RETRY)
            hw_remark(exchange->context, "waiting %s s, as the source asks",
                      hw_real(round(seconds), 0).text);
        exchange->not_before = fmax(exchange->not_before, hw_now() + seconds);
        exchange->retries++;
    }
}

void hw_exchange_open(hw_exchange *exchange, hw_context *context, const hw_crawl_options *options,
                      const hw_journal *journal) {
    const hw_journal_facts *facts = journal ? hw_journal_about(journal) : NULL;
    *exchange = (hw_exchange){
        .context = context, .options = options, .journal = facts, .question.context = context};
    hw_answer_init(context, &exchange->built);
    /* The rate holds from one crawl to the next. */
    if (facts && options->rate > 0)
        exchange->not_before = hw_now() + (double)facts->last_cost / options->rate - facts->age;
}

void hw_exchange_close(hw_exchange *exchange) {
    hw_context *context = exchange->context;
    if (!context)
        return;
    hw_child_stop(&exchange->child,
                  hw_check(context) == HW_OK ? WAIT_FOR_EXIT : WAIT_AFTER_FAILURE);
    hw_answer_free(&exchange->built);
    hw_json_line_free(&exchange->question);
    hw_text_answer_free(context, &exchange->answer);
}
