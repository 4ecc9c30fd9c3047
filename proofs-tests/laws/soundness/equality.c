// The prover and its kernel against runs, on pairs of programs that are equal or differ in one
// subtle way.
#include "typing/equality.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/forgeries.h"
#include "proofs-tests/laws/generators/setups.h"
#include "proofs-tests/laws/oracles/term_values.h"
#include "typing/matching/search.h"

#include <string.h>

enum { DEEPEST = 3, TICKS = 24, RUNS = 3, FORGERIES = 3 };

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
    {"max(A, B)", "A + B - min(A, B)"},
    {"select2(x > 0, A, B)", "select2(x <= 0, B, A)"},
    {"A * ((x < z) | (x == z))", "A * (x <= z)"},
    {"A * ((x < 0) xor (z < 0))", "A * ((x < 0) != (z < 0))"},
    {"(A - A)' + B", "B"},
    {"(n * (d + h)) * A", "(n * d + h * n) * A"},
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
    {"sin(A)", "sin(B)"},
    {"atan2(A, B)", "atan2(B, A)"},
    {"A * ((x < 0) & (z < 0))", "A * ((x < 0) | (z < 0))"},
    {"A + select2(x != 0, 0, x / x)", "A + 1"},
    {"A + hold(sample(1, h)', h)", "A + hold(sample(1, n > 0)', n > 0)"},
    {"A + up(down(1, 2)', 2)", "A + 1'"},
    {"A + waveform{1, 2}", "A + waveform{1, 3}"},
};

