// The discrete Fourier transform, in double precision, of lengths that are powers of two.
//
// It is our own because FFTW is under the GPL, and Debian builds KissFFT in single precision only,
// whose rounding would show in the spectrum of a program that is cleaner than that.
#pragma once

#include "semantics/base/arena.h"

#include <complex.h>

typedef struct {
    size_t length;
    const double complex *roots; // exp(-2πik / length), for the first half of the k
} Fourier;

Fourier fourier_new(Arena *arena, size_t length);
// Replaces x(n) by X(k), the sum of x(n) exp(-2πikn / length).
void fourier_transform(const Fourier *fourier, double complex *values);
