// The types of λmmm, and unification by levels.
#pragma once

#include "semantics/mmm/syntax.h"

// The level of a variable that each use replaces.
enum { LEVEL_GENERIC = INT32_MAX };

// A function's parts are its parameters, then its result.
struct Type {
    TypeKind kind;
    uint32_t count;
    Type **parts;

    // Of a variable.
    Type *solution;
    int32_t level;  // how many definitions were open when it came to be
    bool stored;    // it stands for numbers and tuples of them: the slides' primitive types
    uint32_t index; // among the stored generic variables of its `fn`
};

typedef enum { UNIFIED, MISMATCH, CIRCULAR, NOT_STORABLE } Unification;

// Types can grow exponentially, so all work on them counts against the limit of steps.
typedef struct {
    Context *context;
    Span span; // where to report a limit
    int32_t level;
    int64_t steps;
    bool exhausted;
} Solver;

// Counts a step at this depth of a type. Returns false once a limit has been reported.
bool mmm_type_step(Solver *solver, int depth);

// `parts` is copied; NULL leaves them to be set.
Type *mmm_type(Solver *solver, TypeKind kind, size_t count, Type *const *parts);
Type *mmm_type_variable(Solver *solver);
// `type`, past its solved variables.
Type *mmm_type_head(Type *type);

Unification mmm_unify(Solver *solver, Type *a, Type *b);
// Requires `type` to be one that state can hold.
Unification mmm_make_stored(Solver *solver, Type *type);

// What may be generic in a definition. A closure has one state for all its uses, so only a `fn`,
// which has a state for each, may be generic in what it stores.
typedef enum { GENERALISE_NOTHING, GENERALISE_UNSTORED, GENERALISE_ALL } Generality;
// Closes the type of `variable`, whose definition was inferred one level deeper.
void mmm_generalise(Solver *solver, Variable *variable, Generality generality);
// The type of one use, and in `stored` the tuple of what its stored generic variables became.
Type *mmm_instantiate(Solver *solver, const Variable *variable, Type **stored);

// As an annotation spells it, cut short if long. `variables` names them a, b... across calls.
const char *mmm_type_text(Arena *arena, Type *type, GPtrArray *variables);
