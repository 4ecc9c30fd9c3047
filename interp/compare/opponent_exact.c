// The program against itself, computed with hardly any rounding.
#include "interp/compare/opponent.h"

typedef struct {
    Opponent base;
    Arena *arena;
} ExactOpponent;

static Failure answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    Arena *arena = ((ExactOpponent *)base)->arena;
    size_t count = playback->program->graph->outputs->len;
    size_t *outputs = ARENA_NEW(arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        outputs[i] = i;
    }
    answer->samples =
        run_precisely(arena, playback, &(Inquiry){outputs, count, playback->ticks}, true);
    return answer->samples
               ? NO_FAILURE
               : (Failure){VERDICT_UNSUPPORTED,
                           "the run with high precision passed a limit; use fewer --ticks"};
}

Failure exact_opponent(const Match *match, Opponent **opponent) {
    ExactOpponent made = {{.answer = answer_playback}, match->arena};
    *opponent = &ARENA_COPY(made.arena, made)->base;
    return !match->program || program_require_signals(match->program)
               ? NO_FAILURE
               : failure_of(match->context, match->program->context, VERDICT_UNSUPPORTED);
}
