// Two engines side by side, each checking the other.
#pragma once

#include "interp/engine.h"

// Opens the direct engine when `direct` is set, else the stream engine.
typedef Engine *(*EitherOpener)(const void *data, bool direct, const Run *run);

// Gives the direct engine's samples, and reports an error at the first bit or taint that differs.
Engine *both_open(const Run *run, EitherOpener open, const void *data);
