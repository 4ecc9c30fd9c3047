#include "typing/matching/literals.h"

#include "typing/equality/constants.h"
#include "typing/matching/residues.h"

enum { MOST_SUMMANDS = 64, MOST_BITS = 4000 };

// A coefficient times a product of other signals.
typedef struct {
    mpq_srcptr exact;
    double folded;    // as a compiler's arithmetic has it
    uint64_t product; // the sum of its factors' hashes; 0 for none
} Summand;

typedef struct {
    size_t count;
    const Summand *summands;
} Sum;

typedef struct {
    Arena *arena;
    const Terms *terms;
    const Graph *graph;
    const TermId *own;
    Sum *sums;          // by node
    bool *is_opaque;    // by node: a compiler takes no coefficient out of it
    GArray *candidates; // of Summand
    mpq_srcptr one;
} Folding;

static Sum single(const Folding *folding, Summand summand) {
    return (Sum){1, arena_copy(folding->arena, &summand, sizeof summand)};
}

static Sum opaque(const Folding *folding, uint64_t hash) {
    return single(folding, (Summand){folding->one, 1, stirred(hash, 1)});
}

static uint64_t hash_of(Sum sum, double scale) {
    uint64_t hash = 0;
    for (size_t i = 0; i < sum.count; i++) {
        hash += stirred(sum.summands[i].product,
                        g_double_hash(&(double){sum.summands[i].folded / scale}));
    }
    return hash;
}

// A coefficient comes out of a sum if all have its size.
static Summand as_factor(const Folding *folding, Sum sum) {
    bool is_common = sum.count > 0;
    for (size_t i = 1; i < sum.count; i++) {
        is_common &= fabs(sum.summands[i].folded) == fabs(sum.summands[0].folded);
    }
    Summand factor = is_common ? sum.summands[0] : (Summand){folding->one, 1, 0};
    factor.product = sum.count == 1 ? factor.product : hash_of(sum, factor.folded);
    return factor;
}

static Sum sum_of(const Folding *folding, Sum a, Sum b, int sign) {
    Summand *all = ARENA_NEW(folding->arena, Summand, a.count + b.count);
    size_t count = 0;
    for (size_t i = 0; i < a.count + b.count; i++) {
        Summand next = i < a.count ? a.summands[i] : b.summands[i - a.count];
        if (i >= a.count && sign < 0) {
            next =
                (Summand){rational_negated(folding->arena, next.exact), -next.folded, next.product};
        }
        size_t like = i < a.count ? count : 0;
        while (like < count && all[like].product != next.product) {
            like++;
        }
        if (like < count) {
            next = (Summand){rational_sum(folding->arena, all[like].exact, next.exact),
                             all[like].folded + next.folded, next.product};
            g_array_append_val(folding->candidates, next);
            all[like] = all[--count];
        }
        if (next.folded != 0) {
            all[count++] = next;
        }
    }
    Sum sum = {count, all};
    return count > MOST_SUMMANDS ? single(folding, as_factor(folding, sum)) : sum;
}

static Sum product_of(const Folding *folding, Summand a, Summand b, bool divides) {
    if (divides && mpq_sgn(b.exact) == 0) {
        return opaque(folding, a.product);
    }
    Summand product = {
        (divides ? rational_quotient : rational_product)(folding->arena, a.exact, b.exact),
        divides ? a.folded / b.folded : a.folded * b.folded,
        divides ? a.product - b.product : a.product + b.product};
    if (rational_bits(product.exact) > MOST_BITS || !isfinite(product.folded)) {
        return opaque(folding, product.product);
    }
    g_array_append_val(folding->candidates, product);
    return single(folding, product);
}

static Sum operand_sum(const Folding *folding, NodeId user, size_t index) {
    NodeId id = graph_node(folding->graph, user)->operands[index];
    return id >= user || folding->is_opaque[id] ? opaque(folding, id) : folding->sums[id];
}

