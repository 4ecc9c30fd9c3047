#include "proofs-tests/unit/support.h"
#include "tools/eval/fourier.h"

START_TEST(the_transform_is_the_sum_that_defines_it) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t length = 2; length <= 512; length *= 2) {
        double complex *signal = ARENA_NEW(test_arena(), double complex, length);
        for (size_t n = 0; n < length; n++) {
            signal[n] = g_rand_double_range(random, -1, 1);
            signal[n] += I * g_rand_double_range(random, -1, 1);
        }
        double complex *bins = arena_copy(test_arena(), signal, length * sizeof *signal);
        Fourier fourier = fourier_new(test_arena(), length);
        fourier_transform(&fourier, bins);
        for (size_t k = 0; k < length; k++) {
            double complex sum = 0;
            for (size_t n = 0; n < length; n++) {
                sum += signal[n] * cexp(-2 * G_PI * I * (double)(k * n % length) / (double)length);
            }
            ck_assert_double_lt(cabs(bins[k] - sum), 1e-12);
        }
    }
}

START_TEST(the_noise_floor_is_280_db_under_a_tone) {
    enum { LENGTH = 8192, TONE = 441 };
    double complex *bins = ARENA_NEW(test_arena(), double complex, LENGTH);
    for (size_t n = 0; n < LENGTH; n++) {
        bins[n] = cexp(2 * G_PI * I * (double)(TONE * n % LENGTH) / LENGTH) / LENGTH;
    }
    Fourier fourier = fourier_new(test_arena(), LENGTH);
    fourier_transform(&fourier, bins);
    for (size_t k = 0; k < LENGTH; k++) {
        ck_assert_double_lt(cabs(bins[k] - (k == TONE)), 1e-14);
    }
}
