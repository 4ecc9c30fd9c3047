#include "interp/compare/verdict.h"

const char *verdict_name(Verdict verdict) {
    static const char *const NAMES[VERDICT_COUNT] = {
        "agree",   "rounding",          "undefined",        "both-reject",    "unsupported",
        "timeout", "reference-rejects", "compiler-rejects", "compiler-crash", "mismatch"};
    return NAMES[verdict];
}
