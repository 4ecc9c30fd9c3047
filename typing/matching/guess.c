// A simulation with no time in it. An atom is a random number that its operands determine, and a
// delay one that its source's class in the last round does. So a long delay, a shut gate or chaos
// hides nothing. All sources start as 0, and rounds go on until no class splits.
#include "typing/matching/guess.h"

enum { LANES = 3, LEAST_ROUNDS = 16, WORK = 20000000 };

typedef struct {
    Ball lanes[LANES]; // an int has its residues here
    uint64_t name;     // equal for equal values; 0 until it is needed
} Sample;

// Values that are near each other have one bucket, or neighbouring ones.
typedef struct {
    GHashTable *firsts; // a bucket to a term
    TermId *nexts;
} Buckets;

typedef struct {
    const Term *terms;
    TermId count;
    Precision precision;
    Sample *samples;
    Multiple *guesses;
    Buckets equals, multiples;
} Round;

static uint64_t stirred(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15) + UINT64_C(0x632BE59BD9B4E019);
    hash = (hash ^ hash >> 31) * UINT64_C(0xBF58476D1CE4E5B9);
    return hash ^ hash >> 29;
}

static bool are_near(Ball a, Ball b) {
    return fabsl(a.middle - b.middle) <= 4 * (a.radius + b.radius);
}

static Ball ratio_of(const Sample *a, const Sample *b, size_t lane) {
    return ball_product(
        a->lanes[lane],
        ball_rounded(1 / b->lanes[lane].middle,
                     b->lanes[lane].radius / (b->lanes[lane].middle * b->lanes[lane].middle)));
}

static bool is_zero(const Sample *sample) {
    bool may_be = true;
    for (size_t i = 0; i < LANES; i++) {
        may_be &= ball_may_be_zero(sample->lanes[i]);
    }
    return may_be;
}

static bool are_alike(const Round *round, TermId id, TermId other, bool may_scale) {
    const Sample *a = &round->samples[id];
    const Sample *b = &round->samples[other];
    bool are = round->terms[id].kind == round->terms[other].kind;
    for (size_t i = 0; are && i < LANES; i++) {
        are = may_scale ? i == 0 || are_near(ratio_of(a, b, i), ratio_of(a, b, 0))
                        : are_near(a->lanes[i], b->lanes[i]);
    }
    return are;
}

// The first term that is like this one, which may be itself.
static TermId first_alike(const Round *round, const Buckets *buckets, TermId id, bool may_scale) {
    const Ball *lanes = round->samples[id].lanes;
    double key = fabs((double)(may_scale ? lanes[1].middle / lanes[0].middle : lanes[0].middle));
    double fineness = round->precision == PRECISION_SINGLE ? 0x1p9 : 0x1p20;
    gintptr bucket = key > 0 && isfinite(key) ? (gintptr)floor(log2(key) * fineness) : 0;
    TermId first = id;
    for (gintptr near = bucket - 1; near <= bucket + 1; near++) {
        for (TermId other = GPOINTER_TO_UINT(g_hash_table_lookup(buckets->firsts, (void *)near));
             other; other = buckets->nexts[other]) {
            first = (first == id || other < first) && are_alike(round, id, other, may_scale)
                        ? other
                        : first;
        }
    }
    if (first == id && id != TERM_ONE) {
        buckets->nexts[id] = GPOINTER_TO_UINT(g_hash_table_lookup(buckets->firsts, (void *)bucket));
        g_hash_table_insert(buckets->firsts, (void *)bucket, GUINT_TO_POINTER(id));
    }
    return first;
}

static uint64_t name_of(const Round *round, TermId id) {
    Sample *sample = &round->samples[id];
    if (!sample->name && round->terms[id].kind == KIND_INT) {
        for (size_t i = 0; i < LANES; i++) {
            sample->name = stirred(sample->name, (uint64_t)(int64_t)sample->lanes[i].middle);
        }
    } else if (!sample->name) {
        sample->name =
            stirred(1, is_zero(sample) ? NO_TERM : first_alike(round, &round->equals, id, false));
    }
    return sample->name;
}

static Sample random_sample(uint64_t hash, Kind kind, Ball scale) {
    Sample sample = {0};
    for (size_t i = 0; i < LANES; i++) {
        hash = stirred(hash, i);
        sample.lanes[i] =
            kind == KIND_INT
                ? ball_exact(scale.middle == 0 ? 0 : (int32_t)(uint32_t)hash)
                : ball_product(scale, ball_exact(1 + (long double)(hash >> 11) * 0x1p-52L));
    }
    return sample;
}

static Ball computed(const Term *term, Ball a, Ball b) {
    if (term->kind == KIND_INT) {
        return ball_exact(operator_apply(term->op, KIND_INT, (double)a.middle, (double)b.middle));
    }
    return term->op == OP_ADD || term->op == OP_SUB
               ? ball_sum(a, term->op == OP_SUB ? ball_negated(b) : b)
               : ball_product(a,
                              term->op == OP_MUL
                                  ? b
                                  : ball_rounded(1 / b.middle, b.radius / (b.middle * b.middle)));
}

