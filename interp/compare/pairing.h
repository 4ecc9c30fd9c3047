// Which control of one side is which of the other: as --pair says, else by path, else by the
// longest tail of a path that is unambiguous. The order of the controls never decides.
#pragma once

#include "interp/compare/verdict.h"

#define NO_PARTNER SIZE_MAX

typedef struct {
    const GArray *controls; // of Control
    const char *name;       // in messages
    bool is_code;           // a compiler has spelt its paths, and may have dropped controls
} ControlSide;

typedef enum {
    PAIRING_FOR_PROOF, // every control moves on its own
    PAIRING_FOR_RUNS,  // --set moves all the controls of one path together
} PairingUse;

typedef struct {
    size_t *partners;  // for each control of the first side: its index in the second, or NO_PARTNER
    bool *is_given;    // for each of the first side: --pair has named its partner
    bool *is_in_doubt; // for each of the first side: it has no partner, but might have one
    const char *doubt; // says which those are; NULL if there are none
    GArray *remarks;   // of Remark: on all that is not the same on both sides
} Pairing;

// `given` has the values of --pair, and ends with NULL; it may be NULL. Returns NULL after
// reporting to `context` that one of them is wrong.
const Pairing *pair_controls(Arena *arena, Context *context, const ControlSide sides[2],
                             const char *const *given, PairingUse use);

ControlSide controls_of_program(const Program *program);
