#include "interp/mmm/lower/unfold.h"

#include "interp/mmm/runtime.h"

// An `if` that is open this many times over is taken for a recursion that a signal ends.
enum { MOST_REOPENINGS = 256 };

// The state of a closure, or of a direct call within it.
typedef struct {
    Region *region; // where the closure was made
    bool lasts;
    void *sites[]; // a Cell for a feed or a mem, a Store for a call, anything for a used delay
} Store;

struct Closure {
    Life life;
    const Layout *instance;
    Store *store;
    Form captured[];
};

// A call of a closure, with the direct calls that it makes.
typedef struct {
    Closure *closure;
    const Region *region;
    Span span;
    bool advanced;
} Visit;

typedef struct {
    Unfolder *unfolder;
    const Function *function;
    const Layout *instance;
    Form *locals;
    Form *captured;
    Store *store;
    Visit *visit; // NULL at the top level
} Frame;

static const Form UNIT = {.kind = FORM_TUPLE};

static Form unfold(const Frame *frame, const Term *term);

static bool failed(const Frame *frame) {
    return frame->unfolder->circuit->budget->failed;
}

// The circuit, ready to make the nodes of `term`.
static Circuit *circuit_at(const Frame *frame, const Term *term) {
    frame->unfolder->circuit->span = term->span;
    return frame->unfolder->circuit;
}

static Cells *cells_at(const Frame *frame, const Term *term) {
    circuit_at(frame, term);
    return frame->unfolder->cells;
}

static Form known(const Frame *frame, double number) {
    return form_of_signal(mmm_known(frame->unfolder->circuit, number));
}

static Form *slot_of(const Frame *frame, Address address) {
    Form *const places[] = {[PLACE_GLOBAL] = frame->unfolder->globals,
                            [PLACE_LOCAL] = frame->locals,
                            [PLACE_CAPTURED] = frame->captured};
    return &places[address.place][address.index];
}

static void give_name(const Frame *frame, const char *name, Form value) {
    if (name && value.kind == FORM_NUMBER && value.signal.region && !failed(frame)) {
        graph_add_name(frame->unfolder->circuit->graph, name, value.signal.node, false);
    }
}

static void bind(const Frame *frame, const Term *pattern, Form value) {
    for (uint32_t i = 0; i < pattern->count && !failed(frame); i++) {
        bind(frame, pattern->parts[i], value.parts[i]);
    }
    if (pattern->kind != TERM_BINDER) {
        return;
    }
    if (variable_is_shared(pattern->variable)) {
        value = (Form){FORM_CELL, 0, .cell = mmm_cell_of_variable(frame->unfolder->cells, value)};
    }
    *slot_of(frame, pattern->address) = value;
}

static Store *new_store(Arena *arena, const Function *function, Region *region, bool lasts) {
    Store *store = arena_alloc(arena, sizeof(Store) + function->site_count * sizeof(void *));
    store->region = region;
    store->lasts = lasts;
    return store;
}

static Form new_closure(const Frame *frame, const Term *lambda, const Layout *instance, Span span) {
    Circuit *circuit = frame->unfolder->circuit;
    const GArray *captures = lambda->function->captures;
    bool in_tick = frame->unfolder->cells->in_tick;
    Closure *closure =
        arena_alloc(circuit->scratch, sizeof *closure + captures->len * sizeof(Form));
    closure->life = (Life){.lambda = lambda, .made = span, .made_in_tick = in_tick};
    closure->life.older = frame->unfolder->newest;
    frame->unfolder->newest = &closure->life;
    closure->instance = instance;
    closure->store = new_store(circuit->scratch, lambda->function, circuit->region, !in_tick);
    for (guint i = 0; i < captures->len; i++) {
        closure->captured[i] = *slot_of(frame, g_array_index(captures, Capture, i).from);
    }
    return (Form){FORM_CLOSURE, 0, .closure = closure};
}

