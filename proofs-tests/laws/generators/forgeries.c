#include "proofs-tests/laws/generators/forgeries.h"

#include "typing/equality/algebra.h"
#include "typing/matching/elimination.h"

enum { MOST_EXPANSIONS = 7, MOST_DRAWS = 24, SMALL_BUDGET = 20000 };

static unsigned draw(const Forger *forger, size_t count) {
    return (unsigned)g_rand_int_range(forger->random, 0, (gint32)count);
}

static mpq_srcptr some_scale(const Forger *forger) {
    static const int SCALES[][2] = {{1, 1}, {1, 1}, {1, 1}, {0, 1}, {-1, 1}, {2, 1}, {1, 2}};
    const int *scale = SCALES[draw(forger, G_N_ELEMENTS(SCALES))];
    return rational_of(forger->arena, scale[0], scale[1]);
}

// A live term, most often an earlier one with the same operator.
static TermId some_rival(const Forger *forger, TermId id) {
    const Terms *terms = forger->known->terms;
    TermId count = draw(forger, 8) ? id + 1 : terms_count(terms);
    bool is_alike = draw(forger, 4);
    TermId rival = TERM_ONE;
    for (int i = 0; i < MOST_DRAWS; i++) {
        TermId other = draw(forger, count);
        rival = other != id && forger->known->now[other].base != NO_TERM ? other : rival;
        if (rival == other && (!is_alike || term_at(terms, other)->op == term_at(terms, id)->op)) {
            break;
        }
    }
    return rival;
}

// What the term and its claim are computed from, the latest first.
static void list_expansions(const Forger *forger, TermId id, Step *step) {
    const Terms *terms = forger->known->terms;
    Ring ring = known_open_ring(forger->known, forger->arena, term_at(terms, id)->kind);
    TermId *expansions = ARENA_NEW(forger->arena, TermId, MOST_EXPANSIONS);
    g_autofree bool *is_behind = SCRATCH_NEW(bool, terms_count(terms));
    terms_mark_cone(terms, id, is_behind);
    terms_mark_cone(terms, step->claim.base, is_behind);
    step->expansions = expansions;
    step->expansion_count = 0;
    for (TermId next = MAX(id, step->claim.base);
         next > TERM_ONE && step->expansion_count < MOST_EXPANSIONS; next--) {
        if (is_behind[next] && (next == id || forger->known->now[next].base == next) &&
            definition_of(&ring, forger->known, next, id).count) {
            expansions[step->expansion_count++] = next;
        }
    }
}

static Polynomial corrupted_polynomial(const Forger *forger, Polynomial p, TermId id) {
    Ring ring = known_open_ring(forger->known, forger->arena, KIND_FLOAT);
    Polynomial change = polynomial_of(&ring, some_scale(forger), draw(forger, 4) ? VARIABLE_Z : id,
                                      (int32_t)draw(forger, 3) - 1);
    return (draw(forger, 2) ? polynomial_sum : polynomial_product)(&ring, p, change);
}

// For `id` less `less`, with whatever residue. Half of them are then corrupted.
static const Filter *forged_filter(const Forger *forger, TermId limit, TermId id, Multiple less) {
    Known known = *forger->known;
    known.budget = SMALL_BUDGET;
    const Filter *found = find_filter(forger->arena, &known, limit, id, less, false);
    if (!found || draw(forger, 2)) {
        return found;
    }
    Multiplier *multipliers = ARENA_NEW(forger->arena, Multiplier, found->count + 1);
    Filter filter = {found->divisor, multipliers, draw(forger, 4) ? found->count : 0};
    for (size_t i = 0; i < filter.count; i++) {
        multipliers[i] = found->multipliers[i];
    }
    Multiplier *changed = &multipliers[draw(forger, filter.count + 1)];
    if (changed == multipliers + filter.count) {
        filter.divisor = corrupted_polynomial(forger, filter.divisor, id);
    } else if (draw(forger, 3)) {
        changed->weight = corrupted_polynomial(forger, changed->weight, id);
    } else {
        changed->unknown = some_rival(forger, changed->unknown);
    }
    return ARENA_COPY(forger->arena, filter);
}

static Step new_step(const Forger *forger, TermId id, Rule rule) {
    TermId rival = draw(forger, 6) ? some_rival(forger, id) : TERM_ONE;
    Multiple claim = forger->known->now[rival];
    claim.scale = rational_product(forger->arena, claim.scale, some_scale(forger));
    Step step = {claim, rule, .other = rival};
    if (rule == RULE_CONGRUENCE) {
        claim = claim_by_congruence(forger->arena, forger->known, id, rival);
        step.claim = claim.base != NO_TERM && draw(forger, 4) ? claim : step.claim;
    } else if (rule == RULE_SILENCE && draw(forger, 2)) {
        step.claim = (Multiple){TERM_ONE, rational_new(forger->arena)};
    } else if (rule == RULE_ALGEBRA) {
        list_expansions(forger, id, &step);
    } else if (rule == RULE_FILTER) {
        step.filter = forged_filter(forger, id, id, claim);
    }
    return step;
}

Step forged_step(const Forger *forger, TermId id, Step genuine) {
    static const Rule RULES[] = {RULE_ITSELF,  RULE_CONGRUENCE, RULE_CONGRUENCE, RULE_CONGRUENCE,
                                 RULE_SILENCE, RULE_ALGEBRA,    RULE_ALGEBRA,    RULE_FILTER};
    Rule rule = RULES[draw(forger, G_N_ELEMENTS(RULES))];
    if (draw(forger, 3)) {
        return new_step(forger, id, rule);
    }
    Step step = genuine;
    if (draw(forger, 2)) {
        step.claim.base = some_rival(forger, id);
    } else {
        step.claim.scale = rational_product(forger->arena, step.claim.scale, some_scale(forger));
    }
    step.rule = draw(forger, 4) ? step.rule : rule;
    step.other = draw(forger, 2) ? step.other : step.claim.base;
    if (step.expansion_count && draw(forger, 2)) {
        TermId *expansions =
            arena_copy(forger->arena, step.expansions, step.expansion_count * sizeof(TermId));
        expansions[draw(forger, step.expansion_count)] = some_rival(forger, id);
        step.expansions = expansions;
    }
    return step;
}

const GainBound *forged_bound(const Forger *forger, const TermId outputs[2]) {
    TermId all = terms_count(forger->known->terms);
    Multiple first = {outputs[0], rational_of(forger->arena, 1, 1)};
    GainBound bound = {(int)draw(forger, 80), forged_filter(forger, all, outputs[1], first), NULL};
    bound.first =
        forged_filter(forger, all, outputs[0], (Multiple){TERM_ONE, rational_new(forger->arena)});
    return bound.difference && bound.first ? ARENA_COPY(forger->arena, bound) : NULL;
}
