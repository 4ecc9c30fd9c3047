// The kernel against a search that tries to cheat.
#include "proofs-tests/unit/support.h"
#include "typing/kernel/loop.h"
#include "typing/types.h"

static void propose_the_image(Arena *arena G_GNUC_UNUSED, Loop *loop) {
    ck_assert(!loop_sweep(loop, (Interval[]){interval_point(0)}));
    ck_assert(!loop_sweep(loop, loop_view(loop)->image));
}

START_TEST(the_image_does_not_prove_itself) {
    Arena *arena = test_arena();
    const Graph *graph = accepted_program(NULL, "count.sig", "y = y' + 1; output y;")->graph;
    Typing typing = infer_types(arena, graph, NULL, 0);
    WritableTyping own = writable_typing(
        &typing, arena_copy(arena, typing.intervals, graph->count * sizeof(Interval)));
    NodeId y = graph_output(graph, 0)->node;
    Components components = graph_components(arena, graph, NULL, NULL);
    Users users = graph_users(arena, graph);
    LoopPlace place = {&components, components.of_node[y], &users,
                       ARENA_NEW(arena, uint32_t, graph->count)};
    type_loop(arena, &own, &place, propose_the_image, INT64_MAX, &(int64_t){0});
    ck_assert(interval_contains(own.intervals[y], INT32_MAX));
}
