// Rates and times. A signal of rate r lives on the time domain Tr = { k / r }.
#pragma once

#include "semantics/base/arena.h"

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

// A rational, 0 at first, that the arena clears.
mpq_ptr rational_new(Arena *arena);
mpq_ptr rational_copy(Arena *arena, mpq_srcptr value);
mpq_ptr rational_of(Arena *arena, long numerator, unsigned long denominator);
// "3", "-7/3" or "1.25"; NULL for anything else.
mpq_ptr rational_parse(Arena *arena, const char *text);
const char *rational_text(Arena *arena, mpq_srcptr value);
void rational_append(GString *out, mpq_srcptr value);

static inline bool rational_is_whole(mpq_srcptr value) {
    return mpz_cmp_ui(mpq_denref(value), 1) == 0;
}

static inline bool rational_is_one(mpq_srcptr value) {
    return rational_is_whole(value) && mpz_cmp_ui(mpq_numref(value), 1) == 0;
}

static inline size_t rational_bits(mpq_srcptr value) {
    return mpz_sizeinbase(mpq_numref(value), 2) + mpz_sizeinbase(mpq_denref(value), 2);
}

// A result may be one of the operands, which must therefore last as long. `b` of a quotient is not
// 0.
mpq_srcptr rational_sum(Arena *arena, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rational_product(Arena *arena, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rational_quotient(Arena *arena, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rational_negated(Arena *arena, mpq_srcptr a);

// time = tick / rate.
void time_of_tick(mpq_ptr time, int64_t tick, mpq_srcptr rate);
// Whether `time` is in Tr, and then its tick.
bool tick_of_time(mpq_srcptr time, mpq_srcptr rate, int64_t *tick);
// floor and ceiling of time * rate, saturating. The ceiling counts the ticks in [0, time).
int64_t tick_floor(mpq_srcptr time, mpq_srcptr rate);
int64_t tick_ceiling(mpq_srcptr time, mpq_srcptr rate);
