// Rate inference: section 5 of the 2016 paper. The real algorithm is compared with the typing
// rules, which oracles/judgement.h applies to every small assignment of rates.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"
#include "proofs-tests/laws/oracles/judgement.h"
#include "rates/strict.h"

#include <inttypes.h>
#include <string.h>

static Equations *choose_paper_program(Trial *trial, int most_outputs) {
    bool near_misses = choose_chance(trial->choices, 40);
    return choose_program(trial, (Dialect){.paper_only = true,
                                           .near_misses = near_misses,
                                           .depth = 3,
                                           .most_outputs = most_outputs});
}

// 0 for a fraction, which no rule then accepts.
static int64_t whole(mpq_srcptr rate) {
    return rational_is_whole(rate) ? mpz_get_si(mpq_numref(rate)) : 0;
}

// infer_strict_rates leaves the constant expressions, whose rate is 1, to a later pass.
static int64_t rate_of_node(const Node *node) {
    return node->rate ? whole(node->rate) : 1;
}

static const Assumptions *assumptions_at(const GArray *found, size_t index) {
    return &g_array_index(found, Assumptions, index);
}

// ---- The local rules

// E → ⟨Δ^v, r⟩ for the one output of a program.
typedef struct {
    const Equations *equations;
    const Term *term;  // E
    bool derived;      // a rule applies, and the rest is set
    bool scalable;     // v
    int64_t rate;      // r
    Assumptions delta; // 0 for an identifier outside the domain
} Local;

static bool covers_equations(const Local *local, const Term *term) {
    bool covered = term->op != OP_ALIAS || local->delta.rates[term->size] > 0 ||
                   !local->equations->identifiers[term->size].definition;
    for (size_t i = 0; covered && i < term->arity; i++) {
        covered = covers_equations(local, term->operands[i]);
    }
    return covered;
}

// The algorithm's recursive signals are the places where it cuts the loops. This fails unless they
// are the program's own names.
static bool read_environment(const Subject *subject, const RateEnvironment *environment,
                             Local *local) {
    size_t named = 0;
    for (size_t i = 0; i < local->equations->identifier_count; i++) {
        NodeId node = subject_node(subject, local->equations->identifiers[i].name);
        mpq_srcptr rate = environment_rate(environment, node);
        local->delta.rates[i] = rate ? whole(rate) : 0;
        named += rate != NULL;
    }
    local->scalable = environment->scalable;
    return named == environment->count && covers_equations(local, local->term);
}

// False when the case says nothing about the local rules.
static bool infer_local(Trial *trial, Local *local) {
    const Equations *equations = choose_paper_program(trial, 1);
    const Subject *subject = load_sig_without_rates(trial, equations_text(trial->arena, equations));
    if (!has_sample_types(equations) || !subject_accepted(trial, subject)) {
        return false;
    }
    const Term *output = equations->outputs[0];
    const Term *definition =
        output->op == OP_ALIAS ? equations->identifiers[output->size].definition : NULL;
    *local = (Local){.equations = equations, .term = definition ? definition : output};
    LocalRate inferred = strict_local_rate(rate_pool_new(subject->context), subject->graph,
                                           graph_output(subject->graph, 0)->node);
    g_autoptr(RateEnvironment) environment = inferred.environment;
    show_check(trial, subject);
    if (!environment) {
        return true;
    }
    local->derived = true;
    local->rate = whole(inferred.rate);
    bool readable = read_environment(subject, environment, local);
    trial_show(trial, "  %s → ⟨Δ, %" PRId64 "⟩, with Δ = %s %s",
               term_text(trial->arena, equations, local->term), local->rate,
               assumptions_text(trial->arena, equations, &local->delta),
               local->scalable ? "scalable" : "fixed");
    return readable;
}

static bool local_soundness(Trial *trial) {
    Local local = {0};
    if (!infer_local(trial, &local) || !local.derived) {
        return true;
    }
    int64_t p = choose_between(trial->choices, 1, 5), scale = local.scalable ? p : 1;
    Assumptions gamma = assumptions_scaled(local.delta, scale);
    trial->nontrivial = equations_change_rate(local.equations);
    return (local.rate > 0 && judge_term(local.term, &gamma).rate == scale * local.rate) ||
           trial_refute(trial, "the typing rules disagree for p = %" PRId64, p);
}

