#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ctl/commands.h"
#include "os/log.h"
#include "os/progress.h"

static const struct command *const commands[] = {
    &analyse_command, &status_command, &probe_command,  &calibrate_command, &record_command,
    &rhythm_command,  &report_command, &export_command, &import_command,    &off_command,
};

static void print_usage(FILE *file)
{
    fputs("Usage: vitalsctl COMMAND [OPTION]...\n\n", file);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(file, "  %-10s %s\n", commands[i]->name, commands[i]->syntax->summary);
    fputs("\n'vitalsctl COMMAND --help' lists a command's options; --version shows the version.\n",
          file);
}

/* --config and --set may come before the command. Returns the index of what follows them. */
static int skip_settings_options(int argc, char **argv)
{
    int index = 1;

    while (index < argc) {
        const char *word = argv[index];

        if (strcmp(word, "--config") == 0 || strcmp(word, "--set") == 0)
            index += 2;
        else if (strstr(word, "--config=") == word || strstr(word, "--set=") == word)
            index++;
        else
            break;
    }
    return index;
}

static int run(const struct command *command, int argc, char **argv)
{
    struct error error;

    progress_enable(true);
    bool done = command->run(argc, argv, &error);

    if (fflush(stdout) != 0 || ferror(stdout))
        done = done && error_set(&error, "cannot write the output: %s", strerror(errno));
    if (!done)
        log_error("%s", error.text);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    int index = skip_settings_options(argc, argv);

    if (index >= argc) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    char *name = argv[index];

    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(name, "--version") == 0) {
        puts("vitalsd " PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    memmove(argv + 2, argv + 1, (size_t)(index - 1) * sizeof *argv);
    argv[1] = name;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return run(commands[i], argc - 1, argv + 1);
    }
    log_error("unknown command '%s' (see 'vitalsctl --help')", name);
    return EXIT_USAGE;
}
