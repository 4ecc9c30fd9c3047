// Block diagrams: the 2009 paper, whose vectorize looks ahead.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/oracles/processors.h"

// Whether the interpreter gives the denotation's samples, as far as both go.
static bool runs_as_denoted(Trial *trial, const Subject *subject, Setup setup, Sheaf denoted) {
    const Trace *out = subject_run(trial, subject, setup);
    bool holds = out && subject->graph->outputs->len == denoted.count;
    for (size_t i = 0; holds && i < denoted.count; i++) {
        Trace expected = trace_of_history(trial->arena, denoted.signals[i]);
        show_trace(trial, "denotation", expected);
        trial->nontrivial |= trace_varies(expected) && trace_varies(out[i]);
        holds = traces_agree(expected, out[i]);
    }
    return holds;
}

static bool propagation(Trial *trial) {
    const Diagram *diagram = choose_processor(trial, ANY_DIAGRAM);
    const Subject *subject = load_diagram(trial, diagram, VECTORIZE_LOOKAHEAD);
    Setup setup = choose_data(trial, diagram);
    return cannot_run(subject, diagram) ||
           runs_as_denoted(trial, subject, setup, denote_on(trial, diagram, setup));
}

// ---- Theorem 1

static bool same_as_sequence(Trial *trial, const Diagram *left, const Diagram *right,
                             DiagramKind kind) {
    const Diagram *sequence = diagram_compose(trial->arena, DIAGRAM_SEQUENCE, left, right);
    Setup setup = choose_data(trial, sequence);
    const Trace *expected =
        subject_run(trial, load_diagram(trial, sequence, VECTORIZE_CAUSAL), setup);
    const Subject *other =
        load_diagram(trial, diagram_compose(trial->arena, kind, left, right), VECTORIZE_CAUSAL);
    if (subject_refused_for(other, ERROR_ARITY)) {
        show_check(trial, other);
        return false;
    }
    const Trace *actual = subject_run(trial, other, setup);
    return traces_all_equal(trial, expected, actual, sequence->outputs.count);
}

static bool sequence_is_sugar(Trial *trial, bool needs_a_wire) {
    DiagramStyle style = ANY_DIAGRAM;
    style.depth = choose_between(trial->choices, 0, 2);
    const Diagram *left = choose_processor(trial, style);
    const Diagram *right = choose_diagram(trial, style, left->outputs);
    DiagramKind kind = choose_chance(trial->choices, 50) ? DIAGRAM_MERGE : DIAGRAM_SPLIT;
    return right->outputs.count == 0 || (needs_a_wire && left->outputs.count == 0) ||
           same_as_sequence(trial, left, right, kind);
}

static bool sugar_as_printed(Trial *trial) {
    return sequence_is_sugar(trial, false);
}

static bool sugar(Trial *trial) {
    return sequence_is_sugar(trial, true);
}

// ---- Theorem 4

// The least c for which the sheaf is c-bounded. It must have a signal.
static mpq_srcptr least_bound(Trial *trial, const char *title, Sheaf sheaf, const Graph *graph,
                              const NodeId *nodes) {
    mpq_srcptr least = NULL;
    for (size_t i = 0; i < sheaf.count; i++) {
        mpq_srcptr frequency = graph_node(graph, nodes[i])->rate;
        mpq_ptr time = rational_of(trial->arena, (long)sheaf.signals[i].support, 1);
        mpq_div(time, time, frequency);
        trial_show(trial, "  %s%zu: support %zu%s at frequency %s", title, i,
                   sheaf.signals[i].support, sheaf.signals[i].support < HORIZON ? "" : " or more",
                   rational_text(trial->arena, frequency));
        least = least && mpq_cmp(least, time) < 0 ? least : time;
    }
    return least;
}

// The frequencies are the checker's, and the supports the denotation's. Cutting signals at the
// horizon can only hide a counterexample, never make one.
static bool keeps_bound(Trial *trial, bool cuts) {
    DiagramStyle style = {
        .vectors = true, .cuts = cuts, .depth = choose_between(trial->choices, 1, 4)};
    size_t count = choose_between(trial->choices, 1, MOST_DIAGRAM_INPUTS);
    const Diagram *diagram = choose_diagram(trial, style, scalar_bus(trial->arena, count));
    const Subject *subject = load_diagram(trial, diagram, VECTORIZE_LOOKAHEAD);
    if (cannot_run(subject, diagram) || !subject_accepted(trial, subject)) {
        return true;
    }
    show_check(trial, subject);
    const Graph *graph = subject->graph;
    History inputs[MOST_DIAGRAM_INPUTS];
    NodeId input_nodes[MOST_DIAGRAM_INPUTS];
    for (size_t i = 0; i < count; i++) {
        inputs[i] = history_of(trial->arena, (Samples){0}, choose_between(trial->choices, 1, 12));
        input_nodes[i] = graph_input(graph, i)->node;
    }
    Sheaf m = {count, inputs};
    mpq_srcptr c = least_bound(trial, "in", m, graph, input_nodes);
    mpq_srcptr after = least_bound(trial, "out", denote(trial->arena, diagram, m, HORIZON), graph,
                                   output_nodes(trial->arena, graph));
    trial->nontrivial = diagram_uses(diagram, OP_VECTORIZE) && mpq_sgn(after) > 0;
    return mpq_cmp(after, c) <= 0;
}

