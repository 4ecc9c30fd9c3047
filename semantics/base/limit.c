#include "semantics/base/limit.h"

#define MEBI (INT64_C(1) << 20)

static const LimitInfo LIMITS[LIMIT_COUNT] = {
    [LIMIT_SOURCE] = {"source", "bytes", 16 * MEBI, 1024 * MEBI},
    [LIMIT_NESTING] = {"nesting", "levels", 20000, 16 * MEBI},
    [LIMIT_DEPTH] = {"depth", "levels", 50000, 16 * MEBI},
    [LIMIT_STEPS] = {"steps", "steps", 20000000, INT64_MAX},
    [LIMIT_NODES] = {"nodes", "nodes", 2000000, 16 * MEBI - 1},
    [LIMIT_VECTOR] = {"vector", "numbers", MEBI, 1024 * MEBI},
    [LIMIT_TABLE] = {"table", "numbers", 32 * MEBI, INT32_MAX},
    [LIMIT_MEMORY] = {"memory", "bytes", 1024 * MEBI, INT64_MAX},
    [LIMIT_WORK] = {"work", "numbers a tick", 16 * MEBI, INT32_MAX},
    [LIMIT_CALL] = {"call", "seconds", 30, INT32_MAX},
};

const LimitInfo *limit_info(Limit limit) {
    return &LIMITS[limit];
}
