// The values that a diagram's outputs have whatever happens at run time.
#pragma once

#include "semantics/faust/box.h"
#include "semantics/faust/budget.h"

typedef struct {
    Budget *budget;
    GArray *slots;    // of Constant, by slot; unknown unless an abstraction being folded binds it
    uint32_t binding; // stands for the contents of `slots`
    uint32_t binding_count;
} Folder;

Folder folder_new(Budget *budget);

// Fills `outputs` for a diagram that has no input. On an error they are unknown.
void fold_outputs(Folder *folder, const Box *box, Constant *outputs);
// The value of a box, which is unknown unless it is a diagram with no input and one output.
Constant fold_value(Folder *folder, const Box *box);
