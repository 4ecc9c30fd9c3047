#include "typing/equality.h"

#include "semantics/base/number_text.h"
#include "typing/equality/safety.h"
#include "typing/matching/guess.h"
#include "typing/types.h"

enum { MOST_LEMMA_ROUNDS = 8, MOST_LEMMA_ATTEMPTS = 64 };

static const Equality STOPPED = {.reason = "the work was stopped"};

typedef struct {
    Arena *arena;
    Terms terms;
    Side sides[2];
    bool *is_live;
    Multiple *guesses, *proved;
    int attempts;
} Proof;

static bool is_stopped(const Proof *proof) {
    return deadline_has_passed(proof->sides[0].typing.settings->deadline);
}

// ---- One world for both

static Graph *with_own_ranges(Arena *arena, const Graph *graph) {
    Graph *copy = arena_copy(arena, graph, sizeof *graph);
    copy->controls = arena_own(arena, g_array_copy(graph->controls), (GDestroyNotify)g_array_unref);
    copy->inputs = arena_own(arena, g_array_copy(graph->inputs), (GDestroyNotify)g_array_unref);
    return copy;
}

// Each control gets the wider of its two ranges. Returns why they cannot be one, or NULL.
static const char *join_controls(Arena *arena, Control *a, Control *b, Precision precision) {
    if (round_to(precision, a->init) != round_to(precision, b->init)) {
        return arena_printf(arena,
                            "the control %s starts at %s on one side, and at %s on the other",
                            a->path, number_text(a->init).text, number_text(b->init).text);
    }
    a->min = b->min = fmin(a->min, b->min);
    a->max = b->max = fmax(a->max, b->max);
    a->widget = b->widget = MIN(a->widget, b->widget);
    return NULL;
}

// The first program's inputs are the ones that count.
static const char *join_interfaces(Arena *arena, Graph *const graphs[2], const size_t *partners,
                                   int64_t *const numbers[2]) {
    if (graphs[0]->inputs->len != graphs[1]->inputs->len ||
        graphs[0]->outputs->len != graphs[1]->outputs->len) {
        return "they have different numbers of inputs or outputs";
    }
    for (size_t i = 0; i < graphs[0]->inputs->len; i++) {
        const Input *a = graph_input(graphs[0], i);
        Input *b = graph_input(graphs[1], i);
        if (a->kind != b->kind ||
            (b->has_range && !(a->has_range && b->low <= a->low && a->high <= b->high))) {
            return arena_printf(
                arena, "the other side does not accept all that the input %s may be", a->name);
        }
        *b = (Input){b->name, b->node, a->kind, a->has_range, a->low, a->high, b->declared_rate};
    }
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < graphs[side]->controls->len; i++) {
            numbers[side][i] = (int64_t)(2 * i + side);
        }
    }
    const char *reason = NULL;
    for (size_t i = 0; !reason && i < graphs[0]->controls->len; i++) {
        if (partners[i] != SIZE_MAX) {
            numbers[1][partners[i]] = numbers[0][i];
            reason = join_controls(arena, graph_control(graphs[0], i),
                                   graph_control(graphs[1], partners[i]),
                                   graphs[0]->context->settings.precision);
        }
    }
    return reason;
}

static TermId output_term(const Proof *proof, size_t side, size_t output) {
    return term_real(
        &proof->terms,
        proof->sides[side].terms[graph_output(proof->sides[side].typing.graph, output)->node]);
}

// Marks what the term is computed from.
static void mark_cone(const Terms *terms, TermId root, bool *marks) {
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(TermId));
    g_array_append_val(pending, root);
    while (pending->len) {
        TermId id = g_array_index(pending, TermId, --pending->len);
        if (id != NO_TERM && !marks[id]) {
            const Term *term = term_at(terms, id);
            marks[id] = true;
            g_array_append_vals(pending, term->operands, term->arity);
            if (term->timing.clock && term->op != OP_LITERAL) {
                g_array_append_val(pending, *term->timing.clock);
            }
        }
    }
}

