#include "typing/equality/safety.h"

NodeId find_unsafe_code(const Typing *typing, const GArray *risks) {
    for (guint i = 0; i < risks->len; i++) {
        const Risk *risk = &g_array_index(risks, Risk, i);
        const Node *node = typing_node(typing, risk->node);
        if (risk->hazard == HAZARD_TABLE_INDEX || (node->op == OP_MOD && node->kind == KIND_INT)) {
            return risk->node;
        }
    }
    for (NodeId id = 0; id < typing->graph->count; id++) {
        const Node *node = typing_node(typing, id);
        if (node->op == OP_MOD && node->kind == KIND_INT &&
            interval_contains(typing_operand(typing, node, 0), INT32_MIN) &&
            interval_contains(typing_operand(typing, node, 1), -1)) {
            return id;
        }
    }
    return NO_NODE;
}

// A pair (a, b) stands for: if a is undefined or overflows, then so does b, no later.
typedef struct {
    const Terms *terms;
    const Multiple *claims;
    bool *is_unmatched;
    const bool *may_fail;         // by term: it, or what flows into it, may be NaN or overflow
    const bool *may_be_undefined; // likewise
    GArray *pairs;                // of uint64_t
    GHashTable *is_listed;
    Arena *arena;
    TermId surplus;
} Cover;

// Added to a delay if an infinity or a NaN may be dropped on the way.
#define DROPPED (INT64_C(1) << 60)
// The same, if the value may not be used at all.
#define UNUSED (INT64_C(1) << 61)

// A term, and the least delay with which it is known to flow into one half of a pair.
typedef struct {
    TermId id;
    unsigned half;
    int64_t delay;
} Inflow;

typedef struct {
    Cover *cover;
    Arena *arena;
    TermId roots[2];
    GTree *pending;        // by class: an array of Inflow
    GHashTable *likes;     // by class: all of the second half so far, as such an array
    GHashTable *delays[2]; // by term: one more than its least delay so far
    size_t waiting;        // of the first half, in `pending`
    GArray *put_off; // of Inflow: atoms and delays of the second half; NULL once they are needed
} Descent;

static void add_pair(Cover *cover, TermId a, TermId b) {
    uint64_t pair = (uint64_t)a << 32 | b;
    if (!g_hash_table_contains(cover->is_listed, &pair)) {
        g_hash_table_add(cover->is_listed, arena_copy(cover->arena, &pair, sizeof pair));
        g_array_append_val(cover->pairs, pair);
    }
}

// The operand of `b` that answers to operand i of `a`, if both are one operation; else NO_TERM.
static TermId like_operand(const Cover *cover, const Term *a, const Term *b, size_t i,
                           bool is_swapped) {
    TermId x = a->operands[i];
    TermId y = b->operands[is_swapped ? a->arity - 1 - i : i];
    bool may_scale = i == 0 && (a->form == TERM_DELAY || term_is_reciprocal(a));
    bool are_alike = may_scale && cover->claims[x].base != TERM_ONE
                         ? cover->claims[x].base == cover->claims[y].base
                         : are_equal(cover->terms, cover->claims, x, y);
    return are_alike ? y : NO_TERM;
}

// One operation on like operands is undefined on both sides at once.
static bool pair_operands(Cover *cover, const Term *a, const Term *b) {
    bool is_same = a->form != TERM_ARITHMETIC && a->form == b->form && a->op == b->op &&
                   a->arity == b->arity && a->size == b->size &&
                   (b->is_at_risk || b->has_margin || !a->is_at_risk);
    for (int is_swapped = 0; is_same && is_swapped <= op_commutes(a->op); is_swapped++) {
        size_t i = 0;
        while (i < a->arity && like_operand(cover, a, b, i, is_swapped) != NO_TERM) {
            i++;
        }
        if (i == a->arity) {
            while (i-- > 0) {
                add_pair(cover, a->operands[i], like_operand(cover, a, b, i, is_swapped));
            }
            return true;
        }
    }
    return false;
}

// What is only proved to be constant, as y - y is, has no like.
static void *class_of(const Cover *cover, TermId id) {
    return GUINT_TO_POINTER(cover->claims[id].base == TERM_ONE ? id : cover->claims[id].base);
}

static void add_like(Descent *descent, Inflow inflow) {
    void *class = class_of(descent->cover, inflow.id);
    if (!g_hash_table_contains(descent->likes, class)) {
        g_hash_table_insert(descent->likes, class, arena_array(descent->arena, sizeof(Inflow)));
    }
    g_array_append_val(g_hash_table_lookup(descent->likes, class), inflow);
}

