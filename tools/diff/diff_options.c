#include "tools/diff/diff_options.h"

#include "semantics/base/number_text.h"

#include <string.h>

enum { DEFAULT_TIMEOUT = 30, MOST_SECONDS = 1000000, MOST_JOBS = 1024 };

// With these the compiler writes elsewhere, or code with another interface than the harness calls.
static const char *const FOREIGN_FLAGS[] = {
    "-lang", "-o",   "-O",   "-a",   "-e",   "-cn",   "-scn", "-ns",  "-os",    "-os0", "-os1",
    "-os2",  "-os3", "-mem", "-sch", "-ocl", "-cuda", "-fx",  "-inj", "-light", "-pn",  NULL};

void diff_arguments_clear(DiffArguments *arguments) {
    g_free(arguments->against);
    g_free(arguments->faust);
    g_free(arguments->backend);
    g_free(arguments->timeout);
    g_free(arguments->jobs);
    g_strfreev(arguments->faust_flags);
    g_strfreev(arguments->also);
}

GOptionEntry *diff_option_entries(DiffArguments *arguments, const GOptionEntry *own) {
    const GOptionEntry shared[] = {
        {"against", 0, 0, G_OPTION_ARG_FILENAME, &arguments->against,
         "The other side: faust (default), faustwasm, a program, or a CSV or audio trace", "WHAT"},
        {"faust", 0, 0, G_OPTION_ARG_FILENAME, &arguments->faust, "The compiler to test", "PATH"},
        {"faust-flags", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->faust_flags,
         "More flags for the compiler", "FLAGS"},
        {"also", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->also,
         "Try one more configuration, with these flags added", "FLAGS"},
        {"backend", 0, 0, G_OPTION_ARG_FILENAME, &arguments->backend,
         "Its back end: c (default), cpp, interp or llvm", "NAME"},
        {"matrix", 0, 0, G_OPTION_ARG_NONE, &arguments->matrix,
         "Try the standard flags, in both precisions, on every back end or that of --backend",
         NULL},
        {"timeout", 0, 0, G_OPTION_ARG_FILENAME, &arguments->timeout,
         "Give up on one compilation or run after this long (default 30)", "SECONDS"},
        {"jobs", 'j', 0, G_OPTION_ARG_FILENAME, &arguments->jobs,
         "Comparisons at a time (default: one for each processor)", "N"},
    };
    GArray *entries = g_array_new(true, true, sizeof(GOptionEntry));
    g_array_append_vals(entries, shared, G_N_ELEMENTS(shared));
    for (; own && own->long_name; own++) {
        g_array_append_vals(entries, own, 1);
    }
    return (GOptionEntry *)g_array_free(entries, false);
}

static bool is_against(const DiffArguments *arguments, const char *compiler) {
    return strcmp(arguments->against ? arguments->against : "faust", compiler) == 0;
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
    return !stray ||
           report_usage(context, "%s does not go with --against %s", stray, arguments->against);
}

static bool read_base_config(Options *options, const DiffArguments *arguments, Config *base) {
    static const char *const BACKENDS[] = {"c", "cpp", "interp", "llvm", NULL};
    Context *context = options->context;
    int backend = arguments->backend
                      ? options_choice(options, "--backend", arguments->backend, BACKENDS)
                  : is_against(arguments, "faustwasm") ? BACKEND_WASM
                                                       : BACKEND_C;
    *base = config_with(context->arena, (Config){backend, options->settings.precision, NULL}, "");
    for (char **flags = arguments->faust_flags; flags && *flags; flags++) {
        *base = config_with(context->arena, *base, *flags);
    }
    return backend >= 0;
}

static bool check_flags(Context *context, const Config *config) {
    for (const char *const *flag = FOREIGN_FLAGS; *flag; flag++) {
        if (config_has_flag(config, *flag)) {
            return report_usage(
                context, "the compiler cannot be given %s: mrsem could not run what it then writes",
                *flag);
        }
    }
    return true;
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
        if (!check_flags(options->context, &diff->configs[i])) {
            return false;
        }
    }
    return true;
}

static bool read_numbers(Context *context, const DiffArguments *arguments, DiffOptions *diff) {
    int64_t jobs = g_get_num_processors();
    if (arguments->jobs && !parse_integer(arguments->jobs, 1, MOST_JOBS, &jobs)) {
        return report_usage(context, "--jobs needs a whole number from 1 to %d, not `%s`",
                            MOST_JOBS, arguments->jobs);
    }
    diff->jobs = (int)jobs;
    if (arguments->timeout && !(parse_double(arguments->timeout, &diff->timeout) &&
                                diff->timeout > 0 && diff->timeout <= MOST_SECONDS)) {
        return report_usage(context, "--timeout needs seconds above 0 and up to %d, not `%s`",
                            MOST_SECONDS, arguments->timeout);
    }
    return true;
}

static bool is_given(const StimulusSpec *spec) {
    return (spec->inputs && *spec->inputs) || (spec->settings && *spec->settings) ||
           spec->press > 0;
}

static const char *copy_of(Arena *arena, const char *text) {
    return text ? arena_strdup(arena, text) : NULL;
}

DiffOptions *diff_options_new(Options *options, const DiffArguments *arguments) {
    Arena *arena = options->context->arena;
    bool is_compiler = is_against(arguments, "faust") || is_against(arguments, "faustwasm");
    DiffOptions diff = {.settings = options->settings,
                        .engine = options->engine,
                        .against = is_compiler ? NULL : copy_of(arena, arguments->against),
                        .faust = copy_of(arena, arguments->faust),
                        .stimuli = is_given(&options->stimulus) ? &options->stimulus : NULL,
                        .stimulus_count = is_given(&options->stimulus),
                        .ticks = options->ticks,
                        .from = options->from,
                        .until = options->until,
                        .timeout = DEFAULT_TIMEOUT,
                        .worker = "/proc/self/exe"};
    bool is_valid =
        read_configs(options, arguments, &diff) && read_numbers(options->context, arguments, &diff);
    return is_valid ? arena_copy(arena, &diff, sizeof diff) : NULL;
}
