#include "tools/diff/sides/traps.h"

#include "interp/stream/stream.h"
#include "semantics/signal/traversal.h"
#include "typing/intervals/hazards.h"

#include <signal.h>
#include <string.h>

enum { TICKS_AT_A_TIME = 256 };

static bool is_killed_by(const char *message, int signal_number) {
    g_autofree char *words = g_strdup_printf("by signal %d ", signal_number);
    return strstr(message, words) != NULL;
}

// Node turns the traps of WebAssembly into exceptions.
static bool has_thrown(const char *message, const char *words) {
    const char *error = strstr(message, "RuntimeError: ");
    return error && strstr(error, words);
}

Trap trap_of(Failure failure) {
    const char *message = failure.verdict == VERDICT_COMPILER_CRASH ? failure.message : "";
    if (is_killed_by(message, SIGFPE) || has_thrown(message, "by zero")) {
        return TRAP_DIVISION;
    }
    if (is_killed_by(message, SIGSEGV) || is_killed_by(message, SIGBUS) ||
        has_thrown(message, "out of bounds")) {
        return TRAP_ADDRESS;
    }
    return has_thrown(message, "float unrepresentable") ? TRAP_CAST : TRAP_NONE;
}

static Trap trap_of_hazard(const Node *node, Hazard hazard) {
    switch (hazard) {
    case HAZARD_DIVISION: return node->kind == KIND_INT ? TRAP_DIVISION : TRAP_NONE;
    case HAZARD_CAST: return TRAP_CAST;
    case HAZARD_DELAY:
    case HAZARD_INDEX:
    case HAZARD_TABLE_INDEX: return TRAP_ADDRESS;
    default: return TRAP_NONE;
    }
}

// The compiler promises to clamp a table's index, so no defined value of one may trap.
static bool is_out_of_range(const Graph *graph, const Risk *risk, double value) {
    switch (risk->hazard) {
    case HAZARD_DIVISION: return value == 0;
    case HAZARD_CAST: return !(value > INT32_MIN - 1.0 && value < INT32_MAX + 1.0);
    case HAZARD_DELAY: return value < 0;
    case HAZARD_INDEX:
        return value < 0 || value >= (double)index_limit(graph, graph_node(graph, risk->node));
    default: return false;
    }
}

typedef struct {
    Arena *arena;
    const Playback *playback;
    const Graph *graph;
    Trap trap;
    int64_t first, end;
    bool *is_faulty;  // by node: a fault of it in these ticks shows at an output
    GArray *faulty;   // the same, as a list of NodeId
    int64_t own_tick; // of the first of those that raises the trap itself, or INT64_MAX
} Search;

// When an undefined operation happened; on a clock, when it showed at the output.
static int64_t tick_of_fault(const Playback *playback, size_t output, size_t index) {
    const Graph *graph = playback->program->graph;
    Taint taint = playback->outputs[output].taints[index];
    const Node *node = graph_node(graph, taint_node(taint));
    if (node->clock != BASE_CLOCK || node->in_generator) {
        return playback_ticks_through(playback, output, index) - 1;
    }
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, taint_tick(taint), node->rate);
    return tick_floor(time, graph_tick_rate(graph));
}

static void mark_faulty(Search *search, NodeId id) {
    if (!search->is_faulty[id]) {
        search->is_faulty[id] = true;
        g_array_append_val(search->faulty, id);
    }
}

static void collect_faults(Search *search, size_t output) {
    const Taint *taints = search->playback->outputs[output].taints;
    for (size_t i = 0; taints && i < playback_numbers(search->playback, output); i++) {
        int64_t tick = taint_excuses(taints[i]) ? tick_of_fault(search->playback, output, i) : -1;
        if (tick >= search->first && tick < search->end) {
            NodeId id = taint_node(taints[i]);
            mark_faulty(search, id);
            Trap trap = trap_of_hazard(graph_node(search->graph, id), taint_hazard(taints[i]));
            search->own_tick = MIN(search->own_tick, trap == search->trap ? tick : INT64_MAX);
        }
    }
}

// Marks all that reads a faulty node too.
static void spread_faults(Search *search) {
    Users users = graph_users(search->arena, search->graph);
    for (guint i = 0; i < search->faulty->len; i++) {
        NodeId id = g_array_index(search->faulty, NodeId, i);
        for (uint32_t k = users.starts[id]; k < users.starts[id + 1]; k++) {
            mark_faulty(search, users.nodes[k]);
        }
    }
}

