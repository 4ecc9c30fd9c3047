#include "tools/cli/diff_arguments.h"

#include "semantics/base/number_text.h"
#include "semantics/base/text_file.h"
#include "semantics/c/c.h"
#include "tools/diff/faust_flags.h"

#include <string.h>

enum { MOST_SECONDS = 1000000, MOST_JOBS = 1024 };

Options *diff_options_parse(const Command *command, int argc, char **argv, unsigned groups,
                            DiffArguments *arguments, const GOptionEntry *own) {
    const GOptionEntry shared[] = {
        {"against", 0, 0, G_OPTION_ARG_FILENAME, &arguments->against,
         "The other side: faust (default), faustwasm, exact, a program, generated C, or a CSV or "
         "audio trace",
         "WHAT"},
        {"faust", 0, 0, G_OPTION_ARG_FILENAME, &arguments->faust, "The compiler to test", "PATH"},
        {"faust-flags", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->faust_flags,
         "More flags for the compiler", "FLAGS"},
        {"also", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->also,
         "Try one more configuration, with these flags added", "FLAGS"},
        {"backend", 0, 0, G_OPTION_ARG_FILENAME, &arguments->backend,
         "Its back end: c (default), cpp, ocpp, interp or llvm", "NAME"},
        {"matrix", 0, 0, G_OPTION_ARG_NONE, &arguments->matrix,
         "Try the standard flags, in both precisions, on every back end or that of --backend",
         NULL},
        {"known", 0, 0, G_OPTION_ARG_FILENAME, &arguments->known,
         "Programs or causes, one a line, whose failure is reported but does not fail the run",
         "FILE"},
        {"timeout", 0, 0, G_OPTION_ARG_FILENAME, &arguments->timeout,
         "Give up on one compilation or run after this long (default 30)", "SECONDS"},
        {"jobs", 'j', 0, G_OPTION_ARG_FILENAME, &arguments->jobs,
         "Comparisons at a time (default: one for each processor)", "N"},
    };
    const GOptionEntry other_program[] = {
        {"against-expression", 0, 0, G_OPTION_ARG_FILENAME, &arguments->against_expression,
         "The other side is this program, in the language of the first", "TEXT"},
        {"against-process", 0, 0, G_OPTION_ARG_FILENAME, &arguments->against_process,
         "The definition that is the other program (default: that of --process)", "NAME"},
        {"pair", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->pairs,
         "The control NAME is the other side's OTHER; with one name left out, it has no partner",
         "NAME=OTHER"},
    };
    g_autoptr(GArray) entries = g_array_new(true, true, sizeof(GOptionEntry));
    g_array_append_vals(entries, shared, G_N_ELEMENTS(shared));
    if (groups & OPTIONS_OTHER_PROGRAM) {
        g_array_append_vals(entries, other_program, G_N_ELEMENTS(other_program));
    }
    for (; own->long_name; own++) {
        g_array_append_vals(entries, own, 1);
    }
    return options_parse(command, argc, argv, groups, (const GOptionEntry *)entries->data);
}

static bool is_against(const DiffArguments *arguments, const char *compiler) {
    return !arguments->against_expression &&
           strcmp(arguments->against ? arguments->against : "faust", compiler) == 0;
}

static OtherSide other_side_of(const DiffArguments *arguments) {
    if (is_against(arguments, "faust") || is_against(arguments, "faustwasm")) {
        return OTHER_COMPILER;
    }
    if (arguments->against_expression) {
        return OTHER_PROGRAM;
    }
    Language language = language_of_path(arguments->against);
    if (language == LANGUAGE_C || g_str_has_suffix(arguments->against, ".cpp")) {
        return OTHER_CODE;
    }
    if (language != LANGUAGE_BY_EXTENSION) {
        return OTHER_PROGRAM;
    }
    return is_against(arguments, "exact") ? OTHER_EXACT : OTHER_TRACE;
}

static const char *against_name(const DiffArguments *arguments) {
    return arguments->against_expression ? "<against>" : arguments->against;
}

static bool check_compiler_options(Context *context, const DiffArguments *arguments) {
    bool is_faust = is_against(arguments, "faust");
    bool is_compiler = is_faust || is_against(arguments, "faustwasm");
    const char *stray = !is_faust && arguments->faust            ? "--faust"
                        : !is_faust && arguments->backend        ? "--backend"
                        : !is_compiler && arguments->faust_flags ? "--faust-flags"
                        : !is_compiler && arguments->also        ? "--also"
                        : !is_compiler && arguments->matrix      ? "--matrix"
                                                                 : NULL;
    if (arguments->against && arguments->against_expression) {
        return report_usage(context, "give --against or --against-expression, not both");
    }
    if (arguments->against_process && !arguments->against_expression &&
        !(arguments->against && language_of_path(arguments->against) == LANGUAGE_FAUST)) {
        return report_usage(context, "--against-process names a definition of another Faust "
                                     "program: give that with --against FILE.dsp");
    }
    if (arguments->pairs && !other_side_has_code(other_side_of(arguments))) {
        stray = "--pair";
    }
    return !stray || report_usage(context, "%s does not go with --against%s%s", stray,
                                  arguments->against ? " " : "-expression",
                                  arguments->against ? arguments->against : "");
}

// The code has its precision and -cm built in, and names them in a comment at its top.
static bool read_code_config(Context *context, const char *path, Config *config) {
    const Source *code = source_read(context, path);
    config->backend = g_str_has_suffix(path, ".cpp") ? BACKEND_CPP : BACKEND_C;
    config->precision = code ? c_precision(code, config->precision) : config->precision;
    if (code && g_regex_match_simple("Compilation options:.* -cm\\b", code->text, G_REGEX_RAW, 0)) {
        *config = config_with(context->arena, *config, "-cm");
    }
    return code != NULL;
}

