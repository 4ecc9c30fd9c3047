#include "tools/diff/sides/toolchain.h"

#include "semantics/base/text_file.h"
#include "semantics/faust/parse/search_path.h"
#include "tools/diff/faust_flags.h"
#include "tools/diff/sides/embedded.h"
#include "tools/diff/sides/installation.h"
#include "tools/diff/sides/offer.h"
#include "tools/diff/sides/worker.h"
#include "tools/io/foreign_code.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// What a shell, or a wrapper script, says of a command that it cannot run.
enum { STATUS_NOT_EXECUTABLE = 126, STATUS_NOT_FOUND = 127 };

// No optimisation, which is also the quickest; integers wrap, and no product is fused with a sum.
// Even so, GCC 12 turns 8 * abs(x) into abs(8 * x), unless abs is an ordinary function.
static const char *const C_FLAGS[] = {
    "-O0",     "-fwrapv", "-ffp-contract=off", "-fno-builtin-abs", "-w", "-pipe", "-fPIC",
    "-shared", NULL};

typedef struct {
    const Site *site;
    const DiffOptions *options;
    const Config *config;
    const FaustText *program;
    const char *file; // the compiler's copy of the program
    Dialect *dialect;
} Build;

static void add(GPtrArray *words, const char *word) {
    g_ptr_array_add(words, (char *)word);
}

static void add_all(GPtrArray *words, const char *const *more) {
    for (; more && *more; more++) {
        add(words, *more);
    }
}

#define ADD(words, ...) add_all(words, (const char *const[]){__VA_ARGS__, NULL})

static const char *const *finished(GPtrArray *words) {
    add(words, NULL);
    return (const char *const *)words->pdata;
}

static const char *in_folder(const Build *build, const char *name) {
    return arena_printf(build->site->arena, "%s/%s", build->site->folder, name);
}

static bool put_file(const Build *build, const char *name, const char *text) {
    g_autoptr(GError) error = NULL;
    unlink(in_folder(build, name));
    return g_file_set_contents_full(in_folder(build, name), text, -1, G_FILE_SET_CONTENTS_NONE,
                                    S_IRUSR | S_IWUSR, &error) ||
           report_usage(build->site->context, "cannot write a temporary file: %s", error->message);
}

static GPtrArray *folders_of(const Build *build) {
    GPtrArray *folders = faust_search_path(build->site->arena, &build->options->request.settings,
                                           build->program->path);
    // Run in the program's folder, it would also look beside each library that it had read.
    for (guint i = 0; build->program->files && i < build->program->files->len; i++) {
        char *folder = arena_own(build->site->arena,
                                 g_path_get_dirname(build->program->files->pdata[i]), g_free);
        if (!g_ptr_array_find_with_equal_func(folders, folder, g_str_equal, NULL)) {
            g_ptr_array_add(folders, folder);
        }
    }
    return folders;
}

// The compiler must read the same libraries as the reference. It searches the last -I first.
static void add_faust_flags(const Build *build, GPtrArray *words) {
    const GPtrArray *folders = folders_of(build);
    add(words, precision_flag(build->config->precision));
    for (size_t i = folders->len; i-- > 0;) {
        if (g_file_test(folders->pdata[i], G_FILE_TEST_IS_DIR)) {
            ADD(words, "-I", absolute_path(build->site->arena, folders->pdata[i]));
        }
    }
    if (strcmp(build->program->process, "process") != 0) {
        ADD(words, "-pn", build->program->process);
    }
    const char *const *flags = build->config->flags;
    for (Flag flag; flags_next(&flags, &flag);) {
        bool is_path = flag.option && flag.option->argument == ARGUMENT_PATH;
        if (!flag.option || flag.option->treatment != FLAG_TAKEN) {
            ADD(words, flag.word,
                is_path ? absolute_path(build->site->arena, flag.argument) : flag.argument);
        }
    }
}

Failure compiler_setback(const Site *site, Ending ending, const char *who, bool refuses) {
    bool has_asserted = strstr(ending.log, "ASSERT") != NULL;
    if (!ending.timed_out && !ending.signal && refuses && !has_asserted) {
        return (Failure){VERDICT_COMPILER_REJECTS,
                         *ending.log ? ending.log : ending_text(site, ending, who)};
    }
    return (Failure){ending.timed_out ? VERDICT_TIMEOUT : VERDICT_COMPILER_CRASH,
                     ending_text(site, ending, who)};
}