static Sum sum_of_node(const Folding *folding, NodeId id) {
    const Node *node = graph_node(folding->graph, id);
    const Term *term =
        folding->own[id] == NO_TERM ? NULL : term_at(folding->terms, folding->own[id]);
    if (term && term->form == TERM_CONSTANT && isfinite(term->value.folded)) {
        Summand constant = {term->value.exact, term->value.folded, 0};
        g_array_append_val(folding->candidates, constant);
        return single(folding, constant);
    }
    Sum a = node->arity ? operand_sum(folding, id, 0) : (Sum){0};
    Sum b = node->arity > 1 ? operand_sum(folding, id, 1) : (Sum){0};
    switch (term && !node->shape ? node->op : OP_COUNT) {
    case OP_ADD:
    case OP_SUB: return sum_of(folding, a, b, node->op == OP_ADD ? 1 : -1);
    case OP_NEG: return sum_of(folding, b, a, -1);
    case OP_MUL:
    case OP_DIV:
        return product_of(folding, as_factor(folding, a), as_factor(folding, b),
                          node->op == OP_DIV);
    case OP_FLOAT:
    case OP_PIN: return a;
    case OP_MEM:
    case OP_DELAY: {
        Summand delayed = as_factor(folding, a);
        delayed.product = stirred(delayed.product, hash_of(b, 1));
        return single(folding, delayed);
    }
    default: return opaque(folding, id);
    }
}

static int by_size(const void *first, const void *second) {
    double a = fabs(((const Summand *)first)->folded);
    double b = fabs(((const Summand *)second)->folded);
    return (a > b) - (a < b);
}

// Of two that are as near, the simpler.
static mpq_srcptr nearest_candidate(const Folding *folding, double literal) {
    Precision precision = folding->terms->precision;
    const Summand *all = (const Summand *)(void *)folding->candidates->data;
    double size = fabs(round_to(precision, literal));
    double reach = 2 * literal_tolerance(precision) * size;
    size_t low = 0;
    for (size_t high = folding->candidates->len; low < high;) {
        size_t middle = (low + high) / 2;
        *(fabs(all[middle].folded) < size - reach ? &low : &high) =
            middle + (fabs(all[middle].folded) < size - reach);
    }
    mpq_srcptr best = NULL;
    double least = INFINITY;
    for (size_t i = low; i < folding->candidates->len && fabs(all[i].folded) <= size + reach; i++) {
        double distance = fabs(fabs(round_to(precision, all[i].folded)) - size);
        if (distance < least ||
            (best && distance == least && rational_bits(all[i].exact) < rational_bits(best))) {
            mpq_srcptr exact = (all[i].folded < 0) == (literal < 0)
                                   ? all[i].exact
                                   : rational_negated(folding->arena, all[i].exact);
            bool may_mean = literal_may_mean(precision, literal, exact);
            best = may_mean ? exact : best;
            least = may_mean ? distance : least;
        }
    }
    return best;
}

const mpq_srcptr *guess_meanings(Arena *arena, const Terms *terms, const Graph *source,
                                 const TermId *source_terms, const Graph *code) {
    Folding folding = {arena,
                       terms,
                       source,
                       source_terms,
                       ARENA_NEW(arena, Sum, source->count),
                       ARENA_NEW(arena, bool, source->count),
                       arena_array(arena, sizeof(Summand)),
                       rational_of(arena, 1, 1)};
    // Compilers differ in whether they look into a cast; none looks into what a loop feeds back.
    for (int pass = 0; pass < 2; pass++) {
        for (NodeId id = 0; id < source->count; id++) {
            const Node *node = graph_node(source, id);
            folding.is_opaque[id] |=
                pass == 1 && node->op == OP_FLOAT && node->constancy != CONSTANCY_LITERAL;
            if (node->arity && node->operands[0] >= id) {
                folding.is_opaque[node->operands[0]] = true;
            }
            folding.sums[id] = sum_of_node(&folding, id);
        }
    }
    for (guint i = folding.candidates->len; i-- > 0;) {
        product_of(&folding, (Summand){folding.one, 1, 0},
                   g_array_index(folding.candidates, Summand, i), true);
    }
    g_array_sort(folding.candidates, by_size);
    mpq_srcptr *meanings = ARENA_NEW(arena, mpq_srcptr, code->count);
    for (NodeId id = 0; id < code->count; id++) {
        const Node *node = graph_node(code, id);
        if (node->op == OP_LITERAL && node->kind == KIND_FLOAT && isfinite(node->value)) {
            meanings[id] = nearest_candidate(&folding, node->value);
        }
    }
    return meanings;
}
