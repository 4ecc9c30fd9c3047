#include "tools/diff/sides/flag_effects.h"

#include "interp/stream/stream.h"
#include "semantics/signal/traversal.h"
#include "tools/diff/faust_flags.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/sides/traps.h"

#include <float.h>
#include <string.h>

enum { TICKS_AT_A_TIME = 256, LARGEST_SAFE_VECTOR = 1 << 16 };

// A run that has gone wrong.
typedef struct {
    Playback *playback;
    const Graph *graph;
    int64_t ticks; // by which it has
    Trap trap;     // TRAP_NONE for a mismatch
} Fault;

bool node_is_of_gate(const Node *node) {
    Span span = node->origin->span;
    const char *text = span.source ? span.source->text + span.start : "";
    const char *word = g_str_has_prefix(text, "control") ? "control" : "enable";
    return g_str_has_prefix(text, word) && !g_ascii_isalnum(text[strlen(word)]) &&
           text[strlen(word)] != '_';
}

// A gate on constants may leave no node, and one in a library no token.
static bool has_gate(const Fault *fault) {
    g_autoptr(Arena) arena = arena_new();
    const Program *program = fault->playback->program;
    Tokens tokens =
        faust_tokens(arena, program->language == LANGUAGE_FAUST ? program->source->text : "");
    bool has = false;
    for (size_t i = 0; i < tokens.count; i++) {
        has |= token_is(&tokens, i, "control") || token_is(&tokens, i, "enable");
    }
    for (NodeId id = 0; id < fault->graph->count; id++) {
        has |= node_is_of_gate(graph_node(fault->graph, id));
    }
    return has;
}

static bool moves_slider(const Fault *fault) {
    const GArray *changes = fault->playback->changes;
    bool moves = false;
    for (guint i = 0; i < changes->len; i++) {
        ControlChange change = g_array_index(changes, ControlChange, i);
        const Control *control = graph_control(fault->graph, change.control);
        moves |= change.tick < fault->ticks && control->widget == WIDGET_SLIDER &&
                 change.value != control->init;
    }
    return moves;
}

// The values of a signal from `low` up to, but without, `high`.
typedef struct {
    NodeId node;
    double low, high;
} Watch;

typedef bool (*Alarm)(const Watch *watch, double value);

// Runs the reference again up to the fault, with these signals in view.
static bool raises_alarm(const Fault *fault, const GArray *watches, Alarm alarm) {
    g_autoptr(Arena) arena = arena_new();
    const Watch *all = (const Watch *)(void *)watches->data;
    NodeId *taps = ARENA_NEW(arena, NodeId, watches->len);
    for (guint i = 0; i < watches->len; i++) {
        taps[i] = all[i].node;
    }
    Run run = {.graph = fault->graph,
               .stimulus = playback_stimulus(arena, fault->playback),
               .taps = taps,
               .tap_count = watches->len};
    g_autoptr(Engine) engine = watches->len ? stream_open(&run) : NULL;
    Block *blocks = ARENA_NEW(arena, Block, watches->len);
    bool is_raised = false;
    for (int64_t tick = 0; engine && tick < fault->ticks && !is_raised; tick += TICKS_AT_A_TIME) {
        if (!engine->advance(engine, MIN(TICKS_AT_A_TIME, fault->ticks - tick), blocks)) {
            return false;
        }
        for (guint i = 0; i < watches->len; i++) {
            size_t width = (size_t)shape_width(graph_node(fault->graph, taps[i])->shape);
            for (size_t k = 0; k < blocks[i].count * width; k++) {
                is_raised |= alarm(&all[i], blocks[i].values[k]);
            }
        }
    }
    return is_raised;
}

static bool is_outside(const Watch *watch, double value) {
    return value < watch->low || value >= watch->high;
}

static bool is_inside_but_not_zero(const Watch *watch, double value) {
    return value != 0 && !is_outside(watch, value);
}

static bool leaves_table(const Fault *fault) {
    g_autoptr(GArray) indexes = g_array_new(false, false, sizeof(Watch));
    for (NodeId id = 0; id < fault->graph->count; id++) {
        const Node *node = graph_node(fault->graph, id);
        bool is_table = (node->op == OP_RDTABLE || node->op == OP_RWTABLE) && !node->in_generator;
        for (size_t i = 1; is_table && i < node->arity; i += 2) {
            g_array_append_vals(indexes, &(Watch){node->operands[i], 0, (double)node->size}, 1);
        }
    }
    return raises_alarm(fault, indexes, is_outside);
}

