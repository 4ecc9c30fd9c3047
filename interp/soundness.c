#include "interp/soundness.h"

#include "semantics/base/number_text.h"
#include "typing/types.h"

// Numbers recorded at once, roughly.
enum { BLOCK_NUMBERS = 1 << 18 };

Claims claims_of(Arena *arena, const Graph *graph) {
    Claims claims = {.typing = infer_types(arena, graph, NULL, 0)};
    claims.risks = find_risks(arena, &claims.typing);
    return claims;
}

typedef struct {
    Arena *arena;
    const Typing *typing;
    bool *is_output, *is_at_risk;
    Soundness *result;
} Test;

static void compare_value(Test *test, NodeId id, double value) {
    Interval interval = test->typing->intervals[id];
    if (interval_contains(interval, value)) {
        return;
    }
    const Node *node = typing_node(test->typing, id);
    test->result->node = id;
    test->result->violation = arena_printf(test->arena, "`%s` gave %s, which its type %s excludes",
                                           operator_of(node->op)->name, number_text(value).text,
                                           type_text(test->arena, node, interval));
}

static void compare_taint(Test *test, Taint taint) {
    if (taint && !test->is_at_risk[taint_node(taint)]) {
        test->result->node = taint_node(taint);
        test->result->violation =
            arena_printf(test->arena, "%s reached an output, but no hazard was reported",
                         hazard_effect(taint_hazard(taint)));
    }
}

static void compare_block(Test *test, NodeId id, const Block *block) {
    size_t count = block->count * (size_t)shape_width(typing_node(test->typing, id)->shape);
    for (size_t i = 0; i < count && !test->result->violation; i++) {
        test->result->compared++;
        compare_value(test, id, block->values[i]);
        if (test->is_output[id] && block->taints) {
            compare_taint(test, block->taints[i]);
        }
    }
}

// A generator is seen through its table. The outside world comes first, so that a stimulus that
// leaves its range is not blamed on a rule.
static GArray *every_tap(Arena *arena, const Graph *graph) {
    GArray *taps = arena_array(arena, sizeof(NodeId));
    for (int outside = 1; outside >= 0; outside--) {
        for (NodeId id = 0; id < graph->count; id++) {
            const Node *node = graph_node(graph, id);
            if (!node->in_generator && node_is_source(node) == outside) {
                g_array_append_val(taps, id);
            }
        }
    }
    return taps;
}

static Test test_new(Arena *arena, Arena *scratch, const Claims *claims, Soundness *result) {
    const Graph *graph = claims->typing.graph;
    Test test = {arena, &claims->typing, ARENA_NEW(scratch, bool, graph->count),
                 ARENA_NEW(scratch, bool, graph->count), result};
    for (size_t i = 0; i < graph->outputs->len; i++) {
        test.is_output[graph_output(graph, i)->node] = true;
    }
    for (size_t i = 0; i < claims->risks->len; i++) {
        const Risk *risk = &g_array_index(claims->risks, Risk, i);
        test.is_at_risk[risk->node] |= !risk->is_unbounded;
    }
    return test;
}

bool test_soundness(Arena *arena, const Claims *claims, EngineOpener open, const Stimulus *stimulus,
                    int64_t ticks, Soundness *result) {
    const Graph *graph = claims->typing.graph;
    g_autoptr(Arena) scratch = arena_new();
    *result = (Soundness){.node = NO_NODE};
    Test test = test_new(arena, scratch, claims, result);
    const GArray *taps = every_tap(scratch, graph);
    Run run = run_of_nodes(graph, stimulus, taps);
    Block *blocks = ARENA_NEW(scratch, Block, run.tap_count);
    g_autoptr(Engine) engine = open(&run);
    int64_t stride = CLAMP(BLOCK_NUMBERS / ((int64_t)run.tap_count + 1), 1, 64);
    for (int64_t done = 0; engine && done < ticks && !result->violation; done += stride) {
        if (!engine->advance(engine, MIN(stride, ticks - done), blocks)) {
            return false;
        }
        for (size_t i = 0; i < run.tap_count; i++) {
            compare_block(&test, run.taps[i], &blocks[i]);
        }
    }
    return engine != NULL;
}
