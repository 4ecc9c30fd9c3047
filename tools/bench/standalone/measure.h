// Timing a job in a process of its own, so that it finds no cache that an earlier job has filled.
#pragma once

#include <stdbool.h>

enum { MOST_FIGURES = 6 };

typedef struct {
    double figures[MOST_FIGURES];
} Measure;

// Fills in what it measured, and returns false after printing why it failed.
typedef bool (*Experiment)(const void *subject, Measure *measure);

// The least of each figure over some repeats: noise only ever adds time. Exits if one fails.
Measure measure_best(Experiment experiment, const void *subject, int repeats);

// The CPU time of this process and of its children that have ended, in milliseconds.
double cpu_milliseconds(void);
// The time since `*start`, which becomes now.
double lap(double *start);
