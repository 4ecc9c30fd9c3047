#include "semantics/base/suggestion.h"
#include "tools/cli/command.h"
#include "tools/io/foreign_process.h"
#include "tools/io/output_file.h"

#include <signal.h>

// The Makefile lists the files of commands/ in COMMANDS.
#define COMMAND(name) extern const Command name##_command;
COMMANDS
#undef COMMAND
#define COMMAND(name) &name##_command,
static const Command *const ALL_COMMANDS[] = {COMMANDS};

static void print_help(FILE *stream) {
    fputs("Usage: mrsem COMMAND [OPTION...]\n\n"
          "The executable definition of Faust and of its multirate, vector and on-demand "
          "extensions.\n"
          "A program is a .sig, .dsp, .mmm or generated .c file, - for standard input, or -e "
          "TEXT.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < G_N_ELEMENTS(ALL_COMMANDS); i++) {
        const Command *command = ALL_COMMANDS[i];
        fprintf(stream, "  %-8s %-10s %s\n", command->name, command->operands, command->summary);
    }
    fputs("\n`mrsem COMMAND --help` gives a command's options and examples; `mrsem --version` the "
          "version.\n"
          "Exit status: 0 all is well, 1 a finding, 2 wrong usage, an unreadable file or a missing "
          "tool.\n",
          stream);
}

static Status run_command(int argc, char **argv) {
    Suggestion suggestion = {.wanted = argv[0]};
    for (size_t i = 0; i < G_N_ELEMENTS(ALL_COMMANDS); i++) {
        if (g_str_equal(argv[0], ALL_COMMANDS[i]->name)) {
            return ALL_COMMANDS[i]->run(ALL_COMMANDS[i], argc, argv);
        }
        suggestion_offer(&suggestion, ALL_COMMANDS[i]->name);
    }
    g_autoptr(Context) context = context_new(NULL);
    report_usage(context, "`%s` is not a command%s", argv[0],
                 suggestion.best ? suggestion_text(&suggestion, context->arena)
                                 : "; `mrsem --help` lists them");
    return finish(context);
}

static Status run(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return STATUS_USAGE;
    }
    if (g_str_equal(argv[1], "help") && argc > 2) {
        char *words[] = {argv[2], "--help", NULL};
        return run_command(2, words);
    }
    if (g_strv_contains((const char *[]){"--help", "-h", "help", NULL}, argv[1])) {
        print_help(stdout);
        return STATUS_OK;
    }
    if (g_str_equal(argv[1], "--version")) {
        puts("mrsem " MRSEM_VERSION);
        return STATUS_OK;
    }
    return run_command(argc - 1, argv + 1);
}

int main(int argc, char **argv) {
    if (argc == 3 && g_str_equal(argv[1], FOREIGN_WORKER_OPTION)) {
        return foreign_worker_main(argv[2]);
    }
    // A closed pipe or a full quota then comes back as a failed write.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Status status = run(argc, argv);
    g_autoptr(Context) context = context_new(NULL);
    return (int)(output_write(context, NULL, "", 0) ? status : finish(context));
}
