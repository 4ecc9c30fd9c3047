// The big-step semantics of λmmm: the definition of what a program means, at both stages.
#pragma once

#include "interp/mmm/runtime.h"

typedef struct {
    Machine machine;
    DeepStack stack;
    Forest forest; // of the code that quotes build
} Evaluator;

// The slides' Eⁿ. They keep the environments of all earlier ticks; `state` keeps what the rules
// can still ask of those, with one value for each site of the running function.
typedef struct {
    Evaluator *evaluator;
    Value *locals;
    const Value *captured;
    Value *state;
} Environment;

// Clear the heap of its runtime afterwards.
Evaluator mmm_evaluator(const Module *module, const char *phase);

// Eⁿ ⊢ term ⇓ value.
Value mmm_evaluate(const Environment *environment, const Term *term);
// Where `environment` keeps what is at `address`.
Value *mmm_slot(const Environment *environment, Address address);
// Gives the block of the top-level statements to `body`, with an environment for it.
Value mmm_run_top_level(Evaluator *evaluator, Value (*body)(const Environment *, const Term *));
