// Random well-typed λmmm programs.
#pragma once

#include "proofs-tests/laws/engine/choices.h"
#include "semantics/base/arena.h"

enum { MMM_PROGRAM_INPUTS = 2 };

// The text of a program with two inputs. It ends, unless it ties a knot by assigning a function.
const char *mmm_random_program(Arena *arena, Choices *choices);
