// A constant expression takes the rate and clock of each use, by being copied for each.
#pragma once

#include "rates/rules.h"

typedef struct Instances Instances;

Instances *instances_new(Arena *arena, RatePool *pool, Graph *graph);
// The copy of a constant expression on this clock and at this rate; any other node is its own.
NodeId instance_of(Instances *instances, NodeId id, NodeId clock, mpq_srcptr rate);
// Once every other node has a rate and a clock, makes it read the copies that fit. The graph then
// needs tidying.
void instantiate_constants(Instances *instances);
