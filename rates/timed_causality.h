// The part of causality that needs rates and clocks.
#pragma once

#include "rates/rules.h"

// Refuses a loop whose only delays are inside a clock that can run twice in a tick, and, under
// look-ahead, whatever needs a sample that cannot come. Returns false after reporting an error.
bool check_timed_causality(RatePool *pool, const Graph *graph);
