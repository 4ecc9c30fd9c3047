#include "tools/eval/fourier.h"

Fourier fourier_new(Arena *arena, size_t length) {
    double complex *roots = ARENA_NEW(arena, double complex, length / 2);
    for (size_t k = 0; k < length / 2; k++) {
        roots[k] = cexp(-2 * G_PI * I * (double)k / (double)length);
    }
    return (Fourier){length, roots};
}

static void reverse_index_bits(double complex *values, size_t length) {
    for (size_t i = 1, reversed = 0; i < length; i++) {
        size_t bit = length / 2;
        for (; reversed & bit; bit /= 2) {
            reversed ^= bit;
        }
        reversed |= bit;
        if (i < reversed) {
            double complex other = values[reversed];
            values[reversed] = values[i];
            values[i] = other;
        }
    }
}

// Each pass joins pairs of transforms into one that is twice as long.
void fourier_transform(const Fourier *fourier, double complex *values) {
    size_t length = fourier->length;
    reverse_index_bits(values, length);
    for (size_t half = 1, stride = length / 2; half < length; half *= 2, stride /= 2) {
        for (double complex *even = values; even < values + length; even += 2 * half) {
            for (size_t k = 0; k < half; k++) {
                double complex odd = even[half + k] * fourier->roots[k * stride];
                even[half + k] = even[k] - odd;
                even[k] += odd;
            }
        }
    }
}
