/* Puts questions to a source, and explains each way in which it can fail to answer. */
#include "crawl/source/dialogue.h"

#include "base/memory.h"
#include "base/number.h"
#include "crawl/source/answer_builder.h"
#include "crawl/source/child.h"
#include "crawl/source/journal.h"
#include "output/text_builder.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { MAX_RETRIES = 100 }; /* of one question */

/* In seconds. */
#define DEFAULT_TIMEOUT 600.0
#define LONG_RETRY 5.0         /* the user is told of a `retry_after` from this length, */
#define LONG_SILENCE 10.0      /* and of a first answer that takes so long */
#define WAIT_AFTER_CANCEL 5.0  /* for the answer that is on its way */
#define WAIT_FOR_EXIT 5.0      /* of a program after its last question, */
#define WAIT_AFTER_FAILURE 0.5 /* and of one that has failed */
#define CHECK_INTERVAL 0.1     /* between looks for a cancellation */

struct hw_dialogue {
    hw_context *context;
    const hw_crawl_options *options;
    hw_journal *journal; /* or NULL */
    hw_child child;
    hw_answer built;       /* by the callback */
    hw_json_line question; /* the current one */
    hw_text_answer answer;
    double not_before; /* the earliest time for the next question */
    uint64_t answered; /* from the journal too */
    uint64_t asked, retries;
};

/* Fails with "the source" and a clause, and says what the user has kept. */
static hw_status fail_source(hw_dialogue *dialogue, const char *format, ...) HW_PRINTF(2);

static hw_status fail_source(hw_dialogue *dialogue, const char *format, ...) {
    char clause[1000], kept[600] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(clause, sizeof clause, format, arguments);
    va_end(arguments);
    uint64_t count = dialogue->journal ? hw_journal_count(dialogue->journal) : 0;
    if (count > 0)
        (void)snprintf(kept, sizeof kept,
                       ". %.400s keeps %s, and the same command goes on from there",
                       dialogue->options->journal, hw_format_count_of(count, "answer").text);
    return hw_fail(dialogue->context, HW_ERROR_INPUT, "asked %s, the source %s%s",
                   hw_excerpt_of(hw_json_line_span(&dialogue->question)).text, clause, kept);
}

static hw_status fail_too_long(hw_dialogue *dialogue) {
    return fail_source(dialogue, "gave an answer longer than the limit of %zu MiB",
                       HW_MAX_ANSWER / HW_MIB);
}

/* Shows the source's message, cut short and with its control characters as spaces. */
static hw_status fail_with_error(hw_dialogue *dialogue, const char *message) {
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
    return fail_source(dialogue, "gave an error: %.*s", (int)length, shown);
}

/* Keeps the progress callback running through a wait, so that it can cancel. */
static hw_status report_progress(const hw_dialogue *dialogue) {
    return hw_progress(dialogue->context, "asking", dialogue->answered, dialogue->options->queries,
                       "questions");
}

/* ---- A program ---- */

static hw_status fail_ended(hw_dialogue *dialogue) {
    hw_child_end end = {"closed its standard output"};
    (void)hw_child_has_ended(&dialogue->child, WAIT_AFTER_FAILURE, &end);
    hw_span rest = hw_line_buffer_rest(&dialogue->child.answers);
    if (hw_is_blank_text(rest))
        return fail_source(dialogue, "%s without an answer", end.text);
    return fail_source(dialogue, "%s in the middle of a line: '%s'", end.text,
                       hw_excerpt_of(rest).text);
}

static hw_status fail_silent(hw_dialogue *dialogue, double timeout) {
    bool unfinished = !hw_is_blank_text(hw_line_buffer_rest(&dialogue->child.answers));
    return fail_source(
        dialogue, "gave no answer in %s s (see --timeout); %s", hw_real(timeout, 6).text,
        unfinished ? "it began a line, and did not end it with a line break"
        : hw_child_unread(&dialogue->child) > 0 ? "it has not read the question"
                                                : "it must flush its output after each answer");
}

/* Sends the question, and waits for a line. Once it has been sent, a cancellation waits a little
 * for the answer, which has been paid for. */
