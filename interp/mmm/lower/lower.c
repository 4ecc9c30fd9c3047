#include "interp/mmm/lower/lower.h"

#include "interp/mmm/lower/unfold.h"
#include "interp/pipeline.h"

static const char PHASE[] = "unfolding the program";

// One run of the unfolder, with all that it uses.
typedef struct {
    Circuit circuit;
    Cells cells;
    Unfolder unfolder;
} Attempt;

static Signal next_input(Circuit *circuit, Signal zero, Signal unused, void *data) {
    (void)zero, (void)unused;
    const Attempt *attempt = data;
    if (attempt->cells.first_tick_only) {
        return mmm_known(circuit, 1);
    }
    Graph *graph = circuit->graph;
    Input input = {.name = attempt->unfolder.unit->input_names->pdata[graph->inputs->len],
                   .kind = KIND_FLOAT};
    return (Signal){circuit->tick, 0, graph_add_input(graph, input, mmm_circuit_origin(circuit)),
                    true};
}

static Signal next_output(Circuit *circuit, Signal x, Signal unused, void *data) {
    (void)unused, (void)data;
    graph_add_output(circuit->graph, mmm_node_in(circuit, x, circuit->tick));
    return x;
}

static Form add_inputs(Attempt *attempt) {
    Circuit *circuit = &attempt->circuit;
    circuit->span = attempt->unfolder.unit->entry;
    Form zeros = mmm_form_zero(circuit, attempt->unfolder.unit->inputs);
    return mmm_form_zip(circuit, zeros, zeros, next_input, attempt);
}

static void add_outputs(Attempt *attempt, Form result) {
    Circuit *circuit = &attempt->circuit;
    const Unit *unit = attempt->unfolder.unit;
    circuit->span = unit->entry;
    mmm_form_zip(circuit, result, result, next_output, NULL);
    if (circuit->graph->outputs->len == 0 && !circuit->refusal &&
        !context_failed(unit->module->context)) {
        report_error(unit->module->context, ERROR_ARITY, unit->entry,
                     "`dsp` returns no number, so the program has no output");
    }
}

// It lives in its circuit's scratch arena.
static Attempt *attempt_new(const Unit *unit, Budget *budget, GHashTable *assigned) {
    Arena *scratch = arena_new();
    Attempt *attempt = ARENA_NEW(scratch, Attempt, 1);
    attempt->circuit = mmm_circuit(scratch, budget);
    attempt->cells = (Cells){&attempt->circuit, assigned, .loops = arena_pointers(scratch)};
    attempt->unfolder = (Unfolder){unit,
                                   &attempt->circuit,
                                   &attempt->cells,
                                   mmm_traps_new(scratch),
                                   deep_stack_new(budget->context),
                                   .open_ifs = arena_table(scratch, NULL, NULL)};
    return attempt;
}

static void attempt_free(Attempt *attempt) {
    arena_free(attempt->circuit.scratch);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Attempt, attempt_free)

static Budget budget_for(const Unit *unit) {
    Budget budget = {.context = unit->module->context};
    mmm_budget_renew(&budget, LIMIT_STEPS, PHASE);
    return budget;
}

static void unfold_program(Attempt *attempt) {
    Form inputs = add_inputs(attempt);
    Form dsp = mmm_unfold_top_level(&attempt->unfolder);
    add_outputs(attempt, mmm_unfold_tick(&attempt->unfolder, dsp, inputs.parts));
    if (!attempt->circuit.refusal && !attempt->circuit.budget->failed) {
        mmm_close_loops(&attempt->cells);
    }
}

// Unfolds until it is known which of the lasting variables the ticks assign.
static Attempt *settled_attempt(const Unit *unit, Budget *budget) {
    g_autoptr(GHashTable) assigned = g_hash_table_new(NULL, NULL);
    for (;;) {
        Attempt *attempt = attempt_new(unit, budget, assigned);
        unfold_program(attempt);
        if (budget->failed || !attempt->cells.found_assigned) {
            return attempt;
        }
        attempt_free(attempt);
    }
}