static const Layout *instance_of(const Frame *frame, const Term *name) {
    const Layout *instance = frame->instance;
    frame->unfolder->circuit->budget->failed |=
        !mmm_enter_instance(frame->unfolder->unit->layouts, name, &instance);
    return instance;
}

static Form unfold_name(const Frame *frame, const Term *name) {
    if (name->variable->definition) {
        return new_closure(frame, name->variable->definition, instance_of(frame, name), name->span);
    }
    Form form = *slot_of(frame, name->address);
    return form.kind == FORM_CELL ? mmm_cell_read(cells_at(frame, name), form.cell) : form;
}

static Form unfold_assignment(const Frame *frame, const Term *assignment) {
    const Term *name = assignment->parts[0];
    const Life *newest = frame->unfolder->newest;
    Form value = unfold(frame, assignment->parts[1]);
    if (failed(frame)) {
        return UNIT;
    }
    Cell *cell = slot_of(frame, name->address)->cell;
    if (value.kind == FORM_CLOSURE && mmm_cell_lasts(cell)) {
        // The closures that were made for it are taken to be kept with it.
        value.closure->life.kept = true;
        for (Life *life = frame->unfolder->newest; life != newest; life = life->older) {
            life->kept = true;
        }
    }
    if (frame->visit && name->address.place == PLACE_CAPTURED && !mmm_cell_lasts(cell)) {
        mmm_traps_assign(frame->unfolder->traps, &frame->visit->closure->life, frame->visit->span);
    }
    mmm_cell_write(cells_at(frame, name), cell, value);
    return UNIT;
}

static Form unfold_definition(const Frame *frame, const Term *definition) {
    const Term *target = definition->parts[0];
    if (definition->kind == TERM_LET) {
        Form value = unfold(frame, definition->parts[1]);
        give_name(frame, target->kind == TERM_BINDER ? target->name : NULL, value);
        bind(frame, target, value);
    } else if (!target->variable->definition) {
        bind(frame, target, UNIT);
        unfold_assignment(frame, definition);
    }
    return UNIT;
}

// `count` forms that count against the memory limit until free_forms; NULL past it.
static Form *new_forms(Unfolder *unfolder, size_t count, Span span) {
    Circuit *circuit = unfolder->circuit;
    unfolder->frame_bytes += count * sizeof(Form);
    if (unfolder->frame_bytes + arena_size(circuit->scratch) >
        (size_t)context_limit(circuit->graph->context, LIMIT_MEMORY)) {
        mmm_budget_exceed(circuit->budget, LIMIT_MEMORY, span, circuit->budget->phase);
        return NULL;
    }
    return g_new0(Form, MAX(count, 1));
}

static void free_forms(Unfolder *unfolder, Form *forms, size_t count) {
    unfolder->frame_bytes -= count * sizeof(Form);
    g_free(forms);
}

// `callee` awaits its function and its locals.
static Form enter(Frame callee, const Term *lambda, const Form *arguments, Span call) {
    Unfolder *unfolder = callee.unfolder;
    Circuit *circuit = unfolder->circuit;
    Budget *budget = circuit->budget;
    Form result = UNIT;
    callee.function = lambda->function;
    callee.locals = new_forms(unfolder, callee.function->local_count, call);
    if (mmm_budget_enter(budget, callee.function, call) && callee.locals) {
        for (uint32_t i = 0; i + 1 < lambda->count; i++) {
            bind(&callee, lambda->parts[i], arguments[i]);
        }
        result = unfold(&callee, term_last(lambda));
    } else {
        unfolder->diverges = budget->depth > context_limit(budget->context, LIMIT_DEPTH) &&
                             circuit->region == circuit->tick && !circuit->refusal;
    }
    budget_leave(budget);
    free_forms(unfolder, callee.locals, callee.function->local_count);
    return result;
}

