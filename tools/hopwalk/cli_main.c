/* One call of the program: finds the command, sets up its context, runs it and cleans up. */
#include "cli_internal.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void prepare_process(void) {
    /* Were one of these closed, a dataset's file would take its number and receive our output. */
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        if (fcntl(file, F_GETFD) < 0)
            open("/dev/null", file == STDIN_FILENO ? O_WRONLY : O_RDONLY);
#ifdef M_ARENA_MAX
    /* An arena for each thread reserves 64 MiB of address space, and a threshold left to adapt
     * keeps freed blocks resident. */
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
}

hw_context *cli_context(cli *call) {
    return call->context;
}

void *cli_allocate(cli *call, size_t count, size_t size) {
    cli_block *block = calloc(1, sizeof *block + count * size);
    if (!block) {
        cli_out_of_memory(call);
        return NULL;
    }
    block->next = call->blocks;
    call->blocks = block;
    return block->bytes;
}

static void check_setting(cli *call, const char *flag, hw_status status) {
    if (status == HW_ERROR_USAGE)
        cli_usage_error(call, "--%s %s: %s", flag, cli_text(call, flag),
                        hw_context_error(call->context));
    else if (status != HW_OK && !call->error_status)
        call->error_status = cli_finish(call, status, NULL);
}

static void show_remark(void *call, const char *remark) {
    cli_remark(call, "%s", remark);
}

static bool can_show_progress(const cli *call) {
    const char *terminal = getenv("TERM");
    const char *output = cli_text(call, "output");
    if (cli_has(call, "quiet") || !isatty(STDERR_FILENO) || (terminal && !strcmp(terminal, "dumb")))
        return false;
    return !(output && !strcmp(output, "-") && isatty(STDOUT_FILENO));
}

static void apply_common_flags(cli *call) {
    static const char *const io_names[] = {"auto", "direct", NULL};
    static const char *const strategy_names[] = {"auto", "resident", "points", "sweeps", NULL};
    hw_context *context = call->context;
    if (cli_has(call, "memory"))
        check_setting(call, "memory", hw_context_set_memory(context, cli_size(call, "memory", 0)));
    if (cli_has(call, "threads")) {
        uint64_t threads = cli_count(call, "threads", 1, 1);
        check_setting(call, "threads",
                      hw_context_set_threads(context, threads < UINT_MAX ? (unsigned)threads : 0));
    }
    if (cli_has(call, "temp-dir"))
        check_setting(call, "temp-dir",
                      hw_context_set_temp_dir(context, cli_text(call, "temp-dir")));
    hw_context_set_seed(context, cli_count(call, "seed", 0, 1));
    hw_context_set_force(context, cli_has(call, "force"));
    hw_context_set_io(context, (hw_io)cli_choice(call, "io", io_names));
    hw_context_set_strategy(context, (hw_strategy)cli_choice(call, "strategy", strategy_names));
    hw_context_set_remarks(context, show_remark, call);
    if (can_show_progress(call))
        hw_context_set_progress(context, cli_progress_show, &call->progress);
}

hw_status cli_open(cli *call, hw_dataset **dataset) {
    hw_status status = hw_dataset_open(call->context, cli_operand(call, 0), &call->dataset);
    *dataset = call->dataset;
    return status;
}

static int finish_printing(cli *call) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return CLI_DONE;
    return cli_error(call, "cannot write standard output: %s", strerror(errno));
}

static int print_version(cli *call) {
    printf("%s %s\n", call->program, hw_version());
    return finish_printing(call);
}

static bool is_among(const char *word, int count, char **words) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (!strcmp(words[i], word))
            return true;
    return false;
}

static int run_command(cli *call, int count, char **words) {
    if (is_among("--help", count, words) || is_among("-h", count, words)) {
        cli_print_help(call);
        return finish_printing(call);
    }
    if (is_among("--version", count, words))
        return print_version(call);
    call->context = hw_context_new();
    call->arguments = cli_allocate(call, (size_t)count, sizeof *call->arguments);
    if (!call->context || !call->arguments)
        cli_out_of_memory(call);
    else
        cli_parse(call, count, words);
    if (!call->error_status)
        apply_common_flags(call);
    if (call->error_status)
        return call->error_status;
    cli_signals_watch(call->context);
    int status = call->command->run(call);
    cli_signals_watch(NULL);
    return call->error_status ? call->error_status : status;
}

static bool find_command(cli *call, const char *name) {
    cli_guess guess = {.word = name, .length = strlen(name)};
    for (const cli_command *const *command = call->commands; *command; command++) {
        if (!strcmp((*command)->name, name)) {
            call->command = *command;
            return true;
        }
        cli_guess_consider(&guess, (*command)->name);
    }
    if (name[0] == '-')
        cli_usage_error(call, "name a command first, and then its flags, such as %s", name);
    else if (guess.best)
        cli_usage_error(call, "there is no command '%s'; did you mean '%s'?", name, guess.best);
    else
        cli_usage_error(call, "there is no command '%s'", name);
    return false;
}

static int run_help(cli *call, const char *topic) {
    if (!topic || !strcmp(topic, "help") || topic[0] == '-')
        cli_print_overview(call);
    else if (!strcmp(topic, "manual"))
        cli_print_manual(call);
    else if (!strcmp(topic, "completion"))
        cli_print_completion(call);
    else if (find_command(call, topic))
        cli_print_help(call);
    return call->error_status ? call->error_status : finish_printing(call);
}

static int dispatch(cli *call, int argc, char **argv) {
    if (argc < 2) {
        cli_print_overview(call);
        fflush(stdout);
        return cli_usage_error(call, "name a command");
    }
    if (!strcmp(argv[1], "help") || !strcmp(argv[1], "--help") || !strcmp(argv[1], "-h"))
        return run_help(call, argv[2]);
    if (!strcmp(argv[1], "--version"))
        return print_version(call);
    return find_command(call, argv[1]) ? run_command(call, argc - 2, argv + 2) : CLI_USAGE;
}

int cli_main(const char *program, const cli_command *const *commands, int argc, char **argv) {
    cli call = {.program = program, .commands = commands};
    prepare_process();
    int status = dispatch(&call, argc, argv);
    cli_progress_clear(&call.progress);
    hw_dataset_free(call.dataset);
    while (call.blocks) {
        cli_block *block = call.blocks;
        call.blocks = block->next;
        free(block);
    }
    hw_context_free(call.context);
    cli_signals_reraise();
    return status;
}