static void add_inflow(Descent *descent, Inflow inflow) {
    GHashTable *delays = descent->delays[inflow.half];
    int64_t known =
        (int64_t)GPOINTER_TO_SIZE(g_hash_table_lookup(delays, GUINT_TO_POINTER(inflow.id)));
    if (term_at(descent->cover->terms, inflow.id)->form == TERM_CONSTANT ||
        (known && known - 1 <= inflow.delay)) {
        return;
    }
    g_hash_table_insert(delays, GUINT_TO_POINTER(inflow.id), GSIZE_TO_POINTER(inflow.delay + 1));
    void *class = class_of(descent->cover, inflow.id);
    if (!g_tree_lookup(descent->pending, class)) {
        g_tree_insert(descent->pending, class, arena_array(descent->arena, sizeof(Inflow)));
    }
    g_array_append_val(g_tree_lookup(descent->pending, class), inflow);
    if (inflow.half == 1) {
        add_like(descent, inflow);
    }
    descent->waiting += inflow.half == 0;
}

// All that may flow into the first half; and into the second, and whether it surely does.
static void descend(Descent *descent, Inflow inflow) {
    Cover *cover = descent->cover;
    const Term *term = term_at(cover->terms, inflow.id);
    Multiple amount =
        term->form == TERM_DELAY ? cover->claims[term->operands[1]] : (Multiple){NO_TERM, NULL};
    bool is_fixed_delay = amount.base == TERM_ONE;
    bool drops = inflow.half == 1 && !is_fixed_delay && !term_reads_strictly(term);
    bool is_in_ticks = are_in_step(cover->terms, cover->claims, inflow.id, descent->roots[0]);
    for (size_t i = 0; i < term->arity; i++) {
        int64_t later = i == 0 && is_fixed_delay && is_in_ticks
                            ? MAX(mpz_get_si(mpq_numref(amount.scale)), 0)
                            : 0;
        bool is_used =
            term->op == OP_SELECT2 ? i == 0 : op_is_numeric(term->op) && !term->is_vector;
        add_inflow(descent, (Inflow){term->operands[i], inflow.half,
                                     (inflow.delay + later) | (drops ? DROPPED : 0) |
                                         (drops && !is_used ? UNUSED : 0)});
    }
}

// Whether the second half is undefined as soon as the first is, and likewise not finite.
static bool fails_as_soon(const Cover *cover, Inflow own, Inflow other) {
    return (!cover->may_be_undefined[own.id] || (other.delay & ~DROPPED) <= own.delay) &&
           (term_at(cover->terms, own.id)->is_finite || !cover->may_fail[own.id] ||
            other.delay <= own.delay);
}

// A term of the second half that is equal to this one, with the same operator if there is one; or
// NO_TERM. The pair that is being covered is no answer.
static TermId like_of(const Descent *descent, Inflow own) {
    const Terms *terms = descent->cover->terms;
    const GArray *likes = g_hash_table_lookup(descent->likes, class_of(descent->cover, own.id));
    TermId like = NO_TERM;
    for (guint i = 0; likes && i < likes->len; i++) {
        Inflow other = g_array_index(likes, Inflow, i);
        if (fails_as_soon(descent->cover, own, other) &&
            (own.id != descent->roots[0] || other.id != descent->roots[1]) &&
            (like == NO_TERM || term_at(terms, other.id)->op == term_at(terms, own.id)->op)) {
            like = other.id;
        }
    }
    return like;
}

// Returns whether it has met a like. What is behind an atom of the second half is looked at only if
// one of the first has none, since that may be the whole program.
static bool visit(Descent *descent, Inflow own) {
    Cover *cover = descent->cover;
    TermId like = like_of(descent, own);
    if (like != NO_TERM) {
        add_pair(cover, own.id, like);
    } else if (descent->put_off && term_at(cover->terms, own.id)->form != TERM_ARITHMETIC) {
        const GArray *put_off = g_steal_pointer(&descent->put_off);
        for (guint i = 0; i < put_off->len; i++) {
            descend(descent, g_array_index(put_off, Inflow, i));
        }
        g_hash_table_remove(descent->delays[0], GUINT_TO_POINTER(own.id));
        add_inflow(descent, own);
    } else {
        const Term *term = term_at(cover->terms, own.id);
        if (term_is_never_safe(term) || term->is_at_risk || term_may_overflow(term)) {
            cover->surplus = MIN(cover->surplus, own.id);
        }
        cover->is_unmatched[own.id] = true;
        descend(descent, own);
    }
    return like != NO_TERM;
}

