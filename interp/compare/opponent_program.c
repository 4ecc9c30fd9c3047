#include "interp/compare/opponent.h"
#include "interp/compare/pairing.h"
#include "semantics/base/number_text.h"

typedef struct {
    Opponent base;
    Match match;
    const Program *other;
    EngineChoice engine;
    const size_t *partners;
} ProgramOpponent;

static Failure answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    const ProgramOpponent *opponent = (ProgramOpponent *)base;
    const Match *match = &opponent->match;
    const Graph *graph = opponent->other->graph;
    Playback *other =
        playback_for_other(match->arena, playback, opponent->other, opponent->partners);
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

static const char *range_text(Arena *arena, const Control *control) {
    return arena_printf(arena, "%s in [%s, %s]", number_text(control->init).text,
                        number_text(control->min).text, number_text(control->max).text);
}

// The stimuli follow the first program's ranges, and leave alone what only the second has.
static GArray *compare_controls(Arena *arena, const Program *ours, const Program *theirs,
                                const size_t *partners) {
    const char *names[] = {ours->source->path, theirs->source->path};
    GArray *remarks = arena_array(arena, sizeof(Remark));
    bool *is_paired = ARENA_NEW(arena, bool, theirs->graph->controls->len);
    for (size_t i = 0; i < ours->graph->controls->len; i++) {
        const Control *our = graph_control(ours->graph, i);
        const Control *their =
            partners[i] == NO_PARTNER ? NULL : graph_control(theirs->graph, partners[i]);
        Remark remark = {our->origin, NULL};
        if (!their) {
            remark.message = arena_printf(arena, "only %s has the control %s", names[0], our->path);
        } else if (!g_str_equal(range_text(arena, our), range_text(arena, their))) {
            remark.message =
                arena_printf(arena, "the control %s is %s in %s, but %s in %s", our->path,
                             range_text(arena, our), names[0], range_text(arena, their), names[1]);
        }
        if (their) {
            is_paired[partners[i]] = true;
        }
        if (remark.message) {
            g_array_append_val(remarks, remark);
        }
    }
    for (size_t i = 0; i < theirs->graph->controls->len; i++) {
        const Control *their = graph_control(theirs->graph, i);
        if (!is_paired[i]) {
            Remark remark = {their->origin,
                             arena_printf(arena,
                                          "only %s has the control %s, so it keeps its default",
                                          names[1], their->path)};
            g_array_append_val(remarks, remark);
        }
    }
    return remarks;
}

Failure program_opponent(const Match *match, const Program *other, EngineChoice engine,
                         Opponent **opponent) {
    Arena *arena = match->arena;
    if (!match->program) {
        return NO_FAILURE;
    }
    const Graph *graph = match->program->graph;
    ProgramOpponent made = {{.answer = answer_playback},
                            *match,
                            other,
                            engine,
                            pair_controls(arena, graph->controls, other->graph->controls)};
    made.base.remarks = compare_controls(arena, match->program, other, made.partners);
    *opponent = &ARENA_COPY(arena, made)->base;
    return compare_interfaces(arena, graph, other->graph);
}
