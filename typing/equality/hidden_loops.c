#include "typing/equality/hidden_loops.h"

#include "typing/equality/filter.h"

enum { MOST_PASSES = 1000 };

static bool is_state(const Terms *terms, const Multiple *claims, TermId id, unsigned side) {
    const Term *term = term_at(terms, id);
    return claims[id].base != NO_TERM && term->form == TERM_DELAY && term->side == side;
}

// Whether it is on a loop that passes only through the terms that are `is_inside`.
static bool is_on_loop(const Terms *terms, const bool *is_inside, TermId id) {
    g_autofree bool *is_seen = SCRATCH_NEW(bool, terms_count(terms));
    for (TermId other = 0; other < terms_count(terms); other++) {
        is_seen[other] = !is_inside[other];
    }
    for (size_t i = 0; is_inside[id] && i < term_at(terms, id)->arity; i++) {
        terms_mark_cone(terms, term_at(terms, id)->operands[i], is_seen);
    }
    return is_inside[id] && is_seen[id];
}

// `likes` are the states of its class.
static bool is_redundant(const Terms *terms, const Multiple *claims, const GArray *likes,
                         TermId id) {
    TermId source = term_at(terms, id)->operands[0];
    g_autofree bool *flows_in = NULL;
    bool is_constant = claims[id].base == TERM_ONE;
    for (guint i = 0; i < likes->len; i++) {
        TermId other = is_constant ? id : g_array_index(likes, TermId, i);
        if (!is_constant && term_at(terms, other)->operands[0] == source) {
            continue;
        }
        if (!flows_in) {
            flows_in = SCRATCH_NEW(bool, terms_count(terms));
            terms_mark_cone(terms, source, flows_in);
        }
        if (is_constant || !flows_in[id] || flows_in[other]) {
            return flows_in[id];
        }
    }
    return false;
}

// By term: whether it may be other than 0 as it is executed. Nothing is rounded in the others.
static const bool *find_sounding(Arena *arena, const Terms *terms) {
    bool *sounds = ARENA_NEW(arena, bool, terms_count(terms));
    for (int pass = 0, has_changed = true; has_changed; pass++) {
        has_changed = false;
        for (TermId id = 0; id < terms_count(terms); id++) {
            const Term *term = term_at(terms, id);
            bool first = term->arity && sounds[term->operands[0]];
            bool now = pass >= MOST_PASSES ||
                       (term->form == TERM_DELAY        ? first
                        : term->form != TERM_ARITHMETIC ? !term_is_number(terms, id, 0)
                        : term->op == OP_MUL            ? first && sounds[term->operands[1]]
                                                        : first || sounds[term->operands[1]]);
            has_changed |= now != sounds[id];
            sounds[id] = now;
        }
    }
    return sounds;
}

// By term: whether it closes a loop that RULE_FILTER solves, or feeds.
static const bool *find_touched(Arena *arena, const Terms *terms, const Step *steps,
                                const Multiple *claims) {
    TermId count = terms_count(terms);
    bool *is_fed = ARENA_NEW(arena, bool, count);
    bool *is_merged = ARENA_NEW(arena, bool, count); // by base
    bool *is_behind = ARENA_NEW(arena, bool, count);
    bool *is_used = ARENA_NEW(arena, bool, count);    // by base
    bool *is_unknown = ARENA_NEW(arena, bool, count); // by base
    for (TermId id = 0; id < count; id++) {
        if (claims[id].base == NO_TERM || steps[id].rule != RULE_FILTER) {
            continue;
        }
        is_fed[id] = is_fed[claims[id].base] = is_merged[claims[id].base] = true;
        terms_mark_cone(terms, id, is_behind);
        terms_mark_cone(terms, claims[id].base, is_behind);
        for (size_t i = 0; i < steps[id].filter->count; i++) {
            TermId unknown = steps[id].filter->multipliers[i].unknown;
            if (claims[unknown].base != NO_TERM) {
                is_unknown[claims[unknown].base] = true;
            }
        }
    }
    for (TermId id = 0; id < count; id++) {
        is_fed[id] |= claims[id].base != NO_TERM && is_merged[claims[id].base];
    }
    terms_mark_users(terms, is_fed);
    for (TermId id = 0; id < count; id++) {
        if (is_behind[id]) {
            is_used[claims[id].base] = true;
        }
    }
    bool *is_touched = ARENA_NEW(arena, bool, count);
    for (TermId id = 0; id < count; id++) {
        if (claims[id].base != NO_TERM && term_closes_loop(terms, id)) {
            TermId base = claims[term_at(terms, id)->operands[0]].base;
            is_touched[id] = is_unknown[base] || (is_fed[id] && is_used[base]);
        }
    }
    return is_touched;
}

void find_hidden_loops(const Terms *terms, const Step *steps, const Multiple *claims,
                       const bool *is_unmatched, unsigned side, GArray *loops) {
    g_autoptr(Arena) arena = arena_new();
    GArray **states = ARENA_NEW(arena, GArray *, terms_count(terms)); // by base
    const bool *is_touched = find_touched(arena, terms, steps, claims);
    const bool *sounds = find_sounding(arena, terms);
    for (TermId id = 0; id < terms_count(terms); id++) {
        TermId base = claims[id].base;
        if (is_state(terms, claims, id, side)) {
            states[base] = states[base] ? states[base] : arena_array(arena, sizeof(TermId));
            g_array_append_val(states[base], id);
        }
    }
    for (TermId id = 0; id < terms_count(terms); id++) {
        if (!is_state(terms, claims, id, side) || !sounds[id]) {
            continue;
        }
        HiddenLoop loop = {term_at(terms, id)->source,
                           is_touched[id] ||
                               is_redundant(terms, claims, states[claims[id].base], id)};
        if (loop.must_decay || (term_closes_loop(terms, id) && is_unmatched[id] &&
                                is_on_loop(terms, is_unmatched, id))) {
            g_array_append_val(loops, loop);
        }
    }
}
