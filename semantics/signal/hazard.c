#include "semantics/signal/hazard.h"

static const struct {
    const char *code, *effect;
} HAZARDS[HAZARD_COUNT] = {
    [HAZARD_NONE] = {"", ""},
    [HAZARD_DIVISION] = {"division-by-zero", "a division by zero"},
    [HAZARD_DOMAIN] = {"domain", "an argument outside the function's domain"},
    [HAZARD_CAST] = {"cast-overflow", "a cast to int of NaN or of a value past 32 bits"},
    [HAZARD_SHIFT] = {"shift-range", "a shift count outside [0, 31], taken modulo 32"},
    [HAZARD_DELAY] = {"delay-range", "a negative delay, taken as 0"},
    [HAZARD_INDEX] = {"index-range", "an index outside the vector, clamped"},
    [HAZARD_TABLE_INDEX] = {"index-range", "an index outside the table, clamped"},
};

const char *hazard_code(Hazard hazard) {
    return HAZARDS[hazard].code;
}

const char *hazard_effect(Hazard hazard) {
    return HAZARDS[hazard].effect;
}
