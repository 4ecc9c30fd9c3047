#include "proofs-tests/laws/oracles/processors.h"

#include "proofs-tests/laws/generators/setups.h"

const DiagramStyle ANY_DIAGRAM = {.vectors = true, .cuts = true, .delays = true, .depth = 3};

const Subject *load_diagram(Trial *trial, const Diagram *diagram, VectorizeMode mode) {
    Settings settings = settings_default();
    settings.vectorize = mode;
    return load_faust(trial, &settings, diagram_program(trial->arena, diagram));
}

const Diagram *choose_processor(Trial *trial, DiagramStyle style) {
    size_t inputs = choose(trial->choices, MOST_DIAGRAM_INPUTS + 1);
    return choose_diagram(trial, style, scalar_bus(trial->arena, inputs));
}

Setup choose_data(Trial *trial, const Diagram *diagram) {
    return choose_signals(trial,
                          arena_printf(trial->arena, "%.*s", (int)diagram->inputs.count, "xxx"));
}

History history_of(Arena *arena, Samples samples, size_t support) {
    int32_t *numbers = ARENA_NEW(arena, int32_t, support);
    for (size_t t = 0; t < support; t++) {
        numbers[t] = (int32_t)samples_at(samples, t);
    }
    return (History){support, NULL, numbers};
}

Trace trace_of_history(Arena *arena, History s) {
    size_t width = shape_width(s.shape);
    double *values = ARENA_NEW(arena, double, (s.support * width));
    for (size_t i = 0; i < s.support * width; i++) {
        values[i] = s.numbers[i];
    }
    return (Trace){s.support, width, values, NULL};
}

Sheaf denote_on(Trial *trial, const Diagram *diagram, Setup setup) {
    History *inputs = ARENA_NEW(trial->arena, History, diagram->inputs.count);
    for (size_t i = 0; i < diagram->inputs.count; i++) {
        inputs[i] = history_of(trial->arena, setup.inputs[i], HORIZON);
    }
    return denote(trial->arena, diagram, (Sheaf){diagram->inputs.count, inputs}, HORIZON);
}

bool cannot_run(const Subject *subject, const Diagram *diagram) {
    return diagram->outputs.count == 0 ||
           (subject_refused_for(subject, ERROR_CAUSALITY) && diagram_has(diagram, DIAGRAM_LOOP) &&
            diagram_uses(diagram, OP_VECTORIZE));
}
