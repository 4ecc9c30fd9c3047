#include "tools/cli/diff_session.h"

// Of a matrix, the configurations in C are kept.
static bool check_other_side(Context *context, DiffOptions *diff, bool is_matrix) {
    GArray *configs = arena_array(context->arena, sizeof(Config));
    for (size_t i = 0; i < diff->config_count; i++) {
        const Config *config = &diff->configs[i];
        if (is_matrix ? config->backend == BACKEND_C && !config_has_flag(config, "-omp")
                      : backend_writes_code(config->backend)) {
            g_array_append_val(configs, *config);
        }
    }
    diff->configs = (const Config *)(void *)configs->data;
    diff->config_count = configs->len;
    return (configs->len && other_side_has_code(diff->request.other_side)) ||
           report_usage(context, "prove reads the C of `faust -lang c`, or another program; `mrsem "
                                 "diff` tests the rest");
}

static bool read_expectations(Options *options, const char *allow, const char *baseline,
                              SessionRequest *request) {
    if (allow && !g_str_equal(allow, proof_verdict_name(PROOF_OPEN))) {
        return report_usage(options->context, "--allow takes only `open`, not `%s`", allow);
    }
    request->allows_open = allow != NULL;
    request->baseline = baseline ? baseline_read(options->context, baseline) : NULL;
    return !baseline || request->baseline;
}

static Status run_prove(const Command *command, int argc, char **argv) {
    char *allow = NULL;
    char *baseline = NULL;
    char *certificate = NULL;
    DiffArguments arguments = {0};
    const GOptionEntry own[] = {
        {"allow", 0, 0, G_OPTION_ARG_FILENAME, &allow, "Exit with 0 although some results are open",
         "open"},
        {"baseline", 0, 0, G_OPTION_ARG_FILENAME, &baseline,
         "Exit with 1 if what this earlier JSON report has as proved no longer is", "FILE"},
        {"certificate", 0, 0, G_OPTION_ARG_FILENAME, &certificate,
         "Write the obligations of what is proved in SMT-LIB, for `z3 FILE`", "FILE"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = diff_options_parse(
        command, argc, argv,
        OPTIONS_PROGRAM | OPTIONS_OUTPUT | OPTIONS_SAMPLE_RATES | OPTIONS_OTHER_PROGRAM, &arguments,
        own);
    if (!options) {
        return STATUS_USAGE;
    }
    DiffOptions *diff = diff_options_new(options, &arguments);
    SessionRequest request = {.examine = examine_by_proof, .certificate_path = certificate};
    bool is_valid = diff && check_other_side(options->context, diff, arguments.matrix) &&
                    read_expectations(options, allow, baseline, &request);
    return session_run(command, options, is_valid ? diff : NULL, request);
}

const Command prove_command = {
    .name = "prove",
    .operands = "PROG...",
    .summary = "show that generated C, or another program, computes the same for every input",
    .examples = "  mrsem prove reverb.dsp\n"
                "  mrsem prove reverb.dsp --against reverb.c --sample-rate 22050,32000\n"
                "  mrsem prove new.dsp --against old.dsp\n"
                "  mrsem prove reverb.dsp --certificate reverb.smt2 && z3 reverb.smt2\n"
                "  mrsem prove tests/ --allow open --baseline proofs.json\n",
    .run = run_prove,
};