static bool read_base_config(Options *options, const DiffArguments *arguments, Config *base) {
    static const char *const BACKENDS[] = {"c", "cpp", "interp", "llvm", "ocpp", NULL};
    Context *context = options->context;
    int backend = arguments->backend
                      ? parse_choice(options->context, "--backend", arguments->backend, BACKENDS)
                  : is_against(arguments, "faustwasm") ? BACKEND_WASM
                                                       : BACKEND_C;
    *base = config_with(context->arena, (Config){backend, options->settings.precision, NULL}, "");
    for (char **flags = arguments->faust_flags; flags && *flags; flags++) {
        *base = config_with(context->arena, *base, *flags);
    }
    return other_side_of(arguments) == OTHER_CODE
               ? read_code_config(context, arguments->against, base)
               : backend >= 0;
}

// Both sides must read the same libraries. The compiler searches its last -I first.
static void adopt_import_folders(Arena *arena, DiffOptions *diff) {
    GPtrArray *folders = arena_pointers(arena);
    for (size_t i = 0; i < diff->config_count; i++) {
        const char *const *words = diff->configs[i].flags;
        for (Flag flag; flags_next(&words, &flag);) {
            if (flag.option == faust_option("-I") &&
                !g_ptr_array_find(folders, flag.argument, NULL)) {
                g_ptr_array_insert(folders, 0, (char *)flag.argument);
            }
        }
    }
    if (folders->len) {
        words_add_all(folders, diff->request.settings.include_folders);
        diff->request.settings.include_folders = words_finish(folders);
    }
}

// Configurations of one precision come together, since they share the reference's runs.
static GArray *matrix_of(Arena *arena, Config base, bool every_backend) {
    GArray *configs = arena_array(arena, sizeof(Config));
    Backend last = every_backend ? BACKEND_LLVM : base.backend;
    for (Precision precision = PRECISION_DOUBLE; precision <= PRECISION_SINGLE; precision++) {
        for (Backend backend = base.backend; backend <= last; backend++) {
            config_variations(arena, (Config){backend, precision, base.flags}, configs);
        }
    }
    return configs;
}

static bool read_configs(Options *options, const DiffArguments *arguments, DiffOptions *diff) {
    Arena *arena = options->context->arena;
    Config base;
    if (!check_compiler_options(options->context, arguments) ||
        !read_base_config(options, arguments, &base)) {
        return false;
    }
    GArray *configs =
        arguments->matrix
            ? matrix_of(arena, base, !arguments->backend && base.backend != BACKEND_WASM)
            : g_array_append_vals(arena_array(arena, sizeof(Config)), &base, 1);
    for (char **flags = arguments->also; flags && *flags; flags++) {
        Config config = config_with(arena, base, *flags);
        g_array_append_val(configs, config);
    }
    diff->configs = (const Config *)configs->data;
    diff->config_count = configs->len;
    for (size_t i = 0; i < configs->len; i++) {
        if (!flags_check(options->context, diff->configs[i].flags)) {
            return false;
        }
    }
    adopt_import_folders(arena, diff);
    return true;
}

static bool read_numbers(Context *context, const DiffArguments *arguments, DiffOptions *diff) {
    int64_t jobs = g_get_num_processors();
    if (arguments->jobs && !parse_integer(arguments->jobs, 1, MOST_JOBS, &jobs)) {
        return report_usage(context, "--jobs needs a whole number from 1 to %d, not `%s`",
                            MOST_JOBS, arguments->jobs);
    }
    diff->jobs = (int)jobs;
    if (arguments->tolerance && !(parse_double(arguments->tolerance, &diff->request.tolerance_db) &&
                                  isfinite(diff->request.tolerance_db))) {
        return report_usage(context, "--tolerance needs a level in dB, such as -90, not `%s`",
                            arguments->tolerance);
    }
    if (arguments->timeout &&
        !(parse_double(arguments->timeout, &diff->request.timeout) && diff->request.timeout > 0 &&
          diff->request.timeout <= MOST_SECONDS)) {
        return report_usage(context, "--timeout needs seconds above 0 and up to %d, not `%s`",
                            MOST_SECONDS, arguments->timeout);
    }
    return true;
}

static bool read_known(Options *options, const char *path, DiffOptions *diff) {
    diff->known = path ? known_faults_read(options->context, path, options->operands) : NULL;
    return !path || diff->known;
}

DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments) {
    Arena *arena = options->context->arena;
    OtherSide other_side = other_side_of(arguments);
    CompareRequest request = request_against(other_side, &options->settings);
    request.engine = options->engine;
    request.against = other_side == OTHER_COMPILER ? NULL : against_name(arguments);
    request.against_text = arguments->against_expression;
    request.against_process = arguments->against_process;
    request.pairs = (const char *const *)arguments->pairs;
    request.language = options->language;
    request.stimuli = stimulus_is_given(&options->stimulus) ? &options->stimulus : NULL;
    request.stimulus_count = stimulus_is_given(&options->stimulus);
    request.length = options->length;
    request.sample_rates = options->sample_rates;
    request.sample_rate_count = options->sample_rate_count;
    request.from = options->from;
    request.until = options->until;
    DiffOptions diff = {.request = request, .faust = arguments->faust, .worker = "/proc/self/exe"};
    if (diff.request.against && !diff.request.against_text && other_side != OTHER_EXACT) {
        g_ptr_array_add(options->context->files, (char *)diff.request.against);
    }
    bool is_valid = read_configs(options, arguments, &diff) &&
                    read_numbers(options->context, arguments, &diff) &&
                    read_known(options, arguments->known, &diff);
    return is_valid ? ARENA_COPY(arena, diff) : NULL;
}