// Whether R = r k^v and k^v Δ is part of Γ, for a whole k.
static bool is_instance(const Local *local, const Assumptions *gamma) {
    int64_t rate = judge_term(local->term, gamma).rate;
    int64_t k = local->scalable && local->rate ? rate / local->rate : 1;
    bool holds = local->derived && rate == k * local->rate;
    for (size_t i = 0; i < PAPER_IDENTIFIERS; i++) {
        holds &= local->delta.rates[i] == 0 || k * local->delta.rates[i] == gamma->rates[i];
    }
    return holds;
}

static bool local_completeness(Trial *trial) {
    Local local = {0};
    if (!infer_local(trial, &local)) {
        return true;
    }
    const GArray *found = search_assumptions(trial->arena, local.equations);
    trial->nontrivial = found->len > 0 && equations_change_rate(local.equations);
    for (size_t i = 0; i < found->len; i++) {
        if (!is_instance(&local, assumptions_at(found, i))) {
            return trial_refute(
                trial, "the typing rules also accept Γ = %s",
                assumptions_text(trial->arena, local.equations, assumptions_at(found, i)));
        }
    }
    return true;
}

// Definition 27, for one Γ. Rule (Recursive) also types the definition of each X.
static bool scales_under(const Local *local, const Assumptions *gamma, int n, bool assume_d) {
    Assumptions scaled = assumptions_scaled(*gamma, n);
    if (!judge_definitions(local->equations, &scaled)) {
        return assume_d;
    }
    return judge_term(local->term, &scaled).rate == n * judge_term(local->term, gamma).rate;
}

static bool scalable_if_inferred_so(Trial *trial, bool assume_d) {
    Local local = {0};
    if (!infer_local(trial, &local) || !local.scalable) {
        return true;
    }
    int n = choose_between(trial->choices, 2, 5);
    const GArray *found = search_assumptions(trial->arena, local.equations);
    trial->nontrivial = found->len > 0;
    for (size_t i = 0; i < found->len; i++) {
        if (!scales_under(&local, assumptions_at(found, i), n, assume_d)) {
            return trial_refute(
                trial, "the typing rules accept it under Γ = %s, but not under %dΓ",
                assumptions_text(trial->arena, local.equations, assumptions_at(found, i)), n);
        }
    }
    return true;
}

static bool scalability_as_printed(Trial *trial) {
    return scalable_if_inferred_so(trial, false);
}

static bool scalability(Trial *trial) {
    return scalable_if_inferred_so(trial, true);
}

// ---- The whole algorithm

typedef struct {
    const Equations *equations;
    const Subject *subject;
    bool accepted;
    Assumptions gamma;
} Inferred;

static Assumptions read_rates(const Subject *subject, const Equations *equations) {
    Assumptions gamma = {0};
    for (size_t i = 0; i < equations->identifier_count; i++) {
        NodeId node = subject_node(subject, equations->identifiers[i].name);
        gamma.rates[i] = rate_of_node(graph_node(subject->graph, node));
    }
    return gamma;
}

// The corrected figure is what `--rates strict` runs.
static Inferred infer(Trial *trial, const Equations *equations, Figure5 version) {
    const char *text = equations_text(trial->arena, equations);
    bool printed = version == FIGURE_5_AS_PRINTED;
    const Subject *subject = printed ? load_sig_without_rates(trial, text)
                                     : load_sig(trial, with_rates(trial, RATES_STRICT), text);
    Inferred inferred = {equations, subject, subject->graph != NULL, {{0}}};
    show_check(trial, subject);
    if (inferred.accepted && printed) {
        inferred.accepted =
            infer_strict_rates(rate_pool_new(subject->context), subject->graph, version);
        trial_show(trial, "  Figure 5 as printed %s it", inferred.accepted ? "accepts" : "refuses");
    }
    if (inferred.accepted) {
        inferred.gamma = read_rates(subject, equations);
        trial_show(trial, "  Γ = %s", assumptions_text(trial->arena, equations, &inferred.gamma));
    }
    return inferred;
}