static Form enter_closure(Unfolder *unfolder, Closure *closure, const Form *arguments, Span call) {
    Visit visit = {closure, unfolder->circuit->region, call, false};
    Frame callee = {unfolder,       NULL,  closure->instance, NULL, closure->captured,
                    closure->store, &visit};
    return enter(callee, closure->life.lambda, arguments, call);
}

static Form enter_directly(const Frame *frame, const Term *call, const Form *arguments) {
    const Term *lambda = direct_callee(call);
    Frame callee = {frame->unfolder, .instance = instance_of(frame, call->parts[0]),
                    .visit = frame->visit};
    if (lambda->function->stateful) {
        Store *store = frame->store;
        if (!store->sites[call->site]) {
            store->sites[call->site] = new_store(frame->unfolder->circuit->scratch,
                                                 lambda->function, store->region, store->lasts);
        }
        callee.store = store->sites[call->site];
    }
    return enter(callee, lambda, arguments, call->span);
}

static Form unfold_call(const Frame *frame, const Term *call) {
    Form *parts = new_forms(frame->unfolder, call->count, call->span);
    bool direct = direct_callee(call);
    for (uint32_t i = direct; parts && i < call->count; i++) {
        parts[i] = unfold(frame, call->parts[i]);
    }
    Form result = !parts || failed(frame) ? UNIT
                  : direct
                      ? enter_directly(frame, call, parts + 1)
                      : enter_closure(frame->unfolder, parts[0].closure, parts + 1, call->span);
    free_forms(frame->unfolder, parts, call->count);
    for (uint32_t i = 0; !failed(frame) && i <= (result.kind == FORM_TUPLE ? result.count : 0);
         i++) {
        const Form *part = i ? &result.parts[i - 1] : &result;
        if (part->kind == FORM_CLOSURE) {
            part->closure->life.is_returned = true;
        }
    }
    return result;
}

static Form unfold_arm(const Frame *frame, const Term *term, uint32_t arm) {
    return arm < term->count ? unfold(frame, term->parts[arm]) : UNIT;
}

static Form unfold_arm_in(const Frame *frame, const Term *term, Region *region) {
    Circuit *circuit = frame->unfolder->circuit;
    circuit->region = region;
    region->is_open = true;
    Form value = unfold_arm(frame, term, region->is_second ? 2 : 1);
    region->is_open = false;
    circuit->region = region->parent;
    return value;
}

static Form unfold_both_arms(const Frame *frame, const Term *term, Signal condition) {
    Unfolder *unfolder = frame->unfolder;
    guint openings = GPOINTER_TO_UINT(g_hash_table_lookup(unfolder->open_ifs, term));
    if (openings == MOST_REOPENINGS) {
        mmm_circuit_refuse(circuit_at(frame, term),
                           "where this recursion ends depends on a signal");
        unfolder->recurses_on_signal = unfolder->circuit->budget->failed = true;
        return UNIT;
    }
    g_hash_table_insert(unfolder->open_ifs, (void *)term, GUINT_TO_POINTER(openings + 1));
    Region *first = mmm_region_split(circuit_at(frame, term), condition);
    Form chosen = unfold_arm_in(frame, term, first);
    Form otherwise = unfold_arm_in(frame, term, first->other_arm);
    g_hash_table_insert(unfolder->open_ifs, (void *)term, GUINT_TO_POINTER(openings));
    return mmm_form_choose(circuit_at(frame, term), first, chosen, otherwise);
}

static Form unfold_if(const Frame *frame, const Term *term) {
    Form condition = unfold(frame, term->parts[0]);
    if (failed(frame)) {
        return UNIT;
    }
    Signal signal = condition.signal;
    if (signal.region) {
        return unfold_both_arms(frame, term, signal);
    }
    if (signal.node != NO_NODE) {
        // No output will read the undefined operation that decided, so a name keeps it.
        graph_add_name(frame->unfolder->circuit->graph, "condition", signal.node, true);
    }
    return unfold_arm(frame, term, signal.number > 0 ? 1 : 2);
}

