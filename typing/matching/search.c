#include "typing/matching/search.h"

#include "typing/matching/elimination.h"
#include "typing/matching/guess.h"
#include "typing/matching/signatures.h"
#include "typing/matching/steps.h"

#include <string.h>

enum {
    MOST_SWEEPS = 16,
    MOST_RIVALS = 8,
    MOST_LEMMA_ROUNDS = 16,
    MOST_LEMMA_ATTEMPTS = 256,
    FINEST_BOUND = 64,
    LEMMA_BUDGET = 60000000,
    BOUND_BUDGET = 3000000
};

typedef struct {
    Arena *arena;
    const SearchRequest *request;
    const Terms *terms;
    TermId *lemmas; // by term: an earlier one that it equals by a rule that no guess suggests
    const uint64_t *signatures; // by term; NULL until a lemma is sought
    const Multiple *guesses;
    Multiple *assumed, *proved;
    Step *steps;
    unsigned *sides;
    Known known;
    int attempts;
} Search;

// ---- One sweep of the induction

static bool relate_by_lemma(Search *search, TermId id, TermId other, Step *step) {
    Multiple claim = search->proved[other];
    return are_in_step(search->terms, search->assumed, id, other) &&
           ((search->signatures[id] == search->signatures[other] &&
             find_filter_step(search->arena, &search->known, id, claim, step)) ||
            (search->request->takes_cases &&
             find_identity(search->arena, &search->known, search->sides, id, claim, true, step)));
}

static bool relate(Search *search, TermId id, TermId other, Step *step) {
    const Term *term = term_at(search->terms, id);
    Multiple claim = claim_by_congruence(search->arena, &search->known, id, other);
    if (claim.base != NO_TERM) {
        *step = (Step){claim, RULE_CONGRUENCE, .other = other};
        return true;
    }
    Multiple theirs = search->proved[other];
    if (theirs.base != other ||
        (other != TERM_ONE && (term->kind != term_at(search->terms, other)->kind ||
                               !are_in_step(search->terms, search->assumed, id, other)))) {
        return false;
    }
    mpq_srcptr guessed = search->guesses[other].scale;
    claim =
        (Multiple){other, mpq_sgn(guessed)
                              ? rational_quotient(search->arena, search->guesses[id].scale, guessed)
                              : guessed};
    return (other == TERM_ONE || mpq_sgn(claim.scale) != 0) &&
           find_identity(search->arena, &search->known, search->sides, id, claim,
                         search->request->takes_cases, step);
}

// `rivals` chains the terms that were guessed to be of one class, and that others are tried
// against: those that head a class, and those that are no arithmetic, which congruence needs.
static Step step_for(Search *search, TermId id, TermId *rivals) {
    const Term *term = term_at(search->terms, id);
    Step step = {{TERM_ONE, term->value.exact}, .rule = RULE_ITSELF};
    if (term->form == TERM_CONSTANT) {
        return step;
    }
    step = (Step){{TERM_ONE, rational_new(search->arena)}, .rule = RULE_SILENCE};
    if (term->form == TERM_DELAY && step_holds(&search->known, id, &step)) {
        return step;
    }
    step = (Step){{id, term_at(search->terms, TERM_ONE)->value.exact}, .rule = RULE_ITSELF};
    bool is_related = false;
    TermId last = search->guesses[id].base;
    for (int i = 0; last < id && i < MOST_RIVALS; i++) {
        is_related = is_related || relate(search, id, last, &step) ||
                     (i == 0 && search->lemmas[id] != NO_TERM &&
                      relate_by_lemma(search, id, search->lemmas[id], &step));
        if (!rivals[last]) {
            rivals[last] =
                !is_related || (term->form != TERM_ARITHMETIC && step.rule != RULE_CONGRUENCE) ? id
                                                                                               : 0;
            break;
        }
        last = rivals[last];
    }
    return step;
}

static bool assumption_holds(const Search *search, TermId id) {
    Multiple assumed = search->assumed[id];
    Multiple base = search->proved[assumed.base];
    return multiples_are_equal(
        search->proved[id],
        (Multiple){base.base, rational_product(search->arena, assumed.scale, base.scale)});
}

