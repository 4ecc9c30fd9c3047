// The algebra of rate environments: sections 5.1 and 5.2 of the 2016 paper.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/engine/subject.h"
#include "rates/environment.h"

enum { NAME_COUNT = 4 };

typedef struct {
    Trial *trial;
    RatePool *pool;
    mpq_srcptr pattern[NAME_COUNT]; // environments are mostly multiples of it, so they can be added
} Algebra;

static mpq_srcptr choose_whole(const Algebra *algebra) {
    return rate_whole(algebra->pool,
                      CHOOSE_FROM(algebra->trial->choices, ((const int[]){1, 2, 3, 4, 6, 12})));
}

static mpq_srcptr choose_rate(const Algebra *algebra) {
    mpq_srcptr numerator = choose_whole(algebra);
    return choose_chance(algebra->trial->choices, 20)
               ? rate_over(algebra->pool, numerator, choose_whole(algebra))
               : numerator;
}

static Algebra algebra_new(Trial *trial) {
    Algebra algebra = {trial, rate_pool_new(trial_context(trial, NULL)), {NULL}};
    for (uint32_t name = 0; name < NAME_COUNT; name++) {
        algebra.pattern[name] = choose_rate(&algebra);
    }
    return algebra;
}

static const RateEnvironment *own(const Algebra *algebra, RateEnvironment *environment) {
    return environment
               ? arena_own(algebra->trial->arena, environment, (GDestroyNotify)environment_release)
               : NULL;
}

static const RateEnvironment *show(const Algebra *algebra, const char *title,
                                   const RateEnvironment *environment) {
    Arena *arena = algebra->trial->arena;
    const char *text = "";
    for (size_t i = 0; algebra->trial->story && environment && i < environment->count; i++) {
        const RateBinding *binding = &environment->bindings[i];
        text = arena_printf(arena, "%s%sx%u: %s", text, i ? ", " : "", binding->name,
                            rational_text(arena, binding->rate));
    }
    trial_show(algebra->trial, "%s = {%s} %s", title, text,
               !environment            ? "undefined"
               : environment->scalable ? "scalable"
                                       : "fixed");
    return environment;
}

// `factor` times a part of the pattern, now and then with a stray rate.
static const RateEnvironment *choose_multiple(const Algebra *algebra, mpq_srcptr factor,
                                              bool scalable) {
    Choices *choices = algebra->trial->choices;
    const RateEnvironment *environment = own(algebra, environment_empty(scalable));
    for (uint32_t name = 0; name < NAME_COUNT; name++) {
        if (choose_chance(choices, 70)) {
            mpq_srcptr rate =
                choose_chance(choices, 4) ? choose_rate(algebra) : algebra->pattern[name];
            environment = own(algebra, environment_with(environment, name,
                                                        rate_times(algebra->pool, factor, rate)));
        }
    }
    return environment;
}

static const RateEnvironment *choose_environment(const Algebra *algebra, const char *title) {
    bool scalable = choose_chance(algebra->trial->choices, 80);
    return show(algebra, title, choose_multiple(algebra, choose_rate(algebra), scalable));
}

// a + b, by way of any name that they share. NULL stands for an undefined sum, and is absorbing.
// Sets `*independent` if they share no name, which is outside Definition 32.
static const RateEnvironment *add(const Algebra *algebra, const RateEnvironment *a,
                                  const RateEnvironment *b, bool *independent) {
    uint32_t start = choose(algebra->trial->choices, NAME_COUNT);
    for (uint32_t i = 0; a && b && i < NAME_COUNT; i++) {
        uint32_t name = (start + i) % NAME_COUNT;
        if (environment_rate(a, name) && environment_rate(b, name)) {
            return own(algebra, environment_add(algebra->pool, a, b, name, NULL));
        }
    }
    *independent |= a && b;
    return NULL;
}