// `x - floor(x)` must stay small, or its powers drown whatever is added to them.
static Sample near_operand(const Round *round, const Term *term, Sample sample) {
    const Term *cast = term->op == OP_FLOAT ? &round->terms[term->operands[0]] : NULL;
    const Term *cut = term->op == OP_FLOOR ? term : cast && cast->op == OP_INT ? cast : NULL;
    for (size_t i = 0; cut && i < LANES; i++) {
        sample.lanes[i] =
            ball_sum(round->samples[cut->operands[0]].lanes[i], ball_negated(sample.lanes[i]));
    }
    return sample;
}

static Sample sample_of(const Round *round, const Term *term) {
    uint64_t hash = stirred(stirred(term->op, (uint64_t)term->size),
                            term->op == OP_LITERAL ? 0 : term->timing.domain);
    if (term->form == TERM_DELAY) {
        Multiple source = round->guesses[term->operands[0]];
        hash = stirred(stirred(hash, source.base),
                       term->kind == KIND_INT ? (uint64_t)(int64_t)source.scale.middle : 0);
        return random_sample(stirred(hash, name_of(round, term->operands[1])), term->kind,
                             source.scale);
    }
    if (term->form == TERM_ATOM) {
        uint64_t names = 0;
        for (size_t i = 0; i < term->arity; i++) {
            names += stirred(name_of(round, term->operands[i]), op_commutes(term->op) ? 0 : i);
        }
        for (int64_t i = 0; term->data && i < term->size; i += 1 + term->size / 256) {
            hash = stirred(
                hash, g_double_hash(&(double){round_to(PRECISION_SINGLE, term->data[i]) + 0.0}));
        }
        return near_operand(round, term,
                            random_sample(stirred(hash, names), term->kind, ball_exact(1)));
    }
    Sample sample = {0};
    for (size_t i = 0; i < LANES; i++) {
        sample.lanes[i] = term->form == TERM_CONSTANT
                              ? term->value
                              : computed(term, round->samples[term->operands[0]].lanes[i],
                                         round->samples[term->operands[1]].lanes[i]);
    }
    return sample;
}

static Multiple multiple_of(const Round *round, TermId id) {
    const Sample *sample = &round->samples[id];
    bool is_int = round->terms[id].kind == KIND_INT;
    bool is_constant = are_near(sample->lanes[0], sample->lanes[1]) &&
                       are_near(sample->lanes[0], sample->lanes[2]);
    if (is_zero(sample) || (is_int && is_constant)) {
        return (Multiple){TERM_ONE, ball_exact(is_zero(sample) ? 0 : sample->lanes[0].middle)};
    }
    TermId base = is_constant ? TERM_ONE : first_alike(round, &round->multiples, id, !is_int);
    Ball scale = ball_exact(1);
    for (size_t i = 0; !is_int && base != id && i < LANES; i++) {
        Ball ratio = ratio_of(sample, &round->samples[base], i);
        scale = i == 0 || ratio.radius < scale.radius ? ratio : scale;
    }
    // A scale that is estimated afresh in every round would drift.
    const Ball likely[] = {ball_exact(1), ball_exact(-1),
                           ball_exact(round->guesses[id].scale.middle)};
    for (size_t i = 0; i < G_N_ELEMENTS(likely); i++) {
        if (fabsl(scale.middle - likely[i].middle) <= scale.radius && likely[i].middle != 0) {
            scale = likely[i];
            break;
        }
    }
    return (Multiple){
        base,
        {scale.middle,
         fabsl(scale.middle) == 1 ? 0 : 4 * constant_unit(round->precision) * fabsl(scale.middle)}};
}

// Returns whether a class has changed.
static bool classify(const Round *round, const bool *is_wanted) {
    bool has_changed = false;
    g_hash_table_remove_all(round->multiples.firsts);
    for (TermId id = 0; id < round->count; id++) {
        if (is_wanted[id]) {
            Multiple guess = multiple_of(round, id);
            has_changed |= guess.base != round->guesses[id].base ||
                           !are_near(guess.scale, round->guesses[id].scale);
            round->guesses[id] = guess;
        }
    }
    return has_changed;
}

Multiple *guess_multiples(const Term *terms, TermId count, Precision precision,
                          const bool *is_live) {
    g_autoptr(Arena) arena = arena_new();
    g_autofree Sample *samples = SCRATCH_NEW(Sample, count);
    Round round = {terms,
                   count,
                   precision,
                   samples,
                   g_new0(Multiple, count),
                   {arena_table(arena, NULL, NULL), ARENA_NEW(arena, TermId, count)},
                   {arena_table(arena, NULL, NULL), ARENA_NEW(arena, TermId, count)}};
    bool *is_source = ARENA_NEW(arena, bool, count);
    for (TermId id = 0; id < count; id++) {
        if (is_live[id] && terms[id].form == TERM_DELAY) {
            is_source[terms[id].operands[0]] = true;
        }
    }
    bool has_changed = true;
    for (size_t i = 0; has_changed && i < LEAST_ROUNDS + WORK / count; i++) {
        g_hash_table_remove_all(round.equals.firsts);
        for (TermId id = 0; id < count; id++) {
            const Term *term = &terms[id];
            if (is_live[id]) {
                samples[id] =
                    term->lemma == NO_TERM ? sample_of(&round, term) : samples[term->lemma];
            }
        }
        has_changed = classify(&round, is_source);
    }
    classify(&round, is_live);
    return round.guesses;
}