// Equations for y; one pair is equal up to a bound, and the later ones are not.
static const Pair LOOPS[] = {
    {"y = A;", "y = A;"},
    {"y = 0.25 * A + 0.5 * y';", "u = A + 0.5 * u'; y = u / 4;"},
    {"y = A + 0.5 * A' + 0.25 * y';", "u = A + 0.25 * u'; y = u + 0.5 * u';"},
    {"y = (1 - c) * A + c * y';", "y = A + c * (y' - A);"},
    {"y = sin(A + y@(d + 1));", "y = sin(y'@d + A);"},
    {"y = A + y' * 2 / 3;", "y = A + y' * 0.66666666666667;"},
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

// Sets `*is_proved`, and says whether the runs bear that out.
static bool proof_is_right(Trial *trial, Pair pair, Searcher searcher, const Graph **graph,
                           bool *is_proved) {
    const Subject *left = load_side(trial, pair.left);
    const Subject *right = load_side(trial, pair.right);
    if (!subject_accepted(trial, left) || !subject_accepted(trial, right)) {
        return false;
    }
    *graph = left->graph;
    *is_proved =
        prove_equality_with(trial->arena, left->graph, right->graph, (size_t[]){0}, false, searcher)
            .is_proved;
    for (int i = 0; *is_proved && i < RUNS; i++) {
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

static bool proved_programs_agree(Trial *trial) {
    Pair pair = choose_pair(trial, CHOOSE_FROM(trial->choices, LOOPS), DEEPEST);
    return proof_is_right(trial, pair, (Searcher){0}, &(const Graph *){NULL}, &trial->nontrivial);
}

// ---- Forged certificates

typedef struct {
    Trial *trial;
    GRand *random;
    const Graph *graph;
    const char *fault; // what the kernel has accepted, though it is false
} Forgery;

static Step trivial_step(const Terms *terms, TermId id) {
    const Term *term = term_at(terms, id);
    return (Step){term->form == TERM_CONSTANT
                      ? (Multiple){TERM_ONE, term->value.exact}
                      : (Multiple){id, term_at(terms, TERM_ONE)->value.exact},
                  .rule = RULE_ITSELF};
}

// Withdraws each step that fails, lest a forgery be refused only for the steps that it upsets.
static void mend(Arena *arena, const TermValues *model, Step *steps, Multiple *claims) {
    TermId count = terms_count(model->terms);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        Known known = known_new(arena, model->terms, claims, claims);
        for (TermId id = 0; id < count; id++) {
            if (model->is_live[id] && !step_holds(&known, id, &steps[id])) {
                steps[id] = trivial_step(model->terms, id);
                has_changed |= !multiples_are_equal(claims[id], steps[id].claim);
                claims[id] = steps[id].claim;
            }
            if (model->is_live[id]) {
                known_note(&known, id);
            }
        }
    }
}

// Returns whether the kernel accepts them, and then sets `claims`.
static bool judge_steps(Forgery *forgery, const TermValues *model, const Step *steps,
                        Multiple *claims) {
    Arena *arena = forgery->trial->arena;
    bool holds = certificate_holds(model->terms, model->is_live, steps, claims);
    for (TermId id = 0; holds && !forgery->fault && id < terms_count(model->terms); id++) {
        if (model->is_live[id] && !claim_is_true(model, id, claims[id])) {
            forgery->fault = arena_printf(arena, "term %u, a `%s`, is %s times term %u, by rule %d",
                                          id, operator_of(term_at(model->terms, id)->op)->name,
                                          rational_text(arena, claims[id].scale), claims[id].base,
                                          steps[id].rule);
        }
    }
    return holds;
}

// The whole certificate is judged for each false step that passes by itself, and for some others.
static void forge_step(Forgery *forgery, const Forger *forger, const TermValues *model,
                       const Step *steps, Multiple *claims, TermId id) {
    TermId count = terms_count(model->terms);
    Step step = forged_step(forger, id, steps[id]);
    if (claim_is_true(model, id, step.claim)) {
        return;
    }
    forgery->trial->nontrivial = true;
    claims[id] = step.claim;
    if (step_holds(forger->known, id, &step) ||
        g_rand_int_range(forger->random, 0, (gint32)count) == 0) {
        Step *forged = arena_copy(forger->arena, steps, count * sizeof *steps);
        Multiple *own = arena_copy(forger->arena, claims, count * sizeof *claims);
        forged[id] = step;
        judge_steps(forgery, model, forged, ARENA_NEW(forger->arena, Multiple, count));
        mend(forger->arena, model, forged, own);
        judge_steps(forgery, model, forged, own);
    }
    claims[id] = steps[id].claim;
}

// Tries forgeries on the kernel, and then hands over one that says that the outputs are the same.
static Certificate forge(Arena *arena, const SearchRequest *request, void *data) {
    Forgery *forgery = data;
    const Terms *terms = request->terms;
    TermId count = terms_count(terms);
    Certificate genuine = find_certificate(arena, request);
    TermValues model =
        evaluate_terms(arena, terms, request->is_live, forgery->graph, forgery->random);
    Multiple *claims = ARENA_NEW(arena, Multiple, count);
    if (forgery->fault || !genuine.steps || !judge_steps(forgery, &model, genuine.steps, claims)) {
        return genuine;
    }
    Known known = known_new(arena, terms, claims, claims);
    Forger forger = {arena, forgery->random, &known};
    for (TermId id = 0; id < count && !forgery->fault; id++) {
        for (int i = 0; request->is_live[id] && i < FORGERIES; i++) {
            forge_step(forgery, &forger, &model, genuine.steps, claims, id);
        }
        if (request->is_live[id]) {
            known_note(&known, id);
        }
    }
    TermId outputs[] = {request->outputs[0][0], request->outputs[1][0]};
    const GainBound *bound = forged_bound(&forger, outputs);
    if (bound && gain_bound_holds(&known, outputs, bound) &&
        !bound_is_true(&model, outputs, bound->exponent)) {
        forgery->fault = arena_printf(forgery->trial->arena, "the outputs differ by 2^-%d at most",
                                      bound->exponent);
    }
    Step *steps = arena_copy(arena, genuine.steps, count * sizeof *steps);
    if (g_rand_boolean(forgery->random)) {
        genuine.bounds[0] = bound;
    } else if (!are_equal(terms, claims, outputs[0], outputs[1])) {
        steps[outputs[1]] = (Step){claims[outputs[0]], RULE_CONGRUENCE, .other = outputs[0]};
    }
    genuine.steps = steps;
    return genuine;
}

static bool accepted_certificates_are_true(Trial *trial) {
    Pair pair = choose_pair(trial, CHOOSE_FROM(trial->choices, LOOPS), DEEPEST - 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(choose(trial->choices, INT32_MAX));
    Forgery forgery = {.trial = trial, .random = random};
    return proof_is_right(trial, pair, (Searcher){forge, &forgery}, &forgery.graph,
                          &(bool){false}) &&
           (!forgery.fault || trial_refute(trial, "for `%s` and `%s`, the kernel accepts that %s",
                                           pair.left, pair.right, forgery.fault));
}

const Law EQUALITY_LAWS[] = {
    {"proved-programs-agree", "ruling on proofs",
     "two programs that are proved equal give the same samples", proved_programs_agree,
     .cases = 800},
    {"accepted-certificates-are-true", "ruling on proofs",
     "whatever the kernel of `prove` accepts is true, however the certificate was forged",
     accepted_certificates_are_true, .cases = 120},
    {0},
};