static Failure run_faust(const Build *build, const char *file, const char *output) {
    const Site *site = build->site;
    const char *faust = find_faust(site, build->options);
    GPtrArray *words = arena_pointers(site->arena);
    add(words, faust);
    if (!build->dialect->is_old_cpp) {
        ADD(words, "-lang", backend_name(build->config->backend));
    }
    // Its own time limit must not come before ours.
    ADD(words, "-t", arena_printf(site->arena, "%.0f", ceil(site->timeout) + 1));
    add_faust_flags(build, words);
    ADD(words, file, "-o", output);
    Ending ending;
    unlink(output);
    if (!faust || !child_run(site, finished(words), &ending)) {
        return MISUSE;
    }
    if (ending.status == STATUS_NOT_EXECUTABLE || ending.status == STATUS_NOT_FOUND) {
        report_usage(site->context, "cannot run %s: %s", faust, ending.log);
        return MISUSE;
    }
    if (!ending_is_success(ending)) {
        return compiler_setback(site, ending, "the compiler", true);
    }
    return access(output, F_OK) == 0
               ? NO_FAILURE
               : (Failure){VERDICT_COMPILER_CRASH, "the compiler wrote no code"};
}

// A compiler that does not know -lang is from before it had a choice of back ends.
static Failure generate(const Build *build, const char *output) {
    Failure failure = run_faust(build, build->file, output);
    if (failure.verdict == VERDICT_COMPILER_REJECTS && strstr(failure.message, "\"-lang\"") &&
        backend_writes_code(build->config->backend)) {
        build->dialect->is_old_cpp = true;
        failure = run_faust(build, build->file, output);
    }
    return failure;
}

static bool is_in_cpp(const Build *build) {
    return build->config->backend != BACKEND_C || build->dialect->is_old_cpp;
}

// The words of CC or CXX, the first one found on the path; NULL after reporting an error.
static GPtrArray *c_compiler(const Build *build) {
    bool is_cpp = is_in_cpp(build);
    char **parts =
        arena_own(build->site->arena, c_compiler_words(is_cpp), (GDestroyNotify)g_strfreev);
    GPtrArray *words = arena_pointers(build->site->arena);
    add(words,
        find_tool(build->site, parts[0],
                  is_cpp ? "install a C++ compiler (Debian: apt install g++), or name one in CXX"
                         : "install a C compiler (Debian: apt install gcc), or name one in CC"));
    add_all(words, (const char *const *)parts + 1);
    return words->pdata[0] ? words : NULL;
}

static bool run_c_compiler(const Build *build, const char *text, const char *library,
                           Ending *ending) {
    const Config *config = build->config;
    const char *harness = is_in_cpp(build) ? "harness.cpp" : "harness.c";
    GPtrArray *words = c_compiler(build);
    if (!words || !put_file(build, "glue.h", embedded_glue) || !put_file(build, harness, text)) {
        return false;
    }
    add_all(words, C_FLAGS);
    const GPtrArray *folders =
        build->options->request.settings.load_foreign ? folders_of(build) : NULL;
    for (guint i = 0; folders && i < folders->len; i++) {
        ADD(words, "-idirafter", absolute_path(build->site->arena, folders->pdata[i]));
    }
    if (build->dialect->has_rates) {
        add(words, "-DMRSEM_RATES");
    }
    if (config_has_flag(config, "-omp")) {
        add(words, "-fopenmp");
    }
    ADD(words, config->precision == PRECISION_SINGLE ? "-DFAUSTFLOAT=float" : "-DFAUSTFLOAT=double",
        harness, "-o", library, "-lm");
    return child_run(build->site, finished(words), ending);
}

// A C compiler that fails on a trivial file as well is at fault itself.
static Failure compile_generated(const Build *build, const char *library) {
    const Site *site = build->site;
    Ending ending;
    Ending trivial;
    bool is_cpp = is_in_cpp(build);
    if (!run_c_compiler(build, is_cpp ? embedded_cpp_harness : embedded_c_harness, library,
                        &ending)) {
        return MISUSE;
    }
    if (ending_is_success(ending) || ending.timed_out) {
        return ending.timed_out ? compiler_setback(site, ending, "the C compiler", false)
                                : NO_FAILURE;
    }
    if (run_c_compiler(build, "#include <math.h>\n", library, &trivial) &&
        !ending_is_success(trivial)) {
        report_usage(site->context, "the C compiler fails even on a trivial file%s%.*s",
                     *trivial.log ? ": " : "", (int)strcspn(trivial.log, "\n"), trivial.log);
    }
    return (Failure){
        VERDICT_COMPILER_CRASH,
        arena_printf(site->arena, "the generated code does not compile\n%s", ending.log)};
}

static Failure copy_code(const Build *build, const char *path) {
    const Source *code = source_read(build->site->context, path);
    return code && put_file(build, "generated", code->text) ? NO_FAILURE : MISUSE;
}

