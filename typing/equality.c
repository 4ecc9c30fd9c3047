#include "typing/equality.h"

#include "semantics/base/number_text.h"
#include "typing/equality/safety.h"
#include "typing/equality_conditions.h"
#include "typing/matching/literals.h"
#include "typing/matching/search.h"
#include "typing/types.h"

typedef struct {
    Rewriting rewriting;
    bool takes_cases, seeks_lemmas, suits_code;
} Way;

// The quick ones come first. A clamp that is idle by one side's intervals may not be so by the
// other's, so clamps are kept at first. A compiler neither moves delays nor rearranges cases.
static const Way WAYS[] = {
    {.suits_code = true},
    {.rewriting = {.drops_clamps = true}, .suits_code = true},
    {.rewriting = {.moves_delays = true}},
    {.rewriting = {.knows_switches = true}, .takes_cases = true, .seeks_lemmas = true},
    {.rewriting = {.drops_clamps = true}, .seeks_lemmas = true, .suits_code = true},
    {.rewriting = {true, true, true, true, false}, .takes_cases = true, .seeks_lemmas = true},
    {.rewriting = {.executes_constants = true}, .seeks_lemmas = true},
};

typedef struct {
    Arena *arena;
    const Side *sides;
    Terms terms;
    TermId *outputs[2], *clocks[2]; // by output; the base clock is NO_TERM
    size_t output_count;
    Translated translated[2];
    bool *is_live;
    Multiple *claims; // that the kernel has accepted
} Attempt;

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

static const Interval *usual_intervals(Arena *arena, const Typing *typing) {
    Graph *graph = with_own_ranges(arena, typing->graph);
    bool is_narrowed = false;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        Input *input = graph_input(graph, i);
        if (!input->has_range && input->kind == KIND_FLOAT) {
            is_narrowed = input->has_range = true;
            input->low = -1;
            input->high = 1;
        }
    }
    return is_narrowed ? infer_types(arena, graph, NULL, 0).intervals : typing->intervals;
}

// The theorem ends when the first program divides by 0 on the way to an output.
static void assume_divisors(Attempt *attempt) {
    Terms *terms = &attempt->terms;
    const bool *is_read =
        find_strictly_read(attempt->arena, terms, attempt->outputs[0], attempt->output_count);
    for (TermId id = terms_count(terms); id-- > 0;) {
        const Term *term = term_at(terms, id);
        if (is_read[id] && term_is_reciprocal(term)) {
            term_set_nonzero(terms, term->operands[0]);
        }
    }
}

static const TermId *add_side(Attempt *attempt, unsigned index, const Side *side,
                              Rewriting rewriting) {
    const Graph *graph = side->typing.graph;
    attempt->terms.side = index;
    attempt->translated[index] = terms_of_graph(&attempt->terms, side, rewriting);
    const TermId *by_node = attempt->translated[index].terms;
    attempt->outputs[index] = ARENA_NEW(attempt->arena, TermId, attempt->output_count);
    attempt->clocks[index] = ARENA_NEW(attempt->arena, TermId, attempt->output_count);
    for (size_t i = 0; i < attempt->output_count; i++) {
        NodeId id = graph_output(graph, i)->node;
        NodeId clock = graph_node(graph, id)->clock;
        attempt->outputs[index][i] = term_real(&attempt->terms, by_node[id]);
        attempt->clocks[index][i] = clock == BASE_CLOCK ? NO_TERM : by_node[clock];
    }
    return by_node;
}

static const Timing *timing_of_output(const Attempt *attempt, size_t side, size_t output) {
    const Graph *graph = attempt->sides[side].typing.graph;
    return &attempt->translated[side].timings[graph_output(graph, output)->node];
}

