#include "interp/compare/opponent.h"
#include "semantics/base/number_text.h"

typedef struct {
    Opponent base;
    Match match;
    const Program *other;
    EngineChoice engine;
} ProgramOpponent;

static Failure answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    const ProgramOpponent *opponent = (ProgramOpponent *)base;
    const Match *match = &opponent->match;
    const Graph *graph = opponent->other->graph;
    Playback *other =
        playback_for_other(match->arena, playback, opponent->other, base->pairing->partners);
    if (!playback_record(other, opponent->engine)) {
        return failure_of(match->context, graph->context, VERDICT_COMPILER_REJECTS);
    }
    *answer = (Answer){ARENA_NEW(match->arena, Samples, graph->outputs->len), other};
    for (size_t i = 0; i < graph->outputs->len; i++) {
        answer->samples[i] = (Samples){playback_numbers(other, i), other->outputs[i].values, NULL};
    }
    return NO_FAILURE;
}

// Rates count against the fastest output's, since only their ratios show in the samples.
static const char *signature(Arena *arena, const Graph *graph, size_t output) {
    const Node *node = output_node(graph, output);
    mpq_ptr rate = rational_new(arena);
    mpq_div(rate, node->rate, graph_tick_rate(graph));
    return arena_printf(arena, "a %s%s at relative rate %s", node->shape ? "vector " : "scalar",
                        shape_text(arena, node->shape), rational_text(arena, rate));
}

static Failure compare_interfaces(Arena *arena, const Graph *ours, const Graph *theirs) {
    Failure failure = compare_counts(arena, "inputs", ours->inputs->len, theirs->inputs->len);
    if (!failure.verdict) {
        failure = compare_counts(arena, "outputs", ours->outputs->len, theirs->outputs->len);
    }
    for (size_t i = 0; !failure.verdict && i < ours->outputs->len; i++) {
        const char *our = signature(arena, ours, i);
        const char *their = signature(arena, theirs, i);
        if (!g_str_equal(our, their)) {
            failure = (Failure){
                VERDICT_MISMATCH,
                arena_printf(arena, "out%zu is %s, but on the other side %s", i, our, their)};
        }
    }
    return failure;
}

Failure program_opponent(const Match *match, const Program *other, const Pairing *pairing,
                         EngineChoice engine, Opponent **opponent) {
    Arena *arena = match->arena;
    if (!match->program) {
        return NO_FAILURE;
    }
    const Graph *graph = match->program->graph;
    ProgramOpponent made = {{.answer = answer_playback, .pairing = pairing}, *match, other, engine};
    *opponent = &ARENA_COPY(arena, made)->base;
    return compare_interfaces(arena, graph, other->graph);
}