static bool frequency_as_printed(Trial *trial) {
    return keeps_bound(trial, true);
}

static bool frequency(Trial *trial) {
    return keeps_bound(trial, false);
}

// ---- Looking ahead

// One or two vectorize stages after `first`, each undone by a serialize, nested or in a row.
static const Diagram *choose_round_trip(Trial *trial, const Diagram *first) {
    const Diagram *diagram =
        diagram_then(trial->arena, first, OP_VECTORIZE, choose_between(trial->choices, 1, 3));
    if (choose_chance(trial->choices, 60)) {
        diagram = choose_chance(trial->choices, 50)
                      ? diagram_then(trial->arena, diagram, OP_SERIALIZE, 0)
                      : diagram;
        diagram =
            diagram_then(trial->arena, diagram, OP_VECTORIZE, choose_between(trial->choices, 1, 3));
    }
    while (diagram->outputs.wires[0].shape) {
        diagram = diagram_then(trial->arena, diagram, OP_SERIALIZE, 0);
    }
    return diagram;
}

static bool round_trip_is_identity(Trial *trial, VectorizeMode mode) {
    const Diagram *diagram =
        choose_round_trip(trial, diagram_wires(trial->arena, scalar_bus(trial->arena, 1)));
    Setup setup = choose_data(trial, diagram);
    const Trace *out = subject_run(trial, load_diagram(trial, diagram, mode), setup);
    Trace input = trace_of_samples(setup.inputs[0]);
    return traces_all_equal(trial, out, &input, 1);
}

static bool identity_as_printed(Trial *trial) {
    return round_trip_is_identity(trial, VECTORIZE_CAUSAL);
}

static bool identity(Trial *trial) {
    return round_trip_is_identity(trial, VECTORIZE_LOOKAHEAD);
}

// (+ : round trip) ~ @(d). Whole vectors fill the horizon but for its last few samples, while a
// loop that waits for itself stops within its first period.
static bool loop_has_meaning_if(Trial *trial, bool only_if_accepted) {
    Arena *arena = trial->arena;
    Bus pair = scalar_bus(arena, 2);
    const Diagram *body = choose_round_trip(trial, diagram_binary(arena, OP_ADD, pair));
    int d = choose_between(trial->choices, 0, 5);
    const Diagram *loop = diagram_compose(arena, DIAGRAM_LOOP, body,
                                          diagram_stage(arena, pair.wires[0], OP_DELAY, d));
    const Subject *subject = load_diagram(trial, loop, VECTORIZE_LOOKAHEAD);
    Setup setup = choose_data(trial, loop);
    Sheaf denoted = denote_on(trial, loop, setup);
    if (denoted.signals[0].support > HORIZON / 2) {
        return runs_as_denoted(trial, subject, setup, denoted);
    }
    show_check(trial, subject);
    trial_show(trial, "its denotation is bottom from sample %zu on", denoted.signals[0].support);
    trial->nontrivial = true;
    return only_if_accepted && subject_refused_for(subject, ERROR_CAUSALITY);
}

static bool loop_as_printed(Trial *trial) {
    return loop_has_meaning_if(trial, false);
}

static bool loop(Trial *trial) {
    return loop_has_meaning_if(trial, true);
}

const Law DIAGRAM_LAWS[] = {
    {"propagation", "2009, section 8", "propagating a diagram to signals keeps its denotation",
     propagation, .cases = 1000},
    {"sequence-sugar-as-printed", "2009, Theorem 1",
     "where `:` applies, so do `<:` and `:>`, with the same meaning", sugar_as_printed,
     .expected_false = true},
    {"sequence-sugar", "2009, Theorem 1, corrected",
     "the same, when at least one wire joins the two diagrams", sugar, .cases = 500},
    {"frequency-as-printed", "2009, Theorem 4",
     "without `@`, c-bounded inputs give c-bounded outputs", frequency_as_printed,
     .expected_false = true},
    {"frequency", "2009, Theorem 4, corrected", "the same, without `!` either", frequency,
     .cases = 1000},
    {"lookahead-identity-as-printed", "2009 against 2016, vectorize",
     "vectorize:serialize is the identity, under the rule of 2016", identity_as_printed,
     .expected_false = true},
    {"lookahead-identity", "2009, vectorize", "the same, under --vectorize lookahead", identity,
     .cases = 500},
    {"lookahead-loop-as-printed", "2009, rule (loop)",
     "a well-typed loop gives endless outputs on endless inputs", loop_as_printed,
     .expected_false = true},
    {"lookahead-loop", "2009, rule (loop), corrected",
     "a loop is a causality error exactly when its denotation stops", loop, .cases = 500},
    {0},
};
