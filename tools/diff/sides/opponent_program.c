#include "tools/diff/sides/opponent.h"
#include "tools/diff/sides/pairing.h"

typedef struct {
    Opponent base;
    Match match;
    const Program *other;
    const size_t *partners;
} ProgramOpponent;

static Setback answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    const ProgramOpponent *opponent = (ProgramOpponent *)base;
    const Site *site = opponent->match.site;
    const Graph *graph = opponent->other->graph;
    Playback *other = playback_for(site->arena, playback, opponent->other);
    pair_changes(playback, opponent->partners, 1, other->changes);
    if (!playback_record(other, opponent->match.options->engine)) {
        return failure_of(site->context, graph->context, VERDICT_COMPILER_REJECTS);
    }
    *answer = (Answer){ARENA_NEW(site->arena, Samples, graph->outputs->len), other};
    for (size_t i = 0; i < graph->outputs->len; i++) {
        answer->samples[i] = (Samples){playback_numbers(other, i), other->outputs[i].values, NULL};
    }
    return NO_SETBACK;
}

// Rates count against the fastest output's, since only their ratios show in the samples.
static const char *signature(Arena *arena, const Graph *graph, size_t output) {
    const Node *node = graph_node(graph, graph_output(graph, output)->node);
    mpq_ptr rate = rational_new(arena);
    mpq_div(rate, node->rate, graph_tick_rate(graph));
    return arena_printf(arena, "a %s%s at relative rate %s", node->shape ? "vector " : "scalar",
                        shape_text(arena, node->shape), rational_text(arena, rate));
}

static Setback compare_interfaces(Arena *arena, const Graph *ours, const Graph *theirs) {
    Setback setback = compare_counts(arena, "inputs", ours->inputs->len, theirs->inputs->len);
    if (!setback.verdict) {
        setback = compare_counts(arena, "outputs", ours->outputs->len, theirs->outputs->len);
    }
    for (size_t i = 0; !setback.verdict && i < ours->outputs->len; i++) {
        const char *our = signature(arena, ours, i);
        const char *their = signature(arena, theirs, i);
        if (!g_str_equal(our, their)) {
            setback = (Setback){
                VERDICT_MISMATCH,
                arena_printf(arena, "out%zu is %s, but on the other side %s", i, our, their)};
        }
    }
    return setback;
}

Setback program_opponent(const Match *match, const Program *other, Opponent **opponent) {
    Arena *arena = match->site->arena;
    if (!match->program) {
        return NO_SETBACK;
    }
    const Graph *graph = match->program->graph;
    ProgramOpponent made = {{.answer = answer_playback},
                            *match,
                            other,
                            pair_controls(arena, graph->controls, other->graph->controls)};
    *opponent = arena_copy(arena, &made, sizeof made);
    return compare_interfaces(arena, graph, other->graph);
}
