// A stable filter inside a loop: all that lies between one signal, its entry, and another that is
// computed from it, its exit. What is proved of it holds at every setting of the controls.
#pragma once

#include "typing/kernel/characteristic.h"

// Its transfer function, for one spacing of its taps.
typedef struct {
    const Fraction *top, *bottom; // in the plane
    unsigned order;
    // The squares of their magnitudes, in terms of sin²(ω/2), which is the spare variable.
    const Fraction *top_power, *bottom_power;
} Transfer;

typedef struct {
    NodeId entry, exit;
    Symbols symbols;   // of a loop that a shortcut closes, from the exit to the entry
    GArray *transfers; // of Transfer
    bool is_flat;      // one long delay is all its state, so any band may have its greatest gain
} Section;

// NULL unless it is linear, time-invariant and stable, and has at most one long delay line.
Section *section_new(Algebra algebra, const LinearLoop *whole, Interval *intervals, NodeId entry,
                     NodeId exit);

// The frequencies are cut into bands, about a quarter of an octave wide but for the lowest.
enum { BANDS = 18 };
// The range of sin²(ω/2) in a band.
Real band_range(size_t band);

// Whether its gain in each band is less than the one given.
bool section_gains_hold(Section *section, const double *gains);

static inline double greatest_gain(const double *gains) {
    double most = 0;
    for (size_t band = 0; band < BANDS; band++) {
        most = isnan(gains[band]) ? INFINITY : fmax(most, gains[band]);
    }
    return most;
}
