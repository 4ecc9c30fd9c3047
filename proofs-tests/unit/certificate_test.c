// The kernel of `proved` on terms and steps that are made by hand. Each refusal stands beside a
// step that differs from it in one point, and holds.
#include "proofs-tests/unit/support.h"
#include "typing/equality/constants.h"
#include "typing/equality/gain_bound.h"
#include "typing/equality/hidden_loops.h"
#include "typing/equality/inequalities.h"
#include "typing/matching/elimination.h"

enum { MOST_TERMS = 256 };

// A step with no scale stands for RULE_ITSELF.
static Terms terms;
static Step steps[MOST_TERMS];
static Multiple claims[MOST_TERMS];
static Ring ring;
static TermId x, y, n; // inputs; the last is an int

static TermId input(Kind kind, int64_t index) {
    return term_add(&terms, (Term){TERM_ATOM, OP_INPUT, kind, .size = index});
}

static void begin(void) {
    terms = terms_new(test_arena(), PRECISION_DOUBLE);
    ring = (Ring){test_arena(), false, INT32_MAX};
    memset(steps, 0, sizeof steps);
    x = input(KIND_FLOAT, 0);
    y = input(KIND_FLOAT, 1);
    n = input(KIND_INT, 2);
}

static mpq_srcptr exactly(double value) {
    mpq_ptr exact = rational_new(test_arena());
    mpq_set_d(exact, value);
    return exact;
}

static TermId real(double value) {
    return term_of_constant(&terms, KIND_FLOAT, (Constant){exactly(value), value, NAN});
}

static TermId whole(double value) {
    return term_number(&terms, KIND_INT, value);
}

static TermId binary(Op op, TermId a, TermId b) {
    return term_apply(&terms, op, a, b, false);
}

static TermId unary(Op op, TermId a) {
    return binary(op, a, NO_TERM);
}

static TermId inverse(TermId a) {
    return term_at(&terms, binary(OP_DIV, TERM_ONE, a))->operands[1];
}

static TermId gain(double factor, TermId a) {
    return binary(OP_MUL, real(factor), a);
}

// The source of one on a loop is NO_TERM, until `close_loop`.
static TermId delay(TermId source, TermId amount) {
    double ticks = 0;
    return term_add(&terms,
                    (Term){TERM_DELAY, OP_DELAY,
                           source == NO_TERM ? KIND_FLOAT : term_at(&terms, source)->kind, 2,
                           (TermId[]){source, amount},
                           .surely_delays = term_value(&terms, amount, &ticks) && ticks >= 1});
}

static TermId close_loop(TermId state, TermId source) {
    Term *term = term_to_change(&terms, state);
    term->operands =
        arena_copy(test_arena(), (TermId[]){source, term->operands[1]}, 2 * sizeof source);
    return source;
}

// w = source + a w' + b w''
static TermId poles(TermId source, double a, double b) {
    TermId first = delay(NO_TERM, whole(1)), second = b ? delay(NO_TERM, whole(2)) : first;
    TermId sum = binary(OP_ADD, source, binary(OP_ADD, gain(a, first), gain(b, second)));
    return close_loop(second, close_loop(first, sum));
}

static Multiple times(double scale, TermId base) {
    return (Multiple){base, exactly(scale)};
}

static bool all_steps_hold(void) {
    bool is_live[MOST_TERMS];
    ck_assert_uint_le(terms_count(&terms), MOST_TERMS);
    for (TermId id = 0; id < terms_count(&terms); id++) {
        const Term *term = term_at(&terms, id);
        is_live[id] = true;
        if (!steps[id].claim.scale) {
            steps[id].claim = term->form == TERM_CONSTANT ? (Multiple){TERM_ONE, term->value.exact}
                                                          : times(1, id);
        }
    }
    return certificate_holds(&terms, is_live, steps, claims);
}

// The step stays in the certificate if it holds.
static bool holds(TermId id, Step step) {
    Step before = steps[id];
    steps[id] = step;
    bool is_accepted = all_steps_hold();
    steps[id] = is_accepted ? step : before;
    return is_accepted;
}

static bool congruent(TermId id, double scale, TermId other) {
    return holds(id, (Step){times(scale, other), RULE_CONGRUENCE, .other = other});
}

