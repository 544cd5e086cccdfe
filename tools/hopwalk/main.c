/* The hopwalk program. */
#include "cli.h"

int main(int argc, char **argv) {
    static const cli_command *const commands[] = {
        &convert_command,  &info_command,           &profile_command,
        &verify_command,   &export_command,         &generate_command,
        &walk_command,     &neighbourhoods_command, &pagerank_command,
        &sample_command,   &exact_command,          &estimate_command,
        &evaluate_command, &merge_command,          &reproduce_command,
        &crawl_command,    &serve_command,          NULL};
    return cli_main("hopwalk", commands, argc, argv);
}
