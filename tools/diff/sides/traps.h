// Compiled code may trap on an undefined operation, as on i % 0. Only an operation that can raise
// that very trap explains it.
#pragma once

#include "interp/compare/verdict.h"

typedef enum {
    TRAP_NONE,     // no undefined operation ends a program so
    TRAP_DIVISION, // of ints
    TRAP_ADDRESS,
    TRAP_CAST, // only in WebAssembly
} Trap;

// What a compiled program has died of.
Trap trap_of(Failure failure);

typedef struct {
    int64_t tick; // INT64_MAX if nothing explains the trap
    // It is in one branch of a choice, and another undefined operation hides whether that is taken.
    bool is_doubtful;
} TrapCause;

// The first of the ticks [first, end) of a recorded playback at which an operation that reaches an
// output can raise the trap: its divisor, index or the like is out of range, or is itself
// undefined.
TrapCause trap_cause(const Playback *playback, Trap trap, int64_t first, int64_t end);
