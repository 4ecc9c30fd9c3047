// Random .sig programs made of the idioms that the checker has special rules for.
#pragma once

#include "proofs-tests/laws/engine/choices.h"

// A whole program, which elaboration accepts.
void append_idioms(GString *text, Choices *choices);
