// A command of mrsem. tools/cli/commands/NAME.c defines `const Command NAME_command`.
#pragma once

#include "semantics/base/context.h"

typedef enum {
    STATUS_OK = 0,
    STATUS_FINDING = 1, // a rejected program, a hazard, a mismatch, a broken law
    STATUS_USAGE = 2,   // wrong usage, an unreadable file, a missing tool
} Status;

typedef struct Command {
    const char *name;
    const char *operands; // as in "PROG..."
    const char *summary;
    const char *examples; // lines for --help, each "  mrsem ...\n"
    // argv[0] is the command's name.
    Status (*run)(const struct Command *command, int argc, char **argv);
} Command;

// Prints the context's diagnostics to stderr, and gives the status that its errors call for.
Status finish(Context *context);
