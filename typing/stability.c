#include "typing/stability.h"

#include "typing/intervals/rounding.h"
#include "typing/invariants/chains.h"
#include "typing/invariants/weights.h"
#include "typing/types.h"

// In the units of Algebra's work, of which a second has some twenty million.
static const double LOOP_BUDGET = 3e6, NETWORK_BUDGET = 1e7, PROGRAM_BUDGET = 2e7;

bool outputs_are_bounded(const Typing *typing) {
    bool are_bounded = true;
    for (size_t i = 0; i < typing->graph->outputs->len; i++) {
        are_bounded &= interval_within(typing->intervals[graph_output(typing->graph, i)->node],
                                       -BLOW_UP_LEVEL, BLOW_UP_LEVEL);
    }
    return are_bounded;
}

static const Graph *in_exact_arithmetic(Arena *arena, const Graph *graph) {
    Graph *exact = arena_copy(arena, graph, sizeof *graph);
    exact->context = arena_copy(arena, graph->context, sizeof(Context));
    exact->context->settings.bits = REAL_BITS;
    return exact;
}

StabilityProof prove_stability(Arena *arena, const Graph *graph, const GArray *risks,
                               double effort) {
    g_autoptr(Arena) scratch = arena_new();
    Typing exact = infer_types(arena, in_exact_arithmetic(arena, graph), NULL, 0);
    Steady steady = steady_of(arena, exact);
    int64_t work = 0;
    Prover prover = {flint_open(scratch),
                     guess_peak_weights,
                     guess_energy_weights,
                     guess_chains,
                     arena_copy(scratch, steady.typing.intervals, graph->count * sizeof(Interval)),
                     (int64_t)(effort * LOOP_BUDGET),
                     (int64_t)(effort * NETWORK_BUDGET),
                     &work,
                     graph->context->settings.deadline};
    const Steady *kept = arena_copy(arena, &steady, sizeof steady);
    GArray *gaps = arena_array(arena, sizeof(Gap));
    find_gaps(arena, &exact, risks, kept, prover, (int64_t)(effort * PROGRAM_BUDGET), gaps);
    return (StabilityProof){kept, (const Gap *)(void *)gaps->data, gaps->len, !prover.flint};
}

const Gap *first_gap(const StabilityProof *proof) {
    for (size_t i = 0; i < proof->gap_count; i++) {
        if (proof->gaps[i].kind != GAP_NONE) {
            return &proof->gaps[i];
        }
    }
    return NULL;
}
