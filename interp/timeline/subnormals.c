#include "interp/timeline/subnormals.h"

#include "interp/stimuli/scenario.h"
#include "interp/timeline/timeline.h"
#include "semantics/signal/traversal.h"
#include "typing/intervals/rounding.h"

#include <fenv.h>

enum { BLOCK = 256, FALL = 16, FALLEN_SAMPLES = 16, STUCK_SAMPLES = 8192 };

// One number of a state. A dip lasts from a subnormal sample to the next normal one.
typedef struct {
    double peak;
    int64_t start;      // the dip's first sample, or -1 outside one
    double start_tick;  // roughly, in the run's
    int64_t subnormals; // in the dip
    int64_t fallen;     // the last so many samples of the dip are FALL times below the peak
    bool has_decayed;
} Trend;

typedef struct {
    size_t width;
    int64_t samples; // so far
    Trend *trends;
} State;

const char *why_no_float_signals(const Program *program) {
    return program->why_no_signals           ? "the program has no signal graph"
           : program->context->settings.bits ? "--precision is a number of bits"
                                             : NULL;
}

GArray *loop_states(Arena *arena, const Graph *graph, const GArray *signals) {
    NodeId *roots = ARENA_NEW(arena, NodeId, signals->len);
    for (guint i = 0; i < signals->len; i++) {
        roots[i] = g_array_index(signals, NamedSignal, i).node;
    }
    const bool *is_read = graph_cone(arena, graph, roots, signals->len, NULL, NULL);
    Components parts = graph_components(arena, graph, NULL, NULL);
    GArray *states = arena_array(arena, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (is_read[id] && parts.is_loop[parts.of_node[id]] && operand_is_delayed(node, 0) &&
            node->kind == KIND_FLOAT && !node->in_generator) {
            g_array_append_val(states, id);
        }
    }
    return states;
}

// A dip is a decay at once if the state has been far above `tiny`. One that has always been faint
// may be rising and crossing zero, so it must stay well below its peak, or stay subnormal for long.
static void follow_dip(Trend *trend, double size, double tiny) {
    trend->subnormals += size > 0;
    trend->fallen = size * FALL > trend->peak ? 0 : trend->fallen + (trend->fallen || size > 0);
    trend->has_decayed = trend->peak >= sqrt(tiny) || trend->fallen >= FALLEN_SAMPLES ||
                         trend->subnormals >= STUCK_SAMPLES;
}

static void follow_block(State *state, const Block *block, int64_t tick, double tiny) {
    for (size_t element = 0; element < state->width; element++) {
        Trend *trend = &state->trends[element];
        for (size_t i = 0; i < block->count && !trend->has_decayed; i++) {
            double size = fabs(block->values[i * state->width + element]);
            if (!(size < tiny)) {
                trend->start = -1;
            } else if (trend->start < 0 && size > 0) {
                *trend =
                    (Trend){.peak = trend->peak,
                            .start = state->samples + (int64_t)i,
                            .start_tick = (double)tick + BLOCK * (double)i / (double)block->count};
            }
            if (trend->start >= 0) {
                follow_dip(trend, size, tiny);
            }
            trend->peak = size > trend->peak ? size : trend->peak;
        }
    }
    state->samples += (int64_t)block->count;
}

// Notes the earliest decay, of those that start within `ticks`. Returns whether one may yet.
static bool find_earliest(const GArray *nodes, const State *states, int64_t ticks, Decay *decay) {
    double earliest = (double)ticks;
    bool is_in_dip = false;
    for (guint i = 0; i < nodes->len; i++) {
        for (const Trend *trend = states[i].trends; trend < states[i].trends + states[i].width;
             trend++) {
            is_in_dip |= trend->start >= 0 && trend->start_tick < (double)ticks;
            if (trend->has_decayed && trend->start_tick < earliest) {
                earliest = trend->start_tick;
                decay->node = g_array_index(nodes, NodeId, i);
                decay->sample = trend->start;
                decay->peak = trend->peak;
            }
        }
    }
    return is_in_dip;
}

static State *states_new(Arena *arena, const Graph *graph, const GArray *nodes) {
    State *states = ARENA_NEW(arena, State, nodes->len);
    for (guint i = 0; i < nodes->len; i++) {
        size_t width =
            (size_t)shape_width(graph_node(graph, g_array_index(nodes, NodeId, i))->shape);
        states[i] = (State){width, 0, ARENA_NEW(arena, Trend, width)};
        for (size_t element = 0; element < width; element++) {
            states[i].trends[element].start = -1;
        }
    }
    return states;
}

// It runs on past `ticks` to see what becomes of a dip, and past a decay until an operation has
// underflowed, which is what makes `eval` look.
Decay find_decay(const Graph *graph, const GArray *states, const StimulusSpec *spec,
                 int64_t ticks) {
    g_autoptr(Arena) arena = arena_new();
    Run run = {.graph = graph,
               .taps = (const NodeId *)(void *)states->data,
               .tap_count = states->len,
               .is_untainted = true};
    g_autoptr(Engine) engine = play_isolated(arena, run, *spec);
    Block *blocks = ARENA_NEW(arena, Block, states->len);
    State *followed = states_new(arena, graph, states);
    Decay decay = {.node = NO_NODE};
    bool has_underflowed = false;
    for (bool goes_on = true; goes_on;) {
        feclearexcept(FE_UNDERFLOW);
        if (!engine || (double)decay.ticks * graph->count > MOST_RERUN_WORK ||
            !engine->advance(engine, BLOCK, blocks)) {
            decay.is_cut_short = decay.node == NO_NODE && decay.ticks < ticks;
            break;
        }
        has_underflowed |= fetestexcept(FE_UNDERFLOW) != 0;
        for (guint i = 0; decay.node == NO_NODE && i < states->len; i++) {
            follow_block(&followed[i], &blocks[i], decay.ticks,
                         smallest_normal(&graph->context->settings));
        }
        decay.ticks += BLOCK;
        bool is_in_dip = find_earliest(states, followed, ticks, &decay);
        goes_on = decay.node != NO_NODE ? !has_underflowed && decay.ticks < ticks
                                        : decay.ticks - (is_in_dip ? 2 * STUCK_SAMPLES : 0) < ticks;
    }
    return decay;
}

Diagnostic *warn_of_decay(const Graph *graph, Decay decay) {
    Context *context = graph->context;
    const Node *node = graph_node(graph, decay.node);
    Diagnostic *warning =
        report(context, SEVERITY_WARNING, "denormal", node->origin->span,
               "the state of this loop has decayed into subnormal numbers %s; many processors are "
               "far slower on those, unless they are flushed to zero",
               sample_moment(context->arena, node, decay.sample));
    note_origin(context, warning, node->origin);
    return warning;
}
