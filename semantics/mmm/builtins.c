#include "semantics/mmm/builtins.h"

#include <string.h>

struct Builtin {
    const char *name;
    Op op;
    TermKind kind;
};

#define PRIMITIVE(name, op)                                                                        \
    { name, OP_##op, TERM_PRIMITIVE }

static const Builtin BUILTINS[] = {
    PRIMITIVE("sin", SIN),        PRIMITIVE("cos", COS),           PRIMITIVE("tan", TAN),
    PRIMITIVE("asin", ASIN),      PRIMITIVE("acos", ACOS),         PRIMITIVE("atan", ATAN),
    PRIMITIVE("atan2", ATAN2),    PRIMITIVE("sinh", SINH),         PRIMITIVE("cosh", COSH),
    PRIMITIVE("tanh", TANH),      PRIMITIVE("exp", EXP),           PRIMITIVE("log", LOG),
    PRIMITIVE("sqrt", SQRT),      PRIMITIVE("abs", ABS),           PRIMITIVE("pow", POW),
    PRIMITIVE("min", MIN),        PRIMITIVE("max", MAX),           PRIMITIVE("floor", FLOOR),
    PRIMITIVE("ceil", CEIL),      PRIMITIVE("round", ROUND),       PRIMITIVE("neg", NEG),
    PRIMITIVE("add", ADD),        PRIMITIVE("sub", SUB),           PRIMITIVE("mult", MUL),
    PRIMITIVE("div", DIV),        PRIMITIVE("modulo", MOD),        {"not", OP_COUNT, TERM_IF},
    {"mem", OP_COUNT, TERM_MEM},  {"delay", OP_COUNT, TERM_DELAY}, {"lift_f", OP_COUNT, TERM_LIFT},
    {"lift", OP_COUNT, TERM_LIFT}};

static const struct {
    const char *features;
    const char *const names[16];
} FOREIGN[] = {
    {"plugins",
     {"Probe", "ProbeValue", "Slider", "Control", "make_probe", "set_midi_port",
      "bind_midi_note_mono", "midi_note_mono", "gen_sampler_mono", "Sampler_mono", "probe",
      "probeln", "print", "println"}},
    {"calls through the scheduler", {"_mimium_schedule_at"}},
    {"arrays", {"length_array", "split_head", "split_tail", "prepend", "lift_arrayf"}},
    {"included files", {"include"}},
};

const Builtin *mmm_builtin_named(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(BUILTINS); i++) {
        if (strcmp(BUILTINS[i].name, name) == 0) {
            return &BUILTINS[i];
        }
    }
    return NULL;
}

uint32_t mmm_builtin_arity(const Builtin *builtin) {
    return builtin->kind == TERM_PRIMITIVE ? operator_of(builtin->op)->arity
           : builtin->kind == TERM_DELAY   ? 3
                                           : 1;
}

// not(x) is (x > 0) == 0.
static Term *negation(Forest *forest, Span span, Term *x) {
    Term *operands[] = {mmm_truth(forest, x), mmm_number(forest, span, 0)};
    return mmm_primitive(forest, span, OP_EQ, operands);
}

Term *mmm_builtin_call(Forest *forest, const Builtin *builtin, Span span, Term *const *arguments) {
    switch (builtin->kind) {
    case TERM_PRIMITIVE: return mmm_primitive(forest, span, builtin->op, arguments);
    case TERM_IF: return negation(forest, span, arguments[0]);
    default: return mmm_term(forest, builtin->kind, span, mmm_builtin_arity(builtin), arguments);
    }
}

void mmm_offer_builtins(Suggestion *suggestion) {
    for (size_t i = 0; i < G_N_ELEMENTS(BUILTINS); i++) {
        suggestion_offer(suggestion, BUILTINS[i].name);
    }
}

const char *mmm_foreign_features(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(FOREIGN); i++) {
        if (g_strv_contains(FOREIGN[i].names, name)) {
            return FOREIGN[i].features;
        }
    }
    return NULL;
}
