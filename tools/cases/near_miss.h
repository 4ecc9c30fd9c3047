// Tells a misspelt line of a case from prose, so that a slip cannot drop a check.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

typedef struct {
    const char *form; // what the line resembles, as in "within outN: LO HI"; NULL for prose
    bool starts_run;
} NearMiss;

typedef struct LineForms LineForms;

LineForms *line_forms_new(Arena *arena);

// A line is a near miss if it starts with something like a key, and goes on with a value that this
// key takes. Where expectations stand (`is_in_run`), less of a likeness is enough.
NearMiss near_miss(const LineForms *forms, const char *text, bool is_in_run);
