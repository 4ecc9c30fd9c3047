// mrsem against the definitions that the theorems are about. This file takes the place of
// laws/catalogue.c in a second mrsem, so that the one that users run needs nothing from Coq.
#include "proofs-tests/coq/standalone/oracle.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"
#include "proofs-tests/laws/oracles/judgement.h"
#include "typing/intervals/arithmetic.h"
#include "typing/types.h"

#include <float.h>

static bool same_answer(Trial *trial, const GString *question, const GArray *own) {
    Trace extracted = {0};
    if (!oracle_ask(trial, question, &extracted)) {
        return false;
    }
    Trace actual = {own->len, 1, (const double *)own->data, NULL};
    if (traces_equal(actual, extracted)) {
        return true;
    }
    trial_show(trial, "asked: %s", question->str);
    show_trace(trial, "mrsem", actual);
    show_trace(trial, "Coq", extracted);
    return false;
}

static void add_traces(GArray *own, const Trace *traces, size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_array_append_vals(own, traces[i].values, (guint)(traces[i].count * traces[i].width));
    }
}

// ---- Programs

// The generator writes 1 for every literal, and has no division. The amount of a delay stays as it
// is, since it may be what makes a loop causal.
static const Term *in_the_core(Trial *trial, const Term *term, bool is_amount) {
    static const char *const LITERALS[] = {"1", "0", "3", "0.1", "2147483647", "1.0e300"};
    Term *copy = arena_copy(trial->arena, term, sizeof *term);
    if (term->op == OP_LITERAL && !is_amount) {
        copy->text = CHOOSE_FROM(trial->choices, LITERALS);
    }
    copy->op = term->op == OP_MIN ? OP_SUB : term->op == OP_MAX ? OP_DIV : term->op;
    for (size_t i = 0; i < term->arity; i++) {
        bool stays = term->arity == 1 ? is_amount : term->op == OP_DELAY && i == 1;
        copy->operands[i] = in_the_core(trial, term->operands[i], stays);
    }
    return copy;
}

static const Equations *choose_core_program(Trial *trial, bool near_misses) {
    Equations *equations = choose_program(trial, (Dialect){.paper_only = true,
                                                           .near_misses = near_misses,
                                                           .depth = 3,
                                                           .most_outputs = MOST_OUTPUTS});
    for (size_t i = 0; i < equations->identifier_count; i++) {
        const Term **definition = &equations->identifiers[i].definition;
        *definition = *definition ? in_the_core(trial, *definition, false) : NULL;
    }
    for (size_t i = 0; i < equations->output_count; i++) {
        equations->outputs[i] = in_the_core(trial, equations->outputs[i], false);
    }
    return equations;
}

static const Subject *load_strictly(Trial *trial, const Equations *equations) {
    return load_sig(trial, with_rates(trial, RATES_STRICT),
                    equations_text(trial->arena, equations));
}

static const Node *named_node(const Subject *subject, const Equations *equations, size_t index) {
    return graph_node(subject->graph, subject_node(subject, equations->identifiers[index].name));
}

static bool same_rates(Trial *trial) {
    const Equations *equations = choose_core_program(trial, choose_chance(trial->choices, 50));
    if (!has_sample_types(equations)) {
        return true;
    }
    const Subject *subject = load_strictly(trial, equations);
    show_check(trial, subject);
    if (!subject_refused_for(subject, ERROR_RATE) && !subject_accepted(trial, subject)) {
        return false;
    }
    GArray *own = arena_array(trial->arena, sizeof(double));
    size_t names = equations->identifier_count;
    for (size_t i = 0; subject->graph && i < names + equations->output_count; i++) {
        const Node *node =
            i < names ? named_node(subject, equations, i) : output_node(subject->graph, i - names);
        double rate = mpq_get_d(node->rate);
        g_array_append_val(own, rate);
    }
    g_autoptr(GString) question = g_string_new("rates");
    question_add_program(question, equations);
    trial->nontrivial = equations_change_rate(equations);
    return same_answer(trial, question, own);
}

static bool same_samples(Trial *trial) {
    const Equations *equations = choose_core_program(trial, false);
    const Subject *subject = load_strictly(trial, equations);
    if (!subject_accepted(trial, subject)) {
        return false;
    }
    Setup setup = choose_inputs(trial, subject->graph, 8);
    const Trace *traces = subject_run(trial, subject, setup);
    if (!traces) {
        return false;
    }
    g_autoptr(GString) question = g_string_new("samples");
    question_add_program(question, equations);
    g_string_append_printf(question, " %zu", equations->identifier_count);
    for (size_t i = 0, input = 0; i < equations->identifier_count; i++) {
        Samples cycle = equations->identifiers[i].definition ? (Samples){0} : setup.inputs[input++];
        question_add_list(question, cycle.values, cycle.count);
    }
    g_string_append_printf(question, " %zu", equations->output_count);
    for (size_t i = 0; i < equations->output_count; i++) {
        g_string_append_printf(question, " %zu", traces[i].count);
        trial->nontrivial |= trace_varies(traces[i]);
    }
    GArray *own = arena_array(trial->arena, sizeof(double));
    add_traces(own, traces, equations->output_count);
    return same_answer(trial, question, own);
}

