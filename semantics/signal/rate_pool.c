#include "semantics/signal/rate_pool.h"

// Arithmetic on longer rates would make a chain of rate changes quadratic.
enum { LONGEST_RATE_BITS = 8192 };

static guint hash_rate(const void *rate) {
    mpq_srcptr value = rate;
    const unsigned long prime = 4294967291;
    return (guint)(mpz_fdiv_ui(mpq_numref(value), prime) * 31 +
                   mpz_fdiv_ui(mpq_denref(value), prime));
}

static gboolean equal_rates(const void *a, const void *b) {
    return mpq_equal(a, b);
}

RatePool *rate_pool_new(Context *context) {
    RatePool *pool = ARENA_NEW(context->arena, RatePool, 1);
    pool->context = context;
    pool->rates = arena_table(context->arena, hash_rate, equal_rates);
    pool->scratch = rational_new(context->arena);
    pool->one = rate_whole(pool, 1);
    return pool;
}

mpq_srcptr rate_of(RatePool *pool, mpq_srcptr value) {
    Context *context = pool->context;
    if (mpz_sizeinbase(mpq_numref(value), 2) + mpz_sizeinbase(mpq_denref(value), 2) >
        LONGEST_RATE_BITS) {
        if (!context_failed(context)) {
            report_error(context, ERROR_LIMIT, context_span(context),
                         "a rate of this program takes more than %d bits", LONGEST_RATE_BITS);
        }
        return pool->one;
    }
    mpq_ptr rate = g_hash_table_lookup(pool->rates, value);
    if (!rate) {
        rate = rational_copy(context->arena, value);
        g_hash_table_add(pool->rates, rate);
    }
    return rate;
}

mpq_srcptr rate_whole(RatePool *pool, int64_t value) {
    mpq_set_si(pool->scratch, value, 1);
    return rate_of(pool, pool->scratch);
}

mpq_srcptr rate_times(RatePool *pool, mpq_srcptr a, mpq_srcptr b) {
    if (a == pool->one || b == pool->one) {
        return a == pool->one ? b : a;
    }
    mpq_mul(pool->scratch, a, b);
    return rate_of(pool, pool->scratch);
}

mpq_srcptr rate_over(RatePool *pool, mpq_srcptr a, mpq_srcptr b) {
    if (b == pool->one) {
        return a;
    }
    mpq_div(pool->scratch, a, b);
    return rate_of(pool, pool->scratch);
}

mpq_srcptr rate_lcm(RatePool *pool, mpq_srcptr a, mpq_srcptr b) {
    return a == b ? a : rate_times(pool, a, rate_over(pool, b, rate_gcd(pool, a, b)));
}

mpq_srcptr rate_gcd(RatePool *pool, mpq_srcptr a, mpq_srcptr b) {
    if (a == b) {
        return a;
    }
    mpz_gcd(mpq_numref(pool->scratch), mpq_numref(a), mpq_numref(b));
    mpz_lcm(mpq_denref(pool->scratch), mpq_denref(a), mpq_denref(b));
    return rate_of(pool, pool->scratch);
}
