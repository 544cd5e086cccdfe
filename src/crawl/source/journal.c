/* Keeps a journal's answers on disk, and in memory only a hash index from each question to its
 * line. Lines are only ever added or dropped at the end, so a crash can tear the last one and no
 * other. */
#include "crawl/source/journal.h"

#include "base/file.h"
#include "base/memory.h"
#include "crawl/source/line_buffer.h"
#include "output/destination.h"

#include "base/hash_index.h"
#include "crawl/source/streak.h"
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <xxhash.h>

/* Far below the chance at which a crawl would have checked the streak. */
#define SUSPECT 1e-7

typedef struct line_place {
    uint64_t offset, length;
} line_place;

struct hw_journal {
    hw_context *context;
    const char *path;
    int file;
    bool sync;
    uint64_t size; /* of the part that is whole */
    hw_journal_facts facts;
    uint64_t version_offset; /* of the header's version, while that is 1; else 0 */
    uint64_t first_blank;    /* the blank answers before the one with this number are not used */
    bool retry_to_note;
    uint32_t first_over_budget; /* likewise those of "over_budget", as each serves once */
    hw_streak streak;
    uint64_t kept_size, kept_answers; /* what hw_journal_drop_blanks leaves */
    hw_block_array places;            /* of the lines that the file had when it was opened */
    hw_hash_index index;              /* over those, by question */
    char *text;                       /* the line last found */
    size_t text_capacity;
    hw_json_line line; /* being written */
    hw_journal_entry entry;
};

static uint32_t hash_of(hw_span question) {
    return (uint32_t)XXH3_64bits(question.text, question.length);
}

/* Writes to `line` what is asked, without the budget or a limit on lists. */
static hw_status write_subject(hw_journal *journal, hw_text_question question) {
    question.budget = 0;
    question.limit = hw_asks_about_node(&question) ? 0 : question.limit;
    journal->line.length = 0;
    hw_question_write(&question, &journal->line);
    return journal->line.status;
}

static void forget_blanks(hw_journal *journal) {
    journal->first_blank = journal->facts.answers;
    journal->facts.suspect = journal->streak.length = 0;
}

/* Counts the entry with which the file now ends. */
static void count_entry(hw_journal *journal, const hw_text_question *question,
                        const hw_text_answer *answer, const hw_journal_notes *notes) {
    if (notes->retry_unavailable)
        forget_blanks(journal);
    if (notes->budgets.count > 0)
        journal->facts.budgets = notes->budgets;
    journal->facts.answers++;
    journal->facts.foreign += answer->kind == HW_ANSWER_FOREIGN;
    bool fine = hw_streak_add(&journal->streak, question, answer);
    if (hw_streak_is_rarer(&journal->streak, SUSPECT) && !notes->checked)
        journal->facts.suspect = hw_max(journal->facts.suspect, journal->streak.length);
    if (fine || notes->checked) {
        journal->streak.length = 0;
        journal->kept_size = journal->size;
        journal->kept_answers = journal->facts.answers;
    }
}

static hw_status index_entry(hw_journal *journal, uint64_t offset, size_t length) {
    if (journal->facts.answers == UINT32_MAX)
        return hw_fail(journal->context, HW_ERROR_INPUT, "%s has over 4 billion answers",
                       journal->path);
    const hw_journal_entry *entry = &journal->entry;
    HW_TRY(write_subject(journal, entry->question));
    line_place *place = hw_block_array_add(journal->context, &journal->places, sizeof *place);
    if (!place)
        return hw_failure(journal->context);
    *place = (line_place){offset, length};
    count_entry(journal, &entry->question, &entry->answer, &entry->notes);
    journal->facts.last_cost = entry->notes.cost;
    return hw_hash_index_add(journal->context, &journal->index,
                             hash_of(hw_json_line_span(&journal->line)),
                             (uint32_t)journal->facts.answers - 1);
}

static hw_status append(hw_journal *journal, hw_span text) {
    HW_TRY(hw_write_at(journal->context, journal->file, journal->path, text.text, text.length,
                       journal->size));
    journal->size += text.length;
    return journal->sync ? hw_sync(journal->context, journal->file, journal->path) : HW_OK;
}

