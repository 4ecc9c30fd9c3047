// The function that the compiler is writing: its code, its registers and its words of state.
#pragma once

#include "interp/mmm/budget.h"
#include "interp/mmm/bytecode.h"

typedef struct {
    Budget *budget;
    Prototype *prototype;
    const Term *term; // being compiled
    int32_t top;      // the first free register
    int64_t position; // of the state pointer, from the function's first word
} Emitter;

// Returns the instruction's index.
size_t mmm_emit(Emitter *emitter, Opcode opcode, int32_t a, int32_t b, int32_t c);
// Emits an instruction whose A is a new register, and returns that register.
int32_t mmm_emit_push(Emitter *emitter, Opcode opcode, int32_t b, int32_t c);
// Makes an earlier jump land on the next instruction.
void mmm_land_jump(Emitter *emitter, size_t jump);

// Sets words of state aside, and returns the position of the first.
int64_t mmm_reserve_state(Emitter *emitter, int64_t words);
void mmm_shift_state(Emitter *emitter, int64_t position);

// State holds numbers, so a tuple is moved to and from it number by number.
// Pushes the value whose first word is at `position`.
void mmm_emit_get_state(Emitter *emitter, const Layout *layout, int64_t position);
void mmm_emit_set_state(Emitter *emitter, const Layout *layout, int64_t position, int32_t value);
// Turns `value` into what it was `time` calls ago, by rings of `words` words from `position` on.
void mmm_emit_delay(Emitter *emitter, const Layout *layout, int64_t position, int64_t words,
                    int32_t value, int32_t time);