static bool *live_terms(const Proof *proof) {
    bool *is_live = ARENA_NEW(proof->arena, bool, proof->terms.terms->len);
    is_live[TERM_ONE] = true;
    for (size_t side = 0; side < 2; side++) {
        const Graph *graph = proof->sides[side].typing.graph;
        for (size_t i = 0; i < graph->outputs->len; i++) {
            NodeId clock = graph_node(graph, graph_output(graph, i)->node)->clock;
            mark_cone(&proof->terms, output_term(proof, side, i), is_live);
            mark_cone(&proof->terms,
                      clock == BASE_CLOCK ? NO_TERM : proof->sides[side].terms[clock], is_live);
        }
    }
    return is_live;
}

static bool is_output_proved(const Proof *proof, size_t output) {
    const Node *nodes[2];
    TermId clocks[2];
    mpq_ptr rates[2];
    for (size_t side = 0; side < 2; side++) {
        const Graph *graph = proof->sides[side].typing.graph;
        nodes[side] = graph_node(graph, graph_output(graph, output)->node);
        clocks[side] = nodes[side]->clock == BASE_CLOCK
                           ? NO_TERM
                           : proof->sides[side].terms[nodes[side]->clock];
        rates[side] = rational_new(proof->arena);
        mpq_div(rates[side], nodes[side]->rate, graph_tick_rate(graph));
    }
    return mpq_equal(rates[0], rates[1]) && shape_equal(nodes[0]->shape, nodes[1]->shape) &&
           (clocks[0] == NO_TERM || clocks[1] == NO_TERM
                ? clocks[0] == clocks[1]
                : are_equal(&proof->terms, proof->proved, clocks[0], clocks[1])) &&
           are_equal(&proof->terms, proof->proved, output_term(proof, 0, output),
                     output_term(proof, 1, output));
}

static size_t first_open_output(const Proof *proof) {
    size_t output = 0;
    while (proof->proved && output < proof->sides[0].typing.graph->outputs->len &&
           is_output_proved(proof, output)) {
        output++;
    }
    return output;
}

// ---- Filters in different forms

// Goes down two terms for as long as they look alike. Returns whether it has found a lemma.
static bool seek_lemma(Proof *proof, TermId a, TermId b) {
    const Term *x = term_at(&proof->terms, a);
    Term *y = term_at(&proof->terms, b);
    if (a >= b || y->lemma != NO_TERM || are_equal(&proof->terms, proof->proved, a, b) ||
        proof->attempts++ > MOST_LEMMA_ATTEMPTS || is_stopped(proof)) {
        return false;
    }
    if (y->form != TERM_CONSTANT &&
        have_equal_transfer_functions(&proof->terms, proof->proved, a, b)) {
        y->lemma = a;
        return true;
    }
    bool is_found = false;
    for (size_t i = 0; x->op == y->op && x->arity == y->arity && i < x->arity; i++) {
        is_found |= seek_lemma(proof, x->operands[i], y->operands[i]);
    }
    return is_found;
}

static bool seek_lemmas(Proof *proof) {
    bool is_found = false;
    for (size_t i = 0; proof->proved && i < proof->sides[0].typing.graph->outputs->len; i++) {
        is_found |= seek_lemma(proof, output_term(proof, 0, i), output_term(proof, 1, i));
    }
    return is_found;
}

// ---- Where to look