static Inferred infer_by_either_figure(Trial *trial) {
    Figure5 version = choose_chance(trial->choices, 30) ? FIGURE_5_AS_PRINTED : FIGURE_5_CORRECTED;
    return infer(trial, choose_paper_program(trial, MOST_OUTPUTS), version);
}

static bool soundness(Trial *trial) {
    Inferred inferred = infer_by_either_figure(trial);
    if (!inferred.accepted) {
        return true;
    }
    const Equations *equations = inferred.equations;
    bool holds = judge_program(equations, &inferred.gamma);
    for (size_t i = 0; holds && i < equations->output_count; i++) {
        holds = rate_of_node(output_node(inferred.subject->graph, i)) ==
                judge_term(equations->outputs[i], &inferred.gamma).rate;
    }
    trial->nontrivial = equations_change_rate(equations);
    return holds || trial_refute(trial, "the typing rules disagree");
}

static bool is_complete(Trial *trial, Figure5 version) {
    const Equations *equations = choose_paper_program(trial, MOST_OUTPUTS);
    const GArray *found = search_assumptions(trial->arena, equations);
    trial->nontrivial = found->len > 0 && equations_change_rate(equations);
    return found->len == 0 || infer(trial, equations, version).accepted ||
           trial_refute(trial, "the typing rules accept it under Γ = %s",
                        assumptions_text(trial->arena, equations, assumptions_at(found, 0)));
}

static bool completeness_as_printed(Trial *trial) {
    return is_complete(trial, FIGURE_5_AS_PRINTED);
}

static bool completeness(Trial *trial) {
    return is_complete(trial, FIGURE_5_CORRECTED);
}

static bool minimality(Trial *trial) {
    Inferred inferred = infer_by_either_figure(trial);
    if (!inferred.accepted) {
        return true;
    }
    const GArray *found = search_assumptions(trial->arena, inferred.equations);
    trial->nontrivial = found->len > 1 && equations_change_rate(inferred.equations);
    for (size_t i = 0; i < found->len; i++) {
        for (size_t x = 0; x < PAPER_IDENTIFIERS; x++) {
            if (assumptions_at(found, i)->rates[x] < inferred.gamma.rates[x]) {
                return trial_refute(
                    trial, "the typing rules also accept Γ = %s",
                    assumptions_text(trial->arena, inferred.equations, assumptions_at(found, i)));
            }
        }
    }
    return true;
}

// ---- Declared rates, and the general solver

static const Subject *load_with_input_rates(Trial *trial, Equations equations,
                                            const Assumptions *gamma) {
    for (size_t i = 0; i < equations.identifier_count; i++) {
        equations.identifiers[i].rate = arena_printf(trial->arena, "%" PRId64, gamma->rates[i]);
    }
    const Subject *subject =
        load_sig(trial, with_rates(trial, RATES_STRICT), equations_text(trial->arena, &equations));
    show_check(trial, subject);
    return subject;
}

// An input is scalable and a literal is not, so the terms that the proposition makes scalable are
// those with no literal. Here n Γ is declared to the real checker.
static bool scalable_operators(Trial *trial) {
    Equations *equations =
        choose_program(trial, (Dialect){.paper_only = true, .depth = 3, .most_outputs = 1});
    if (equations_use(equations, OP_LITERAL) || !equations_have_input(equations)) {
        return true;
    }
    Inferred least = infer(trial, equations, FIGURE_5_CORRECTED);
    int n = choose_between(trial->choices, 2, 5);
    Assumptions gamma = assumptions_scaled(least.gamma, n);
    const Subject *scaled = load_with_input_rates(trial, *equations, &gamma);
    trial->nontrivial = equations_change_rate(equations);
    return subject_accepted(trial, least.subject) && scaled->graph &&
           judge_program(equations, &gamma) &&
           whole(output_node(scaled->graph, 0)->rate) ==
               n * whole(output_node(least.subject->graph, 0)->rate);
}

// The general solver sees each literal as an input of rate 1, which is what section 5 makes of it.
static const Subject *load_with_fixed_literals(Trial *trial, Equations equations) {
    equations.literal = "one";
    const char *text = arena_printf(trial->arena, "input one : int[1, 1] rate 1; %s",
                                    equations_text(trial->arena, &equations));
    const Subject *subject = load_sig(trial, NULL, text);
    show_check(trial, subject);
    return subject;
}

