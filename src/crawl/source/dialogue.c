/* Takes answers from the journal or the source, and watches for those that stand for failures. */
#include "crawl/source/dialogue.h"

#include "base/memory.h"
#include "crawl/source/exchange.h"
#include "crawl/source/streak.h"
#include "output/result.h"
#include "output/text_builder.h"

#include <inttypes.h>

/* A streak is checked once its chance falls below this. */
#define UNLIKELY 1e-3

struct hw_dialogue {
    hw_context *context;
    const hw_crawl_options *options;
    hw_crawl_budgets budgets;
    hw_journal *journal; /* or NULL */
    hw_exchange exchange;
    bool was_asked;
    uint64_t asked, checks;
    uint64_t found; /* answers taken from the journal */

    hw_streak streak;
    hw_text_question fine; /* the last question whose answer was not blank; its id is NULL before */
    char fine_id[HW_MAX_ID + 1];
    char *held; /* the line of an answer that waits for its check */
    size_t held_capacity;
};

static uint64_t total_of(const hw_crawl_budgets *budgets) {
    uint64_t total = 0;
    for (size_t i = 0; i < budgets->count; i++)
        total += budgets->each[i];
    return total;
}

/* Called before the first question is paid for. A journal of release 1.1.0 has no budget, but if it
 * is of one finished crawl, that was its number of answers. */
static void remark_on_unused_answers(const hw_dialogue *dialogue) {
    const hw_journal_facts *journal = hw_journal_about(dialogue->journal);
    hw_crawl_budgets before = journal->budgets;
    if (before.count == 0)
        before = (hw_crawl_budgets){.count = 1, .each = {journal->answers}};
    if (dialogue->found + journal->foreign >= journal->answers ||
        hw_budgets_begin_with(&dialogue->budgets, &before))
        return;
    uint64_t total = total_of(&before), wanted = total_of(&dialogue->budgets);
    if (before.in_requests == dialogue->budgets.in_requests && wanted > total &&
        before.count < HW_MAX_BUDGETS)
        before.each[before.count++] = wanted - total;
    hw_text_builder flags = {.context = dialogue->context};
    for (size_t i = 0; i < before.count; i++)
        hw_text_builder_add(&flags, "%s%" PRIu64,
                            i > 1                ? ","
                            : i == 1             ? " --more "
                            : before.in_requests ? "--requests "
                                                 : "--queries ",
                            before.each[i]);
    hw_remark(dialogue->context,
              "with this budget the crawl takes another path, and may leave up to %s of %s unused. "
              "To use them all%s, stop, and run the same command with %s",
              hw_format_count_of(journal->answers - dialogue->found, "answer").text,
              dialogue->options->journal,
              journal->budgets.count ? "" : " if they are of one finished crawl",
              flags.text ? flags.text : "");
    hw_text_builder_finish(&flags, NULL);
}

static void count_answer(hw_dialogue *dialogue, const hw_text_question *question,
                         const hw_text_answer *answer) {
    if (!hw_streak_add(&dialogue->streak, question, answer))
        return;
    memcpy(dialogue->fine_id, question->id, strlen(question->id) + 1);
    /* One id of each list will show that it is not blank. */
    dialogue->fine = (hw_text_question){
        .ask = question->ask, .id = dialogue->fine_id, .limit = question->limit > 0};
}

/* Adds to `*cost`, within a `budget` as a question has. */
static hw_status check_streak(hw_dialogue *dialogue, uint64_t budget, uint64_t *cost) {
    hw_exchange *exchange = &dialogue->exchange;
    dialogue->fine.budget = budget;
    HW_TRY(hw_exchange_ask(exchange, &dialogue->fine, cost));
    dialogue->checks += exchange->answer.kind != HW_ANSWER_OVER_BUDGET;
    if (!hw_answer_is_blank(&exchange->answer))
        return HW_OK;
    if (dialogue->journal)
        HW_TRY(hw_journal_drop_blanks(dialogue->journal));
    return hw_exchange_fail(
        exchange,
        "now has nothing for this node, which it answered before, nor for %s in a row. The site is "
        "probably refusing requests, so none of those is kept. For a rate limit, the source should "
        "answer \"retry_after\"",
        hw_format_count_of(dialogue->streak.length, "other").text);
}

/* The check comes before the answer is kept, since its cost is kept with that. */
static hw_status check_before_keeping(hw_dialogue *dialogue, const hw_text_question *question,
                                      uint64_t *cost) {
    hw_exchange *exchange = &dialogue->exchange;
    size_t length = exchange->line.length;
    hw_json_problem unused;
    HW_TRY(hw_grow(dialogue->context, &dialogue->held, &dialogue->held_capacity, length, 1));
    memcpy(dialogue->held, exchange->line.text, length);
    HW_TRY(check_streak(dialogue, question->budget, cost));
    exchange->line = (hw_span){dialogue->held, length};
    dialogue->streak.length = 0;
    return hw_answer_parse(dialogue->context, question, exchange->line, &exchange->answer, &unused);
}