static hw_status exchange_lines(hw_dialogue *dialogue, hw_span unsent, hw_span *line) {
    hw_child *child = &dialogue->child;
    hw_line_buffer *answers = &child->answers;
    double timeout = dialogue->options->timeout > 0 ? dialogue->options->timeout : DEFAULT_TIMEOUT;
    double start = hw_now(), cancelled_at = INFINITY;
    bool remarked = dialogue->asked + dialogue->retries > 0, gone = false;
    for (hw_child_end end;;) {
        if (unsent.length > 0)
            HW_TRY(hw_child_send(child, &unsent));
        uint64_t bytes_before = answers->offset + hw_line_buffer_rest(answers).length;
        HW_TRY(hw_line_buffer_fill(answers));
        if (hw_line_buffer_take(answers, line))
            return HW_OK;
        size_t unfinished = hw_line_buffer_rest(answers).length;
        if (unfinished > HW_MAX_ANSWER)
            return fail_too_long(dialogue);
        /* A process that it started may hold its output open after it has gone. */
        if (answers->ended || (gone && answers->offset + unfinished == bytes_before))
            return fail_ended(dialogue);
        gone = hw_child_has_ended(child, 0, &end);
        double now = hw_now();
        if (report_progress(dialogue) != HW_OK)
            cancelled_at = fmin(cancelled_at, now);
        if (now - cancelled_at > WAIT_AFTER_CANCEL)
            return hw_failure(dialogue->context);
        if (now - start > timeout)
            return fail_silent(dialogue, timeout);
        if (!remarked && now - start > LONG_SILENCE) {
            hw_remark(dialogue->context, "the source has not answered yet; it must end each answer "
                                         "with a line break, and flush its output");
            remarked = true;
        }
    }
}

static hw_status ask_program(hw_dialogue *dialogue, hw_span *line) {
    if (dialogue->child.process == 0)
        HW_TRY(hw_child_start(dialogue->context, dialogue->options->command, &dialogue->child));
    char text[HW_MAX_QUESTION];
    size_t length = dialogue->question.length;
    memcpy(text, dialogue->question.text, length);
    text[length] = '\n';
    return exchange_lines(dialogue, (hw_span){text, length + 1}, line);
}

/* Answers do not name their questions, so one line too many would give every later answer to the
 * wrong node. */
static hw_status check_in_step(hw_dialogue *dialogue) {
    hw_span rest = hw_line_buffer_rest(&dialogue->child.answers);
    if (!hw_is_blank_text(rest))
        return fail_source(dialogue,
                           "wrote more than one line, the second being '%s'; all but answers "
                           "belongs on standard error",
                           hw_excerpt_of(hw_span_take_line(&rest)).text);
    if (hw_child_unread(&dialogue->child) > strlen("\n"))
        return fail_source(dialogue, "wrote a line before it had read the question; it must write "
                                     "one line for each that it reads");
    return HW_OK;
}

/* ---- A callback ---- */

static hw_status ask_callback(hw_dialogue *dialogue, const hw_text_question *question,
                              hw_span *line) {
    hw_question shown = {.size = sizeof shown,
                         .json = dialogue->question.text,
                         .id = question->id,
                         .number = question->number,
                         .random = question->random,
                         .ask = question->ask};
    memcpy(shown.box, question->box, sizeof shown.box);
    hw_answer_clear(&dialogue->built);
    if (!dialogue->options->callback(dialogue->options->user, &shown, &dialogue->built))
        return hw_fail(dialogue->context, HW_ERROR_CANCELLED, "cancelled by the source's callback");
    return hw_answer_finish(&dialogue->built, line);
}

/* ---- Either ---- */

static hw_status wait_for_turn(hw_dialogue *dialogue) {
    HW_TRY(hw_check(dialogue->context));
    for (double left; (left = dialogue->not_before - hw_now()) > 0;) {
        hw_sleep_briefly(fmin(left, CHECK_INTERVAL));
        HW_TRY(report_progress(dialogue));
    }
    if (dialogue->options->rate > 0)
        dialogue->not_before = hw_now() + 1 / dialogue->options->rate;
    return HW_OK;
}

