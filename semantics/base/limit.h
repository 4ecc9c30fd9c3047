// Bounds on what one program may cost. `--limit NAME=N` changes one.
#pragma once

#include <stdint.h>

typedef enum {
    LIMIT_SOURCE,  // bytes of one source file
    LIMIT_NESTING, // open brackets in the text
    LIMIT_DEPTH,   // definitions or calls being expanded at once
    LIMIT_STEPS,   // steps of expansion
    LIMIT_NODES,   // nodes of the signal graph, and wires of a diagram
    LIMIT_VECTOR,  // numbers in one sample
    LIMIT_TABLE,   // numbers in one table
    LIMIT_MEMORY,  // bytes of delay lines, tables and vectors while running
    LIMIT_WORK,    // numbers computed in one tick
    LIMIT_CALL,    // seconds of one call of foreign code
    LIMIT_COUNT
} Limit;

typedef struct {
    const char *name;
    const char *unit;
    int64_t standard;
    int64_t ceiling; // what the implementation can count to
} LimitInfo;

const LimitInfo *limit_info(Limit limit);