static hw_status ask_source(hw_dialogue *dialogue, const hw_text_question *question,
                            uint64_t *cost) {
    hw_exchange *exchange = &dialogue->exchange;
    if (dialogue->journal && exchange->answers == 0 && !dialogue->options->retry_unavailable)
        remark_on_unused_answers(dialogue);
    HW_TRY(hw_exchange_ask(exchange, question, cost));
    dialogue->asked += exchange->answer.kind != HW_ANSWER_OVER_BUDGET;
    count_answer(dialogue, question, &exchange->answer);
    bool checks = hw_streak_is_rarer(&dialogue->streak, UNLIKELY) && dialogue->fine.id;
    if (checks)
        HW_TRY(check_before_keeping(dialogue, question, cost));
    if (!dialogue->journal)
        return HW_OK;
    return hw_journal_add(
        dialogue->journal, question, exchange->line, &exchange->answer,
        (hw_journal_notes){.cost = *cost, .budgets = dialogue->budgets, .checked = checks});
}

hw_status hw_dialogue_ask(hw_dialogue *dialogue, const hw_text_question *question,
                          const hw_text_answer **answer, uint64_t *cost) {
    const hw_journal_entry *entry = NULL;
    HW_TRY(hw_exchange_progress(&dialogue->exchange));
    if (dialogue->journal)
        HW_TRY(hw_journal_find(dialogue->journal, question, &entry));
    dialogue->was_asked = !entry;
    *answer = entry ? &entry->answer : &dialogue->exchange.answer;
    *cost = entry ? entry->notes.cost : 0;
    if (entry) {
        dialogue->found++;
        count_answer(dialogue, question, *answer);
        if (entry->notes.checked)
            dialogue->streak.length = 0;
    } else {
        HW_TRY(ask_source(dialogue, question, cost));
    }
    dialogue->exchange.questions++;
    dialogue->exchange.requests += *cost;
    return hw_check(dialogue->context);
}

bool hw_dialogue_was_asked(const hw_dialogue *dialogue) {
    return dialogue->was_asked;
}

hw_status hw_dialogue_finish(hw_dialogue *dialogue, bool exact, hw_result *result) {
    hw_exchange *exchange = &dialogue->exchange;
    if (exact && dialogue->was_asked && dialogue->streak.length > 0 && dialogue->fine.id)
        HW_TRY(check_streak(dialogue, dialogue->options->requests ? exchange->budget : 0,
                            &exchange->requests));
    hw_result_set_count(result, "requests", exchange->requests);
    hw_result_set_count(result, "asked", dialogue->asked);
    hw_result_set_count(result, "retries", exchange->retries);
    hw_result_set_count(result, "checks", dialogue->checks);
    if (dialogue->journal && exchange->journal->suspect > 0 && dialogue->streak.blanks > 0)
        hw_result_warn(
            result,
            "%" PRIu64 " of the journal's answers in a row were unavailable or empty, "
            "too many to be chance. If the site was refusing requests then, this result is "
            "wrong: run the same command once with --retry-unavailable",
            exchange->journal->suspect);
    if (!dialogue->fine.id)
        hw_result_warn(result,
                       "no answer listed a neighbour or a link, so this describes the starts "
                       "alone. If the source should have, see that it uses the keys \"neighbours\" "
                       "and \"links\"%s",
                       dialogue->journal ? ", and give --retry-unavailable" : "");
    return HW_OK;
}

hw_status hw_dialogue_open(hw_context *context, const hw_crawl_options *options,
                           const hw_crawl_budgets *budgets, hw_dialogue **out) {
    hw_dialogue *dialogue = *out = hw_alloc(context, 1, sizeof *dialogue);
    if (!dialogue)
        return hw_failure(context);
    *dialogue = (hw_dialogue){.context = context, .options = options, .budgets = *budgets};
    if (options->journal)
        HW_TRY(hw_journal_open(context, options->journal, !options->no_sync, &dialogue->journal));
    hw_exchange_open(&dialogue->exchange, context, options, dialogue->journal);
    dialogue->exchange.budget = total_of(budgets);
    if (!dialogue->journal)
        return HW_OK;
    if (options->retry_unavailable)
        hw_journal_retry_unavailable(dialogue->journal);
    uint64_t foreign = hw_journal_about(dialogue->journal)->foreign;
    if (foreign > 0)
        hw_remark(context, "passing over %s of %s with none of an answer's keys",
                  hw_format_count_of(foreign, "line").text, options->journal);
    return HW_OK;
}

void hw_dialogue_close(hw_dialogue *dialogue) {
    if (!dialogue)
        return;
    hw_exchange_close(&dialogue->exchange);
    hw_journal_close(dialogue->journal);
    hw_free(dialogue->context, dialogue->held);
    hw_free(dialogue->context, dialogue);
}
