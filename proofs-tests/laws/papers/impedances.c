// The typing of block diagrams: sections 6 and 9 of the 2009 paper, against its denotations.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"
#include "proofs-tests/laws/oracles/processors.h"
#include "semantics/faust/faust.h"
#include "typing/diagrams/boxes.h"

#include <string.h>

// The outputs' impedance, for inputs within the range of choose_data. False after derailing.
static bool infer_impedance(Trial *trial, const Diagram *diagram, BoxRules rules, Impedance *z) {
    Settings settings = settings_default();
    settings.vectorize = VECTORIZE_LOOKAHEAD;
    settings.input_low = -LARGEST_DATUM;
    settings.input_high = LARGEST_DATUM;
    Context *context = trial_context(trial, &settings);
    const char *text = diagram_program(trial->arena, diagram);
    const Box *box = faust_diagram(context, context->arena,
                                   source_new(context->arena, "-e", text, strlen(text)));
    BoxTyping typing =
        box ? type_diagram(context, box, rules) : (BoxTyping){.failure = "it was refused"};
    if (trial->story) {
        trial_show(trial, "%s\n  has the type %s", text, box_typing_text(trial->arena, &typing));
    }
    *z = typing.outputs;
    bool typed = !typing.failure && z->count == diagram->outputs.count && z->types;
    if (!typed) {
        trial_derail(trial, "this well-typed diagram should have %zu typed outputs",
                     diagram->outputs.count);
    }
    return typed;
}

// Definition 8.
static bool signal_has_type(Trial *trial, History s, const RatedType *type) {
    Trace trace = trace_of_history(trial->arena, s);
    if (shape_equal(s.shape, type->shape) && trace_within(trace, type->span)) {
        return true;
    }
    show_trace(trial, "the signal", trace);
    return trial_refute(trial, "  does not have the type %s", rated_type_text(trial->arena, type));
}

// The generator's frequencies must be an instance of the inferred ones.
static bool frequencies_fit(Trial *trial, Impedance z, Bus bus, size_t i, size_t j) {
    mpq_ptr inferred = rational_new(trial->arena);
    mpq_div(inferred, z.types[i].ratio, z.types[j].ratio);
    return z.types[i].frequency != z.types[j].frequency ||
           mpq_cmp_si(inferred, bus.wires[i].frequency, bus.wires[j].frequency) == 0 ||
           trial_refute(trial, "outputs %zu and %zu should have frequencies as %d to %d", i, j,
                        bus.wires[i].frequency, bus.wires[j].frequency);
}

static bool keeps_its_type(Trial *trial, const Diagram *diagram, BoxRules rules) {
    Impedance z = {0};
    if (diagram->outputs.count == 0 || !infer_impedance(trial, diagram, rules, &z)) {
        return true;
    }
    Setup setup = choose_data(trial, diagram);
    for (size_t i = 0; i < diagram->inputs.count; i++) {
        show_trace(trial, "input", trace_of_samples(setup.inputs[i]));
    }
    Sheaf m = denote_on(trial, diagram, setup);
    bool holds = true;
    for (size_t i = 0; holds && i < m.count; i++) {
        trial->nontrivial |= m.signals[i].support > 0 && z.types[i].span.high < INT32_MAX;
        holds = signal_has_type(trial, m.signals[i], &z.types[i]) &&
                frequencies_fit(trial, z, diagram->outputs, i, 0);
    }
    return holds;
}

static bool subject_reduction(Trial *trial) {
    return keeps_its_type(trial, choose_processor(trial, ANY_DIAGRAM), BOX_RULES_CORRECTED);
}

// A diagram with one scalar output, and no delay but in its loops.
static const Diagram *choose_source(Trial *trial) {
    const Diagram *diagram = choose_processor(trial, (DiagramStyle){.depth = 2});
    return diagram->outputs.count == 1
               ? diagram
               : diagram_compose(trial->arena, DIAGRAM_MERGE, diagram,
                                 diagram_wires(trial->arena, scalar_bus(trial->arena, 1)));
}

static bool delay_keeps_type(Trial *trial, BoxRules rules, int least_delay) {
    const Diagram *source = choose_source(trial);
    int d = choose_between(trial->choices, least_delay, 3);
    return keeps_its_type(trial, diagram_then(trial->arena, source, OP_DELAY, d), rules);
}

static bool delay_as_printed(Trial *trial) {
    return delay_keeps_type(trial, BOX_RULES_AS_PRINTED, 1);
}

static bool delay(Trial *trial) {
    return delay_keeps_type(trial, BOX_RULES_CORRECTED, 0);
}

// The first output of (_, A) ~ (!, _) is the wire on which A's output comes back. Rule (loop) gives
// that wire A's type, and then hides it by widening.
static bool feedback_has_type(Trial *trial, bool join_zero) {
    Arena *arena = trial->arena;
    const Diagram *a = choose_source(trial), *wire = diagram_wires(arena, a->outputs);
    const Diagram *loop = diagram_compose(
        arena, DIAGRAM_LOOP, diagram_compose(arena, DIAGRAM_PARALLEL, wire, a),
        diagram_compose(arena, DIAGRAM_PARALLEL, diagram_cut(arena, a->outputs.wires[0]), wire));
    Impedance z = {0};
    if (!infer_impedance(trial, a, BOX_RULES_CORRECTED, &z)) {
        return false;
    }
    RatedType type = z.types[0];
    trial->nontrivial = type.span.high < INT32_MAX;
    type.span = join_zero ? interval_join(type.span, interval_point(0)) : type.span;
    const Trace *out =
        subject_run(trial, load_diagram(trial, loop, VECTORIZE_CAUSAL), choose_data(trial, loop));
    return out && (trace_within(out[0], type.span) ||
                   trial_refute(trial, "out0, the signal fed back, does not have the type %s",
                                rated_type_text(arena, &type)));
}

static bool loop_as_printed(Trial *trial) {
    return feedback_has_type(trial, false);
}

static bool loop(Trial *trial) {
    return feedback_has_type(trial, true);
}

const Law IMPEDANCE_LAWS[] = {
    {"diagram-subject-reduction", "2009, Theorem 2, corrected",
     "a diagram's outputs have its output impedance", subject_reduction, .cases = 2000},
    {"delay-type-as-printed", "2009, Theorem 3 for `@`", "a delayed signal keeps its type",
     delay_as_printed, .expected_false = true},
    {"delay-type", "2009, Theorem 3 for `@`, corrected",
     "its type is joined with the zero type, and the delay may be 0", delay, .cases = 500},
    {"loop-type-as-printed", "2009, rule (loop)", "the signal fed back keeps its type",
     loop_as_printed, .expected_false = true},
    {"loop-type", "2009, rule (loop), corrected", "its type is joined with the zero type", loop,
     .cases = 500},
    {0},
};