static bool has_whole_rates(const Graph *graph) {
    bool all_whole = true;
    for (NodeId id = 0; id < graph->count; id++) {
        all_whole &= rational_is_whole(graph_node(graph, id)->rate);
    }
    return all_whole;
}

static bool strict_equals_general(Trial *trial) {
    const Equations *equations = choose_paper_program(trial, MOST_OUTPUTS);
    Inferred strict = infer(trial, equations, FIGURE_5_CORRECTED);
    const Subject *general = load_with_fixed_literals(trial, *equations);
    trial->nontrivial = equations_change_rate(equations);
    if (!general->graph || !has_whole_rates(general->graph)) {
        ErrorCode cause = has_sample_types(equations) ? ERROR_RATE : ERROR_TYPE;
        return subject_refused_for(strict.subject, cause) &&
               (general->graph || subject_refused_for(general, cause));
    }
    Assumptions gamma = read_rates(general, equations);
    trial_show(trial, "  Γ = %s", assumptions_text(trial->arena, equations, &gamma));
    bool holds = strict.accepted && memcmp(&gamma, &strict.gamma, sizeof gamma) == 0;
    for (size_t i = 0; holds && i < equations->output_count; i++) {
        holds = mpq_equal(output_node(general->graph, i)->rate,
                          output_node(strict.subject->graph, i)->rate);
    }
    return holds;
}

// The modes may choose different rates, but sample k of an output is the same in all.
static bool modes_agree(Trial *trial) {
    const Equations *equations = choose_paper_program(trial, 2);
    const Subject *strict = infer(trial, equations, FIGURE_5_CORRECTED).subject;
    if (!strict->graph) {
        return true;
    }
    RateMode mode = choose_chance(trial->choices, 50) ? RATES_COERCE : RATES_FLEXIBLE;
    Setup setup = choose_inputs(trial, strict->graph, 16);
    const Trace *expected = subject_run(trial, strict, setup);
    const Trace *actual =
        subject_run(trial, load_sig(trial, with_rates(trial, mode), strict->text), setup);
    bool holds = expected && actual;
    for (size_t i = 0; holds && i < equations->output_count; i++) {
        trial->nontrivial |= trace_varies(expected[i]) && trace_varies(actual[i]);
        holds = traces_agree(expected[i], actual[i]);
    }
    return holds;
}

const Law RATE_LAWS[] = {
    {"scalable-operators", "2016, Proposition 28",
     "every operator is rate-scalable when its operands are", scalable_operators, .cases = 1000},
    {"scalability-as-printed", "2016, Proposition 40",
     "an expression with a scalable environment is rate-scalable", scalability_as_printed,
     .expected_false = true, .theorem = "scalability_as_printed_is_false"},
    {"scalability", "2016, Proposition 40, corrected",
     "the same, where the scaled environment still types the recursive definitions", scalability,
     .cases = 1000, .theorem = "scalability"},
    {"local-rate-soundness", "2016, Theorem 44",
     "the local rules give rates that the typing rules accept", local_soundness, .cases = 2000},
    {"local-rate-completeness", "2016, Theorem 45",
     "every typing with whole rates is a multiple of the local rules' result", local_completeness,
     .cases = 1000},
    {"rate-soundness", "2016, Theorem 48", "the inferred rates type the whole program", soundness,
     .cases = 2000, .theorem = "rate_soundness"},
    {"rate-minimality", "2016, Theorem 49", "no typing has a lower rate than the inferred one",
     minimality, .cases = 1000, .theorem = "rate_minimality"},
    {"rate-completeness-as-printed", "2016, Figure 5",
     "the algorithm accepts every program that has whole rates", completeness_as_printed,
     .expected_false = true},
    {"rate-completeness", "2016, Figure 5, corrected",
     "the same, with each recursive name equated to its definition", completeness, .cases = 1000,
     .theorem = "rate_completeness"},
    {"strict-equals-general", "2016, section 5",
     "the published algorithm and the general solver find the same rates and errors",
     strict_equals_general, .cases = 2000},
    {"rate-modes-agree", "ruling on rates",
     "what strict accepts, flexible and coerce accept, with the same samples", modes_agree,
     .cases = 500},
    {0},
};