static hw_status cut_at(hw_journal *journal, uint64_t size) {
    if (ftruncate(journal->file, (off_t)size) != 0)
        return hw_fail_errno(journal->context, errno, "cannot write %s", journal->path);
    return journal->sync ? hw_sync(journal->context, journal->file, journal->path) : HW_OK;
}

/* ---- Opening ---- */

/* One pass over the file. */
typedef struct scan {
    hw_line_buffer lines;
    bool has_header;
    uint64_t bad_line; /* a line that could not be read, which only the last may be; or 0 */
    hw_json_problem problem;
} scan;

static hw_status refuse_other_file(const hw_journal *journal) {
    return hw_fail(journal->context, HW_ERROR_EXISTS,
                   "%s exists and is not a journal; give --journal another name", journal->path);
}

static hw_status refuse_damage(const hw_journal *journal, uint64_t line, const char *cause) {
    return hw_fail(journal->context, HW_ERROR_INPUT,
                   "%s:%" PRIu64 ": this line of the journal is damaged: %s; delete the line, and "
                   "its question will be asked again",
                   journal->path, line, cause);
}

static hw_status check_header(hw_journal *journal, hw_span line, uint64_t offset) {
    uint64_t version = hw_journal_version(line);
    if (version == 1)
        journal->version_offset = offset + hw_span_find(line, "1");
    if (version > HW_JOURNAL_VERSION)
        return hw_fail(journal->context, HW_ERROR_TOO_NEW,
                       "%s is a journal of version %" PRIu64 ", which needs a later hopwalk",
                       journal->path, version);
    return version == 0 ? refuse_other_file(journal) : HW_OK;
}

/* Takes in the line that lies at `offset`. `size` moves past it, unless it is bad. */
static hw_status scan_line(hw_journal *journal, scan *pass, hw_span line, uint64_t offset,
                           uint64_t number) {
    if (pass->bad_line)
        return refuse_damage(journal, pass->bad_line, pass->problem.text);
    if (!pass->has_header) {
        pass->has_header = true;
        journal->size = journal->kept_size = offset + line.length + 1;
        return check_header(journal, line, offset);
    }
    hw_status status =
        hw_journal_line_parse(journal->context, line, &journal->entry, &pass->problem);
    if (status == HW_ERROR_INPUT) {
        pass->bad_line = number;
        return HW_OK;
    }
    HW_TRY(status);
    journal->size = offset + line.length + 1;
    return index_entry(journal, offset, line.length);
}

/* Whether a file's whole content is what a crash can leave of the header. */
static bool is_torn_header(hw_span text) {
    size_t length = text.length;
    if (length > strlen(HW_JOURNAL_HEADER))
        return false;
    while (length > 0 && text.text[length - 1] == '\0')
        length--;
    return memcmp(text.text, HW_JOURNAL_HEADER, length) == 0;
}

static hw_status scan_lines(hw_journal *journal, scan *pass, uint64_t file_size) {
    hw_line_buffer *lines = &pass->lines;
    while (!lines->ended) {
        HW_TRY(hw_line_buffer_fill(lines));
        for (hw_span line; hw_line_buffer_take(lines, &line);)
            HW_TRY(scan_line(journal, pass, line, lines->offset - line.length - 1, lines->number));
        size_t unfinished = hw_line_buffer_rest(lines).length;
        if (!pass->has_header && unfinished > HW_MAX_QUESTION)
            return refuse_other_file(journal);
        if (unfinished > HW_MAX_JOURNAL_LINE)
            return refuse_damage(journal, lines->number + 1, "it is longer than any answer");
        HW_TRY(hw_progress(journal->context, "reading the journal", lines->offset, file_size,
                           "bytes"));
    }
    hw_span rest = hw_line_buffer_rest(lines);
    if (hw_is_blank_text(rest) || (!pass->has_header && is_torn_header(rest)))
        return HW_OK;
    return scan_line(journal, pass, rest, lines->offset, lines->number + 1);
}

/* Makes a new file's name as durable as its lines. */
static hw_status sync_name(const hw_journal *journal) {
    hw_destination destination;
    hw_status status = hw_destination_open(journal->context, journal->path, &destination);
    if (status == HW_OK)
        status = hw_destination_sync(journal->context, &destination);
    hw_destination_close(&destination);
    return status;
}