static bool silent(TermId id) {
    return holds(id, (Step){times(0, TERM_ONE), .rule = RULE_SILENCE});
}

static bool expands_to(TermId id, Multiple claim, const TermId *expansions, size_t count) {
    return holds(id, (Step){claim, RULE_ALGEBRA,
                            .expansions = arena_copy(test_arena(), expansions, count * sizeof id),
                            .expansion_count = count});
}

#define IDENTITY(id, claim, ...)                                                                   \
    expands_to(id, claim, (TermId[]){__VA_ARGS__}, G_N_ELEMENTS(((TermId[]){__VA_ARGS__})))

static TermId multiple(double scale, TermId base) {
    TermId id = gain(scale, base);
    ck_assert(IDENTITY(id, times(scale, scale ? base : TERM_ONE), id));
    return id;
}

// ---- Claims

START_TEST(a_term_is_once_itself) {
    begin();
    TermId two = real(2);
    ck_assert(all_steps_hold());
    ck_assert(!holds(x, (Step){.claim = times(2, x)}));
    ck_assert(!holds(y, (Step){.claim = times(1, x)}));
    ck_assert(!holds(two, (Step){.claim = times(3, TERM_ONE)}));
    ck_assert(!holds(y, (Step){times(1, x), .rule = (Rule)99}));
}

START_TEST(nothing_rests_on_itself_or_on_a_later_term) {
    begin();
    TermId first = input(KIND_FLOAT, 3), second = input(KIND_FLOAT, 3);
    ck_assert(!holds(y, (Step){times(1, x), RULE_CONGRUENCE, .other = y}));
    ck_assert(!congruent(first, 1, second));
    ck_assert(congruent(second, 1, first));

    TermId sum = binary(OP_ADD, x, y), swapped = binary(OP_ADD, y, x);
    ck_assert(!IDENTITY(sum, times(1, swapped), swapped, sum));
    const Filter plain = {.divisor = polynomial_whole(&ring, 1)};
    ck_assert(!holds(y, (Step){times(1, x), RULE_FILTER, .filter = &plain}));
    ck_assert(all_steps_hold());
    Known known = known_new(test_arena(), &terms, claims, claims);
    ck_assert(!step_holds(&known, sum, &(Step){times(1, swapped), RULE_FILTER, .filter = &plain}));
    ck_assert(step_holds(&known, swapped, &(Step){times(1, sum), RULE_FILTER, .filter = &plain}));
    TermId later = gain(2, y);
    ck_assert(!IDENTITY(swapped, times(1, sum), later, swapped, sum));
    ck_assert(IDENTITY(swapped, times(1, sum), swapped, sum));

    TermId own = terms_count(&terms);
    term_add(&terms,
             (Term){TERM_ARITHMETIC, OP_MUL, KIND_FLOAT, 2, .operands = (TermId[]){TERM_ONE, own}});
    ck_assert(!IDENTITY(own, times(1, x), own));
}

START_TEST(a_multiple_of_an_int_or_by_zero_is_no_claim) {
    begin();
    TermId twice = binary(OP_ADD, n, n), none = binary(OP_SUB, n, n), zero = gain(0, x);
    ck_assert(!IDENTITY(twice, times(2, n), twice));
    ck_assert(!IDENTITY(none, times(0x1p32, TERM_ONE), none));
    ck_assert(IDENTITY(none, times(0, TERM_ONE), none));
    ck_assert(!IDENTITY(zero, times(0, x), zero));
    ck_assert(IDENTITY(zero, times(0, TERM_ONE), zero));
}

// ---- Congruence

START_TEST(congruence_needs_one_operation_on_equal_operands) {
    begin();
    TermId sine = unary(OP_SIN, x), angle = binary(OP_ATAN2, x, y), least = binary(OP_MIN, x, y);
    ck_assert(!congruent(y, 1, x));
    ck_assert(!congruent(unary(OP_SIN, y), 1, sine));
    ck_assert(!congruent(unary(OP_COS, x), 1, sine));
    ck_assert(!congruent(unary(OP_SIN, multiple(2, x)), 1, sine));
    ck_assert(!congruent(unary(OP_SIN, multiple(2, x)), 2, sine));
    ck_assert(!congruent(unary(OP_SIN, x), 2, sine));
    ck_assert(congruent(unary(OP_SIN, multiple(1, x)), 1, sine));
    ck_assert(!congruent(binary(OP_ATAN2, y, x), 1, angle));
    ck_assert(!congruent(binary(OP_ATAN2, x, x), 1, angle));
    ck_assert(congruent(binary(OP_MIN, y, x), 1, least));
}

