// A simulation with no time in it, modulo a prime. An atom is a random number that its operands
// determine, and a delay one that its source's class in the last round does. So a long delay, a
// shut gate or chaos hides nothing. All sources start as 0, and rounds go on until no class splits.
#include "typing/matching/guess.h"

#include "typing/matching/residues.h"
#include "typing/matching/scales.h"

#include <string.h>

enum { FEW_LANES = 2, MANY_LANES = 24, LEAST_ROUNDS = 16, WORK = 40000000, MOST_HEADS = 4 };

// The residue of a real, or the bits of an int. `size` stands for its place among the reals.
typedef struct {
    uint64_t residue;
    double size;
} Lane;

// A term is `scale` times the first one that has the same `shape`.
typedef struct {
    uint64_t shape; // 0 for a constant
    uint64_t lead;  // the inverse of its first residue that is not 0
    TermId head;
    uint64_t scale;
    double size; // of the scale
} Class;

typedef struct {
    const Terms *terms;
    const TermId *lemmas;
    size_t lanes;
    Lane *samples;       // by term, then lane
    uint64_t *constants; // by term: its residue
    Class *classes;
    GHashTable *heads; // by shape
} Round;

static Lane *lanes_of(const Round *round, TermId id) {
    return &round->samples[id * round->lanes];
}

static uint64_t name_of(const Round *round, TermId id) {
    uint64_t name = 0;
    for (size_t i = 0; i < round->lanes; i++) {
        name = stirred(name, lanes_of(round, id)[i].residue);
    }
    return name;
}

static Lane whole_lane(double value) {
    return (Lane){(uint32_t)(int32_t)value, value};
}

// Sizes have either sign, and are mostly near 1.
static void set_random(const Round *round, const Term *term, uint64_t hash, Lane scale, Lane *out) {
    for (size_t i = 0; i < round->lanes; i++) {
        hash = stirred(hash, i);
        int octaves = i % 4 == 3 ? 16 : 3;
        double size = ldexp((double)(int32_t)(hash >> 8) * 0x1p-31,
                            (int)(hash >> 48) % (2 * octaves) - octaves + 1);
        bool is_coin = term->is_boolean && round->lanes > FEW_LANES;
        out[i] = term->kind == KIND_FLOAT
                     ? (Lane){residue_product(scale.residue, hash % PRIME), scale.size * size}
                 : scale.residue == 0
                     ? whole_lane(0)
                     : whole_lane(is_coin ? (int32_t)(hash >> 20 & 1) : (int32_t)(uint32_t)hash);
    }
}

static Lane computed(const Term *term, Lane a, Lane b) {
    if (term->kind == KIND_INT) {
        return whole_lane(operator_apply(term->op, KIND_INT, a.size, b.size));
    }
    switch (term->op) {
    case OP_ADD: return (Lane){(a.residue + b.residue) % PRIME, a.size + b.size};
    case OP_SUB: return (Lane){(a.residue + PRIME - b.residue) % PRIME, a.size - b.size};
    case OP_MUL: return (Lane){residue_product(a.residue, b.residue), a.size * b.size};
    default: return (Lane){residue_inverse(a.residue), a.residue ? 1 / a.size : 0};
    }
}

static Lane lane_by_case(const Term *term, const Lane *x, bool *is_first) {
    bool is_equal = x[0].residue == x[1].residue;
    bool is_less = !is_equal && x[0].size < x[1].size;
    switch (term->op) {
    case OP_MIN: return x[!(*is_first = is_less)];
    case OP_MAX: return x[*is_first = is_less];
    case OP_ABS:
        return (*is_first = x[0].size < 0) ? (Lane){(PRIME - x[0].residue) % PRIME, -x[0].size}
                                           : x[0];
    case OP_SELECT2: return x[2 - (*is_first = x[0].size == 0)];
    case OP_FLOAT: return (Lane){!(*is_first = x[0].size == 0), x[0].size != 0};
    case OP_LT: return whole_lane(*is_first = is_less);
    case OP_LE: return whole_lane(*is_first = is_less || is_equal);
    case OP_EQ: return whole_lane(*is_first = is_equal);
    case OP_NE: return whole_lane(*is_first = !is_equal);
    default:
        return whole_lane(*is_first =
                              operator_apply(term->op, KIND_INT, x[0].size, x[1].size) != 0);
    }
}

// A term of which only one case is seen counts as any other atom.
static bool sample_by_cases(const Round *round, const Term *term, Lane *out) {
    bool has_cases = term->op == OP_FLOAT     ? term_at(round->terms, term->operands[0])->is_boolean
                     : term->kind == KIND_INT ? term->is_boolean && op_is_numeric(term->op)
                                              : term->op == OP_MIN || term->op == OP_MAX ||
                                                    term->op == OP_ABS || term->op == OP_SELECT2;
    size_t firsts = 0;
    for (size_t i = 0; has_cases && !term->is_vector && i < round->lanes; i++) {
        Lane x[3] = {{0}};
        for (size_t j = 0; j < term->arity; j++) {
            x[j] = lanes_of(round, term->operands[j])[i];
        }
        bool is_first = false;
        out[i] = lane_by_case(term, x, &is_first);
        firsts += is_first;
    }
    return firsts > 0 && firsts < round->lanes;
}