static bool edge_is_always_read(const Graph *graph, NodeId user, size_t operand, const void *data) {
    Op op = graph_node(graph, user)->op;
    bool is_choice = op == OP_SELECT2 || op == OP_SELECT3 || op == OP_ATTACH;
    return edge_is_sampled(graph, user, operand, data) && (!is_choice || operand == 0);
}

static bool *output_cone(const Search *search, EdgeFilter follow) {
    return graph_cone(search->arena, search->graph, output_nodes(search->arena, search->graph),
                      search->graph->outputs->len, follow, NULL);
}

// The operations that can raise the trap: those that surely reach an output, or else the others.
static GArray *risks_of(const Search *search, bool are_sure) {
    const bool *is_read = output_cone(search, edge_is_sampled);
    const bool *is_always_read = output_cone(search, edge_is_always_read);
    GArray *risks = arena_array(search->arena, sizeof(Risk));
    for (NodeId id = 0; id < search->graph->count; id++) {
        const Node *node = graph_node(search->graph, id);
        Premises premises = is_read[id] ? premises_of(search->graph, id) : (Premises){0};
        for (const Risk *risk = premises.risks; risk < premises.risks + premises.count; risk++) {
            bool is_sure = is_always_read[id] || search->is_faulty[node->operands[risk->operand]];
            if (trap_of_hazard(node, risk->hazard) == search->trap && is_sure == are_sure) {
                g_array_append_vals(risks, risk, 1);
            }
        }
    }
    return risks;
}

static bool may_trap(const Graph *graph, const Risk *risk, NodeId operand, Block block) {
    size_t count = block.count * (size_t)shape_width(graph_node(graph, operand)->shape);
    bool may = false;
    for (size_t i = 0; i < count; i++) {
        may |= is_out_of_range(graph, risk, block.values[i]) ||
               (block.taints && taint_excuses(block.taints[i]));
    }
    return may;
}

// An output shows one fault of all that reach it, so the reference runs again with the operands
// of these risks in view.
static int64_t first_tick_at_risk(const Search *search, const GArray *risks) {
    const Risk *all = (const Risk *)(void *)risks->data;
    NodeId *taps = ARENA_NEW(search->arena, NodeId, risks->len);
    for (guint i = 0; i < risks->len; i++) {
        taps[i] = graph_node(search->graph, all[i].node)->operands[all[i].operand];
    }
    Run run = {.graph = search->graph,
               .stimulus = playback_stimulus(search->arena, search->playback),
               .taps = taps,
               .tap_count = risks->len};
    g_autoptr(Engine) engine = risks->len ? stream_open(&run) : NULL;
    Block *blocks = ARENA_NEW(search->arena, Block, risks->len);
    for (int64_t tick = 0, step = 0; engine && tick < search->end; tick += step) {
        step = CLAMP(search->first - tick, 1, TICKS_AT_A_TIME);
        if (!engine->advance(engine, step, blocks)) {
            break;
        }
        for (guint i = 0; tick >= search->first && i < risks->len; i++) {
            if (may_trap(search->graph, &all[i], taps[i], blocks[i])) {
                return tick;
            }
        }
    }
    return INT64_MAX;
}

TrapCause trap_cause(const Playback *playback, Trap trap, int64_t first, int64_t end) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = playback->program->graph;
    Search search = {.arena = arena,
                     .playback = playback,
                     .graph = graph,
                     .trap = trap,
                     .first = first,
                     .end = MIN(end, playback->ticks),
                     .is_faulty = ARENA_NEW(arena, bool, graph->count),
                     .faulty = arena_array(arena, sizeof(NodeId)),
                     .own_tick = INT64_MAX};
    bool may_explain = trap != TRAP_NONE && !playback->program->why_no_signals;
    for (size_t i = 0; may_explain && i < graph->outputs->len; i++) {
        collect_faults(&search, i);
    }
    if (search.own_tick < INT64_MAX || !search.faulty->len) {
        return (TrapCause){search.own_tick, false};
    }
    spread_faults(&search);
    int64_t tick = first_tick_at_risk(&search, risks_of(&search, true));
    return tick < INT64_MAX
               ? (TrapCause){tick, false}
               : (TrapCause){first_tick_at_risk(&search, risks_of(&search, false)), true};
}
