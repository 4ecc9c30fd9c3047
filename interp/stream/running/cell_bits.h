// The bits of the cells that hold samples.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

// A taint travels in the bits of a double, so that it can go wherever a sample goes.
static inline uint64_t bits_of(double cell) {
    uint64_t bits = 0;
    memcpy(&bits, &cell, sizeof bits);
    return bits;
}

static inline double cell_of(uint64_t bits) {
    double cell = 0;
    memcpy(&cell, &bits, sizeof cell);
    return cell;
}

// `?:` without a branch, which a signal would often make the processor mispredict.
static inline double chosen(bool condition, double a, double b) {
    uint64_t mask = -(uint64_t)condition;
    return cell_of((bits_of(a) & mask) | (bits_of(b) & ~mask));
}
