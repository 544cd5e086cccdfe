/* The hopwalk program. */
#include "cli.h"

#pragma weak convert_command
#pragma weak info_command
#pragma weak verify_command
#pragma weak export_command
#pragma weak generate_command
#pragma weak walk_command
#pragma weak exact_command
#pragma weak estimate_command
#pragma weak evaluate_command
#pragma weak merge_command
#pragma weak reproduce_command

int main(int argc, char **argv) {
    const cli_command *commands[] = {&convert_command, &info_command,      &verify_command,
                                     &export_command,  &generate_command,  &walk_command,
                                     &exact_command,   &estimate_command,  &evaluate_command,
                                     &merge_command,   &reproduce_command, NULL};
    size_t count = 0;
    for (size_t i = 0; i < 11; i++)
        if (commands[i])
            commands[count++] = commands[i];
    commands[count] = NULL;
    return cli_main("hopwalk", commands, argc, argv);
}
