#include "tools/fuzz/generating/grammar.h"

// Blocks define these names again, so a block that covers too much or too little changes a value.
const char GRAMMAR_DEFINITIONS[] = "a = 2; b = 3; c = 5;";
static const char *const NAMES[] = {"a", "b", "c"};

enum { NAME_COUNT = G_N_ELEMENTS(NAMES), MOST_WIRES = 2, MOST_DEPTH = 4 };

typedef enum {
    LEVEL_SPLIT,
    LEVEL_SEQUENCE,
    LEVEL_PARALLEL,
    LEVEL_RECURSION,
    LEVEL_COMPARISON,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_POWER,
    LEVEL_DELAY,
    LEVEL_PRIME,
    LEVEL_PRIMARY,
} Level;

typedef struct {
    const char *text;
    Level level;
    bool needs_count; // on its right: a small positive constant
} Sign;

// clang-format off
static const Sign INFIX[] = {
    {"+", LEVEL_SUM, false},         {"-", LEVEL_SUM, false},         {"|", LEVEL_SUM, false},
    {"*", LEVEL_PRODUCT, false},     {"/", LEVEL_PRODUCT, true},      {"%", LEVEL_PRODUCT, true},
    {"&", LEVEL_PRODUCT, false},     {"xor", LEVEL_PRODUCT, false},   {"<<", LEVEL_PRODUCT, true},
    {">>", LEVEL_PRODUCT, true},     {"<", LEVEL_COMPARISON, false},  {"<=", LEVEL_COMPARISON, false},
    {">", LEVEL_COMPARISON, false},  {">=", LEVEL_COMPARISON, false}, {"==", LEVEL_COMPARISON, false},
    {"!=", LEVEL_COMPARISON, false}, {"^", LEVEL_POWER, true},        {"@", LEVEL_DELAY, true},
};
// clang-format on

// An expression, and what it has outside any brackets.
typedef struct {
    Spelling spelling;
    Level level; // of its loosest operator after the last block
    bool has_block, has_comma;
} Phrase;

// What is wanted of a phrase.
typedef struct {
    Arena *arena;
    Choices *choices;
    int depth;
    int names; // it may use this many: a definition uses only the names before its own
    int inputs, outputs;
} Slot;

static Phrase diagram(Slot slot);

static Phrase part(Slot slot, int inputs, int outputs) {
    slot.depth--;
    slot.inputs = inputs;
    slot.outputs = outputs;
    return diagram(slot);
}

static Phrase definition_of(Slot slot, int name) {
    slot.names = MIN(slot.names, name);
    slot.depth--;
    return part(slot, 0, 1);
}

static Phrase word(const char *text) {
    return (Phrase){{text, text}, LEVEL_PRIMARY, false, false};
}

static Phrase enclosed_if(Arena *arena, bool is_needed, Phrase phrase) {
    if (!is_needed) {
        return phrase;
    }
    return (Phrase){.spelling = {arena_printf(arena, "(%s)", phrase.spelling.sparse),
                                 phrase.spelling.bracketed},
                    .level = LEVEL_PRIMARY};
}

static Phrase argument(Arena *arena, Phrase phrase) {
    return enclosed_if(arena, phrase.has_block || phrase.has_comma, phrase);
}

// `pattern` with a part for each `$`.
static Phrase filled(Arena *arena, const char *pattern, const Phrase *parts) {
    GString *sparse = arena_string(arena);
    GString *bracketed = arena_string(arena);
    for (; *pattern; pattern++) {
        if (*pattern == '$') {
            g_string_append(sparse, parts->spelling.sparse);
            g_string_append_printf(bracketed, "(%s)", parts->spelling.bracketed);
            parts++;
        } else {
            g_string_append_c(sparse, *pattern);
            g_string_append_c(bracketed, *pattern);
        }
    }
    return (Phrase){.spelling = {sparse->str, bracketed->str}, .level = LEVEL_PRIMARY};
}