static bool same_environment(const RateEnvironment *a, const RateEnvironment *b) {
    if (!a || !b) {
        return a == b;
    }
    bool same = a->scalable == b->scalable;
    for (uint32_t name = 0; name < NAME_COUNT; name++) {
        same &= environment_rate(a, name) == environment_rate(b, name);
    }
    return same;
}

static bool commutativity(Trial *trial) {
    Algebra algebra = algebra_new(trial);
    bool independent = false;
    const RateEnvironment *a = choose_environment(&algebra, "a");
    const RateEnvironment *b = choose_environment(&algebra, "b");
    const RateEnvironment *ab = show(&algebra, "a + b", add(&algebra, a, b, &independent));
    const RateEnvironment *ba = show(&algebra, "b + a", add(&algebra, b, a, &independent));
    trial->nontrivial = ab != NULL;
    return same_environment(ab, ba);
}

static bool associativity(Trial *trial) {
    Algebra algebra = algebra_new(trial);
    bool independent = false;
    const RateEnvironment *a = choose_environment(&algebra, "a");
    const RateEnvironment *b = choose_environment(&algebra, "b");
    const RateEnvironment *c = choose_environment(&algebra, "c");
    const RateEnvironment *left = add(&algebra, add(&algebra, a, b, &independent), c, &independent);
    const RateEnvironment *right =
        add(&algebra, a, add(&algebra, b, c, &independent), &independent);
    show(&algebra, "(a + b) + c", left);
    show(&algebra, "a + (b + c)", right);
    trial->nontrivial = left && !independent;
    return independent || same_environment(left, right);
}

// k^v Δ.
static const RateEnvironment *scaled(const Algebra *algebra, const RateEnvironment *environment,
                                     mpq_srcptr k) {
    return environment->scalable ? own(algebra, environment_scaled(algebra->pool, environment, k))
                                 : environment;
}

static bool joinable(const Algebra *algebra, const RateEnvironment *a, const RateEnvironment *b) {
    return own(algebra, environment_union(a, b, NULL)) != NULL;
}

// Each side has the rate r = R / k^v, so that r1 k1^v1 = r2 k2^v2 = R.
static bool scaling_equivalence(Trial *trial) {
    Algebra algebra = algebra_new(trial);
    RatePool *pool = algebra.pool;
    mpq_srcptr whole = rate_times(pool, choose_whole(&algebra), rate_whole(pool, 12));
    const RateEnvironment *delta[2];
    mpq_srcptr k[2], r[2];
    for (int i = 0; i < 2; i++) {
        bool scalable = choose_chance(trial->choices, 75);
        k[i] = choose_whole(&algebra);
        r[i] = scalable ? rate_over(pool, whole, k[i]) : whole;
        trial_show(trial, "k = %s, r = %s", rational_text(trial->arena, k[i]),
                   rational_text(trial->arena, r[i]));
        delta[i] = show(&algebra, "Δ", choose_multiple(&algebra, r[i], scalable));
    }
    if (!joinable(&algebra, scaled(&algebra, delta[0], k[0]), scaled(&algebra, delta[1], k[1]))) {
        return true;
    }
    mpq_srcptr m = rate_lcm(pool, r[0], r[1]);
    trial->nontrivial = !joinable(&algebra, delta[0], delta[1]);
    return joinable(&algebra, scaled(&algebra, delta[0], rate_over(pool, m, r[0])),
                    scaled(&algebra, delta[1], rate_over(pool, m, r[1])));
}

const Law ENVIRONMENT_LAWS[] = {
    {"environment-commutativity", "2016, Lemma 33",
     "the addition of rate environments is commutative", commutativity, .cases = 2000},
    {"environment-associativity", "2016, Lemma 33",
     "the addition of dependent rate environments is associative", associativity, .cases = 2000},
    {"environment-scaling", "2016, Lemma 46",
     "environments that join at some common rate join at the least one", scaling_equivalence,
     .cases = 2000},
    {0},
};