static bool same_clocks(Trial *trial) {
    enum { SIGNALS = 3 };
    Setup setup = choose_signals(trial, "hhx");
    const Subject *subject =
        load_sig(trial, NULL,
                 "input a; input b; input x; input c; sum = sum' + sample(x, a); "
                 "output c ⊗ b, sample(x, a), hold(sum, a);");
    // ⊗ puts its first operand on a clock, so it gets a copy of a.
    const Samples *given = setup.inputs;
    setup.inputs = (const Samples[]){given[0], given[1], given[2], given[0]};
    const Trace *traces = subject_run(trial, subject, setup);
    if (!traces) {
        return false;
    }
    g_autoptr(GString) question = g_string_new(NULL);
    g_string_append_printf(question, "clocks %d", SIGNALS);
    for (size_t i = 0; i < SIGNALS; i++) {
        question_add_list(question, given[i].values, (size_t)setup.ticks);
    }
    GArray *own = arena_array(trial->arena, sizeof(double));
    add_traces(own, traces, SIGNALS);
    trial->nontrivial = trace_varies(traces[0]) && trace_varies(traces[2]);
    return same_answer(trial, question, own);
}

// ---- Intervals

// The core's intervals have no gap round zero, and do not know that their numbers are whole.
static Interval plain(Interval x, Kind kind) {
    Interval ends =
        kind == KIND_INT ? interval_whole(x.low, x.high) : interval_between(x.low, x.high);
    return interval_with_nan(ends, x.may_be_nan);
}

static bool same_rule(Trial *trial, Op op, Kind kind, Interval a, Interval b) {
    Settings settings = settings_default();
    Operation operation = {op, kind, plain(a, kind), plain(b, kind)};
    Interval own = operation_result(&settings, &operation);
    g_autoptr(GString) question = g_string_new(NULL);
    g_string_printf(question, "%s %s %a %a %d %a %a %d", kind == KIND_INT ? "ints" : "floats",
                    operator_of(op)->name, a.low, a.high, a.may_be_nan, b.low, b.high,
                    b.may_be_nan);
    Trace extracted = {0};
    if (!oracle_ask(trial, question, &extracted)) {
        return false;
    }
    const double *proved = extracted.values;
    trial->nontrivial |= own.low < own.high;
    return (own.low == proved[0] && own.high == proved[1] && own.may_be_nan == proved[2]) ||
           trial_refute(trial, "%s\n  mrsem: %a %a %d\n  Coq: %a %a %g", question->str, own.low,
                        own.high, own.may_be_nan, proved[0], proved[1], proved[2]);
}

static bool is_proved_operator(Op op) {
    return op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_DIV;
}

static bool same_rules_in_programs(Trial *trial) {
    const Subject *subject = choose_subject(trial, 3);
    if (!subject) {
        return !trial->derailed;
    }
    Typing typing = infer_types(trial->arena, subject->graph, NULL, 0);
    for (NodeId id = 0; id < subject->graph->count; id++) {
        const Node *node = graph_node(subject->graph, id);
        if (is_proved_operator(node->op) &&
            !same_rule(trial, node->op, node->kind, typing_operand(&typing, node, 0),
                       typing_operand(&typing, node, 1))) {
            return false;
        }
    }
    return true;
}

static double choose_end(Trial *trial, Kind kind) {
    static const double FLOATS[] = {0,       1,       0.1,          3,       1e-200, 1e200,
                                    DBL_MIN, DBL_MAX, DBL_TRUE_MIN, INFINITY};
    static const double INTS[] = {0, 1, 2, 46341, 65536, 0x1p26, 0x1p30, 0x1p30 + 1, 0x1p31};
    double size =
        kind == KIND_INT ? CHOOSE_FROM(trial->choices, INTS) : CHOOSE_FROM(trial->choices, FLOATS);
    return choose_chance(trial->choices, 50) ? -size
           : kind == KIND_INT                ? least(size, INT32_MAX)
                                             : size;
}

static Interval choose_interval(Trial *trial, Kind kind) {
    double a = choose_end(trial, kind);
    double b = choose_end(trial, kind);
    return interval_with_nan(interval_between(least(a, b), greatest(a, b)),
                             kind == KIND_FLOAT && choose_chance(trial->choices, 10));
}

static bool same_rules_at_extremes(Trial *trial) {
    Op op = CHOOSE_FROM(trial->choices, ((const Op[]){OP_ADD, OP_SUB, OP_MUL, OP_DIV}));
    Kind kind = op != OP_DIV && choose_chance(trial->choices, 40) ? KIND_INT : KIND_FLOAT;
    Interval a = choose_interval(trial, kind);
    return same_rule(trial, op, kind, a, choose_interval(trial, kind));
}

static const Law EXTRACTED_LAWS[] = {
    {"extracted-samples", "Signals.v", "the direct engine gives the same bits", same_samples,
     .cases = 3000},
    {"extracted-clocks", "Clocks.v", "⊗, sample and ondemand give the same samples", same_clocks,
     .cases = 2000},
    {"extracted-rates", "Inference.v", "--rates strict gives the same rates, or also refuses",
     same_rates, .cases = 10000},
    {"extracted-intervals", "Intervals.v", "+ - * / give the same intervals in programs",
     same_rules_in_programs, .cases = 3000},
    {"extracted-extremes", "Intervals.v", "the same, at zeros, infinities and overflows",
     same_rules_at_extremes, .cases = 10000},
};

GPtrArray *all_laws(Arena *arena) {
    GPtrArray *laws = arena_pointers(arena);
    for (size_t i = 0; i < G_N_ELEMENTS(EXTRACTED_LAWS); i++) {
        g_ptr_array_add(laws, (Law *)&EXTRACTED_LAWS[i]);
    }
    return laws;
}
