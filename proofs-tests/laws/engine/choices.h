// Where generators get their decisions. Every choice is recorded on a tape, so a case is its tape:
// it can be replayed, and shrunk by editing the tape (see shrink.h).
//
// A generator must depend on its choices alone, make 0 the simplest answer to each, and come to an
// end when they are all 0.
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const uint32_t *values;
    size_t count;
} Tape;

// The choices [start, end) that made one piece of a case, such as a subexpression.
typedef struct {
    uint32_t label;
    size_t start, end;
} Piece;

typedef struct Choices Choices;

// `random` must outlive the choices.
Choices *choices_random(GRand *random);
// Any tape replays: a value out of range becomes the nearest below it, and 0 follows the end.
// `tape` must outlive the choices.
Choices *choices_replay(Tape tape);
void choices_free(Choices *choices);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Choices, choices_free)

// A number in [0, count), for 1 <= count <= INT32_MAX.
uint32_t choose(Choices *choices, uint32_t count);
// A number in [low, high]; `low` is the simplest.
int choose_between(Choices *choices, int low, int high);
// A number in [-limit, limit]; the simplest are 0, 1, -1, 2...
int choose_signed(Choices *choices, int limit);
// True `percent` times in 100; false is the simplest.
bool choose_chance(Choices *choices, unsigned percent);
// An index, with odds in proportion to its weight. Some weight must be above 0; one that is 0 is
// never chosen. Keep an index's meaning fixed and vary the weights: tapes then survive edits.
size_t choose_weighted(Choices *choices, const unsigned *weights, size_t count);
#define CHOOSE_FROM(choices, array) ((array)[choose((choices), G_N_ELEMENTS(array))])

// Brackets the choices of one piece. The shrinker drops pieces, zeroes them, and replaces them by
// an inner piece of the same label. For a list, put each "one more?" inside its item's piece.
size_t piece_begin(Choices *choices, uint32_t label);
void piece_end(Choices *choices, size_t piece);

// What was chosen so far, valid until the next choice. Pieces are in the order of their beginnings.
Tape choices_tape(const Choices *choices);
const Piece *choices_pieces(const Choices *choices, size_t *count);

// "3.0.12", without the final zeros. Free it with g_free.
char *tape_text(Tape tape);
// An array of uint32_t, or NULL if `text` is not of that form.
GArray *tape_parse(const char *text);

static inline Tape tape_of_array(const GArray *values) {
    return (Tape){(const uint32_t *)(const void *)values->data, values->len};
}
