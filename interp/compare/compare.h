// The verdict of `diff`: one program against another side, under every stimulus.
#pragma once

#include "interp/compare/reference.h"

// A compiler, or code that one has written. The caller runs it, in processes of its own.
typedef struct {
    const char *config; // as in "c -double -vec"
    Failure (*open)(void *data, const Match *match, Opponent **opponent);
    Failure (*generate)(void *data, const char **code); // the compiler's C, for a proof
    void *data;
    bool changes_meaning; // its options ask it to depart from the meaning of some programs
    bool shares_buffers;  // an output may be the buffer of an input
    bool adds_to_outputs; // as under -cm, which is never proved
} CompiledSide;

// `compiled` may be NULL if the request names another kind of side. Returns NULL after reporting
// wrong usage, an unreadable file, a missing tool or the deadline to the reference's context.
const Outcome *compare(Arena *arena, Reference *reference, const CompiledSide *compiled);
