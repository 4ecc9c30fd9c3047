// The rate environments of sections 5.1 and 5.2 of the 2016 paper.
#pragma once

#include "rates/rules.h"

typedef struct {
    uint32_t name;
    mpq_srcptr rate;
} RateBinding;

// Δ with its scalability v. Never changed once made; counted with g_rc_box.
typedef struct {
    bool scalable;
    size_t count;
    RateBinding bindings[]; // by increasing name
} RateEnvironment;

RateEnvironment *environment_empty(bool scalable);
void environment_release(RateEnvironment *environment);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RateEnvironment, environment_release)

// Δ(name), or NULL.
mpq_srcptr environment_rate(const RateEnvironment *environment, uint32_t name);
// Δ[name → rate]; with a NULL rate, Δ without the name.
RateEnvironment *environment_with(const RateEnvironment *environment, uint32_t name,
                                  mpq_srcptr rate);
// Definition 26: nΔ.
RateEnvironment *environment_scaled(RatePool *pool, const RateEnvironment *environment,
                                    mpq_srcptr n);

// Why two environments cannot be added: the rates that they give to one name, once scaled.
typedef struct {
    mpq_srcptr first, second;
} RateClash;

// Definitions 24 and 25: the union, scalable if both are; NULL if they are not joinable. `clash`
// may be NULL.
RateEnvironment *environment_union(const RateEnvironment *a, const RateEnvironment *b,
                                   RateClash *clash);
// Definition 32, for environments that both have `common`; NULL where the sum is not defined.
RateEnvironment *environment_add(RatePool *pool, const RateEnvironment *a, const RateEnvironment *b,
                                 uint32_t common, RateClash *clash);
