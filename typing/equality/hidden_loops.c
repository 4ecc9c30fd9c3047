#include "typing/equality/hidden_loops.h"

#include "typing/equality/filter.h"

static bool is_state(const Terms *terms, const Multiple *claims, TermId id, unsigned side) {
    const Term *term = term_at(terms, id);
    return claims[id].base != NO_TERM && term->form == TERM_DELAY && term->kind == KIND_FLOAT &&
           term->side == side;
}

static bool is_on_unmatched_loop(const Terms *terms, const bool *is_unmatched, TermId id) {
    g_autofree bool *is_seen = SCRATCH_NEW(bool, terms_count(terms));
    for (TermId other = 0; other < terms_count(terms); other++) {
        is_seen[other] = !is_unmatched[other];
    }
    terms_mark_cone(terms, term_at(terms, id)->operands[0], is_seen);
    return is_seen[id];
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

// Marks what is fed back by the loops that the step solves, and by those that it lies on.
static void mark_solved(const Terms *terms, const Multiple *claims, TermId id, const Filter *filter,
                        bool *is_solved) {
    g_autofree bool *flows_in = SCRATCH_NEW(bool, terms_count(terms));
    g_autofree bool *is_unknown = SCRATCH_NEW(bool, terms_count(terms));
    terms_mark_cone(terms, id, flows_in);
    for (size_t i = 0; i < filter->count; i++) {
        is_unknown[filter->multipliers[i].unknown] = true;
    }
    for (TermId delay = 0; delay < terms_count(terms); delay++) {
        if (claims[delay].base != NO_TERM && term_closes_loop(terms, delay)) {
            TermId source = term_at(terms, delay)->operands[0];
            is_solved[source] |= is_unknown[source] || is_unknown[claims[source].base] ||
                                 (flows_in[delay] && source >= id);
        }
    }
}

void find_hidden_loops(const Terms *terms, const Step *steps, const Multiple *claims,
                       const bool *is_unmatched, unsigned side, GArray *loops) {
    g_autoptr(Arena) arena = arena_new();
    GArray **states = ARENA_NEW(arena, GArray *, terms_count(terms)); // by base
    bool *is_solved = ARENA_NEW(arena, bool, terms_count(terms));
    for (TermId id = 0; id < terms_count(terms); id++) {
        TermId base = claims[id].base;
        if (is_state(terms, claims, id, side)) {
            states[base] = states[base] ? states[base] : arena_array(arena, sizeof(TermId));
            g_array_append_val(states[base], id);
        }
        if (base != NO_TERM && steps[id].rule == RULE_FILTER) {
            mark_solved(terms, claims, id, steps[id].filter, is_solved);
        }
    }
    for (TermId id = 0; id < terms_count(terms); id++) {
        if (is_state(terms, claims, id, side) &&
            ((term_closes_loop(terms, id) &&
              (is_solved[term_at(terms, id)->operands[0]] ||
               (is_unmatched[id] && is_on_unmatched_loop(terms, is_unmatched, id)))) ||
             is_redundant(terms, claims, states[claims[id].base], id))) {
            g_array_append_val(loops, term_at(terms, id)->source);
        }
    }
}
