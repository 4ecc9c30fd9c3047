// Arithmetic modulo a prime just below 2^61, in which a simulation stands in for exact rationals.
#pragma once

#include <gmp.h>
#include <stdint.h>

// Far enough from a power of two that a double does not pass for a small fraction.
#define PRIME_OFFSET UINT64_C(792370341)
#define PRIME ((UINT64_C(1) << 61) - PRIME_OFFSET)

static inline uint64_t residue_product(uint64_t a, uint64_t b) {
    const uint64_t low = (UINT64_C(1) << 61) - 1;
    __extension__ unsigned __int128 whole = (unsigned __int128)a * b;
    whole = (whole >> 61) * PRIME_OFFSET + ((uint64_t)whole & low);
    uint64_t folded = (uint64_t)(whole >> 61) * PRIME_OFFSET + ((uint64_t)whole & low);
    return folded >= PRIME ? folded - PRIME : folded;
}

// 0 for 0.
static inline uint64_t residue_inverse(uint64_t a) {
    uint64_t inverse = 1;
    for (uint64_t exponent = PRIME - 2; exponent; exponent >>= 1, a = residue_product(a, a)) {
        inverse = exponent & 1 ? residue_product(inverse, a) : inverse;
    }
    return inverse;
}

static inline uint64_t residue_of(mpq_srcptr value) {
    uint64_t below = mpz_fdiv_ui(mpq_denref(value), PRIME);
    return residue_product(mpz_fdiv_ui(mpq_numref(value), PRIME),
                           below == 1 ? 1 : residue_inverse(below));
}

// A hash, with one more word in it.
static inline uint64_t stirred(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15) + UINT64_C(0x632BE59BD9B4E019);
    hash = (hash ^ hash >> 31) * UINT64_C(0xBF58476D1CE4E5B9);
    return hash ^ hash >> 29;
}
