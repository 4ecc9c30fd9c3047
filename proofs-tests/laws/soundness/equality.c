// The prover against runs, on pairs of programs that are equal or differ in one subtle way.
#include "typing/equality.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"

#include <string.h>

enum { DEEPEST = 3, TICKS = 24, RUNS = 3 };

typedef struct {
    const char *left, *right;
} Pair;

// A and B stand for smaller pairs.
static const Pair RIGHT[] = {
    {"A + B", "B + A"},
    {"A - B", "-(B - A)"},
    {"A * (B + x)", "x * A + B * A"},
    {"(0.5 * A)'", "0.5 * A'"},
    {"(A@2)@3", "A@5"},
    {"(A')@d", "A@(d + 1)"},
    {"A / (2 + c)", "A * (1 / (c + 2))"},
    {"sin(A + B)", "sin(B + A)"},
    {"min(A, B)", "min(B, A)"},
    {"A ^ 2", "A * A"},
    {"select2(x > c, A, B)", "select2(c < x, A, B)"},
    {"prefix(c, A)", "prefix(c, A)"},
    {"A * 0.1 * 3", "A * 0.3"},
    {"(A + B)'", "A' + B'"},
    {"serialize(vectorize(A, 2))", "A'"},
    {"hold(sample(A + B, h), h)", "hold(sample(B, h) + sample(A, h), h)"},
    {"A@(d & 3)", "A@d"},
    {"rdtable(4, waveform{1, 2, 4, 8}, d) * A", "A * rdtable(4, waveform{1, 2, 4, 8}, min(3, d))"},
};

static const Pair WRONG[] = {
    {"(c * A)'", "c * A'"},
    {"(A + 1)'", "A' + 1"},
    {"(A@d)'", "A@(d + 1)"},
    {"A@(d & 1)", "A@d"},
    {"A * (x > 0)", "A * (x >= 0)"},
    {"A", "A * 1.000001"},
    {"A - B", "B - A"},
    {"cos(A)'", "cos(A')"},
    {"min(A, B)", "max(A, B)"},
    {"select2(h, A, B)", "select2(h, B, A)"},
    {"abs(x) * A", "x * A"},
    {"A + float(n * 1073741824) / 1e9", "A + float(n) * 1073741824 / 1e9"},
    {"min(x, 0.5) + A", "x + A"},
    {"hold(sample(A, h)', h)", "hold(sample(A', h), h)"},
    {"A + int(49 * (1 / 49.0))", "A + 1"},
    {"rdtable(4, waveform{1, 2, 4, 8}, d) * A", "A * rdtable(4, waveform{1, 2, 4, 8}, min(2, d))"},
    {"A / (2 + c)", "A * (2 + c)"},
    {"(n % 2) * A", "(n & 1) * A"},
    {"A@(d + 1)", "A@d"},
};

// Equations for y; the later ones are not equal.
static const Pair LOOPS[] = {
    {"y = A;", "y = A;"},
    {"y = 0.25 * A + 0.5 * y';", "u = A + 0.5 * u'; y = u / 4;"},
    {"y = A + 0.5 * A' + 0.25 * y';", "u = A + 0.25 * u'; y = u + 0.5 * u';"},
    {"y = (1 - c) * A + c * y';", "y = A + c * (y' - A);"},
    {"y = sin(A + y@(d + 1));", "y = sin(y'@d + A);"},
    {"y = A + 0.5 * A' + c * y';", "u = A + c * u'; y = u + 0.5 * u';"},
    {"y = c * A + 0.5 * y';", "u = A + 0.5 * u'; y = c * u;"},
    {"y = A + 0.5 * y';", "y = A + 0.25 * y';"},
    {"y = A + 0.5 * y';", "y = A + 0.5 * y'';"},
};

static const char *filled(Arena *arena, const char *form, const char *a, const char *b) {
    GString *text = arena_string(arena);
    for (const char *at = form; *at; at++) {
        if (*at == 'A' || *at == 'B') {
            g_string_append_printf(text, "(%s)", *at == 'A' ? a : b);
        } else {
            g_string_append_c(text, *at);
        }
    }
    return text->str;
}

static Pair choose_pair(Trial *trial, Pair form, int depth) {
    static const char *const LEAVES[] = {"x", "c + 0 * x", "z", "x * z", "float(n)"};
    Pair parts[2];
    for (size_t i = 0; i < 2; i++) {
        const char *leaf = CHOOSE_FROM(trial->choices, LEAVES);
        bool is_leaf =
            depth == 0 || !strchr(form.left, "AB"[i]) || !choose_chance(trial->choices, 70);
        parts[i] = is_leaf ? (Pair){leaf, leaf}
                           : choose_pair(trial,
                                         choose_chance(trial->choices, 15)
                                             ? CHOOSE_FROM(trial->choices, WRONG)
                                             : CHOOSE_FROM(trial->choices, RIGHT),
                                         depth - 1);
    }
    return (Pair){filled(trial->arena, form.left, parts[0].left, parts[1].left),
                  filled(trial->arena, form.right, parts[0].right, parts[1].right)};
}

static const Subject *load_side(Trial *trial, const char *equations) {
    return load_sig(trial, NULL,
                    arena_printf(trial->arena,
                                 "input x : float[-1, 1]; input z : float[-1, 1]; input n : "
                                 "int[-3, 3]; input d : int[0, 3]; input h : int[0, 1];"
                                 " control c = 0.5 in [0, 1]; %s output y, c + x + z + n + d + h;",
                                 equations));
}

static bool traces_are_close(Trace a, Trace b) {
    bool are_close = a.count == b.count;
    for (size_t i = 0; are_close && i < a.count; i++) {
        are_close = fabs(a.values[i] - b.values[i]) <= 1e-9 * (1 + fabs(a.values[i]));
    }
    return are_close;
}

static bool proved_programs_agree(Trial *trial) {
    Pair pair = choose_pair(trial, CHOOSE_FROM(trial->choices, LOOPS), DEEPEST);
    const Subject *left = load_side(trial, pair.left);
    const Subject *right = load_side(trial, pair.right);
    if (!subject_accepted(trial, left) || !subject_accepted(trial, right)) {
        return false;
    }
    trial->nontrivial =
        prove_equality(trial->arena, left->graph, right->graph, (size_t[]){0}, false, NULL)
            .is_proved;
    for (int i = 0; trial->nontrivial && i < RUNS; i++) {
        Setup setup = choose_inputs_and_controls(trial, left->graph, TICKS);
        const Trace *ours = subject_run(trial, left, setup);
        const Trace *theirs = subject_run(trial, right, setup);
        if (!ours || !theirs) {
            return false;
        }
        if (!traces_are_close(ours[0], theirs[0])) {
            show_eval(trial, left, setup, "");
            show_eval(trial, right, setup, "");
            return trial_refute(trial, "they are proved equal, but their samples differ");
        }
    }
    return true;
}

const Law EQUALITY_LAWS[] = {
    {"proved-programs-agree", "ruling on proofs",
     "two programs that are proved equal give the same samples", proved_programs_agree,
     .cases = 800},
    {0},
};