// Goes down both terms, the latest class first, until they meet.
static void cover_pair(Cover *cover, TermId a, TermId b) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GTree) pending = g_tree_new(latest_term_first);
    Descent descent = {cover,
                       arena,
                       {a, b},
                       pending,
                       arena_table(arena, NULL, NULL),
                       {arena_table(arena, NULL, NULL), arena_table(arena, NULL, NULL)},
                       .put_off = arena_array(arena, sizeof(Inflow))};
    add_like(&descent, (Inflow){b, 1, 0});
    descend(&descent, (Inflow){b, 1, 0});
    if (term_at(cover->terms, a)->form == TERM_ARITHMETIC) {
        if (term_at(cover->terms, a)->overflows && term_at(cover->terms, b)->magnitude < INFINITY) {
            cover->surplus = MIN(cover->surplus, a);
        }
        descend(&descent, (Inflow){a, 0, 0});
    } else {
        add_inflow(&descent, (Inflow){a, 0, 0});
    }
    for (GTreeNode *first; descent.waiting && (first = g_tree_node_first(pending));) {
        const GArray *class = g_tree_node_value(first);
        g_tree_remove(pending, g_tree_node_key(first));
        bool has_met = false;
        for (guint i = 0; i < class->len; i++) {
            if (g_array_index(class, Inflow, i).half == 0) {
                descent.waiting--;
                has_met |= visit(&descent, g_array_index(class, Inflow, i));
            }
        }
        for (guint i = 0; !has_met && i < class->len; i++) {
            Inflow other = g_array_index(class, Inflow, i);
            if (other.half == 1 && descent.put_off &&
                term_at(cover->terms, other.id)->form != TERM_ARITHMETIC) {
                g_array_append_val(descent.put_off, other);
            } else if (other.half == 1) {
                descend(&descent, other);
            }
        }
    }
}

TermId find_surplus(const Terms *terms, const Multiple *claims, const TermId *own,
                    const TermId *other, size_t count, bool *is_unmatched) {
    g_autoptr(Arena) arena = arena_new();
    bool *may_fail = ARENA_NEW(arena, bool, terms_count(terms));
    bool *may_be_undefined = ARENA_NEW(arena, bool, terms_count(terms));
    for (TermId id = 0; id < terms_count(terms); id++) {
        const Term *term = term_at(terms, id);
        may_be_undefined[id] = term->is_at_risk;
        may_fail[id] =
            term_may_be_nan(term) || term_is_never_safe(term) || term_may_overflow(term) ||
            (term_closes_loop(terms, id) && !term_at(terms, term->operands[0])->is_finite);
    }
    terms_mark_users(terms, may_fail);
    terms_mark_users(terms, may_be_undefined);
    Cover cover = {terms,
                   claims,
                   is_unmatched,
                   may_fail,
                   may_be_undefined,
                   arena_array(arena, sizeof(uint64_t)),
                   arena_table(arena, g_int64_hash, g_int64_equal),
                   arena,
                   NO_TERM};
    for (size_t i = 0; i < count; i++) {
        add_pair(&cover, own[i], other[i]);
    }
    for (guint i = 0; i < cover.pairs->len && cover.surplus == NO_TERM; i++) {
        uint64_t pair = g_array_index(cover.pairs, uint64_t, i);
        const Term *a = term_at(terms, (TermId)(pair >> 32));
        if (a->form != TERM_CONSTANT && !pair_operands(&cover, a, term_at(terms, (TermId)pair))) {
            cover_pair(&cover, (TermId)(pair >> 32), (TermId)pair);
        }
    }
    return cover.surplus;
}

bool *find_strictly_read(Arena *arena, const Terms *terms, const TermId *outputs, size_t count) {
    bool *is_read = ARENA_NEW(arena, bool, terms_count(terms));
    for (size_t i = 0; i < count; i++) {
        is_read[outputs[i]] = true;
    }
    for (TermId id = terms_count(terms); id-- > 0;) {
        const Term *term = term_at(terms, id);
        for (size_t i = 0; is_read[id] && i < term->arity; i++) {
            is_read[term->operands[i]] |= term_reads_strictly(term);
        }
    }
    return is_read;
}
