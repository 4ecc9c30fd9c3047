#include "typing/equality/levels.h"

// A function is seldom near the end of a wide interval, as `tan` is near its pole.
static const double USUAL_SIZE = 256;

static double level_of_number(mpq_srcptr value) {
    long above = 0;
    long below = 0;
    double ratio =
        mpz_get_d_2exp(&above, mpq_numref(value)) / mpz_get_d_2exp(&below, mpq_denref(value));
    return log2(fabs(ratio)) + (double)(above - below);
}

static double level_of_sum(double a, double b) {
    return isinf(a) || isinf(b) ? fmax(a, b) : fmax(a, b) + log2(1 + exp2(-fabs(a - b)));
}

// The base-2 logarithm of the sum of the magnitudes that it adds up. What only picks among its
// operands, or their earlier samples, is as large as its signals are.
static double level_of(const Terms *terms, const double *levels, TermId id) {
    const Term *term = term_at(terms, id);
    if (term->form == TERM_CONSTANT) {
        return level_of_number(term->value.exact);
    }
    if (term->form == TERM_ARITHMETIC && term->kind == KIND_FLOAT) {
        double a = levels[term->operands[0]];
        double b = levels[term->operands[1]];
        return term->op == OP_MUL ? a + b : level_of_sum(a, b);
    }
    if (term_is_reciprocal(term) && isfinite(levels[term->operands[0]])) {
        return -levels[term->operands[0]];
    }
    double level = -INFINITY;
    for (size_t i = term->op == OP_SELECT2; term_picks(term) && i < term->arity; i++) {
        TermId operand = term->operands[i];
        bool is_signal = term_at(terms, operand)->form != TERM_CONSTANT &&
                         term_at(terms, operand)->kind == term->kind;
        level = is_signal ? fmax(level, levels[operand]) : level;
    }
    const Term *own = term->op == OP_FLOAT ? term_at(terms, term->operands[0]) : term;
    double most = fmax(own->magnitude, 1);
    if (isfinite(level)) {
        level = fmin(level, log2(most));
    } else {
        level =
            isfinite(most) && !term_picks(term)
                ? log2(op_is_numeric(own->op) && own->kind == KIND_FLOAT ? fmin(most, USUAL_SIZE)
                                                                         : most)
                : 0;
    }
    return isfinite(own->least) ? fmax(level, log2(own->least)) : level;
}

// The highest level that it reaches, as far as the intervals of its functions tell. Those of a
// loop's state are too loose.
static double peak_of(const Terms *terms, const double *peaks, double level, TermId id) {
    const Term *term = term_at(terms, id);
    double peak = level;
    if (term->form == TERM_ARITHMETIC && term->kind == KIND_FLOAT) {
        double a = peaks[term->operands[0]];
        double b = peaks[term->operands[1]];
        peak = term->op == OP_MUL ? a + b : fmax(a, b);
    } else if (term->form == TERM_ATOM && !term_picks(term) && term->magnitude < INFINITY) {
        peak = INFINITY;
    }
    return fmin(peak, log2(term->magnitude));
}

static bool other_side_has_equal(const Terms *terms, const Multiple *claims, TermId id) {
    for (TermId other = 0; other < terms_count(terms); other++) {
        if (term_at(terms, other)->side != term_at(terms, id)->side &&
            are_equal(terms, claims, id, other)) {
            return true;
        }
    }
    return false;
}

// Little is known of the level of a loop's state, so only what is far above 1 counts.
static bool filters_cancel(double a, double b, double most_cancelled) {
    return fmax(a, b) - fmax(fmin(a, b), 0) > most_cancelled;
}

// Equal terms get one level, so that small differences do not add up along a chain. In the second
// pass, a delay that closes a loop has the level that the first has found for its source. The
// range is not tested again, since a loop's gain is overestimated.
TermId find_ill_scaled(const Terms *terms, const Step *steps, const Multiple *claims,
                       const TermId *const outputs[2], size_t count) {
    bool is_single = terms->precision == PRECISION_SINGLE;
    double most_cancelled = is_single ? 11 : 26;
    double range = is_single ? 110 : 900;
    g_autofree double *levels = SCRATCH_NEW(double, terms_count(terms));
    g_autofree double *peaks = SCRATCH_NEW(double, terms_count(terms));
    for (size_t step = 0; step < 2 * (size_t)terms_count(terms); step++) {
        TermId id = (TermId)(step % terms_count(terms));
        const Term *term = term_at(terms, id);
        double own = levels[id] = level_of(terms, levels, id);
        peaks[id] = peak_of(terms, peaks, own, id);
        Multiple claim = claims[id];
        if (claim.base == NO_TERM || term->kind != KIND_FLOAT || term->form == TERM_CONSTANT ||
            multiple_is_zero(claim)) {
            continue;
        }
        levels[id] = levels[claim.base] + level_of_number(claim.scale);
        if ((steps[id].rule == RULE_ALGEBRA && term->form == TERM_ARITHMETIC &&
             fabs(own - levels[id]) > most_cancelled) ||
            (steps[id].rule == RULE_FILTER && filters_cancel(own, levels[id], most_cancelled)) ||
            (step == id && isfinite(own) && fmax(fabs(own), peaks[id]) > range &&
             !other_side_has_equal(terms, claims, id))) {
            return id;
        }
        if (term->side == 1 && term_at(terms, claim.base)->side == 0) {
            peaks[id] = peaks[claim.base] + level_of_number(claim.scale);
        }
    }
    for (size_t i = 0; i < count; i++) {
        double pair[] = {levels[outputs[0][i]], levels[outputs[1][i]]};
        if (filters_cancel(pair[0], pair[1], most_cancelled)) {
            return outputs[pair[1] > pair[0]][i];
        }
    }
    return NO_TERM;
}