/* Sets `answer` and its `*line`, which are of any kind but an error. */
static hw_status ask_once(hw_dialogue *dialogue, const hw_text_question *question, hw_span *line) {
    bool is_program = dialogue->options->command != NULL;
    HW_TRY(wait_for_turn(dialogue));
    HW_TRY(is_program ? ask_program(dialogue, line) : ask_callback(dialogue, question, line));
    if (line->length > HW_MAX_ANSWER)
        return fail_too_long(dialogue);
    hw_json_problem problem;
    hw_status status =
        hw_answer_parse(dialogue->context, question, *line, &dialogue->answer, &problem);
    if (status == HW_ERROR_INPUT)
        return fail_source(dialogue, "gave a malformed answer: %s", problem.text);
    HW_TRY(status);
    if (dialogue->answer.kind == HW_ANSWER_ERROR)
        return fail_with_error(dialogue, dialogue->answer.error);
    return is_program ? check_in_step(dialogue) : HW_OK;
}

static hw_status ask_source(hw_dialogue *dialogue, const hw_text_question *question) {
    hw_span line = hw_span_of("");
    HW_TRY(ask_once(dialogue, question, &line));
    for (unsigned retries = 0; dialogue->answer.kind == HW_ANSWER_RETRY; retries++) {
        double seconds = dialogue->answer.retry_after;
        if (retries == MAX_RETRIES)
            return fail_source(dialogue, "still said \"retry_after\" after %d retries",
                               MAX_RETRIES);
        if (seconds >= LONG_RETRY)
            hw_remark(dialogue->context, "waiting %s s, as the source asks",
                      hw_real(round(seconds), 0).text);
        dialogue->not_before = fmax(dialogue->not_before, hw_now() + seconds);
        dialogue->retries++;
        HW_TRY(ask_once(dialogue, question, &line));
    }
    dialogue->asked++;
    return dialogue->journal
               ? hw_journal_add(dialogue->journal, hw_json_line_span(&dialogue->question), line)
               : HW_OK;
}

hw_status hw_dialogue_ask(hw_dialogue *dialogue, const hw_text_question *question,
                          const hw_text_answer **answer) {
    *answer = NULL;
    dialogue->question.length = 0;
    hw_question_write(question, &dialogue->question);
    HW_TRY(dialogue->question.status);
    if (dialogue->journal)
        HW_TRY(hw_journal_find(dialogue->journal, hw_json_line_span(&dialogue->question), answer));
    if (!*answer) {
        HW_TRY(ask_source(dialogue, question));
        *answer = &dialogue->answer;
    }
    dialogue->answered++;
    return hw_check(dialogue->context);
}

hw_status hw_dialogue_open(hw_context *context, const hw_crawl_options *options,
                           hw_dialogue **out) {
    hw_dialogue *dialogue = *out = hw_alloc(context, 1, sizeof *dialogue);
    if (!dialogue)
        return hw_failure(context);
    dialogue->context = dialogue->question.context = context;
    dialogue->options = options;
    hw_answer_init(context, &dialogue->built);
    if (!options->journal)
        return HW_OK;
    HW_TRY(hw_journal_open(context, options->journal, !options->no_sync, &dialogue->journal));
    /* The rate holds from one crawl to the next. */
    if (options->rate > 0)
        dialogue->not_before = hw_now() + 1 / options->rate - hw_journal_age(dialogue->journal);
    return HW_OK;
}

void hw_dialogue_close(hw_dialogue *dialogue) {
    if (!dialogue)
        return;
    hw_context *context = dialogue->context;
    hw_child_stop(&dialogue->child,
                  hw_check(context) == HW_OK ? WAIT_FOR_EXIT : WAIT_AFTER_FAILURE);
    hw_journal_close(dialogue->journal);
    hw_answer_free(&dialogue->built);
    hw_json_line_free(&dialogue->question);
    hw_text_answer_free(context, &dialogue->answer);
    hw_free(context, dialogue);
}

uint64_t hw_dialogue_asked(const hw_dialogue *dialogue) {
    return dialogue->asked;
}

uint64_t hw_dialogue_retries(const hw_dialogue *dialogue) {
    return dialogue->retries;
}