static void sample_atom(const Round *round, const Term *term, uint64_t hash, Lane *out) {
    uint64_t names = 0;
    for (size_t i = 0; i < term->arity; i++) {
        names += stirred(name_of(round, term->operands[i]), op_commutes(term->op) ? 0 : i);
    }
    for (int64_t i = 0; term->data && i < term->size; i += 1 + term->size / 256) {
        hash = stirred(hash,
                       g_double_hash(&(double){round_to(PRECISION_SINGLE, term->data[i]) + 0.0}));
    }
    set_random(round, term, stirred(hash, names), (Lane){1, 1}, out);
}

static void sample(const Round *round, TermId id) {
    const Term *term = term_at(round->terms, id);
    Lane *out = lanes_of(round, id);
    uint64_t hash = stirred(stirred(stirred(0, term->op), (uint64_t)term->size),
                            term->op == OP_LITERAL ? 0 : term->timing.domain);
    if (round->lemmas[id] != NO_TERM) {
        memcpy(out, lanes_of(round, round->lemmas[id]), round->lanes * sizeof *out);
    } else if (term->form == TERM_CONSTANT) {
        for (size_t i = 0; i < round->lanes; i++) {
            out[i] = (Lane){round->constants[id], term->value.executed};
        }
    } else if (term->form == TERM_DELAY) {
        Class source = round->classes[term->operands[0]];
        hash = stirred(stirred(hash, source.head), term->kind == KIND_INT ? source.scale : 0);
        set_random(round, term, stirred(hash, name_of(round, term->operands[1])),
                   (Lane){source.scale, source.size}, out);
    } else if (term->form == TERM_ARITHMETIC || term_is_reciprocal(term)) {
        for (size_t i = 0; i < round->lanes; i++) {
            out[i] = computed(term, lanes_of(round, term->operands[0])[i],
                              lanes_of(round, term->operands[term->arity - 1])[i]);
        }
    } else if (round->lanes == FEW_LANES || !sample_by_cases(round, term, out)) {
        sample_atom(round, term, hash, out);
    }
}

static Class class_of(const Round *round, TermId id) {
    const Lane *lanes = lanes_of(round, id);
    size_t first = 0;
    bool is_constant = true;
    for (size_t i = round->lanes; i-- > 0;) {
        first = lanes[i].residue ? i : first;
        is_constant &= lanes[i].residue == lanes[0].residue;
    }
    if (is_constant) {
        return (Class){0, lanes[0].residue, TERM_ONE, lanes[0].residue, lanes[0].size};
    }
    bool is_real = term_at(round->terms, id)->kind == KIND_FLOAT;
    uint64_t inverse = is_real ? residue_inverse(lanes[first].residue) : 1;
    Class class = {is_real, inverse, id, 1, 1};
    for (size_t i = 0; i < round->lanes; i++) {
        class.shape = stirred(class.shape, residue_product(lanes[i].residue, inverse));
    }
    TermId head =
        GPOINTER_TO_UINT(g_hash_table_lookup(round->heads, GSIZE_TO_POINTER(class.shape)));
    if (!head) {
        g_hash_table_insert(round->heads, GSIZE_TO_POINTER(class.shape), GUINT_TO_POINTER(id));
        return class;
    }
    class.head = head;
    class.scale = is_real ? residue_product(lanes[first].residue, round->classes[head].lead) : 1;
    class.size = lanes[first].size / lanes_of(round, head)[first].size;
    return class;
}

// Returns whether a class has changed.
static bool classify(const Round *round, const bool *is_wanted) {
    bool has_changed = false;
    g_hash_table_remove_all(round->heads);
    for (TermId id = 0; id < terms_count(round->terms); id++) {
        if (is_wanted[id]) {
            Class class = class_of(round, id);
            has_changed |=
                class.head != round->classes[id].head || class.scale != round->classes[id].scale;
            round->classes[id] = class;
        }
    }
    return has_changed;
}

Multiple *guess_multiples(Arena *arena, const Terms *terms, const bool *is_live,
                          const TermId *lemmas, bool takes_cases) {
    g_autoptr(Arena) scratch = arena_new();
    TermId count = terms_count(terms);
    size_t lanes = takes_cases ? MANY_LANES : FEW_LANES;
    Round round = {terms,
                   lemmas,
                   lanes,
                   ARENA_NEW(scratch, Lane, count * lanes),
                   ARENA_NEW(scratch, uint64_t, count),
                   ARENA_NEW(scratch, Class, count),
                   arena_table(scratch, NULL, NULL)};
    bool *is_source = ARENA_NEW(scratch, bool, count);
    for (TermId id = 0; id < count; id++) {
        const Term *term = term_at(terms, id);
        if (is_live[id] && term->form == TERM_DELAY) {
            is_source[term->operands[0]] = true;
        } else if (is_live[id] && term->form == TERM_CONSTANT && term->kind == KIND_INT) {
            round.constants[id] = whole_lane(term->value.executed).residue;
        } else if (is_live[id] && term->form == TERM_CONSTANT) {
            round.constants[id] = residue_of(term->value.exact);
        }
    }
    bool has_changed = true;
    for (size_t i = 0; has_changed && i < LEAST_ROUNDS + WORK / MAX(count * lanes, 1); i++) {
        for (TermId id = 0; id < count; id++) {
            if (is_live[id]) {
                sample(&round, id);
            }
        }
        has_changed = classify(&round, is_source);
    }
    classify(&round, is_live);
    Likeness *likes = ARENA_NEW(scratch, Likeness, count);
    for (TermId id = 0; id < count; id++) {
        likes[id] = is_live[id] ? (Likeness){round.classes[id].head, round.classes[id].scale,
                                             name_of(&round, id)}
                                : (Likeness){NO_TERM, 0, 0};
    }
    return exact_multiples(arena, terms, likes);
}