START_TEST(waveforms_are_equal_by_their_data) {
    static const double DATA[][2] = {{1, 2}, {1, 3}, {1, 2}};
    for (int is_int = 0; is_int < 2; is_int++) {
        begin();
        TermId ids[3];
        for (size_t i = 0; i < 3; i++) {
            ids[i] = term_add(&terms, (Term){TERM_ATOM, OP_WAVEFORM, is_int ? KIND_INT : KIND_FLOAT,
                                             .size = 2, .data = DATA[i]});
        }
        ck_assert(!congruent(ids[1], 1, ids[0]));
        ck_assert(congruent(ids[2], 1, ids[0]));
    }
}

START_TEST(a_factor_goes_through_a_delay_and_a_reciprocal) {
    begin();
    TermId one = whole(1), late = delay(x, one), over = inverse(x), twice = multiple(2, x);
    ck_assert(!congruent(delay(y, one), 1, late));
    ck_assert(!congruent(delay(x, whole(2)), 1, late));
    ck_assert(!congruent(delay(twice, one), 1, late));
    ck_assert(congruent(delay(twice, one), 2, late));
    ck_assert(!congruent(inverse(twice), 2, over));
    ck_assert(!congruent(inverse(y), 1, over));
    TermId half = terms_count(&terms);
    term_add(&terms, (Term){TERM_ATOM, OP_DIV, KIND_FLOAT, 1, .operands = &twice});
    ck_assert(!congruent(half, 2, over));
    ck_assert(congruent(half, 0.5, over));
}

