#include "typing/equality_conditions.h"

#include "typing/equality/hidden_loops.h"
#include "typing/equality/levels.h"
#include "typing/equality/safety.h"
#include "typing/kernel/linearity.h"
#include "typing/stability.h"

static const Equality CLEAR = {.is_proved = true, .bound_db = NAN};

static Equality obstacle(const char *reason, size_t side, const Origin *origin) {
    Equality equality = {.reason = reason, .bound_db = NAN};
    equality.places[side] = origin;
    return equality;
}

// ---- Constants

// A compiler folds them as we do, and its code has IEEE's infinities; but C leaves a cast or a
// shift undefined.
static bool is_always_undefined(const Side sides[2], size_t side, const Risk *risk) {
    const Node *node = typing_node(&sides[side].typing, risk->node);
    Interval operand = typing_operand(&sides[side].typing, node, risk->operand);
    return op_is_numeric(node->op) && !(operand.low < operand.high) &&
           (node->op != OP_POW || node->constancy != CONSTANCY_SIGNAL) &&
           (!sides[0].is_compiled || (side == 1 && node->kind == KIND_INT));
}

Equality check_constants(const Side sides[2]) {
    for (size_t side = 0; side < 2; side++) {
        const Graph *graph = sides[side].typing.graph;
        for (guint i = 0; i < sides[side].risks->len; i++) {
            const Risk *risk = &g_array_index(sides[side].risks, Risk, i);
            if (is_always_undefined(sides, side, risk)) {
                return obstacle("an operation is undefined at every tick", side,
                                graph_node(graph, risk->node)->origin);
            }
        }
        for (NodeId id = 0; sides[side].typing.settings->bits && id < graph->count; id++) {
            const Node *node = graph_node(graph, id);
            if (op_is_numeric(node->op) && node->constancy < CONSTANCY_CONTROL &&
                graph_operand(graph, node, 0)->kind == KIND_FLOAT) {
                return obstacle("a computed constant is known only in single and double precision",
                                side, node->origin);
            }
        }
    }
    return CLEAR;
}

// ---- Loops

// `stable` is about exact arithmetic, in which a computed constant may be another number.
static Graph with_constants_as_executed(Arena *arena, const Match *match, size_t side) {
    Graph graph = *match->sides[side].typing.graph;
    graph.nodes = arena_copy(arena, graph.nodes, graph.count * sizeof(Node));
    for (NodeId id = 0; id < graph.count; id++) {
        Node *node = graph_node(&graph, id);
        TermId term = match->translated[side].terms[id];
        if (node->arity && node->constancy < CONSTANCY_CONTROL && term != NO_TERM &&
            term_value(match->terms, term, &node->value)) {
            node->op = OP_LITERAL;
            node->arity = 0;
            node->constancy = CONSTANCY_LITERAL;
        }
    }
    return graph;
}

static bool is_linear_loop(const Graph *graph, const Components *parts, uint32_t part) {
    for (uint32_t i = parts->starts[part]; i < parts->starts[part + 1]; i++) {
        const Node *node = graph_node(graph, parts->order[i]);
        unsigned fed_back = 0;
        for (size_t j = 0; j < MIN(node->arity, 4); j++) {
            fed_back |= (unsigned)(parts->of_node[node->operands[j]] == part) << j;
        }
        unsigned summed = node->op == OP_MEM || node->op == OP_DELAY
                              ? 1
                              : linearity_of(node->op, fed_back & 2).summed;
        if (fed_back & ~summed) {
            return false;
        }
    }
    return true;
}

static bool has_floats(const Graph *graph, const Components *parts, uint32_t part) {
    for (uint32_t i = parts->starts[part]; i < parts->starts[part + 1]; i++) {
        if (graph_node(graph, parts->order[i])->kind == KIND_FLOAT) {
            return true;
        }
    }
    return false;
}

static bool reads_floats(const Graph *graph, NodeId root) {
    g_autoptr(Arena) arena = arena_new();
    const bool *is_read = graph_cone(arena, graph, &root, 1, NULL, NULL);
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_read[id] && graph_node(graph, id)->kind == KIND_FLOAT) {
            return true;
        }
    }
    return false;
}

