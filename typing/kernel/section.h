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
    const LinearLoop *loop; // which a shortcut closes, from the exit to the entry
    const Transfer *transfers;
    size_t transfer_count;
    bool is_flat; // one long delay is all its state, so any band may have its greatest gain
} Section;

// The sections that have been made of one loop. A search chooses their ends, and nothing else.
typedef struct Sections Sections;

// `intervals` are borrowed, and put back.
Sections *sections_new(Algebra algebra, const LinearLoop *whole, Interval *intervals);
// What they have cost so far, in the units of Algebra's work.
int64_t sections_work(const Sections *sections);
// NULL unless it is linear, time-invariant and stable, and has at most one long delay line.
const Section *section_new(Sections *sections, NodeId entry, NodeId exit);
// Whether section_new made it for these.
bool sections_contain(const Sections *sections, const Section *section);

// The variables of a section's transfer functions, but for the spare one.
typedef struct {
    size_t count;
    Real ranges[FRACTION_VARIABLES];
    const Fraction *radicands[FRACTION_VARIABLES]; // of those that are square roots; else NULL
} SectionVariables;

SectionVariables section_variables(Sections *sections, const Section *section);

// The frequencies are cut into bands, about a quarter of an octave wide but for the lowest.
enum { BANDS = 18 };
// The range of sin²(ω/2) in a band.
Real band_range(size_t band);

// Whether its gain in each band is less than the one given.
bool section_gains_hold(Sections *sections, const Section *section, const double *gains);

static inline double greatest_gain(const double *gains) {
    double most = 0;
    for (size_t band = 0; band < BANDS; band++) {
        most = isnan(gains[band]) ? INFINITY : fmax(most, gains[band]);
    }
    return most;
}