// Where the state of a feed, a mem or a delay is; using it advances the closure that owns it.
static void **use_site(const Frame *frame, const Term *term) {
    Visit *visit = frame->visit;
    if (visit && !visit->advanced && frame->unfolder->cells->in_tick) {
        visit->advanced = true;
        mmm_traps_advance(frame->unfolder->traps, &visit->closure->life, visit->region,
                          visit->span);
    }
    return &frame->store->sites[term->site];
}

// NULL when the budget has failed.
static Cell *cell_of(const Frame *frame, const Term *term) {
    void **site = use_site(frame, term);
    if (!*site && !failed(frame)) {
        Circuit *circuit = circuit_at(frame, term);
        const Layout *layout =
            mmm_layout(frame->unfolder->unit->layouts, term->type, frame->instance, term->span);
        circuit->budget->failed |= !layout;
        *site = layout ? mmm_cell_of_state(frame->unfolder->cells, mmm_form_zero(circuit, layout),
                                           frame->store->region, frame->store->lasts)
                       : NULL;
    }
    return failed(frame) ? NULL : *site;
}

static Form unfold_feed(const Frame *frame, const Term *feed) {
    Cell *cell = cell_of(frame, feed);
    if (!cell) {
        return UNIT;
    }
    Form past = mmm_cell_read(cells_at(frame, feed), cell);
    bind(frame, feed->parts[0], past);
    Form present = unfold(frame, feed->parts[1]);
    mmm_cell_write(cells_at(frame, feed), cell, present);
    give_name(frame, frame->function->name, present);
    return frame->unfolder->unit->module->context->settings.self == SELF_PREVIOUS ? past : present;
}

static Form unfold_mem(const Frame *frame, const Term *mem) {
    Form present = unfold(frame, mem->parts[0]);
    Cell *cell = cell_of(frame, mem);
    if (!cell) {
        return UNIT;
    }
    Form past = mmm_cell_read(cells_at(frame, mem), cell);
    mmm_cell_write(frame->unfolder->cells, cell, present);
    return past;
}

typedef struct {
    size_t length;
    Signal time;
    bool has_past;
} Delay;

static Signal delayed(Circuit *circuit, Signal x, Signal unused G_GNUC_UNUSED, void *data) {
    const Delay *delay = data;
    return mmm_signal_delay(circuit, delay->length, x, delay->time, delay->has_past);
}

static Form unfold_delay(const Frame *frame, const Term *term) {
    Form value = unfold(frame, term->parts[1]);
    Form time = unfold(frame, term->parts[2]);
    Circuit *circuit = circuit_at(frame, term);
    void **used = use_site(frame, term);
    if (*used && !failed(frame)) {
        mmm_circuit_refuse(circuit, "this delay belongs to a closure that several places call");
    }
    *used = used;
    const Cells *cells = frame->unfolder->cells;
    g_assert(frame->store);
    Delay delay = {delay_length(term), time.signal,
                   frame->store->lasts && cells->in_tick && !cells->first_tick_only};
    return mmm_form_zip(circuit, value, value, delayed, &delay);
}

static Form unfold_primitive(const Frame *frame, const Term *term) {
    Form a = unfold(frame, term->parts[0]);
    Form b = term->count > 1 ? unfold(frame, term->parts[1]) : a;
    Circuit *circuit = circuit_at(frame, term);
    return budget_spend(circuit->budget, 1, term->span)
               ? form_of_signal(mmm_signal_operate(circuit, term->op, a.signal, b.signal))
               : UNIT;
}