// One of those loops that is not shown to be stable, or NO_NODE. A NaN in a loop that is otherwise
// bounded has come from outside it.
static NodeId unstable_loop(Arena *arena, const Match *match, size_t side, const GArray *loops) {
    const Side *own = &match->sides[side];
    Graph graph = with_constants_as_executed(arena, match, side);
    graph.outputs = arena_array(arena, sizeof(NamedSignal));
    Components parts = graph_components(arena, &graph, NULL, NULL);
    bool *is_asked = ARENA_NEW(arena, bool, parts.count);
    for (guint i = 0; i < loops->len; i++) {
        HiddenLoop loop = g_array_index(loops, HiddenLoop, i);
        if (!has_floats(&graph, &parts, parts.of_node[loop.node])) {
            // Nothing is rounded in it, but a cast may be off by one, and ints never decay.
            if (loop.must_decay && reads_floats(&graph, loop.node)) {
                return loop.node;
            }
            continue;
        }
        double magnitude = interval_magnitude(own->typing.intervals[loop.node]);
        // The intervals bound a table's generator for that table's length, however it grows.
        if (loop.must_decay && magnitude > 0 &&
            (graph_node(&graph, loop.node)->in_generator ||
             !is_linear_loop(&graph, &parts, parts.of_node[loop.node]))) {
            return loop.node;
        }
        if (magnitude > BLOW_UP_LEVEL) {
            g_array_append_val(graph.outputs, ((NamedSignal){"", loop.node, true}));
            is_asked[parts.of_node[loop.node]] = true;
        }
    }
    StabilityProof proof =
        graph.outputs->len ? prove_stability(arena, &graph, own->risks, 1) : (StabilityProof){0};
    for (size_t i = 0; i < proof.gap_count; i++) {
        if (proof.gaps[i].kind != GAP_NONE && is_asked[parts.of_node[proof.gaps[i].node]]) {
            return proof.gaps[i].node;
        }
    }
    return NO_NODE;
}

// ---- What only one side has

// The theorem ends when the first program is not finite at an output, so there it is enough that
// the other has a like somewhere. Returns what may be undefined without that being seen, or
// NO_TERM.
static TermId find_unshared(Arena *arena, const Match *match, bool *is_unmatched) {
    const Terms *terms = match->terms;
    const bool *is_read = find_strictly_read(arena, terms, match->outputs[0], match->output_count);
    bool *is_shared = ARENA_NEW(arena, bool, terms_count(terms));
    for (TermId id = 0; id < terms_count(terms); id++) {
        TermId base = match->claims[id].base;
        if (base != NO_TERM && term_at(terms, id)->side == 1) {
            is_shared[base] = base != TERM_ONE;
        }
    }
    TermId unseen = NO_TERM;
    for (TermId id = 0; id < terms_count(terms); id++) {
        const Term *term = term_at(terms, id);
        TermId base = match->claims[id].base;
        is_unmatched[id] = base != NO_TERM && !is_shared[base];
        if (is_unmatched[id] &&
            (term_is_never_safe(term) || (term_may_be_nan(term) && !is_read[id]))) {
            unseen = MIN(unseen, id);
        }
    }
    return unseen;
}

// The outputs, and then the clocks that they run on.
static GArray *roots_of(Arena *arena, const Match *match, size_t side) {
    GArray *roots = g_array_append_vals(arena_array(arena, sizeof(TermId)), match->outputs[side],
                                        (guint)match->output_count);
    for (size_t i = 0; i < match->output_count; i++) {
        NodeId output = graph_output(match->sides[side].typing.graph, i)->node;
        for (const Timing *timing = &match->translated[side].timings[output]; timing->clock;
             timing = timing->outer) {
            g_array_append_val(roots, *timing->clock);
        }
    }
    return roots;
}

static Equality check_side(Arena *arena, const Match *match, unsigned side) {
    const char *who = side ? "the other side" : "the first side";
    bool *is_unmatched = ARENA_NEW(arena, bool, terms_count(match->terms));
    const GArray *own = roots_of(arena, match, side);
    TermId surplus =
        side == 0 ? find_unshared(arena, match, is_unmatched)
                  : find_surplus(match->terms, match->claims, (const TermId *)(void *)own->data,
                                 (const TermId *)(void *)roots_of(arena, match, 0)->data, own->len,
                                 is_unmatched);
    if (surplus != NO_TERM) {
        return obstacle(
            arena_printf(arena, "%s has an operation of its own that may be undefined or overflow",
                         who),
            side, term_at(match->terms, surplus)->origin);
    }
    GArray *loops = arena_array(arena, sizeof(HiddenLoop));
    find_hidden_loops(match->terms, match->steps, match->claims, is_unmatched, side, loops);
    NodeId loop = loops->len ? unstable_loop(arena, match, side, loops) : NO_NODE;
    return loop == NO_NODE
               ? CLEAR
               : obstacle(arena_printf(arena,
                                       "%s has a loop of its own that is not shown to be stable",
                                       who),
                          side, typing_node(&match->sides[side].typing, loop)->origin);
}

Equality check_match(Arena *arena, const Match *match) {
    const Side *code = &match->sides[1];
    NodeId unsafe =
        match->sides[0].is_compiled ? find_unsafe_code(&code->typing, code->risks) : NO_NODE;
    if (unsafe != NO_NODE) {
        const Node *node = typing_node(&code->typing, unsafe);
        return obstacle(node->op == OP_MOD
                            ? "a `%` in the code may trap"
                            : "an index in the code may leave its array, or a delay its line",
                        1, node->origin);
    }
    for (unsigned side = 2; side-- > 0;) {
        Equality own = check_side(arena, match, side);
        if (!own.is_proved) {
            return own;
        }
    }
    TermId id = find_ill_scaled(match->terms, match->steps, match->claims, match->outputs,
                                match->output_count);
    return id == NO_TERM
               ? CLEAR
               : obstacle("they are equal on paper, but a float has too few digits or too little "
                          "range to follow that",
                          term_at(match->terms, id)->side, term_at(match->terms, id)->origin);
}
