#include "typing/invariants/gains.h"

#include "typing/invariants/box_search.h"

enum { GRID = 8, HALVINGS = 7, PASSES = 2, TERMS_PER_WORK = 8 };

typedef struct {
    long double coefficient;
    unsigned long powers[FRACTION_VARIABLES];
} Monomial;

typedef struct {
    Monomial *terms[2]; // of the numerator and of the denominator
    size_t counts[2];
} Formula;

static Formula formula_of(const Algebra *algebra, const Fraction *fraction) {
    Formula formula = {0};
    mpz_t coefficient;
    mpz_init(coefficient);
    for (size_t side = 0; fraction && side < 2; side++) {
        formula.counts[side] = fraction_term_count(fraction, side);
        formula.terms[side] = ARENA_NEW(algebra->arena, Monomial, formula.counts[side]);
        for (size_t i = 0; i < formula.counts[side]; i++) {
            Monomial *term = &formula.terms[side][i];
            long exponent = 0;
            fraction_term(algebra, fraction, side, i, coefficient, term->powers);
            term->coefficient = mpz_get_d_2exp(&exponent, coefficient);
            term->coefficient = ldexpl(term->coefficient, (int)exponent);
        }
    }
    mpz_clear(coefficient);
    return formula;
}

typedef struct {
    int64_t *work;
    SectionVariables variables;
    Formula top, bottom;
    Formula radicands[FRACTION_VARIABLES]; // of the variables that are square roots
    Real band;
} Gain;

static long double formula_at(const Gain *gain, const Formula *formula, const double *point) {
    long double sums[2] = {0, 0};
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < formula->counts[side]; i++) {
            const Monomial *term = &formula->terms[side][i];
            long double product = term->coefficient;
            for (size_t at = 0; at <= gain->variables.count; at++) {
                size_t v = at < gain->variables.count ? at : SPARE_VARIABLE;
                for (unsigned long power = term->powers[v]; power > 0; power--) {
                    product *= point[v];
                }
            }
            sums[side] += product;
        }
    }
    *gain->work += (int64_t)(formula->counts[0] + formula->counts[1]) / TERMS_PER_WORK + 1;
    return sums[0] / sums[1];
}

static bool is_root(const Gain *gain, size_t variable) {
    return gain->radicands[variable].counts[1] > 0;
}

// Each variable is a share of the way through its range.
static double gain_at(void *data, const double *shares) {
    const Gain *gain = data;
    double point[FRACTION_VARIABLES];
    point[SPARE_VARIABLE] = range_point(gain->band, shares[SPARE_VARIABLE]);
    for (size_t v = 0; v < gain->variables.count; v++) {
        point[v] = range_point(gain->variables.ranges[v], shares[v]);
    }
    for (size_t v = gain->variables.count; v-- > 0;) {
        if (is_root(gain, v)) {
            point[v] = sqrt(fmax(0, (double)formula_at(gain, &gain->radicands[v], point)));
        }
    }
    return sqrt(fabs(
        (double)(formula_at(gain, &gain->top, point) / formula_at(gain, &gain->bottom, point))));
}

// From one end of the band, and from where the last search ended in the other variables.
static double search_from(Gain *gain, double *shares, double end) {
    shares[SPARE_VARIABLE] = end;
    BoxSearch search = {gain_at, gain, shares, FRACTION_VARIABLES, .skips_best = true};
    search.value = fmax(0, gain_at(gain, shares));
    double before = -1;
    for (int pass = 0; pass < PASSES && search.value > before; pass++) {
        before = search.value;
        for (size_t at = 0; at <= gain->variables.count; at++) {
            Coordinate along = {at < gain->variables.count ? at : SPARE_VARIABLE, .high = 1};
            if (!is_root(gain, along.index)) {
                box_sweep(&search, along, SWEEP_UP, GRID);
                box_refine(&search, along, 1.0 / GRID, HALVINGS);
            }
        }
    }
    return search.value;
}

Link guess_gains(const Algebra *algebra, Sections *sections, const Section *section) {
    Link link = {section, {0}};
    double shares[FRACTION_VARIABLES] = {0};
    Gain gain = {.work = algebra->work, .variables = section_variables(sections, section)};
    for (size_t v = 0; v < gain.variables.count; v++) {
        gain.radicands[v] = formula_of(algebra, gain.variables.radicands[v]);
    }
    for (size_t i = 0; i < section->transfer_count; i++) {
        const Transfer *transfer = &section->transfers[i];
        gain.top = formula_of(algebra, transfer->top_power);
        gain.bottom = formula_of(algebra, transfer->bottom_power);
        double found = 0;
        for (size_t band = 0; band < BANDS; band++) {
            if (band == 0 || transfer->order != 0) {
                gain.band = band_range(band);
                found = search_from(&gain, shares, 0);
                found = fmax(found, search_from(&gain, shares, 1));
            }
            link.gains[band] = fmax(link.gains[band], found);
        }
    }
    double most = greatest_gain(link.gains);
    for (size_t band = 0; section->is_flat && band < BANDS; band++) {
        link.gains[band] = most;
    }
    return link;
}