static bool has_subnormal_state(const Fault *fault) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = fault->graph;
    double least = graph->context->settings.precision == PRECISION_SINGLE ? FLT_MIN : DBL_MIN;
    Components parts = graph_components(arena, graph, NULL, NULL);
    GArray *states = arena_array(arena, sizeof(Watch));
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (parts.is_loop[parts.of_node[id]] && operand_is_delayed(node, 0) &&
            node->kind == KIND_FLOAT && !node->in_generator) {
            g_array_append_vals(states, &(Watch){node->operands[0], -least, nextafter(least, 1)},
                                1);
        }
    }
    return raises_alarm(fault, states, is_inside_but_not_zero);
}

static bool traps_in_a_branch(const Fault *fault) {
    return fault->trap == TRAP_DIVISION &&
           (graph_has_op(fault->graph, OP_SELECT2) || graph_has_op(fault->graph, OP_SELECT3));
}

static bool may_lack_stack(const Fault *fault) {
    return fault->trap == TRAP_ADDRESS;
}

static bool drops_gates(const char *const *flags) {
    return flags_number(flags, "-es", 1) != 1;
}

static bool freezes_sliders(const char *const *flags) {
    return flags_have(flags, "-fui");
}

static bool trusts_indexes(const char *const *flags) {
    return flags_number(flags, "-ct", 1) == 0;
}

static bool flushes(const char *const *flags) {
    return flags_number(flags, "-ftz", 0) != 0;
}

static bool computes_both_branches(const char *const *flags) {
    return flags_have(flags, "-sts");
}

static bool has_huge_vectors(const char *const *flags) {
    return flags_vector_size(flags) > LARGEST_SAFE_VECTOR;
}

static const struct {
    bool (*is_asked)(const char *const *flags);
    bool (*applies)(const Fault *fault);
    const char *message;
} EFFECTS[] = {
    {drops_gates, has_gate,
     "-es 0 tells the compiler to drop the meaning of `control` and `enable`, which this program "
     "uses"},
    {freezes_sliders, moves_slider,
     "-fui freezes the sliders, and this stimulus moves one; an --input with no --set moves none"},
    {trusts_indexes, leaves_table,
     "-ct 0 tells the compiler not to clamp the index of a table, and in this run one is outside"},
    {flushes, has_subnormal_state,
     "-ftz flushes subnormal numbers in loops to zero, and the outputs differ after one has "
     "arisen"},
    {computes_both_branches, traps_in_a_branch,
     "-sts computes the branch that is not selected too, and an integer division has trapped"},
    {has_huge_vectors, may_lack_stack, "vectors of this -vs may not fit on the stack"},
};

bool flags_change_meaning(const char *const *flags) {
    bool changes = false;
    for (size_t i = 0; i < G_N_ELEMENTS(EFFECTS); i++) {
        changes |= EFFECTS[i].is_asked(flags);
    }
    return changes;
}

const char *flag_effect(const char *const *flags, Playback *playback, const Finding *findings,
                        Failure failure, bool every_output) {
    Fault fault = {playback, playback->program->graph, 0, TRAP_NONE};
    for (size_t i = 0; findings && i < fault.graph->outputs->len; i++) {
        if (findings[i].verdict == VERDICT_MISMATCH) {
            size_t last = findings[i].levels_end ? findings[i].levels_end - 1 : findings[i].index;
            int64_t ticks = playback_ticks_through(playback, i, last);
            fault.ticks = !fault.ticks   ? ticks
                          : every_output ? MAX(fault.ticks, ticks)
                                         : MIN(fault.ticks, ticks);
        }
    }
    if (!fault.ticks && failure.verdict == VERDICT_COMPILER_CRASH) {
        fault.ticks = playback->ticks;
        fault.trap = trap_of(failure);
    }
    for (size_t i = 0; fault.ticks && i < G_N_ELEMENTS(EFFECTS); i++) {
        if (EFFECTS[i].is_asked(flags) && EFFECTS[i].applies(&fault)) {
            return EFFECTS[i].message;
        }
    }
    return NULL;
}
