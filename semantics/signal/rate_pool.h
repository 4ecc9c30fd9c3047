// Positive rationals, kept once each: equal rates are the same pointer.
#pragma once

#include "semantics/base/context.h"
#include "semantics/signal/rational.h"

typedef struct {
    Context *context;
    GHashTable *rates;
    mpq_srcptr one;
    mpq_ptr scratch;
} RatePool;

// The context owns the pool. A rate of thousands of digits is reported as a `limit` error, and
// comes back as 1.
RatePool *rate_pool_new(Context *context);
mpq_srcptr rate_of(RatePool *pool, mpq_srcptr value);
mpq_srcptr rate_whole(RatePool *pool, int64_t value);
mpq_srcptr rate_times(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rate_over(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
// The least rate that is a whole multiple of both, and the greatest of which both are.
mpq_srcptr rate_lcm(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
mpq_srcptr rate_gcd(RatePool *pool, mpq_srcptr a, mpq_srcptr b);
