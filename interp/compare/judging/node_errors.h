// The error of each node in a moved run, at the moment when an output's is most audible.
#pragma once

#include "interp/compare/judging/evidence.h"
#include "interp/compare/verdict.h"

// Over one block, and only over the samples that the output depends on: what a branch does while it
// is not chosen is no error.
typedef struct {
    double size;  // as an RMS; infinite if only one copy is finite
    double share; // of the node's level, at most 1
} NodeError;

// By node, in the moved run with this number, up to where the finding is audible.
NodeError *measure_node_errors(Arena *arena, const Playback *playback, const Finding *finding,
                               uint64_t run);
// How audible an error of the output is, against the one that was heard: 1 if just as much.
double error_against_heard(NodeError error, const Finding *finding);
