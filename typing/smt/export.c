#include "typing/smt/export.h"

#include "typing/equality/constants.h"
#include "typing/smt/frequency.h"
#include "typing/smt/meaning.h"
#include "typing/smt/recurrence.h"

// ---- Literals

// The first place of each constant of the source, by the text of its magnitude.
static GHashTable *places_of_constants(Arena *arena, const Terms *terms) {
    GHashTable *places = arena_table(arena, g_str_hash, g_str_equal);
    for (TermId id = 0; id < terms_count(terms); id++) {
        const Term *term = term_at(terms, id);
        if (term->side == 0 && term->form == TERM_CONSTANT && term->origin) {
            char *text = arena_strdup(arena, rational_text(arena, term->value.exact));
            text += text[0] == '-';
            if (!g_hash_table_contains(places, text)) {
                g_hash_table_insert(places, text, GUINT_TO_POINTER(id));
            }
        }
    }
    return places;
}

static void add_literal(SmtScript *script, const AcceptedProof *proof, GHashTable *places,
                        const Node *node, mpq_srcptr meaning) {
    g_autoptr(Arena) arena = arena_new();
    Precision precision = proof->terms->precision;
    mpq_ptr value = rational_new(arena);
    mpq_ptr tolerance = rational_new(arena);
    mpq_set_d(value, round_to(precision, node->value));
    mpq_set_d(tolerance, literal_tolerance(precision));
    if (mpq_equal(value, meaning)) {
        return;
    }
    Obligation o = obligation_new(arena, proof, 0);
    const char *exact = rational_text(arena, meaning);
    TermId like = GPOINTER_TO_UINT(g_hash_table_lookup(places, exact + (exact[0] == '-')));
    Span span = node->origin ? node->origin->span : (Span){0};
    const char *comment = SMT(
        &o, "literal: `%.*s` at %s stands for %s%s%s", (int)(span.end - span.start),
        span.source ? span.source->text + span.start : "", smt_place(arena, node->origin), exact,
        like ? ", from " : "", like ? smt_place(arena, term_at(proof->terms, like)->origin) : "");
    const char *literal = smt_define(&o, smt_number(&o, value));
    const char *goal = SMT(&o, "(<= (abs (- %s %s)) (* %s (abs %s)))", smt_number(&o, meaning),
                           literal, smt_number(&o, tolerance), literal);
    obligation_finish(&o, goal, script, comment, true);
}

static void add_literals(Arena *arena, SmtScript *script, const AcceptedProof *proof) {
    GHashTable *places = places_of_constants(arena, proof->terms);
    for (NodeId id = 0; id < proof->code->count; id++) {
        const Node *node = graph_node(proof->code, id);
        TermId term = proof->code_terms[id];
        if (node->op == OP_LITERAL && node->kind == KIND_FLOAT && term != NO_TERM &&
            term_at(proof->terms, term)->form == TERM_CONSTANT) {
            add_literal(script, proof, places, node, term_at(proof->terms, term)->value.exact);
        }
    }
}

// ---- Steps

static const char *step_comment(Arena *arena, const AcceptedProof *proof, TermId id) {
    static const char *const RULES[] = {[RULE_ITSELF] = "definition",
                                        [RULE_CONGRUENCE] = "congruence",
                                        [RULE_SILENCE] = "silence",
                                        [RULE_ALGEBRA] = "algebra",
                                        [RULE_FILTER] = "filter"};
    const Step *step = &proof->steps[id];
    const Term *term = term_at(proof->terms, id);
    const char *own = arena_printf(arena, "%s: t%u (`%s` at %s)", RULES[step->rule], id,
                                   operator_of(term->op)->name, smt_place(arena, term->origin));
    TermId base = step->claim.base;
    return base == TERM_ONE
               ? arena_printf(arena, "%s is a constant", own)
               : arena_printf(arena, "%s is %st%u (%s)", own,
                              rational_is_one(step->claim.scale) ? "" : "a multiple of ", base,
                              smt_place(arena, term_at(proof->terms, base)->origin));
}

// Whether it says just what the term is.
static bool claims_nothing(const Term *term, TermId id, Multiple claim) {
    return term->form == TERM_CONSTANT
               ? multiples_are_equal(claim, (Multiple){TERM_ONE, term->value.exact})
               : claim.base == id && rational_is_one(claim.scale);
}

static void add_step(SmtScript *script, const AcceptedProof *proof, const TermId *nonzero,
                     TermId id) {
    g_autoptr(Arena) arena = arena_new();
    Obligation o = obligation_new(arena, proof, id);
    Rule rule = proof->steps[id].rule;
    bool is_delay = term_at(proof->terms, id)->form == TERM_DELAY && rule != RULE_ALGEBRA;
    const char *goal = rule == RULE_FILTER ? goal_of_filter(&o)
                       : is_delay          ? goal_of_delay(&o)
                                           : goal_of_operation(&o, nonzero);
    obligation_finish(&o, goal, script, step_comment(arena, proof, id), false);
}

static void add_steps(Arena *arena, SmtScript *script, const AcceptedProof *proof) {
    TermId count = terms_count(proof->terms);
    TermId *nonzero = ARENA_NEW(arena, TermId, count);
    for (TermId id = 0; id < count; id++) {
        nonzero[id] = NO_TERM;
    }
    for (TermId id = 0; id < count; id++) {
        const Term *term = term_at(proof->terms, id);
        Multiple claim = proof->steps[id].claim;
        if (proof->is_live[id] && !claims_nothing(term, id, claim)) {
            add_step(script, proof, nonzero, id);
        }
        if (proof->is_live[id] && term->is_nonzero) {
            nonzero[claim.base] = MIN(nonzero[claim.base], id);
        }
    }
}

// ---- Outputs

// By the claims of all terms.
static void add_equality(SmtScript *script, const AcceptedProof *proof, TermId a, TermId b,
                         const char *name) {
    g_autoptr(Arena) arena = arena_new();
    Obligation o = obligation_new(arena, proof, terms_count(proof->terms));
    const char *first = smt_multiple(&o, obligation_given(&o, a));
    const char *goal = SMT(&o, "(= %s %s)", first, smt_multiple(&o, obligation_given(&o, b)));
    obligation_finish(&o, goal, script, SMT(&o, "output: both sides have the same %s", name), true);
}

void smt_export(SmtScript *script, const AcceptedProof *proof) {
    g_autoptr(Arena) arena = arena_new();
    if (proof->code) {
        add_literals(arena, script, proof);
    }
    add_steps(arena, script, proof);
    for (size_t i = 0; i < proof->output_count; i++) {
        if (proof->clocks[0][i] != NO_TERM && proof->clocks[1][i] != NO_TERM) {
            add_equality(script, proof, proof->clocks[0][i], proof->clocks[1][i],
                         arena_printf(arena, "clock of out%zu", i));
        }
        if (proof->bounds[i]) {
            add_gain_bound(script, proof, i);
        } else {
            add_equality(script, proof, proof->outputs[0][i], proof->outputs[1][i],
                         arena_printf(arena, "out%zu", i));
        }
    }
}

static void show(void *script, const AcceptedProof *proof) {
    smt_export(script, proof);
}

ProofObserver smt_observer(SmtScript *script) {
    return (ProofObserver){show, script};
}
