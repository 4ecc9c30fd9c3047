// What a run costs, as far as the rates and sizes alone can tell.
#pragma once

#include "interp/engine.h"

// The numbers that a node computes in one tick, if its clock runs once at each of its own.
double node_work(const Node *node, mpq_srcptr tick_rate);

// Reports a run whose taps and inputs need more than the work limit in one tick.
bool check_work(const Run *run);
