#include "typing/invariants/gains.h"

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
    double shares[FRACTION_VARIABLES]; // of the way through each range
    double best;
} Climb;

static long double formula_at(const Climb *climb, const Formula *formula, const double *point) {
    long double sums[2] = {0, 0};
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < formula->counts[side]; i++) {
            const Monomial *term = &formula->terms[side][i];
            long double product = term->coefficient;
            for (size_t at = 0; at <= climb->variables.count; at++) {
                size_t v = at < climb->variables.count ? at : SPARE_VARIABLE;
                for (unsigned long power = term->powers[v]; power > 0; power--) {
                    product *= point[v];
                }
            }
            sums[side] += product;
        }
    }
    *climb->work += (int64_t)(formula->counts[0] + formula->counts[1]) / TERMS_PER_WORK + 1;
    return sums[0] / sums[1];
}

static bool is_root(const Climb *climb, size_t variable) {
    return climb->radicands[variable].counts[1] > 0;
}

static double gain_here(const Climb *climb) {
    double point[FRACTION_VARIABLES];
    point[SPARE_VARIABLE] = range_point(climb->band, climb->shares[SPARE_VARIABLE]);
    for (size_t v = 0; v < climb->variables.count; v++) {
        point[v] = range_point(climb->variables.ranges[v], climb->shares[v]);
    }
    for (size_t v = climb->variables.count; v-- > 0;) {
        if (is_root(climb, v)) {
            point[v] = sqrt(fmax(0, (double)formula_at(climb, &climb->radicands[v], point)));
        }
    }
    return sqrt(fabs((double)(formula_at(climb, &climb->top, point) /
                              formula_at(climb, &climb->bottom, point))));
}

static void try_share(Climb *climb, size_t variable, double share) {
    double kept = climb->shares[variable];
    if (share < 0 || share > 1 || share == kept) {
        return;
    }
    climb->shares[variable] = share;
    double gain = gain_here(climb);
    if (gain > climb->best) {
        climb->best = gain;
    } else {
        climb->shares[variable] = kept;
    }
}

static void climb_along(Climb *climb, size_t variable) {
    for (int i = 0; i <= GRID; i++) {
        try_share(climb, variable, (double)i / GRID);
    }
    for (int i = 1; i <= HALVINGS; i++) {
        try_share(climb, variable, climb->shares[variable] + ldexp(1.0 / GRID, -i));
        try_share(climb, variable, climb->shares[variable] - ldexp(1.0 / GRID, -i));
    }
}

// From one end of the band, and from where the last climb ended in the other variables.
static double climb_from(Climb *climb, double end) {
    climb->shares[SPARE_VARIABLE] = end;
    climb->best = fmax(0, gain_here(climb));
    double before = -1;
    for (int pass = 0; pass < PASSES && climb->best > before; pass++) {
        before = climb->best;
        for (size_t v = 0; v < climb->variables.count; v++) {
            if (!is_root(climb, v)) {
                climb_along(climb, v);
            }
        }
        climb_along(climb, SPARE_VARIABLE);
    }
    return climb->best;
}

static double climb_band(Climb *climb, Real band) {
    climb->band = band;
    double low = climb_from(climb, 0);
    return climb->best = fmax(low, climb_from(climb, 1));
}

Link guess_gains(const Algebra *algebra, Sections *sections, const Section *section) {
    Link link = {section, {0}};
    Climb climb = {.work = algebra->work, .variables = section_variables(sections, section)};
    for (size_t v = 0; v < climb.variables.count; v++) {
        climb.radicands[v] = formula_of(algebra, climb.variables.radicands[v]);
    }
    for (size_t i = 0; i < section->transfer_count; i++) {
        const Transfer *transfer = &section->transfers[i];
        climb.top = formula_of(algebra, transfer->top_power);
        climb.bottom = formula_of(algebra, transfer->bottom_power);
        for (size_t band = 0; band < BANDS; band++) {
            double gain =
                band && transfer->order == 0 ? climb.best : climb_band(&climb, band_range(band));
            link.gains[band] = fmax(link.gains[band], gain);
        }
    }
    double most = greatest_gain(link.gains);
    for (size_t band = 0; section->is_flat && band < BANDS; band++) {
        link.gains[band] = most;
    }
    return link;
}