static bool sweep(Search *search) {
    const bool *is_live = search->request->is_live;
    TermId count = terms_count(search->terms);
    g_autofree TermId *rivals = SCRATCH_NEW(TermId, count);
    memset(search->sides, 0, count * sizeof *search->sides);
    memset(search->known.is_nonzero, 0, count * sizeof(bool));
    for (TermId id = 0; id < count; id++) {
        search->proved[id] = (Multiple){NO_TERM, NULL};
    }
    for (TermId id = 0; id < count; id++) {
        if (id % 256 == 0 && deadline_has_passed(search->request->deadline)) {
            search->known.budget = 0;
        }
        if (is_live[id]) {
            search->steps[id] = step_for(search, id, rivals);
            search->proved[id] = search->steps[id].claim;
            search->sides[search->proved[id].base] |= 1U << term_at(search->terms, id)->side;
            known_note(&search->known, id);
        }
    }
    bool is_closed = true;
    for (TermId id = 0; id < count; id++) {
        const Term *term = term_at(search->terms, id);
        if (!is_live[id] || term->op == OP_LITERAL) {
            continue;
        }
        is_closed &= term->form != TERM_DELAY || assumption_holds(search, term->operands[0]);
        for (const Timing *timing = &term->timing; timing && timing->clock;
             timing = timing->outer) {
            is_closed &= assumption_holds(search, *timing->clock);
        }
    }
    return is_closed;
}

// What a sweep has left of the assumptions is assumed in the next.
static bool close_induction(Search *search) {
    size_t size = terms_count(search->terms) * sizeof(Multiple);
    search->guesses = guess_multiples(search->arena, search->terms, search->request->is_live,
                                      search->lemmas, search->request->takes_cases);
    memcpy(search->assumed, search->guesses, size);
    for (int i = 0; i < MOST_SWEEPS && search->known.budget > 0; i++) {
        bool is_closed = sweep(search);
        memcpy(search->assumed, search->proved, size);
        if (is_closed) {
            return true;
        }
    }
    return false;
}

// ---- What the guess cannot see

// Goes down two terms for as long as they look alike. Returns whether it has found a lemma.
static bool seek_lemma(Search *search, TermId a, TermId b) {
    const Term *x = term_at(search->terms, a);
    const Term *y = term_at(search->terms, b);
    if (a >= b || search->lemmas[b] != NO_TERM || are_equal(search->terms, search->proved, a, b) ||
        search->attempts++ > MOST_LEMMA_ATTEMPTS ||
        deadline_has_passed(search->request->deadline)) {
        return false;
    }
    if (x->kind == KIND_FLOAT && y->kind == KIND_FLOAT && y->form != TERM_CONSTANT &&
        relate_by_lemma(search, b, a, &(Step){0})) {
        search->lemmas[b] = a;
        return true;
    }
    Multiple head = search->proved[b];
    if (x->kind == KIND_FLOAT && y->kind == KIND_FLOAT && head.base < a && head.base != TERM_ONE &&
        rational_is_one(head.scale) && search->lemmas[a] == NO_TERM &&
        relate_by_lemma(search, a, head.base, &(Step){0})) {
        search->lemmas[a] = head.base;
        return true;
    }
    bool is_found = false;
    bool commutes = op_commutes(x->op) || x->op == OP_ADD || x->op == OP_MUL;
    for (size_t i = 0; x->op == y->op && x->arity == y->arity && i < x->arity; i++) {
        is_found |= seek_lemma(search, x->operands[i], y->operands[i]) ||
                    (commutes &&
                     !are_equal(search->terms, search->proved, x->operands[i], y->operands[i]) &&
                     seek_lemma(search, x->operands[i], y->operands[1 - i]));
    }
    return is_found;
}

// Terms that begin with the same samples are taken to be equal, so that a filter is matched even
// inside a loop that is not linear. The next sweep tests that.
static bool suppose_lemmas(Search *search) {
    g_autoptr(GHashTable) firsts = g_hash_table_new(NULL, NULL);
    bool is_found = false;
    for (TermId id = 0; id < terms_count(search->terms); id++) {
        const Term *term = term_at(search->terms, id);
        void *signature = GSIZE_TO_POINTER(search->signatures[id]);
        TermId first = GPOINTER_TO_UINT(g_hash_table_lookup(firsts, signature));
        if (!signature || term->kind != KIND_FLOAT || search->proved[id].base == TERM_ONE) {
            continue;
        }
        if (!first && term->side == 0) {
            g_hash_table_insert(firsts, signature, GUINT_TO_POINTER(id));
        } else if (first && term->side == 1 && term->form != TERM_ATOM &&
                   search->lemmas[id] == NO_TERM &&
                   search->sides[search->proved[id].base] != BOTH_SIDES) {
            search->lemmas[id] = first;
            is_found = true;
        }
    }
    return is_found;
}