// The first atom or delayed signal behind an output that has no like on the other side.
static const Term *first_unmatched(const Proof *proof, size_t side, size_t output) {
    const Terms *terms = &proof->terms;
    const Multiple *classes = proof->proved ? proof->proved : proof->guesses;
    bool *is_matched = ARENA_NEW(proof->arena, bool, terms->terms->len);
    bool *is_behind = ARENA_NEW(proof->arena, bool, terms->terms->len);
    mark_cone(terms, output_term(proof, side, output), is_behind);
    is_matched[TERM_ONE] = true;
    for (TermId id = 0; id < terms->terms->len; id++) {
        if (proof->is_live[id] && term_at(terms, id)->side != side) {
            is_matched[classes[id].base] = true;
        }
    }
    TermId first = output_term(proof, side, output);
    for (TermId id = 0; id < terms->terms->len; id++) {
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

static Equality verdict_on(const Proof *proof, bool is_code) {
    size_t output = first_open_output(proof);
    if (output < proof->sides[0].typing.graph->outputs->len) {
        Equality equality = {
            .reason = arena_printf(proof->arena, "out%zu is not shown to be the same", output)};
        for (size_t side = 2; side-- > 0;) {
            const Term *term = first_unmatched(proof, side, output);
            const Graph *graph = proof->sides[side].typing.graph;
            equality.places[side] =
                term->origin ? term->origin
                             : graph_node(graph, graph_output(graph, output)->node)->origin;
            equality.op = term->op;
        }
        return equality;
    }
    const Typing *typing = &proof->sides[1].typing;
    const GArray *risks = find_risks(proof->arena, typing);
    NodeId id = is_code ? find_unsafe_code(typing, risks) : NO_NODE;
    if (id != NO_NODE) {
        return (Equality){.reason =
                              typing_node(typing, id)->op == OP_MOD
                                  ? "a `%` in the code may trap"
                                  : "an index in the code may leave its array, or a delay its line",
                          .places[1] = typing_node(typing, id)->origin};
    }
    id = proof->proved ? find_own_undefined(proof->sides, risks, proof->proved) : NO_NODE;
    return id == NO_NODE
               ? (Equality){.is_proved = true}
               : (Equality){.reason =
                                "the other side has an operation of its own that may be undefined",
                            .places[1] = typing_node(typing, id)->origin};
}

static Equality attempt(const Typing typings[2], int64_t *const numbers[2], bool drops_clamps,
                        bool is_code, Arena *arena) {
    g_autoptr(Arena) scratch = arena_new();
    Proof proof = {.arena = scratch, .terms = terms_new(scratch, typings[0].settings->precision)};
    proof.terms.drops_clamps = drops_clamps;
    for (unsigned side = 0; side < 2; side++) {
        if (deadline_has_passed(typings[0].settings->deadline)) {
            return STOPPED;
        }
        proof.terms.side = side;
        proof.sides[side] =
            (Side){typings[side], terms_of_graph(&proof.terms, &typings[side], numbers[side])};
    }
    proof.is_live = live_terms(&proof);
    int round = 0;
    do {
        Multiple *guesses = guess_multiples(term_at(&proof.terms, 0), proof.terms.terms->len,
                                            proof.terms.precision, proof.is_live);
        proof.guesses = arena_own(scratch, guesses, g_free);
        if (is_stopped(&proof)) {
            return STOPPED;
        }
        proof.proved =
            arena_own(scratch, confirm_guesses(&proof.terms, proof.is_live, proof.guesses), g_free);
    } while (round++ < MOST_LEMMA_ROUNDS &&
             first_open_output(&proof) < typings[0].graph->outputs->len && seek_lemmas(&proof));
    Equality equality = verdict_on(&proof, is_code);
    equality.reason = equality.reason ? arena_strdup(arena, equality.reason) : NULL;
    equality.used_transfer_functions = round > 1;
    return equality;
}

// A clamp that is idle by one side's intervals may not be so by the other's, so clamps are kept at
// first.
Equality prove_equality(Arena *arena, const Graph *ours, const Graph *theirs,
                        const size_t *partners, bool is_code) {
    g_autoptr(Arena) scratch = arena_new();
    Graph *graphs[] = {with_own_ranges(scratch, ours), with_own_ranges(scratch, theirs)};
    int64_t *numbers[] = {ARENA_NEW(scratch, int64_t, ours->controls->len),
                          ARENA_NEW(scratch, int64_t, theirs->controls->len)};
    const char *reason = join_interfaces(arena, graphs, partners, numbers);
    if (reason) {
        return (Equality){.reason = reason};
    }
    Typing typings[] = {infer_types(scratch, graphs[0], NULL, 0),
                        infer_types(scratch, graphs[1], NULL, 0)};
    Equality first = attempt(typings, numbers, false, is_code, arena);
    Equality second = first.places[0] ? attempt(typings, numbers, true, is_code, arena) : first;
    return second.places[0] ? first : second;
}
