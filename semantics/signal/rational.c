#include "semantics/signal/rational.h"

#include <string.h>

static void clear_rational(void *value) {
    mpq_clear(value);
}

mpq_ptr rational_new(Arena *arena) {
    mpq_ptr value = arena_alloc(arena, sizeof(mpq_t));
    mpq_init(value);
    return arena_own(arena, value, clear_rational);
}

mpq_ptr rational_copy(Arena *arena, mpq_srcptr value) {
    mpq_ptr copy = rational_new(arena);
    mpq_set(copy, value);
    return copy;
}

mpq_ptr rational_of(Arena *arena, long numerator, unsigned long denominator) {
    mpq_ptr value = rational_new(arena);
    mpq_set_si(value, numerator, denominator);
    mpq_canonicalize(value);
    return value;
}

mpq_srcptr rational_sum(Arena *arena, mpq_srcptr a, mpq_srcptr b) {
    mpq_ptr sum = rational_new(arena);
    mpq_add(sum, a, b);
    return sum;
}

mpq_srcptr rational_product(Arena *arena, mpq_srcptr a, mpq_srcptr b) {
    if (rational_is_one(a) || rational_is_one(b)) {
        return rational_is_one(a) ? b : a;
    }
    mpq_ptr product = rational_new(arena);
    mpq_mul(product, a, b);
    return product;
}

mpq_srcptr rational_quotient(Arena *arena, mpq_srcptr a, mpq_srcptr b) {
    mpq_ptr quotient = rational_new(arena);
    mpq_div(quotient, a, b);
    return quotient;
}

mpq_srcptr rational_negated(Arena *arena, mpq_srcptr a) {
    mpq_ptr negated = rational_new(arena);
    mpq_neg(negated, a);
    return negated;
}

mpq_ptr rational_parse(Arena *arena, const char *text) {
    static const char DIGITS[] = "0123456789";
    const char *whole = text + (*text == '-');
    const char *mark = whole + strspn(whole, DIGITS);
    size_t after = *mark == '/' || *mark == '.' ? strspn(mark + 1, DIGITS) : 0;
    if (mark == whole || (*mark && (after == 0 || mark[1 + after]))) {
        return NULL;
    }
    g_autoptr(GString) fraction = g_string_new(text);
    if (*mark == '.') {
        g_string_erase(fraction, mark - text, 1);
        g_autofree char *zeros = g_strnfill(after, '0');
        g_string_append_printf(fraction, "/1%s", zeros);
    }
    mpq_ptr value = rational_new(arena);
    if (mpq_set_str(value, fraction->str, 10) != 0 || mpz_sgn(mpq_denref(value)) == 0) {
        return NULL;
    }
    mpq_canonicalize(value);
    return value;
}

void rational_append(GString *out, mpq_srcptr value) {
    size_t start = out->len;
    size_t digits = mpz_sizeinbase(mpq_numref(value), 10) + mpz_sizeinbase(mpq_denref(value), 10);
    g_string_set_size(out, start + digits + 2);
    g_string_truncate(out, start + strlen(mpq_get_str(out->str + start, 10, value)));
}

const char *rational_text(Arena *arena, mpq_srcptr value) {
    g_autoptr(GString) text = g_string_new(NULL);
    rational_append(text, value);
    return arena_strdup(arena, text->str);
}

// Most times and rates have short terms, and machine arithmetic on them is ten times faster.
typedef struct {
    int64_t numerator, denominator;
} Small;

static bool is_small(mpq_srcptr value, Small *small) {
    mp_limb_t numerator = mpz_getlimbn(mpq_numref(value), 0);
    mp_limb_t denominator = mpz_getlimbn(mpq_denref(value), 0);
    *small = (Small){mpq_sgn(value) * (int64_t)(numerator & INT32_MAX), (int64_t)denominator};
    return mpz_size(mpq_numref(value)) <= 1 && mpz_size(mpq_denref(value)) == 1 &&
           numerator <= INT32_MAX && denominator <= INT32_MAX;
}

void time_of_tick(mpq_ptr time, int64_t tick, mpq_srcptr rate) {
    mpq_set_si(time, tick, 1);
    Small r;
    if (!is_small(rate, &r) || r.numerator != 1 || r.denominator != 1) {
        mpq_div(time, time, rate);
    }
}

static int64_t saturating_tick(mpz_srcptr tick) {
    const int64_t far = INT64_MAX / 4;
    return mpz_fits_slong_p(tick) ? CLAMP(mpz_get_si(tick), -far, far) : mpz_sgn(tick) * far;
}

// floor(time * rate), and whether nothing was cut off.
static int64_t split_tick(mpq_srcptr time, mpq_srcptr rate, bool *exact) {
    Small t;
    Small r;
    if (is_small(time, &t) && is_small(rate, &r)) {
        Small product = {t.numerator * r.numerator, t.denominator * r.denominator};
        int64_t rest = product.denominator == 1 ? 0 : product.numerator % product.denominator;
        *exact = rest == 0;
        return product.denominator == 1 ? product.numerator
                                        : product.numerator / product.denominator - (rest < 0);
    }
    mpz_t numerator;
    mpz_t denominator;
    mpz_inits(numerator, denominator, NULL);
    mpz_mul(numerator, mpq_numref(time), mpq_numref(rate));
    mpz_mul(denominator, mpq_denref(time), mpq_denref(rate));
    *exact = mpz_divisible_p(numerator, denominator);
    mpz_fdiv_q(numerator, numerator, denominator);
    int64_t tick = saturating_tick(numerator);
    mpz_clears(numerator, denominator, NULL);
    return tick;
}

bool tick_of_time(mpq_srcptr time, mpq_srcptr rate, int64_t *tick) {
    bool exact = false;
    *tick = split_tick(time, rate, &exact);
    return exact;
}

int64_t tick_floor(mpq_srcptr time, mpq_srcptr rate) {
    bool exact = false;
    return split_tick(time, rate, &exact);
}

int64_t tick_ceiling(mpq_srcptr time, mpq_srcptr rate) {
    bool exact = false;
    int64_t tick = split_tick(time, rate, &exact);
    return tick + !exact;
}