static Form unfold_now(const Frame *frame, const Term *term) {
    Unfolder *unfolder = frame->unfolder;
    if (!unfolder->cells->in_tick || unfolder->cells->first_tick_only) {
        return known(frame, 0);
    }
    Circuit *circuit = circuit_at(frame, term);
    if (!unfolder->now.region) {
        Signal now = unfolder->now = mmm_signal_alias(circuit, circuit->tick);
        Signal next = mmm_signal_operate(circuit, OP_ADD, now, mmm_known(circuit, 1));
        mmm_signal_define(circuit, now,
                          mmm_signal_previous(circuit, circuit->tick, mmm_known(circuit, 0), next));
    }
    return form_of_signal(unfolder->now);
}

static Form unfold_tuple(const Frame *frame, const Term *term) {
    Form tuple = mmm_form_tuple(circuit_at(frame, term), term->count);
    for (uint32_t i = 0; i < term->count; i++) {
        tuple.parts[i] = unfold(frame, term->parts[i]);
    }
    return tuple;
}

static Form unfold_projection(const Frame *frame, const Term *term) {
    Form tuple = unfold(frame, term->parts[0]);
    return failed(frame) ? UNIT : tuple.parts[term->element];
}

static Form unfold_block(const Frame *frame, const Term *block) {
    Form value = UNIT;
    for (uint32_t i = 0; i < block->count; i++) {
        value = unfold(frame, block->parts[i]);
    }
    return value;
}

static Form unfold_here(const Frame *frame, const Term *term) {
    switch (term->kind) {
    case TERM_NUMBER: return known(frame, term->number);
    case TERM_NOW: return unfold_now(frame, term);
    case TERM_SAMPLE_RATE:
        return known(frame, frame->unfolder->unit->module->context->settings.sample_rate);
    case TERM_NAME: return unfold_name(frame, term);
    case TERM_TUPLE: return unfold_tuple(frame, term);
    case TERM_PROJECT: return unfold_projection(frame, term);
    case TERM_PRIMITIVE: return unfold_primitive(frame, term);
    case TERM_BLOCK: return unfold_block(frame, term);
    case TERM_ASSIGN: return unfold_assignment(frame, term);
    case TERM_LAMBDA: return new_closure(frame, term, frame->instance, term->span);
    case TERM_CALL: return unfold_call(frame, term);
    case TERM_IF: return unfold_if(frame, term);
    case TERM_FEED: return unfold_feed(frame, term);
    case TERM_MEM: return unfold_mem(frame, term);
    case TERM_DELAY: return unfold_delay(frame, term);
    default: return unfold_definition(frame, term);
    }
}

typedef struct {
    const Frame *frame;
    Form value;
} Unfolding;

static void *unfold_deeper(void *pass, const Term *term) {
    Unfolding *unfolding = pass;
    unfolding->value = unfold_here(unfolding->frame, term);
    return unfolding;
}

static Form unfold(const Frame *frame, const Term *term) {
    DeepStack *stack = &frame->unfolder->stack;
    if (failed(frame)) {
        return UNIT;
    }
    if (!deep_stack_is_low(stack)) {
        return unfold_here(frame, term);
    }
    Unfolding unfolding = {frame, UNIT};
    mmm_budget_deepen(frame->unfolder->circuit->budget, stack, unfold_deeper, &unfolding, term);
    return unfolding.value;
}

Form mmm_unfold_top_level(Unfolder *unfolder) {
    const Module *module = unfolder->unit->module;
    const Function *function = module->top->function;
    Circuit *circuit = unfolder->circuit;
    unfolder->globals = ARENA_NEW(circuit->scratch, Form, module->global_count);
    Frame frame = {unfolder, function,
                   .locals = ARENA_NEW(circuit->scratch, Form, function->local_count),
                   .store = new_store(circuit->scratch, function, circuit->tick, false)};
    return unfold(&frame, module->top->parts[0]);
}

Form mmm_unfold_tick(Unfolder *unfolder, Form dsp, const Form *arguments) {
    if (unfolder->circuit->budget->failed) {
        return UNIT;
    }
    unfolder->cells->in_tick = true;
    return enter_closure(unfolder, dsp.closure, arguments, unfolder->unit->entry);
}