// A block takes in all that is on its left, and only a composition may follow it.
static Phrase joined(Arena *arena, Phrase left, const char *sign, Level level, Phrase right) {
    bool groups_right = level < LEVEL_RECURSION;
    bool is_infix = level > LEVEL_RECURSION;
    left =
        enclosed_if(arena, left.level < level + groups_right || (left.has_block && is_infix), left);
    right = enclosed_if(arena, right.level < level + !groups_right || right.has_block, right);
    const char *pattern = arena_printf(arena, "$ %s $", sign);
    return (Phrase){filled(arena, pattern, (Phrase[]){left, right}).spelling, level, left.has_block,
                    left.has_comma || right.has_comma || level == LEVEL_PARALLEL};
}

static Phrase primed(Arena *arena, Phrase operand) {
    operand = enclosed_if(arena, operand.level < LEVEL_PRIME || operand.has_block, operand);
    return (Phrase){.spelling = filled(arena, "$'", &operand).spelling, .level = LEVEL_PRIME};
}

static Phrase leaf(Slot slot) {
    static const char *const NUMBERS[] = {"1", "7", "4", "-3", "+6", "11", "2.", ".5", "1e1", "3f"};
    static const char *const UNARY[] = {"_", "*(3)", "-(1)", "mem", "abs"};
    static const char *const BINARY[] = {"-", "+", "*", "max"};
    if (slot.inputs) {
        return word(slot.inputs == 1 ? CHOOSE_FROM(slot.choices, UNARY)
                                     : CHOOSE_FROM(slot.choices, BINARY));
    }
    if (!slot.names || choose_chance(slot.choices, 40)) {
        return word(CHOOSE_FROM(slot.choices, NUMBERS));
    }
    const char *name = NAMES[choose(slot.choices, (uint32_t)slot.names)];
    return word(choose_chance(slot.choices, 15) ? arena_printf(slot.arena, "-%s", name) : name);
}

static Phrase count(Slot slot) {
    static const char *const COUNTS[] = {"2", "3", "1"};
    Phrase first = word(CHOOSE_FROM(slot.choices, COUNTS));
    return choose_chance(slot.choices, 25) ? joined(slot.arena, word("2"), "^", LEVEL_POWER, first)
                                           : first;
}

// Every priority is as likely, however many operators have it.
static Sign random_sign(Choices *choices) {
    Level level = (Level)choose_between(choices, LEVEL_COMPARISON, LEVEL_DELAY);
    unsigned weights[G_N_ELEMENTS(INFIX)];
    for (size_t i = 0; i < G_N_ELEMENTS(INFIX); i++) {
        weights[i] = INFIX[i].level == level;
    }
    return INFIX[choose_weighted(choices, weights, G_N_ELEMENTS(INFIX))];
}

static Phrase infix(Slot slot) {
    Sign sign = random_sign(slot.choices);
    Phrase left = part(slot, slot.inputs, 1);
    Phrase right = sign.needs_count ? count(slot) : part(slot, 0, 1);
    if (sign.level == LEVEL_DELAY && choose_chance(slot.choices, 10)) {
        right = primed(slot.arena, right);
    }
    return joined(slot.arena, left, sign.text, sign.level, right);
}

static Phrase delayed(Slot slot) {
    return primed(slot.arena, part(slot, slot.inputs, 1));
}

static Phrase parallel(Slot slot) {
    int inputs = choose_between(slot.choices, 0, slot.inputs);
    Phrase left = part(slot, inputs, 1);
    return joined(slot.arena, left, ",", LEVEL_PARALLEL, part(slot, slot.inputs - inputs, 1));
}

static Phrase chained(Slot slot, int outputs, const char *sign, Level level, int inputs) {
    Phrase left = part(slot, slot.inputs, outputs);
    return joined(slot.arena, left, sign, level, part(slot, inputs, slot.outputs));
}

static Phrase sequence(Slot slot) {
    int wires = choose_between(slot.choices, 1, MOST_WIRES);
    return chained(slot, wires, ":", LEVEL_SEQUENCE, wires);
}

static Phrase split_or_merge(Slot slot) {
    static const char *const MERGES[] = {":>", ":>", "+>"};
    return choose_chance(slot.choices, 50)
               ? chained(slot, 1, "<:", LEVEL_SPLIT, 2)
               : chained(slot, 2, CHOOSE_FROM(slot.choices, MERGES), LEVEL_SPLIT, 1);
}

