#include "rates/environment.h"

#include <stdlib.h>

static RateEnvironment *allocate(bool scalable, size_t room) {
    RateEnvironment *environment =
        g_rc_box_alloc(sizeof(RateEnvironment) + room * sizeof(RateBinding));
    environment->scalable = scalable;
    environment->count = 0;
    return environment;
}

static void append(RateEnvironment *environment, uint32_t name, mpq_srcptr rate) {
    if (rate) {
        environment->bindings[environment->count++] = (RateBinding){name, rate};
    }
}

RateEnvironment *environment_empty(bool scalable) {
    return allocate(scalable, 0);
}

void environment_release(RateEnvironment *environment) {
    g_rc_box_release(environment);
}

static int compare_names(const void *name, const void *binding) {
    uint32_t a = *(const uint32_t *)name;
    uint32_t b = ((const RateBinding *)binding)->name;
    return (a > b) - (a < b);
}

mpq_srcptr environment_rate(const RateEnvironment *environment, uint32_t name) {
    const RateBinding *binding = bsearch(&name, environment->bindings, environment->count,
                                         sizeof(RateBinding), compare_names);
    return binding ? binding->rate : NULL;
}

RateEnvironment *environment_with(const RateEnvironment *environment, uint32_t name,
                                  mpq_srcptr rate) {
    RateEnvironment *result = allocate(environment->scalable, environment->count + 1);
    const RateBinding *next = environment->bindings;
    const RateBinding *end = next + environment->count;
    for (; next < end && next->name < name; next++) {
        append(result, next->name, next->rate);
    }
    append(result, name, rate);
    for (; next < end; next++) {
        append(result, next->name, next->name == name ? NULL : next->rate);
    }
    return result;
}

RateEnvironment *environment_scaled(RatePool *pool, const RateEnvironment *environment,
                                    mpq_srcptr n) {
    if (n == pool->one) {
        return g_rc_box_acquire((RateEnvironment *)environment);
    }
    RateEnvironment *result = allocate(environment->scalable, environment->count);
    for (size_t i = 0; i < environment->count; i++) {
        const RateBinding *binding = &environment->bindings[i];
        append(result, binding->name, rate_times(pool, binding->rate, n));
    }
    return result;
}

RateEnvironment *environment_union(const RateEnvironment *a, const RateEnvironment *b,
                                   RateClash *clash) {
    g_autoptr(RateEnvironment) result = allocate(a->scalable && b->scalable, a->count + b->count);
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        bool from_a = j == b->count || (i < a->count && a->bindings[i].name <= b->bindings[j].name);
        bool from_b = i == a->count || (j < b->count && b->bindings[j].name <= a->bindings[i].name);
        if (from_a && from_b && a->bindings[i].rate != b->bindings[j].rate) {
            if (clash) {
                *clash = (RateClash){a->bindings[i].rate, b->bindings[j].rate};
            }
            return NULL;
        }
        RateBinding binding = from_a ? a->bindings[i] : b->bindings[j];
        append(result, binding.name, binding.rate);
        i += from_a;
        j += from_b;
    }
    return g_steal_pointer(&result);
}

// (m / r)^v Δ
static RateEnvironment *scaled_to(RatePool *pool, const RateEnvironment *environment, mpq_srcptr m,
                                  mpq_srcptr r) {
    mpq_srcptr n = environment->scalable ? rate_over(pool, m, r) : pool->one;
    return environment_scaled(pool, environment, n);
}

RateEnvironment *environment_add(RatePool *pool, const RateEnvironment *a, const RateEnvironment *b,
                                 uint32_t common, RateClash *clash) {
    mpq_srcptr r1 = environment_rate(a, common);
    mpq_srcptr r2 = environment_rate(b, common);
    mpq_srcptr m = rate_lcm(pool, r1, r2);
    g_autoptr(RateEnvironment) first = scaled_to(pool, a, m, r1);
    g_autoptr(RateEnvironment) second = scaled_to(pool, b, m, r2);
    return environment_union(first, second, clash);
}
