#include "tools/diff/faust_flags.h"

#include "semantics/base/number_text.h"

enum { DEFAULT_VECTOR_SIZE = 32 };

static const char ELSEWHERE[] = "mrsem chooses where the code is written";
static const char NO_CODE[] = "it then writes no code that mrsem could run";
static const char WRAPPED[] = "mrsem runs the program's code in a harness of its own";
static const char RENAMED[] = "mrsem's harness needs the usual names of the classes";
static const char INTERFACE[] = "the code then has another interface than mrsem's harness calls";
static const char RUNTIME[] = "the code then needs a library that mrsem's harness lacks";
static const char NUMBERS[] = "mrsem compares code in single and double precision only";

static const FaustOption OPTIONS[] = {
    // Choices of code.
    {"-scal", "--scalar", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-vec", "--vectorize", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-vs", "--vec-size", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-dfs", "--deep-first-scheduling", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-g", "--group-tasks", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-fun", "--fun-tasks", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-pl", "--par-loop", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-mcd", "--max-copy-delay", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-mdd", "--max-dense-delay", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-mdy", "--min-density", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-dlt", "--delay-line-threshold", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-exp10", "--generate-exp10", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-mapp", "--math-approximation", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-rui", "--range-ui", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-fp", "--full-parentheses", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-clang", "--clang", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-nvi", "--no-virtual", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-uim", "--user-interface-macros", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-wi", "--widening-iterations", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-ni", "--narrowing-iterations", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-L", "--library", ARGUMENT_PATH, FLAG_HARMLESS, NULL},

    // Warnings, traces and drawings. The files go to a temporary folder.
    {"-me", "--math-exceptions", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-cir", "--check-integer-range", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-wall", "--warning-all", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-d", "--details", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-time", "--compilation-time", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-flist", "--file-list", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-tg", "--task-graph", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-sg", "--signal-graph", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-rg", "--retiming-graph", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-xml", NULL, ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-json", NULL, ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-ps", "--postscript", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-svg", "--svg", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-sd", "--simplify-diagrams", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-drf", "--draw-route-frame", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-f", "--fold", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-fc", "--fold-complexity", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-mns", "--max-name-size", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-sn", "--simple-names", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-blur", "--shadow-blur", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-sc", "--scaled-svg", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-mdoc", "--mathdoc", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-mdlang", "--mathdoc-lang", ARGUMENT_WORD, FLAG_HARMLESS, NULL},
    {"-stripmdoc", "--strip-mdoc-tags", ARGUMENT_NONE, FLAG_HARMLESS, NULL},

    // These serve only what is refused below.
    {"-i", "--inline-architecture-files", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-A", "--architecture-dir", ARGUMENT_PATH, FLAG_HARMLESS, NULL},
    {"-fx-size", "--fixed-point-size", ARGUMENT_INTEGER, FLAG_HARMLESS, NULL},
    {"-fpga-mem", "--fpga-mem", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-fpga-mem-th", "--fpga-mem-th", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-noreprc", "--no-reprc", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-rnt", "--rust-no-faustdsp-trait", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-rnlm", "--rust-no-libm", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-vhdl-trace", "--vhdl-trace", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-vhdl-float", "--vhdl-float", ARGUMENT_NONE, FLAG_HARMLESS, NULL},
    {"-vhdl-type", "--vhdl-type", ARGUMENT_COUNT, FLAG_HARMLESS, NULL},
    {"-vhdl-msb", "--vhdl-msb", ARGUMENT_INTEGER, FLAG_HARMLESS, NULL},
    {"-vhdl-lsb", "--vhdl-lsb", ARGUMENT_INTEGER, FLAG_HARMLESS, NULL},
    {"-vhdl-components", "--vhdl-components", ARGUMENT_PATH, FLAG_HARMLESS, NULL},

    {"-lcc", "--local-causality-check", ARGUMENT_NONE, FLAG_STRICT, NULL},

    // The harness prefills or shares the buffers, links OpenMP, and gives -lv 2 whole vectors.
    {"-inpl", "--in-place", ARGUMENT_NONE, FLAG_HANDLED, NULL},
    {"-cm", "--compute-mix", ARGUMENT_NONE, FLAG_HANDLED, NULL},
    {"-omp", "--openmp", ARGUMENT_NONE, FLAG_HANDLED, NULL},
    {"-lv", "--loop-variant", ARGUMENT_COUNT, FLAG_HANDLED, NULL},

    // These change what some programs compute.
    {"-es", "--enable-semantics", ARGUMENT_COUNT, FLAG_HANDLED, NULL},
    {"-fui", "--freeze-ui", ARGUMENT_NONE, FLAG_HANDLED, NULL},
    {"-ct", "--check-table", ARGUMENT_COUNT, FLAG_HANDLED, NULL},
    {"-ftz", "--flush-to-zero", ARGUMENT_COUNT, FLAG_HANDLED, NULL},
    {"-sts", "--strict-select", ARGUMENT_NONE, FLAG_HANDLED, NULL},

    // The first three apply to both sides. --timeout stands in for the last.
    {"-single", "--single-precision-floats", ARGUMENT_NONE, FLAG_TAKEN, NULL},
    {"-double", "--double-precision-floats", ARGUMENT_NONE, FLAG_TAKEN, NULL},
    {"-I", "--import-dir", ARGUMENT_PATH, FLAG_TAKEN, NULL},
    {"-t", "--timeout", ARGUMENT_COUNT, FLAG_TAKEN, NULL},

    {"-lang", "--language", ARGUMENT_WORD, FLAG_REFUSED, "--backend names the back end"},
    {"-pn", "--process-name", ARGUMENT_WORD, FLAG_REFUSED,
     "--process names the definition, for both sides"},
    {"-o", NULL, ARGUMENT_PATH, FLAG_REFUSED, ELSEWHERE},
    {"-O", "--output-dir", ARGUMENT_PATH, FLAG_REFUSED, ELSEWHERE},
    {"-e", "--export-dsp", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-norm", "--normalized-form", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-norm1", "--normalized-form1", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-vhdl", "--vhdl", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-h", "--help", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-v", "--version", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-libdir", "--libdir", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-includedir", "--includedir", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-archdir", "--archdir", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-dspdir", "--dspdir", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-pathslist", "--pathslist", ARGUMENT_NONE, FLAG_REFUSED, NO_CODE},
    {"-a", NULL, ARGUMENT_PATH, FLAG_REFUSED, WRAPPED},
    {"-inj", "--inject", ARGUMENT_PATH, FLAG_REFUSED, WRAPPED},
    {"-cn", "--class-name", ARGUMENT_WORD, FLAG_REFUSED, RENAMED},
    {"-scn", "--super-class-name", ARGUMENT_WORD, FLAG_REFUSED, RENAMED},
    {"-ns", "--namespace", ARGUMENT_WORD, FLAG_REFUSED, RENAMED},
    {"-light", "--light-mode", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-os", "--one-sample", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-os0", "--one-sample0", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-os1", "--one-sample1", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-os2", "--one-sample2", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-os3", "--one-sample3", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-ec", "--external-control", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-it", "--inline-table", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-mem", "--memory-manager", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-mem0", "--memory-manager0", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-mem1", "--memory-manager1", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-mem2", "--memory-manager2", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-mem3", "--memory-manager3", ARGUMENT_NONE, FLAG_REFUSED, INTERFACE},
    {"-sch", "--scheduler", ARGUMENT_NONE, FLAG_REFUSED, RUNTIME},
    {"-ocl", "--opencl", ARGUMENT_NONE, FLAG_REFUSED, RUNTIME},
    {"-cuda", "--cuda", ARGUMENT_NONE, FLAG_REFUSED, RUNTIME},
    {"-fm", "--fast-math", ARGUMENT_WORD, FLAG_REFUSED, RUNTIME},
    {"-quad", "--quad-precision-floats", ARGUMENT_NONE, FLAG_REFUSED, NUMBERS},
    {"-fx", "--fixed-point", ARGUMENT_NONE, FLAG_REFUSED, NUMBERS},
};

const FaustOption *faust_option(const char *word) {
    for (size_t i = 0; i < G_N_ELEMENTS(OPTIONS); i++) {
        if (g_str_equal(word, OPTIONS[i].name) || g_strcmp0(word, OPTIONS[i].long_name) == 0) {
            return &OPTIONS[i];
        }
    }
    return NULL;
}

// An option that is not listed may have an argument too.
bool flags_next(const char *const **words, Flag *flag) {
    const char *const *next = *words;
    if (!next || !*next) {
        return false;
    }
    *flag = (Flag){next[0], faust_option(next[0]), NULL};
    if (next[1] && (flag->option ? flag->option->argument != ARGUMENT_NONE : *next[1] != '-')) {
        flag->argument = next[1];
    }
    *words = next + (flag->argument ? 2 : 1);
    return true;
}

// What the option needs, if it has not been given that; otherwise NULL.
static const char *missing_argument(Flag flag) {
    FlagArgument kind = flag.option->argument;
    int64_t number = 0;
    if (kind == ARGUMENT_COUNT || kind == ARGUMENT_INTEGER) {
        int64_t least = kind == ARGUMENT_COUNT ? 0 : INT32_MIN;
        return flag.argument && parse_integer(flag.argument, least, INT32_MAX, &number) ? NULL
               : least ? "a whole number"
                       : "a whole number from 0 up";
    }
    bool is_given = flag.argument && !faust_option(flag.argument);
    return kind == ARGUMENT_NONE || is_given ? NULL : kind == ARGUMENT_PATH ? "a path" : "a name";
}

bool flags_check(Context *context, const char *const *words) {
    for (Flag flag; flags_next(&words, &flag);) {
        const char *reason = *flag.word != '-'
                                 ? "that is no option, so it would be read as a program"
                             : flag.option ? flag.option->reason
                                           : NULL;
        if (reason) {
            return report_usage(context, "the compiler cannot be given %s: %s", flag.word, reason);
        }
        const char *missing = flag.option ? missing_argument(flag) : NULL;
        if (missing) {
            return report_usage(context, "the compiler's option %s needs %s after it", flag.word,
                                missing);
        }
    }
    return true;
}

static Flag last_named(const char *const *words, const char *name) {
    Flag last = {0};
    for (Flag flag; flags_next(&words, &flag);) {
        last = g_str_equal(flag.option ? flag.option->name : flag.word, name) ? flag : last;
    }
    return last;
}

const char *flags_first_unlisted(const char *const *words) {
    for (Flag flag; flags_next(&words, &flag);) {
        if (!flag.option) {
            return flag.word;
        }
    }
    return NULL;
}

bool flags_have(const char *const *words, const char *name) {
    return last_named(words, name).word != NULL;
}

int64_t flags_number(const char *const *words, const char *name, int64_t otherwise) {
    const char *argument = last_named(words, name).argument;
    int64_t number = 0;
    return argument && parse_integer(argument, INT32_MIN, INT32_MAX, &number) ? number : otherwise;
}

int64_t flags_vector_size(const char *const *words) {
    return flags_have(words, "-vec") || flags_have(words, "-omp")
               ? flags_number(words, "-vs", DEFAULT_VECTOR_SIZE)
               : 0;
}