static void add_terms(Attempt *attempt, Rewriting rewriting) {
    const Side *first = &attempt->sides[0];
    Side second = attempt->sides[1];
    attempt->terms.as_executed = rewriting.executes_constants ? ALWAYS
                                 : first->is_compiled         ? IF_ROUNDING_SHOWS_MUCH
                                                              : IF_ROUNDING_SHOWS;
    const TermId *by_node = add_side(attempt, 0, first, rewriting);
    assume_divisors(attempt);
    if (first->is_compiled) {
        second.meanings = guess_meanings(attempt->arena, &attempt->terms, first->typing.graph,
                                         by_node, second.typing.graph);
    }
    add_side(attempt, 1, &second, rewriting);
    attempt->is_live = ARENA_NEW(attempt->arena, bool, terms_count(&attempt->terms));
    attempt->is_live[TERM_ONE] = true;
    for (size_t i = 0; i < 2 * attempt->output_count; i++) {
        terms_mark_cone(&attempt->terms, attempt->outputs[i % 2][i / 2], attempt->is_live);
        for (const Timing *timing = timing_of_output(attempt, i % 2, i / 2); timing->clock;
             timing = timing->outer) {
            terms_mark_cone(&attempt->terms, *timing->clock, attempt->is_live);
        }
    }
}

// ---- The verdict

static const Node *node_of_output(const Attempt *attempt, size_t side, size_t output) {
    const Graph *graph = attempt->sides[side].typing.graph;
    return graph_node(graph, graph_output(graph, output)->node);
}

static bool outputs_are_in_step(const Attempt *attempt, size_t output) {
    return shape_equal(node_of_output(attempt, 0, output)->shape,
                       node_of_output(attempt, 1, output)->shape) &&
           timings_are_equal(&attempt->terms, attempt->claims, timing_of_output(attempt, 0, output),
                             timing_of_output(attempt, 1, output));
}

// Returns the first output that the certificate does not show to be the same.
static size_t check_certificate(Attempt *attempt, const Certificate *certificate,
                                double *bound_db) {
    const Terms *terms = &attempt->terms;
    attempt->claims = ARENA_NEW(attempt->arena, Multiple, terms_count(terms));
    if (!certificate->steps ||
        !certificate_holds(terms, attempt->is_live, certificate->steps, attempt->claims)) {
        return 0;
    }
    Known known = known_new(attempt->arena, terms, attempt->claims, attempt->claims);
    for (size_t i = 0; i < attempt->output_count; i++) {
        TermId outputs[] = {attempt->outputs[0][i], attempt->outputs[1][i]};
        const GainBound *bound = certificate->bounds[i];
        if (!outputs_are_in_step(attempt, i) ||
            !(bound ? gain_bound_holds(&known, outputs, bound)
                    : are_equal(terms, attempt->claims, outputs[0], outputs[1]))) {
            return i;
        }
        *bound_db = bound ? fmax(*bound_db, ceil(-20 * log10(2) * bound->exponent)) : *bound_db;
    }
    return attempt->output_count;
}

static Equality unmatched(const Attempt *attempt, const Certificate *certificate, size_t output) {
    Equality equality = {
        .has_run_out = certificate->has_run_out,
        .reason =
            arena_printf(attempt->arena, "out%zu is not shown to be the same%s", output,
                         certificate->has_run_out ? ": the budget for the search ran out" : "")};
    for (size_t side = 2; side-- > 0;) {
        const Term *term = first_unmatched(&attempt->terms, attempt->is_live, certificate->classes,
                                           attempt->outputs[side][output]);
        equality.places[side] =
            term->origin ? term->origin : node_of_output(attempt, side, output)->origin;
        equality.op = term->op;
    }
    return equality;
}

static void show_proof(const Attempt *attempt, const Certificate *certificate,
                       const ProofObserver *observer) {
    AcceptedProof proof = {&attempt->terms,
                           attempt->is_live,
                           certificate->steps,
                           certificate->bounds,
                           {attempt->outputs[0], attempt->outputs[1]},
                           {attempt->clocks[0], attempt->clocks[1]},
                           attempt->output_count,
                           attempt->sides[0].is_compiled ? attempt->sides[1].typing.graph : NULL,
                           attempt->translated[1].terms};
    observer->show(observer->data, &proof);
}

