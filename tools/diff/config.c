#include "tools/diff/config.h"

#include "semantics/base/words.h"
#include "tools/diff/faust_flags.h"

#define ON(backend) (1U << BACKEND_##backend)
#define NATIVE (ON(C) | ON(CPP) | ON(INTERP) | ON(LLVM))

// The back ends left out of a row refuse its flags.
static const struct {
    const char *flags;
    unsigned backends;
} VARIATIONS[] = {
    {"", NATIVE | ON(OCPP) | ON(WASM)},
    {"-mcd 0", NATIVE | ON(OCPP) | ON(WASM)},
    {"-dlt 0", NATIVE | ON(WASM)},
    {"-vec", ON(OCPP) | ON(C) | ON(CPP) | ON(LLVM)},
    {"-vec -lv 1", NATIVE},
    {"-vec -vs 4", ON(C) | ON(CPP) | ON(LLVM)},
    {"-vec -lv 1 -vs 100", NATIVE},
    {"-omp", ON(C) | ON(CPP)},
};

const char *backend_name(Backend backend) {
    static const char *const NAMES[] = {"c", "cpp", "interp", "llvm", "ocpp", "faustwasm"};
    return NAMES[backend];
}

const char *precision_flag(Precision precision) {
    return precision == PRECISION_SINGLE ? "-single" : "-double";
}

Config config_with(Arena *arena, Config base, const char *flags) {
    GPtrArray *all = arena_pointers(arena);
    words_add_all(all, base.flags);
    g_auto(GStrv) words = NULL;
    if (!g_shell_parse_argv(flags, NULL, &words, NULL)) {
        words = g_strsplit_set(flags, " \t\n", -1);
    }
    for (char **word = words; *word; word++) {
        if (faust_option(*word) == faust_option("-single")) {
            base.precision = PRECISION_SINGLE;
        } else if (faust_option(*word) == faust_option("-double")) {
            base.precision = PRECISION_DOUBLE;
        } else if (**word) {
            g_ptr_array_add(all, arena_strdup(arena, *word));
        }
    }
    base.flags = words_finish(all);
    return base;
}

bool config_has_flag(const Config *config, const char *flag) {
    return flags_have(config->flags, flag);
}

const char *config_text(Arena *arena, const Config *config) {
    const char *text = arena_printf(arena, "%s %s", backend_name(config->backend),
                                    precision_flag(config->precision));
    for (const char *const *flag = config->flags; flag && *flag; flag++) {
        text = arena_printf(arena, "%s %s", text, *flag);
    }
    return text;
}

void config_variations(Arena *arena, Config base, GArray *configs) {
    for (size_t i = 0; i < G_N_ELEMENTS(VARIATIONS); i++) {
        if (VARIATIONS[i].backends & 1U << base.backend) {
            Config config = config_with(arena, base, VARIATIONS[i].flags);
            g_array_append_val(configs, config);
        }
    }
}
