// From the inner time of a clock to the time outside it.
//
// Run k of a clock of rate r is at inner time k / r. Outside, it is at the tick that demands it.
// The H runs of one tick share that tick's length evenly, and the time between two runs is
// stretched to fit, so that the order of samples is kept.
#pragma once

#include "interp/engine.h"

typedef struct OuterTime OuterTime;

OuterTime *outer_time_new(Arena *arena, mpq_srcptr clock_rate);
// Takes the clock's next samples.
void outer_time_feed(OuterTime *map, const Block *clock);
// Converts a time, in place. Times must come in increasing order, each after its run was fed.
void outer_time_convert(OuterTime *map, mpq_ptr time);