static Failure build_generated(const Build *build, GPtrArray *command) {
    const char *library = in_folder(build, "generated.so");
    add(command, library);
    const char *code =
        build->options->request.other_side == OTHER_CODE ? build->options->request.against : NULL;
    Failure failure =
        code ? copy_code(build, code) : generate(build, in_folder(build, "generated"));
    g_autofree char *text = NULL;
    if (!failure.verdict && g_file_get_contents(in_folder(build, "generated"), &text, NULL, NULL)) {
        build->dialect->is_old_cpp |=
            build->config->backend == BACKEND_C && strstr(text, "\nclass mydsp");
        build->dialect->has_rates = strstr(text, "virtual int getOutputRate(") != NULL;
    }
    return failure.verdict ? failure : compile_generated(build, library);
}

// A compiler named by --faust makes the code itself, and libfaust only runs it.
static Failure build_for_libfaust(const Build *build, GPtrArray *command) {
    add(command, find_libfaust(build->site, build->options));
    if (build->options->faust) {
        const char *code = in_folder(
            build, build->config->backend == BACKEND_INTERP ? "generated.fbc" : "generated.bc");
        add(command, code);
        return generate(build, code);
    }
    add(command, build->file);
    add_faust_flags(build, command);
    return NO_FAILURE;
}

static Failure build_for_node(const Build *build, GPtrArray *command) {
    const char *package = find_faustwasm(build->site);
    const char *node = find_tool(build->site, "node",
                                 "faustwasm needs Node 18 or later (Debian: apt install nodejs)");
    if (!package || !node || !put_file(build, "worker.cjs", embedded_faustwasm)) {
        return MISUSE;
    }
    ADD(command, node, "worker.cjs", package, precision_flag(build->config->precision),
        build->file);
    add_faust_flags(build, command);
    return NO_FAILURE;
}

static Failure build_command(const Build *build, GPtrArray *command) {
    Backend backend = build->config->backend;
    if (backend == BACKEND_WASM) {
        return build_for_node(build, command);
    }
    ADD(command, absolute_path(build->site->arena, build->options->worker), "diff", WORKER_OPTION,
        backend_name(backend), precision_flag(build->config->precision));
    return backend_writes_code(backend) ? build_generated(build, command)
                                        : build_for_libfaust(build, command);
}

// The compiler gets the text as the reference decoded it, under the same name.
static bool put_program(Build *build) {
    g_autofree char *base = g_path_get_basename(build->program->path);
    const char *name = g_str_has_suffix(base, ".dsp") ? base : "program.dsp";
    build->file = in_folder(build, name);
    return put_file(build, name, build->program->text);
}

// libfaust and faustwasm ignore an option that they do not know, and would seem to pass under it.
// `faust` says whether its library knows them.
static Failure check_options_are_heeded(const Site *site, const DiffOptions *options,
                                        const Config *config) {
    if (config->backend == BACKEND_WASM) {
        const char *word =
            config_has_flag(config, "-cm") ? "-cm" : flags_first_unlisted(config->flags);
        return word ? (Failure){VERDICT_UNSUPPORTED,
                                arena_printf(site->arena,
                                             "mrsem cannot tell whether faustwasm heeds %s", word)}
                    : NO_FAILURE;
    }
    if (backend_writes_code(config->backend) || options->faust || !config->flags ||
        !*config->flags) {
        return NO_FAILURE;
    }
    return toolchain_attempt(site, options, config, &WIRE_PROGRAM);
}

Failure toolchain_build(const Site *site, const DiffOptions *options, const Config *config,
                        const FaustText *program, const char *const **command, Dialect *dialect) {
    Build build = {site, options, config, program, NULL, dialect};
    GPtrArray *words = arena_pointers(site->arena);
    Failure failure = check_options_are_heeded(site, options, config);
    if (!failure.verdict) {
        failure = put_program(&build) ? build_command(&build, words) : MISUSE;
    }
    *command = finished(words);
    return failure;
}

Failure toolchain_attempt(const Site *site, const DiffOptions *options, const Config *config,
                          const FaustText *program) {
    Build build = {site, options, config, program, NULL, &(Dialect){0}};
    return put_program(&build) ? generate(&build, in_folder(&build, "generated")) : MISUSE;
}

Failure toolchain_generate(const Site *site, const DiffOptions *options, const Config *config,
                           const FaustText *program, const char **code) {
    Failure failure = unless_not_offered(toolchain_attempt(site, options, config, program),
                                         toolchain_attempt, site, options, config, program);
    const char *path = arena_printf(site->arena, "%s/generated", site->folder);
    const Source *source = failure.verdict ? NULL : source_read(site->context, path);
    *code = source ? source->text : NULL;
    return source || failure.verdict ? failure : MISUSE;
}

bool toolchain_accepts(const Site *site, const DiffOptions *options, const Config *config,
                       const char *text) {
    Config in_c = *config;
    in_c.backend = backend_writes_code(config->backend) ? config->backend : BACKEND_CPP;
    return config->backend != BACKEND_WASM &&
           !toolchain_attempt(site, options, &in_c,
                              &(FaustText){"probe.dsp", text, "process", NULL})
                .verdict;
}