// Takes back what was reported since there were `count` diagnostics, and returns the first error.
static Diagnostic *withdraw(Context *context, guint count) {
    Diagnostic *first = NULL;
    while (context->diagnostics->len > count) {
        Diagnostic *last =
            g_ptr_array_steal_index(context->diagnostics, context->diagnostics->len - 1);
        context->error_count -= last->severity == SEVERITY_ERROR;
        first = last->severity == SEVERITY_ERROR ? last : first;
    }
    return first;
}

// Where unfolding cannot reach the end of the tick, the traps are sought in the first tick of an
// impulse, in which every number is known.
static void warn_of_first_tick(const Unit *unit) {
    Context *context = unit->module->context;
    guint count = context->diagnostics->len;
    Budget budget = budget_for(unit);
    g_autoptr(Attempt) attempt = attempt_new(unit, &budget, NULL);
    attempt->cells.first_tick_only = true;
    unfold_program(attempt);
    withdraw(context, count);
    mmm_traps_report(attempt->unfolder.traps, context);
}

// A graph with the program's inputs, and a zero for each output.
static Graph *stand_in(const Unit *unit) {
    Context *context = unit->module->context;
    Budget budget = budget_for(unit);
    g_autoptr(Attempt) attempt = attempt_new(unit, &budget, NULL);
    Circuit *circuit = &attempt->circuit;
    add_inputs(attempt);
    add_outputs(attempt, mmm_form_zero(circuit, unit->outputs));
    return context_failed(context) ? NULL : elaborate(circuit->graph);
}

// A stand-in has no operations, so it gets a node that nothing reads for each place.
static NodeId add_place(Graph *graph, Span span) {
    Node node = *output_node(graph, 0);
    node.origin = arena_copy(graph->context->arena, &(Origin){.span = span}, sizeof(Origin));
    return graph_add(graph, node);
}

static const NodeId *blame_by_place(const Unit *unit, Graph *graph, bool is_stand_in) {
    const GPtrArray *partials = unit->module->partials;
    g_autoptr(GHashTable) at_place = g_hash_table_new(NULL, NULL);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (operator_of(node->op)->hazard != HAZARD_NONE) {
            g_hash_table_insert(at_place, GUINT_TO_POINTER(node->origin->span.start),
                                GUINT_TO_POINTER(id));
        }
    }
    NodeId *blame = ARENA_NEW(graph->context->arena, NodeId, partials->len);
    for (guint i = 0; i < partials->len && graph->outputs->len > 0; i++) {
        Span span = ((const Term *)partials->pdata[i])->span;
        blame[i] =
            is_stand_in
                ? add_place(graph, span)
                : GPOINTER_TO_UINT(g_hash_table_lookup(at_place, GUINT_TO_POINTER(span.start)));
    }
    return blame;
}

Lowering *mmm_lower(const Unit *unit) {
    Context *context = unit->module->context;
    guint count = context->diagnostics->len;
    Budget budget = budget_for(unit);
    g_autoptr(Attempt) attempt = settled_attempt(unit, &budget);
    const Circuit *circuit = &attempt->circuit;
    if (attempt->unfolder.diverges) {
        return NULL;
    }
    if (circuit->refusal) {
        withdraw(context, count);
        report_error(context, ERROR_UNSUPPORTED, circuit->refusal_span,
                     "this program cannot be lowered to signals: %s", circuit->refusal);
    }
    Lowering *lowering = ARENA_NEW(context->arena, Lowering, 1);
    lowering->graph = context_failed(context) ? NULL : elaborate(circuit->graph);
    if (!lowering->graph) {
        lowering->refusal = withdraw(context, count);
        lowering->graph = stand_in(unit);
    }
    if (!lowering->graph) {
        return NULL;
    }
    if (attempt->unfolder.recurses_on_signal) {
        warn_of_first_tick(unit);
    } else {
        mmm_traps_report(attempt->unfolder.traps, context);
    }
    lowering->blame = blame_by_place(unit, lowering->graph, lowering->refusal != NULL);
    return lowering;
}