/* Leaves the file with a header, and ending after its last good line. */
static hw_status mend_end(hw_journal *journal, const scan *pass, uint64_t file_size) {
    if (journal->size > file_size) {
        journal->size = file_size;
        return append(journal, hw_span_of("\n"));
    }
    if (journal->size < file_size)
        HW_TRY(cut_at(journal, journal->size));
    if (pass->bad_line)
        hw_remark(journal->context,
                  "%s:%" PRIu64 ": the last line of the journal was not whole, and is dropped",
                  journal->path, pass->bad_line);
    if (pass->has_header)
        return HW_OK;
    HW_TRY(append(journal, hw_span_of(HW_JOURNAL_HEADER)));
    journal->version_offset = journal->size - strlen("1}\n");
    journal->kept_size = journal->size;
    return journal->sync ? sync_name(journal) : HW_OK;
}

static hw_status open_locked(hw_journal *journal, struct stat *about) {
    hw_context *context = journal->context;
    journal->file = hw_open_at(AT_FDCWD, journal->path, O_RDWR | O_CREAT | O_NOCTTY);
    if (journal->file < 0)
        return hw_fail_errno(context, errno, "cannot open the journal %s", journal->path);
    int error = flock(journal->file, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
    if (error == EWOULDBLOCK)
        return hw_fail(context, HW_ERROR_EXISTS,
                       "another crawl is using the journal %s; wait for it, or choose another",
                       journal->path);
    if (fstat(journal->file, about) != 0)
        return hw_fail_errno(context, errno, "cannot read %s", journal->path);
    if (!S_ISREG(about->st_mode))
        return hw_fail(context, HW_ERROR_USAGE, "the journal %s must be an ordinary file",
                       journal->path);
    if (error)
        hw_remark(context, "%s cannot be locked here, so take care that no other crawl uses it",
                  journal->path);
    return HW_OK;
}

hw_status hw_journal_open(hw_context *context, const char *path, bool sync, hw_journal **out) {
    hw_journal *journal = *out = hw_alloc(context, 1, sizeof *journal);
    if (!journal)
        return hw_failure(context);
    journal->context = journal->line.context = context;
    journal->path = path;
    journal->sync = sync;
    struct stat about;
    HW_TRY(open_locked(journal, &about));
    scan pass = {.lines = {.context = context, .file = journal->file, .name = path}};
    hw_status status = scan_lines(journal, &pass, (uint64_t)about.st_size);
    hw_line_buffer_free(&pass.lines);
    HW_TRY(status);

    struct timespec now;
    (void)clock_gettime(CLOCK_REALTIME, &now);
    double age = (double)(now.tv_sec - about.st_mtim.tv_sec) +
                 (double)(now.tv_nsec - about.st_mtim.tv_nsec) * 1e-9;
    journal->facts.age = journal->facts.answers > 0 ? fmax(age, 0) : INFINITY;
    return mend_end(journal, &pass, (uint64_t)about.st_size);
}

void hw_journal_close(hw_journal *journal) {
    if (!journal)
        return;
    if (journal->file >= 0) {
        (void)flock(journal->file, LOCK_UN); /* a process forked meanwhile would keep the lock */
        (void)close(journal->file);
    }
    hw_text_answer_free(journal->context, &journal->entry.answer);
    hw_json_line_free(&journal->line);
    hw_free(journal->context, journal->text);
    hw_block_array_free(journal->context, &journal->places);
    hw_hash_index_free(journal->context, &journal->index);
    hw_free(journal->context, journal);
}

/* ---- Finding and adding ---- */

static hw_status read_entry(hw_journal *journal, uint32_t number) {
    const line_place *item = hw_block_array_at(&journal->places, number, sizeof *item);
    hw_context *context = journal->context;
    hw_json_problem problem;
    size_t got = 0;
    HW_TRY(hw_grow(context, &journal->text, &journal->text_capacity, item->length, 1));
    HW_TRY(hw_read_at(context, journal->file, journal->path, journal->text, item->length,
                      item->offset, &got));
    hw_status status =
        hw_journal_line_parse(context, (hw_span){journal->text, got}, &journal->entry, &problem);
    if (status == HW_ERROR_INPUT)
        return hw_fail(context, status, "the journal %s was changed during the crawl",
                       journal->path);
    return status;
}

static bool has_same_subject(const hw_text_question *one, const hw_text_question *other) {
    if (one->ask != other->ask || one->ask == HW_ASK_DRAW)
        return one->ask == other->ask && one->number == other->number &&
               one->random == other->random;
    for (size_t i = 0; i < HW_COUNT(one->box); i++) {
        if (one->box[i] != other->box[i])
            return false;
    }
    return one->ask == HW_ASK_MAP ? one->limit == other->limit : strcmp(one->id, other->id) == 0;
}

/* Judges the entry last read, which has that number. An answer of "over_budget" serves only the
 * very question that got it, so that a crawl which is continued first ends where it did before. */
static bool serves(const hw_journal *journal, uint32_t number, const hw_text_question *question) {
    const hw_journal_entry *entry = &journal->entry;
    const hw_text_question *kept = &entry->question;
    if (!has_same_subject(kept, question) || entry->answer.kind == HW_ANSWER_FOREIGN)
        return false;
    if (entry->answer.kind == HW_ANSWER_OVER_BUDGET)
        return number >= journal->first_over_budget && kept->budget == question->budget &&
               kept->limit == question->limit;
    if (number < journal->first_blank && hw_asks_about_node(kept) &&
        hw_answer_is_blank(&entry->answer))
        return false;
    return (question->limit > 0 && question->limit <= kept->limit) ||
           !hw_answer_reaches_limit(&entry->answer, kept->limit);
}

/* Of several answers, the first is taken: it is the one that earlier crawls had. */
hw_status hw_journal_find(hw_journal *journal, const hw_text_question *question,
                          const hw_journal_entry **entry) {
    *entry = NULL;
    HW_TRY(write_subject(journal, *question));
    uint32_t hash = hash_of(hw_json_line_span(&journal->line));
    uint32_t first = UINT32_MAX, last_read = 0;
    size_t probes = 0;
    for (uint32_t number; hw_hash_index_next(&journal->index, hash, &probes, &number);) {
        if (number > first)
            continue;
        HW_TRY(read_entry(journal, last_read = number));
        if (serves(journal, number, question))
            first = number;
    }
    if (first == UINT32_MAX)
        return HW_OK;
    *entry = &journal->entry;
    if (first != last_read)
        HW_TRY(read_entry(journal, first));
    if (journal->entry.answer.kind == HW_ANSWER_OVER_BUDGET)
        journal->first_over_budget = first + 1;
    return HW_OK;
}

void hw_journal_retry_unavailable(hw_journal *journal) {
    forget_blanks(journal);
    journal->retry_to_note = journal->first_blank > 0;
}

static bool needs_version_2(const hw_text_question *question, const hw_text_answer *answer,
                            const hw_journal_notes *notes) {
    return answer->by_direction || answer->kind == HW_ANSWER_OVER_BUDGET ||
           notes->retry_unavailable || hw_answer_reaches_limit(answer, question->limit);
}

hw_status hw_journal_add(hw_journal *journal, const hw_text_question *question, hw_span line,
                         const hw_text_answer *answer, hw_journal_notes notes) {
    notes.retry_unavailable = journal->retry_to_note;
    if (hw_budgets_begin_with(&journal->facts.budgets, &notes.budgets))
        notes.budgets.count = 0;
    if (journal->version_offset && needs_version_2(question, answer, &notes)) {
        HW_TRY(hw_write_at(journal->context, journal->file, journal->path, "2", 1,
                           journal->version_offset));
        journal->version_offset = 0;
    }
    journal->line.length = 0;
    hw_journal_line_write(question, line, answer->requests, &notes, &journal->line);
    HW_TRY(journal->line.status);
    HW_TRY(append(journal, hw_json_line_span(&journal->line)));
    journal->retry_to_note = false;
    count_entry(journal, question, answer, &notes);
    return HW_OK;
}

hw_status hw_journal_drop_blanks(hw_journal *journal) {
    journal->facts.answers = journal->kept_answers;
    return cut_at(journal, journal->kept_size);
}

const hw_journal_facts *hw_journal_about(const hw_journal *journal) {
    return &journal->facts;
}
