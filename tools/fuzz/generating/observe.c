#include "tools/fuzz/generating/observe.h"

#include "interp/compare/judging/variant.h"
#include "interp/direct/direct.h"
#include "interp/program.h"
#include "interp/recording.h"
#include "tools/fuzz/generating/render.h"

// Regrouping a product of such numbers neither overflows nor underflows.
static double largest_safe(Precision precision) {
    return precision == PRECISION_SINGLE ? 1e12 : 1e60;
}

// A constant may be infinite, to see how the compiler folds and writes it.
static bool is_tame(const Graph *graph, NodeId id, const Block *block) {
    double largest = largest_safe(graph->context->settings.precision);
    bool is_literal = graph_node(graph, id)->constancy == CONSTANCY_LITERAL;
    for (size_t i = 0; i < block->count; i++) {
        double size = fabs(block->values[i]);
        bool is_moderate = size == 0 || (size <= largest && size >= 1 / largest);
        if (taint_excuses(block->taints[i]) || isnan(size) || !(is_moderate || is_literal)) {
            return false;
        }
    }
    return true;
}

// A compiler that folds it may first reduce the angle, which loses digits.
static bool is_large_fixed_angle(const Graph *graph, NodeId id, const Block *blocks) {
    const Node *node = graph_node(graph, id);
    if (node->op != OP_SIN && node->op != OP_COS && node->op != OP_TAN) {
        return false;
    }
    const Block *angle = &blocks[node->operands[0]];
    bool is_fixed = true;
    for (size_t i = 1; i < angle->count; i++) {
        is_fixed &= angle->values[i] == angle->values[0];
    }
    return is_fixed && fabs(angle->values[0]) > 2 * G_PI;
}

static Block *record(const Graph *graph, const StimulusSpec *spec, Run run) {
    Arena *arena = graph->context->arena;
    run.graph = graph;
    run.stimulus = stimulus_open(arena, graph, spec);
    return run.stimulus ? record_run(arena, direct_open, &run, RUN_TICKS) : NULL;
}

// A case takes in and gives out a sample at every tick, whatever it does in between.
static bool is_at_one_rate(const Graph *graph) {
    bool is_plain = true;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        const Node *input = graph_node(graph, graph_input(graph, i)->node);
        is_plain &= input->clock == BASE_CLOCK && mpq_equal(input->rate, graph_tick_rate(graph));
    }
    return is_plain && output_node(graph, 0)->clock == BASE_CLOCK;
}

// The output's samples, or NULL unless every node is tame.
static const double *tame_output(const Graph *graph, const StimulusSpec *spec) {
    NodeId *taps = ARENA_NEW(graph->context->arena, NodeId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        taps[id] = id;
    }
    const Block *blocks = record(graph, spec, (Run){.taps = taps, .tap_count = graph->count});
    for (NodeId id = 0; blocks && id < graph->count; id++) {
        bool is_fine = is_tame(graph, id, &blocks[id]) && !is_large_fixed_angle(graph, id, blocks);
        blocks = is_fine ? blocks : NULL;
    }
    return blocks && is_at_one_rate(graph) ? blocks[graph_output(graph, 0)->node].values : NULL;
}

// Whether a run with other rounding keeps half of the digits of every sample.
static bool is_steady(const Graph *graph, const StimulusSpec *spec, const double *values,
                      bool mirrored) {
    Arena *arena = graph->context->arena;
    double epsilon = precision_epsilon(graph->context->settings.precision);
    Variant variant = variant_new(
        arena, graph,
        &(Variation){
            .is_moved = true, .seed = 1, .is_mirrored = mirrored, .tries_edges = mirrored});
    const Stimulus *stimulus = stimulus_open(arena, graph, spec);
    Engine *engine =
        stimulus ? variant_open(arena, &variant, stimulus, &graph_output(variant.graph, 0)->node, 1)
                 : NULL;
    Block moved = {0};
    const Block *block = engine && engine->advance(engine, RUN_TICKS, &moved) ? &moved : NULL;
    double allowed = sqrt(epsilon);
    for (size_t i = 0; block && i < RUN_TICKS; i++) {
        if (block->values[i] != values[i] &&
            !(fabs(block->values[i] - values[i]) <= allowed * MAX(fabs(values[i]), 1))) {
            return false;
        }
    }
    return block != NULL;
}

static void describe(const double *values, Kind kind, Observation *seen) {
    *seen = (Observation){.kind = kind, .low = values[0], .high = values[0]};
    for (size_t i = 0; i < RUN_TICKS; i++) {
        seen->values[i] = values[i];
        seen->low = MIN(seen->low, values[i]);
        seen->high = MAX(seen->high, values[i]);
    }
}

static bool observe_program(const Lab *lab, const Expression *expression, Observation *seen) {
    g_autoptr(Context) context = context_new(lab->settings);
    Rendering rendering = render(context->arena, &expression, 1, RUN_TICKS);
    const Program *program = program_from_text(context, "case.dsp", rendering.text, LANGUAGE_FAUST);
    const Graph *graph = program ? program->graph : NULL;
    const StimulusSpec *spec = &rendering.stimulus;
    const double *values = graph ? tame_output(graph, spec) : NULL;
    if (!values || !is_steady(graph, spec, values, false) ||
        !is_steady(graph, spec, values, true)) {
        return false;
    }
    describe(values, output_node(graph, 0)->kind, seen);
    return true;
}

// A leaf holds its values, which saves most of the runs.
static void observe_leaf(const Expression *leaf, Observation *seen) {
    double values[RUN_TICKS];
    for (size_t i = 0; i < RUN_TICKS; i++) {
        values[i] = leaf->values[leaf->type == EXPRESSION_INPUT
                                     ? i % leaf->value_count
                                     : MIN(i / PHASE_TICKS, leaf->value_count - 1)];
    }
    describe(values, leaf->kind, seen);
}

bool observe(const Lab *lab, const Expression *expression, Observation *seen) {
    if (!expression_stands_alone(expression)) {
        return false;
    }
    if (expression->type != EXPRESSION_FORM) {
        observe_leaf(expression, seen);
        return true;
    }
    return observe_program(lab, expression, seen);
}