static bool seek_lemmas(Search *search) {
    const SearchRequest *request = search->request;
    bool are_all_equal = true;
    for (size_t i = 0; i < request->output_count; i++) {
        are_all_equal &= are_equal(search->terms, search->proved, request->outputs[0][i],
                                   request->outputs[1][i]);
    }
    if (are_all_equal) {
        return false;
    }
    if (!search->signatures) {
        bool is_short = false;
        search->signatures =
            find_signatures(search->arena, search->terms, request->is_live, &is_short);
        bool may_be_equal = !is_short;
        for (size_t i = 0; i < request->output_count; i++) {
            may_be_equal &= search->signatures[request->outputs[0][i]] ==
                            search->signatures[request->outputs[1][i]];
        }
        if (may_be_equal && suppose_lemmas(search)) {
            return true;
        }
    }
    bool is_found = false;
    for (size_t i = 0; i < request->output_count; i++) {
        is_found |= seek_lemma(search, request->outputs[0][i], request->outputs[1][i]);
    }
    return is_found;
}

// The finest that holds, to within 6 dB.
static const GainBound *find_bound(Search *search, const TermId outputs[2]) {
    Arena *arena = search->arena;
    TermId all = terms_count(search->terms);
    Multiple first = {outputs[0], rational_of(arena, 1, 1)};
    GainBound bound = {least_bound_exponent(search->terms->precision),
                       find_filter(arena, &search->known, all, outputs[1], first, false), NULL};
    bound.first = bound.difference ? find_filter(arena, &search->known, all, outputs[0],
                                                 (Multiple){TERM_ONE, rational_new(arena)}, false)
                                   : NULL;
    if (!bound.first || !gain_bound_holds(&search->known, outputs, &bound)) {
        return NULL;
    }
    for (int too_fine = FINEST_BOUND; too_fine - bound.exponent > 1;) {
        search->known.budget = BOUND_BUDGET;
        GainBound trial = {(bound.exponent + too_fine) / 2, bound.difference, bound.first};
        *(gain_bound_holds(&search->known, outputs, &trial) ? &bound.exponent : &too_fine) =
            trial.exponent;
    }
    return arena_copy(arena, &bound, sizeof bound);
}

Certificate find_certificate(Arena *arena, const SearchRequest *request) {
    TermId count = terms_count(request->terms);
    Search search = {arena,
                     request,
                     request->terms,
                     ARENA_NEW(arena, TermId, count),
                     .assumed = ARENA_NEW(arena, Multiple, count),
                     .proved = ARENA_NEW(arena, Multiple, count),
                     .steps = ARENA_NEW(arena, Step, count),
                     .sides = ARENA_NEW(arena, unsigned, count)};
    search.known = known_new(arena, request->terms, search.proved, search.assumed);
    for (TermId id = 0; id < count; id++) {
        search.lemmas[id] = NO_TERM;
    }
    bool is_closed = close_induction(&search);
    search.known.budget = MIN(search.known.budget, LEMMA_BUDGET);
    for (int round = 0;
         request->seeks_lemmas && is_closed && round < MOST_LEMMA_ROUNDS && seek_lemmas(&search);
         round++) {
        is_closed = close_induction(&search);
    }
    const GainBound **bounds = ARENA_NEW(arena, const GainBound *, request->output_count);
    bool has_run_out = search.known.has_run_out;
    bool goes_on = is_closed && request->seeks_lemmas;
    for (size_t i = 0; goes_on && i < request->output_count; i++) {
        search.known.budget = BOUND_BUDGET;
        TermId outputs[] = {request->outputs[0][i], request->outputs[1][i]};
        goes_on = are_equal(search.terms, search.proved, outputs[0], outputs[1]) ||
                  (bounds[i] = find_bound(&search, outputs));
    }
    return (Certificate){is_closed ? search.steps : NULL,
                         is_closed ? search.proved : search.guesses, bounds, has_run_out};
}

const Term *first_unmatched(const Terms *terms, const bool *is_live, const Multiple *classes,
                            TermId root) {
    g_autofree bool *is_matched = SCRATCH_NEW(bool, terms_count(terms));
    g_autofree bool *is_behind = SCRATCH_NEW(bool, terms_count(terms));
    terms_mark_cone(terms, root, is_behind);
    is_matched[TERM_ONE] = true;
    for (TermId id = 0; id < terms_count(terms); id++) {
        if (is_live[id] && term_at(terms, id)->side != term_at(terms, root)->side) {
            is_matched[classes[id].base] = true;
        }
    }
    TermId first = root;
    for (TermId id = 0; id < terms_count(terms); id++) {
        const Term *term = term_at(terms, id);
        if (is_behind[id] && (term->form == TERM_DELAY || term->form == TERM_ATOM) &&
            !is_matched[classes[id].base]) {
            bool blames_source =
                term->form == TERM_DELAY && !is_matched[classes[term->operands[0]].base];
            first = MIN(first, blames_source ? term->operands[0] : id);
        }
    }
    return term_at(terms, first);
}