START_TEST(only_terms_of_one_rate_and_clock_are_equal) {
    begin();
    TermId one = whole(1), clocks[] = {n, input(KIND_INT, 3), input(KIND_INT, 2)};
    ck_assert(congruent(clocks[2], 1, n));
    const Timing timings[] = {{1, NULL, NULL},
                              {2, NULL, NULL},
                              {1, &clocks[0], NULL},
                              {1, &clocks[1], NULL},
                              {1, &clocks[2], NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(timings); i++) {
        terms.timing = timings[i];
        TermId first = delay(TERM_ONE, one), zero = delay(NO_TERM, one);
        ck_assert(silent(close_loop(zero, zero)));
        for (size_t j = i; j < G_N_ELEMENTS(timings); j++) {
            bool is_one_place = i == j || (i == 2 && j == 4);
            terms.timing = timings[j];
            TermId second = delay(TERM_ONE, one), copy = gain(1, first);
            TermId late = delay(zero, one);
            ck_assert_int_eq(congruent(second, 1, first), is_one_place);
            ck_assert_int_eq(IDENTITY(copy, times(1, first), copy), is_one_place);
            ck_assert_int_eq(holds(late, (Step){claims[zero], RULE_CONGRUENCE, .other = zero}),
                             is_one_place);
        }
    }
}

// Any signal solves w = w@0.
START_LOOP_TEST(a_delay_that_may_be_zero_does_not_rest_on_the_past, 2) {
    begin();
    TermId amount = _i ? whole(1) : n, first = delay(NO_TERM, amount),
           second = delay(NO_TERM, amount);
    close_loop(first, first);
    close_loop(second, second);
    ck_assert_int_eq(congruent(second, 1, first), _i);
    steps[second] = (Step){0};
    ck_assert_int_eq(silent(first), _i);
}

START_TEST(only_a_delay_of_zero_is_silent) {
    begin();
    TermId zero = multiple(0, x), one = whole(1);
    ck_assert(!silent(delay(x, one)));
    ck_assert(!silent(delay(x, n)));
    ck_assert(!silent(unary(OP_COS, zero)));
    ck_assert(!holds(delay(zero, one), (Step){times(1, TERM_ONE), .rule = RULE_SILENCE}));
    ck_assert(silent(delay(zero, one)));
    ck_assert(silent(delay(zero, n)));
}

// ---- Algebra

START_TEST(only_a_divisor_that_is_not_zero_cancels) {
    begin();
    TermId over = inverse(x), quotient = binary(OP_MUL, x, over);
    term_set_nonzero(&terms, binary(OP_ADD, x, y));
    ck_assert(!IDENTITY(quotient, times(1, TERM_ONE), quotient, over));
    term_set_nonzero(&terms, x);
    ck_assert(IDENTITY(quotient, times(1, TERM_ONE), quotient, over));
}

START_TEST(only_ints_wrap_and_at_32_bits) {
    begin();
    TermId thrice = binary(OP_MUL, whole(3), n), reals = gain(0x1p32 + 1, x);
    TermId by_31 = binary(OP_MUL, whole((0x1p31 + 1) / 3), thrice);
    TermId by_32 = binary(OP_MUL, whole((1 - 0x1p32) / 3), thrice);
    ck_assert(!IDENTITY(reals, times(1, x), reals));
    ck_assert(!IDENTITY(by_31, times(1, n), by_31, thrice));
    ck_assert(IDENTITY(by_32, times(1, n), by_32, thrice));
}

static TermId truth(Op op, TermId a, TermId b) {
    return term_real(&terms, binary(op, a, b));
}

// In each pair, the two differ only where x = y, or only where x and y differ in one direction.
START_TEST(every_case_of_a_comparison_counts) {
    static const Op OPS[] = {OP_LT, OP_LE, OP_EQ, OP_NE, OP_GT, OP_GE};
    for (size_t i = 0; i < G_N_ELEMENTS(OPS); i++) {
        begin();
        TermId first = truth(OPS[i], x, y);
        ck_assert(!IDENTITY(first, times(0, TERM_ONE), first));
        ck_assert(!IDENTITY(first, times(1, TERM_ONE), first));
        for (size_t j = 0; j < G_N_ELEMENTS(OPS); j++) {
            TermId second = truth(OPS[j], x, y);
            ck_assert_int_eq(IDENTITY(second, times(1, first), second, first), i == j);
        }
    }
}

START_TEST(cases_are_not_taken_where_a_constant_is_nan) {
    begin();
    TermId first = binary(OP_MIN, x, y), second = binary(OP_MIN, y, x), most = binary(OP_MAX, x, y);
    ck_assert(!IDENTITY(most, times(1, first), most, first));
    ck_assert(IDENTITY(second, times(1, first), second, first));
    term_number(&terms, KIND_FLOAT, NAN);
    ck_assert(!all_steps_hold());
}

START_TEST(a_difference_of_one_sign_is_not_zero) {
    begin();
    TermId size = unary(OP_ABS, x), least = binary(OP_MIN, x, y), most = binary(OP_MAX, x, y);
    ck_assert(!IDENTITY(size, times(1, x), size));
    ck_assert(!IDENTITY(size, times(-1, x), size));
    ck_assert(!IDENTITY(least, times(1, x), least));
    ck_assert(!IDENTITY(most, times(1, x), most));
    TermId sum = binary(OP_ADD, least, x), rest = binary(OP_SUB, sum, x);
    ck_assert(IDENTITY(rest, times(1, least), rest, sum));
}

START_TEST(only_a_conjunction_is_a_product) {
    static const Op OPS[] = {OP_AND, OP_OR, OP_XOR};
    begin();
    TermId a = binary(OP_LT, x, TERM_ONE), b = binary(OP_LT, y, TERM_ONE);
    TermId product = binary(OP_MUL, term_real(&terms, a), term_real(&terms, b));
    for (size_t i = 0; i < G_N_ELEMENTS(OPS); i++) {
        TermId joined = truth(OPS[i], a, b);
        ck_assert_int_eq(IDENTITY(joined, times(1, product), joined, product), OPS[i] == OP_AND);
    }
}

START_TEST(only_a_truth_value_is_zero_or_one) {
    begin();
    TermId less = binary(OP_LT, x, y), cast = term_real(&terms, n);
    TermId square = binary(OP_MUL, cast, cast), masked = truth(OP_AND, n, less);
    TermId product = binary(OP_MUL, cast, term_real(&terms, less));
    ck_assert(!IDENTITY(square, times(1, cast), square, cast));
    ck_assert(!IDENTITY(product, times(1, masked), product, masked));
    TermId flag = term_real(&terms, less), twice = binary(OP_MUL, flag, flag);
    ck_assert(IDENTITY(twice, times(1, flag), twice, flag));
}

// ---- Polynomials and inequalities

// a + b v, for the variable v
static Polynomial line(long a, long b, uint32_t variable) {
    return polynomial_sum(&ring, polynomial_whole(&ring, a),
                          polynomial_of(&ring, exactly((double)b), variable, 1));
}

START_TEST(a_ring_that_has_spent_its_budget_shows_nothing) {
    begin();
    Polynomial tiny = polynomial_of(&ring, exactly(0x1p-1000), x, 1);
    ck_assert(!ring_is_zero(&ring, tiny));
    ck_assert(!ring_is_zero(&ring, polynomial_difference(&ring, line(0, 1, x), line(0, 1, y))));
    ck_assert(!ring_is_zero(&ring, polynomial_difference(&ring, line(0, 1, x),
                                                         polynomial_of(&ring, exactly(1), x, 2))));
    ck_assert(ring_is_zero(&ring, polynomial_difference(&ring, tiny, tiny)));
    Polynomial high = polynomial_of(&ring, exactly(1), x, 1 << 29);
    polynomial_product(&ring, high, high);
    ck_assert(!ring_is_zero(&ring, (Polynomial){0}));

    ring = (Ring){test_arena(), true, INT32_MAX};
    ck_assert(ring_is_zero(&ring, polynomial_of(&ring, exactly(0x1p32), x, 1)));
    polynomial_of(&ring, exactly(0.5), x, 1);
    ck_assert(!ring_is_zero(&ring, (Polynomial){0}));

    ring = (Ring){test_arena(), false, INT32_MAX};
    polynomial_substituted(&ring, polynomial_of(&ring, exactly(1), x, -1), x, 0, line(0, 1, y));
    ck_assert(!ring_is_zero(&ring, (Polynomial){0}));
}

static bool contradict(Polynomial a, bool is_strict, Polynomial b) {
    return are_contradictory(&ring, (Inequality[]){{a, is_strict}, {b, false}}, 2);
}

START_TEST(inequalities_contradict_only_if_nothing_meets_them) {
    begin();
    ck_assert(contradict(line(0, 1, x), true, line(0, -2, x)));
    ck_assert(!contradict(line(0, 1, x), false, line(0, -2, x)));
    ck_assert(contradict(line(-2, 1, x), false, line(3, -2, x)));
    ck_assert(!contradict(line(-1, 1, x), true, line(3, -2, x)));
    ck_assert(!contradict(line(1, 1, x), true, line(0, 1, x)));
    ck_assert(!contradict(line(0, 1, x), true, line(1, 1, x)));
    ck_assert(!contradict(line(0, 1, x), true, line(0, -1, y)));
}

// ---- Filters

static Polynomial in_z(double a, double b) {
    return polynomial_sum(&ring, polynomial_of(&ring, exactly(a), 0, 0),
                          polynomial_of(&ring, exactly(b), VARIABLE_Z, 1));
}

static bool filtered(TermId id, Multiple claim, Polynomial divisor, Multiplier a, Multiplier b) {
    Multiplier *both = arena_copy(test_arena(), (Multiplier[]){a, b}, 2 * sizeof a);
    Filter filter = {divisor, both, (a.weight.count > 0) + (b.weight.count > 0)};
    return holds(id, (Step){claim, RULE_FILTER, .filter = ARENA_COPY(test_arena(), filter)});
}

static bool is_linearly(TermId id, Multiple claim) {
    return filtered(id, claim, in_z(1, 0), (Multiplier){0}, (Multiplier){0});
}

START_TEST(a_filter_needs_a_causal_divisor_and_no_residue) {
    begin();
    TermId first = poles(x, 0.5, 0), other = poles(x, 0.25, 0), second = poles(x, 0.5, 0);
    Multiple claim = times(1, first);
    Multiplier less = {first, in_z(-1, 0)}, none = {0};
    Polynomial one = in_z(1, 0), z = in_z(0, 1);
    ck_assert(!filtered(other, claim, one, (Multiplier){other, one}, less));
    ck_assert(!filtered(other, claim, in_z(0, 0), none, none));
    ck_assert(!filtered(second, claim, in_z(1, -0.25), (Multiplier){second, one}, less));
    ck_assert(
        !filtered(second, claim, z, (Multiplier){second, z}, (Multiplier){first, in_z(0, -1)}));
    ck_assert(filtered(second, claim, one, (Multiplier){second, one}, less));
}

START_TEST(a_weight_reads_no_future_and_no_other_clock) {
    begin();
    TermId copy = gain(1, x), aside = gain(2, y);
    terms.timing.domain = 2;
    TermId faster = gain(2, y);
    Polynomial one = in_z(1, 0), ahead = polynomial_of(&ring, exactly(1), VARIABLE_Z, -1);
    Multiplier none = {0};
    ck_assert(!filtered(copy, times(1, x), one, (Multiplier){aside, ahead}, none));
    ck_assert(!filtered(copy, times(1, x), one, (Multiplier){faster, one}, none));
    ck_assert(filtered(copy, times(1, x), one, (Multiplier){aside, one}, none));
}

START_TEST(a_filter_is_linear_and_time_invariant) {
    begin();
    TermId late = delay(x, whole(1));
    ck_assert(!is_linearly(delay(x, n), times(1, late)));
    ck_assert(!is_linearly(delay(x, whole(2)), times(1, late)));
    ck_assert(!is_linearly(delay(delay(x, whole(2)), whole(-1)), times(1, late)));
    TermId varying = input(KIND_FLOAT, 3), product = binary(OP_MUL, varying, late);
    ck_assert(!is_linearly(delay(binary(OP_MUL, varying, x), whole(1)), times(1, product)));
    ck_assert(is_linearly(delay(gain(2, x), whole(1)), times(2, late)));
}

// ---- Bounds on gains

static bool differ_within(TermId first, TermId second, int exponent, unsigned unsolved) {
    ck_assert(all_steps_hold());
    Known known = known_new(test_arena(), &terms, claims, claims);
    TermId all = terms_count(&terms);
    const Filter plain = {.divisor = in_z(1, 0)};
    GainBound bound = {
        exponent,
        unsolved & 1 ? &plain
                     : find_filter(test_arena(), &known, all, second, times(1, first), false),
        unsolved & 2 ? &plain
                     : find_filter(test_arena(), &known, all, first, times(0, TERM_ONE), false)};
    return gain_bound_holds(&known, (TermId[]){first, second}, &bound);
}

static void assert_finest_bound(TermId first, TermId second, int exponent) {
    ck_assert(differ_within(first, second, exponent, 0));
    ck_assert(!differ_within(first, second, exponent + 1, 0));
}

static TermId with_echo(TermId source) {
    return binary(OP_ADD, source, delay(source, whole(1)));
}

// A change of e in a coefficient of 1 / A changes the gain by about e / |A|².
START_TEST(a_bound_is_on_the_peak_at_any_frequency) {
    begin();
    assert_finest_bound(poles(x, 0.5, 0), poles(x, 0.5 + 0x1p-40, 0), 37);
    assert_finest_bound(poles(x, -0.5, 0), poles(x, -0.5 - 0x1p-40, 0), 37);
    // 1 / |A|² reaches 2^13.6, below a quarter of the rate and above it.
    assert_finest_bound(poles(x, 0.9, -0.99), poles(x, 0.9, -0.99 + 0x1p-50), 36);
    assert_finest_bound(poles(x, -0.9, -0.99), poles(x, -0.9, -0.99 + 0x1p-50), 36);
}

START_TEST(the_gains_from_several_sources_add_up) {
    begin();
    TermId sum = with_echo(binary(OP_ADD, x, y));
    assert_finest_bound(sum, gain(1 + 0x1p-40, sum), 38);
}

START_TEST(a_bound_is_fine_enough_for_its_filter) {
    begin();
    TermId loud = with_echo(x), quiet = gain(0x1p-20, loud), error = gain(0x1p-40, x);
    ck_assert(differ_within(loud, binary(OP_ADD, loud, error), 27, 0));
    ck_assert(!differ_within(loud, binary(OP_ADD, loud, error), 26, 0));
    ck_assert(!differ_within(quiet, binary(OP_ADD, quiet, error), 27, 0));
    ck_assert(!differ_within(x, binary(OP_ADD, x, error), 27, 0));
    ck_assert(differ_within(x, gain(1 + 0x1p-50, x), 27, 0));
}

// Their transfer functions are near on the unit circle, but their samples drift apart.
START_TEST(unstable_filters_have_no_bound) {
    begin();
    ck_assert(!differ_within(poles(x, 2, 0), poles(x, 2 + 0x1p-50, 0), 27, 0));
    ck_assert(!differ_within(poles(x, 2.125, -0.25), poles(x, 2.125 + 0x1p-50, -0.25), 27, 0));
}

START_TEST(a_bound_leaves_no_loop_unsolved) {
    begin();
    TermId loop = poles(x, 0.5, 0), first = binary(OP_ADD, with_echo(x), with_echo(loop));
    TermId louder = binary(OP_ADD, first, gain(0x1p-50, loop));
    ck_assert(differ_within(first, louder, 27, 0));
    ck_assert(!differ_within(first, louder, 27, 2));
    TermId near = binary(OP_ADD, first, gain(0x1p-50, x));
    ck_assert(differ_within(first, near, 27, 1));
    ck_assert(!differ_within(first, near, 27, 3));
}

// ---- Hidden loops

static guint count_hidden_loops(bool are_unmatched) {
    bool is_unmatched[MOST_TERMS];
    memset(is_unmatched, are_unmatched, sizeof is_unmatched);
    GArray *loops = arena_array(test_arena(), sizeof(HiddenLoop));
    ck_assert(all_steps_hold());
    find_hidden_loops(&terms, steps, claims, is_unmatched, 0, loops);
    return loops->len;
}

START_TEST(a_loop_is_hidden_if_it_is_unmatched_or_solved_unless_it_never_sounds) {
    begin();
    poles(x, 2, 0);
    ck_assert_uint_eq(count_hidden_loops(false), 0);
    ck_assert_uint_ge(count_hidden_loops(true), 1);

    begin();
    TermId state = delay(NO_TERM, whole(1));
    close_loop(state, state);
    ck_assert(silent(state));
    ck_assert_uint_eq(count_hidden_loops(true), 0);

    begin();
    TermId loop = poles(x, 2, 0), undone = binary(OP_SUB, loop, gain(2, delay(loop, whole(1))));
    ck_assert(
        filtered(undone, times(1, x), in_z(1, 0), (Multiplier){loop, in_z(1, 0)}, (Multiplier){0}));
    ck_assert_uint_eq(count_hidden_loops(false), 1);
}

// ---- Constants

START_TEST(a_literal_stands_only_for_what_is_within_rounding) {
    const double near = 0.75 + 0x1p-12;
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, 0.5 - 0x1p-53, exactly(0.5)));
    ck_assert(!literal_may_mean(PRECISION_SINGLE, 0.5, exactly(0.5 + 0x1p-30)));
    ck_assert(literal_may_mean(PRECISION_DOUBLE, near, exactly(near + 0x1p-49)));
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, near, exactly(near + 0x1p-48)));
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, near, exactly(near - 0x1p-48)));
    ck_assert(literal_may_mean(PRECISION_SINGLE, near, exactly(near + 0x1p-24)));
    ck_assert(!literal_may_mean(PRECISION_SINGLE, near, exactly(near + 0x1p-23)));
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, 0x1p-70, exactly(0x1p-69)));
    ck_assert(literal_may_mean(PRECISION_DOUBLE, 3, exactly(3)));
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, 3, exactly(3 + 0x1p-50)));
    ck_assert(!literal_may_mean(PRECISION_DOUBLE, 3 + 0x1p-50, exactly(3)));
    ck_assert(!literal_may_mean(PRECISION_SINGLE, 16000000, exactly(16000001)));
}
