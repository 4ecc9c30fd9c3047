#include "tools/cli/diff_session.h"
#include "tools/diff/sides/worker.h"

#include <unistd.h>

static Status run_diff(const Command *command, int argc, char **argv) {
    if (argc > 1 && g_str_equal(argv[1], WORKER_OPTION)) {
        // Whatever the compiled program has done to the heap, no exit handler runs on it.
        _exit(worker_main(argc - 2, argv + 2));
    }
    char *reduce_path = NULL;
    DiffArguments arguments = {0};
    const GOptionEntry own[] = {
        {"tolerance", 0, 0, G_OPTION_ARG_FILENAME, &arguments.tolerance,
         "Judge by level alone: an error above this, against the signal, is a mismatch", "DB"},
        {"reduce", 0, 0, G_OPTION_ARG_FILENAME, &reduce_path,
         "Shrink the worst failure to a case file of standalone Faust", "FILE"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options =
        diff_options_parse(command, argc, argv,
                           OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT | OPTIONS_SECONDS |
                               OPTIONS_SAMPLE_RATES | OPTIONS_DENY | OPTIONS_OTHER_PROGRAM,
                           &arguments, own);
    if (!options) {
        return STATUS_USAGE;
    }
    return session_run(command, options, diff_options_new(options, &arguments),
                       (SessionRequest){examine_by_comparison, .reduce_path = reduce_path});
}

const Command diff_command = {
    .name = "diff",
    .operands = "PROG...",
    .summary = "compare the meaning with a compiler's output, another program or a recorded trace",
    .examples = "  mrsem diff reverb.dsp\n"
                "  mrsem diff reverb.dsp --matrix --reduce bug.dsp\n"
                "  mrsem diff effects/ --faust build/bin/faust --faust-flags=-vec -o report.xml\n"
                "  mrsem diff new.dsp --against old.dsp -o overlay.svg\n"
                "  mrsem diff filter.dsp --precision single --against exact\n"
                "  mrsem diff filter.sig --input in.wav --against out.wav\n",
    .run = run_diff,
};
