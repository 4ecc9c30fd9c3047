// The program against itself, computed with hardly any rounding.
#include "tools/diff/sides/opponent.h"

typedef struct {
    Opponent base;
    Arena *arena;
} ExactOpponent;

static Setback answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    Arena *arena = ((ExactOpponent *)base)->arena;
    size_t count = playback->program->graph->outputs->len;
    size_t *outputs = ARENA_NEW(arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        outputs[i] = i;
    }
    answer->samples =
        run_precisely(arena, playback, &(Inquiry){outputs, count, playback->ticks}, true);
    return answer->samples
               ? NO_SETBACK
               : (Setback){VERDICT_UNSUPPORTED,
                           "the run with high precision passed a limit; use fewer --ticks"};
}

Setback exact_opponent(const Match *match, Opponent **opponent) {
    ExactOpponent made = {{.answer = answer_playback}, match->site->arena};
    *opponent = arena_copy(made.arena, &made, sizeof made);
    return !match->program || program_require_signals(match->program)
               ? NO_SETBACK
               : failure_of(match->site->context, match->program->context, VERDICT_UNSUPPORTED);
}