// `*has_matched` is whether the outputs are equal, whatever else stands in the way.
static Equality attempt_proof(Arena *arena, const Side sides[2], const Way *way, Searcher searcher,
                              const ProofObserver *observer, bool *has_matched) {
    g_autoptr(Arena) scratch = arena_new();
    const Settings *settings = sides[0].typing.settings;
    Attempt attempt = {scratch, sides, terms_new(scratch, settings->precision),
                       .output_count = sides[0].typing.graph->outputs->len};
    add_terms(&attempt, way->rewriting);
    SearchRequest request = {
        &attempt.terms,       attempt.is_live,  {attempt.outputs[0], attempt.outputs[1]},
        attempt.output_count, way->takes_cases, way->seeks_lemmas,
        settings->deadline};
    Certificate certificate = searcher.find ? searcher.find(scratch, &request, searcher.data)
                                            : find_certificate(scratch, &request);
    double bound_db = NAN;
    size_t output = check_certificate(&attempt, &certificate, &bound_db);
    *has_matched = output == attempt.output_count;
    Match match = {sides,
                   attempt.translated,
                   &attempt.terms,
                   certificate.steps,
                   attempt.claims,
                   {attempt.outputs[0], attempt.outputs[1]},
                   attempt.output_count};
    Equality equality =
        *has_matched ? check_match(scratch, &match) : unmatched(&attempt, &certificate, output);
    if (equality.is_proved && observer) {
        show_proof(&attempt, &certificate, observer);
    }
    equality.reason = equality.reason ? arena_strdup(arena, equality.reason) : NULL;
    equality.bound_db = equality.is_proved ? bound_db : NAN;
    return equality;
}

static Equality try_ways(Arena *arena, const Graph *ours, const Graph *theirs,
                         const size_t *partners, bool is_code, Searcher searcher,
                         const ProofObserver *observer) {
    g_autoptr(Arena) scratch = arena_new();
    Graph *graphs[] = {with_own_ranges(scratch, ours), with_own_ranges(scratch, theirs)};
    int64_t *numbers[] = {ARENA_NEW(scratch, int64_t, ours->controls->len),
                          ARENA_NEW(scratch, int64_t, theirs->controls->len)};
    Equality best = {.reason = join_interfaces(arena, graphs, partners, numbers), .bound_db = NAN};
    if (best.reason) {
        return best;
    }
    Side sides[2];
    for (size_t i = 0; i < 2; i++) {
        sides[i] = (Side){infer_types(scratch, graphs[i], NULL, 0), .controls = numbers[i],
                          .is_compiled = is_code && i == 0};
        sides[i].risks = find_risks(scratch, &sides[i].typing);
        sides[i].usual = usual_intervals(scratch, &sides[i].typing);
    }
    Equality constants = check_constants(sides);
    if (!constants.is_proved) {
        return constants;
    }
    bool best_has_matched = false;
    for (size_t i = 0; i < G_N_ELEMENTS(WAYS) && !best.is_proved; i++) {
        bool has_matched = false;
        if (i == 0 || ((WAYS[i].suits_code || !is_code) &&
                       !(WAYS[i].rewriting.moves_delays && ours->context->settings.bits) &&
                       !deadline_has_passed(sides[0].typing.settings->deadline))) {
            Equality next = attempt_proof(arena, sides, &WAYS[i], searcher, observer, &has_matched);
            bool says_more = !best_has_matched && (has_matched || next.has_run_out);
            best = i == 0 || next.is_proved || says_more ? next : best;
            best_has_matched |= has_matched;
        }
    }
    for (guint i = 0; best.is_proved && !best.undefined && i < sides[0].risks->len; i++) {
        const Risk *risk = &g_array_index(sides[0].risks, Risk, i);
        best.undefined = risk->is_unbounded ? NULL : graph_node(ours, risk->node);
    }
    return best;
}

Equality prove_equality(Arena *arena, const Graph *ours, const Graph *theirs,
                        const size_t *partners, bool is_code, const ProofObserver *observer) {
    return try_ways(arena, ours, theirs, partners, is_code, (Searcher){0}, observer);
}

Equality prove_equality_with(Arena *arena, const Graph *ours, const Graph *theirs,
                             const size_t *partners, bool is_code, Searcher searcher) {
    return try_ways(arena, ours, theirs, partners, is_code, searcher, NULL);
}