static Phrase recursion(Slot slot) {
    Phrase left = part(slot, slot.inputs + 1, slot.outputs);
    return joined(slot.arena, left, "~", LEVEL_RECURSION, part(slot, 1, 1));
}

// `pattern` with `name` for each `N`.
static const char *naming(Arena *arena, const char *pattern, int name) {
    return g_strdelimit(arena_strdup(arena, pattern), "N", NAMES[name][0]);
}

static Phrase block(Slot slot) {
    static const char *const BLOCKS[] = {"$ with { N = $; }", "$ with { N = f(1); f(x) = $; }",
                                         "$ letrec { 'N = $; }",
                                         "$ letrec { 'N = N + w; where w = $; }"};
    int name = (int)choose(slot.choices, NAME_COUNT);
    const char *pattern = naming(slot.arena, CHOOSE_FROM(slot.choices, BLOCKS), name);
    Phrase body = part(slot, slot.inputs, slot.outputs);
    Phrase whole = filled(slot.arena, pattern, (Phrase[]){body, definition_of(slot, name)});
    whole.has_block = true;
    return whole;
}

// Forms whose own brackets hold a whole expression.
static Phrase wrapped(Slot slot) {
    static const char *const FORMS[] = {"hgroup(\"g\", $)",
                                        "par(i, 1, $)",
                                        "seq(i, 1, $)",
                                        "environment { v = $; }.v",
                                        "environment { v = 0; }[v = $;].v",
                                        "case { (0) => 0; (n) => $; }(1)"};
    const char *pattern = CHOOSE_FROM(slot.choices, FORMS);
    return filled(slot.arena, pattern, (Phrase[]){part(slot, slot.inputs, slot.outputs)});
}

static Phrase application(Slot slot) {
    static const char *const FUNCTIONS[] = {"\\(N).($)($)", "case { (N) => $; }($)"};
    int name = (int)choose(slot.choices, NAME_COUNT);
    const char *pattern = naming(slot.arena, CHOOSE_FROM(slot.choices, FUNCTIONS), name);
    Phrase body = part(slot, slot.inputs, slot.outputs);
    return filled(slot.arena, pattern, (Phrase[]){body, argument(slot.arena, part(slot, 0, 1))});
}

static Phrase call(Slot slot) {
    static const char *const CALLS[] = {"min($, $)", "-($, $)", "attach($, $)"};
    const char *pattern = CHOOSE_FROM(slot.choices, CALLS);
    Phrase first = argument(slot.arena, part(slot, slot.inputs, 1));
    return filled(slot.arena, pattern, (Phrase[]){first, argument(slot.arena, part(slot, 0, 1))});
}

static Phrase diagram(Slot slot) {
    static const struct {
        Phrase (*make)(Slot);
        unsigned weights[MOST_WIRES]; // for one output, and for two
    } MAKERS[] = {
        {leaf, {3, 0}},     {infix, {10, 0}},   {delayed, {2, 0}},        {call, {1, 0}},
        {parallel, {0, 8}}, {sequence, {3, 3}}, {split_or_merge, {2, 2}}, {recursion, {3, 3}},
        {block, {5, 5}},    {wrapped, {1, 1}},  {application, {1, 1}},
    };
    if (slot.depth <= 0) {
        return slot.outputs == 1 ? leaf(slot) : parallel(slot);
    }
    unsigned weights[G_N_ELEMENTS(MAKERS)];
    for (size_t i = 0; i < G_N_ELEMENTS(MAKERS); i++) {
        bool has_room = MAKERS[i].make != recursion || slot.inputs < MOST_WIRES;
        weights[i] = has_room ? MAKERS[i].weights[slot.outputs - 1] : 0;
    }
    return MAKERS[choose_weighted(slot.choices, weights, G_N_ELEMENTS(weights))].make(slot);
}

Spelling grammar_expression(Arena *arena, Choices *choices) {
    int depth = choose_between(choices, 2, MOST_DEPTH);
    return diagram((Slot){arena, choices, depth, NAME_COUNT, 0, 1}).spelling;
}
