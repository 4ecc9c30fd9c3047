// The rules of the five compositions, and those of the boxes that the paper lacks.
#include "typing/diagrams/judge.h"

#include "semantics/faust/wires.h"

#include <string.h>

// Kinds and shapes that have not settled after this many rounds for each wire never will.
enum { ROUNDS_PER_FEEDBACK = 4 };

// A frequency as `ratio` times that of a list's wire number `leader`, the first that fixes it.
typedef struct {
    uint32_t leader;
    mpq_srcptr ratio;
} Proportion;

// Λf... (z, z'), for given types at the inputs and the free slots.
typedef struct {
    const WireType **outputs;
    const Proportion *frequencies; // of the inputs, the free slots and the outputs
    Failure failure;
} Scheme;

typedef struct {
    Judge *judge;
    const Box *box;
    const Wire *in;
    Wire *out;
} Judgement;

static void judge_box(Judge *judge, const Box *box, const Wire *in, Wire *out);

// (seq)
static void rule_sequence(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    g_auto(Wires) room = {0};
    Wire *between = WIRES(&room, Wire, box->left->outputs);
    judge_box(judge, box->left, in, between);
    judge_box(judge, box->right, between, out);
}

// (par): z1 ‖ z2
static void rule_parallel(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    judge_box(judge, box->left, in, out);
    judge_box(judge, box->right, in + box->left->inputs, out + box->left->outputs);
}

// (split): z1' ≺ z2 repeats z1'.
static void rule_split(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    g_auto(Wires) room = {0};
    Wire *between = WIRES(&room, Wire, box->right->inputs);
    judge_box(judge, box->left, in, between);
    for (uint32_t i = box->left->outputs; i < box->right->inputs; i++) {
        between[i] = between[i - box->left->outputs];
    }
    judge_box(judge, box->right, between, out);
}

// (merge): z1' ≻ z2 adds the slices of z1', by (z+).
static void rule_merge(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    g_auto(Wires) room = {0};
    Wire *between = WIRES(&room, Wire, box->left->outputs);
    judge_box(judge, box->left, in, between);
    for (uint32_t i = box->right->inputs; i < box->left->outputs; i++) {
        Wire *sum = &between[i % box->right->inputs];
        *sum = rule_sum(judge, box, *sum, between[i]);
    }
    judge_box(judge, box->right, between, out);
}

// Definition 5. A widened type holds the 0 that the delay of a loop starts with.
static const WireType *widened(Judge *judge, const WireType *type) {
    Interval span = interval_any(type->kind);
    return type_new(judge, (WireType){.kind = type->kind, .shape = type->shape, .span = span});
}

// One try of (loop), with `fed` for z2. Returns whether z2 = z'[1, |z2|]; if not, makes it so.
static bool try_loop(Judge *judge, const Box *box, Wire *fed, const Wire *in, Wire *out) {
    const Box *feedback = box->right;
    g_auto(Wires) room = {0};
    Wire *entering = WIRES(&room, Wire, box->left->inputs);
    judge_box(judge, feedback, fed, entering);
    memcpy(entering + feedback->outputs, in, box->inputs * sizeof *in);
    judge_box(judge, box->left, entering, out);
    bool holds = true;
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i].type = widened(judge, out[i].type);
        if (i < feedback->inputs) {
            holds &= fed[i].type == out[i].type;
            fed[i].type = out[i].type;
            judge_synchronous(judge, box, fed[i], out[i]);
        }
    }
    return holds;
}

static Wire *slot_of(Judge *judge, uint32_t slot) {
    if (slot >= judge->slots->len) {
        g_array_set_size(judge->slots, slot + 1);
    }
    return &g_array_index(judge->slots, Wire, slot);
}

// Gives the inputs and free slots of a box frequencies of their own, so that nothing is assumed of
// them. judge_scheme then ties them to the real ones.
static void loosen(Judge *judge, const Box *box, Wire *in) {
    for (uint32_t i = 0; i < box->inputs; i++) {
        in[i] = wire_new(judge, in[i].type);
    }
    for (const SlotList *free = box->class->free_slots; free; free = free->next) {
        *slot_of(judge, free->slot) = wire_new(judge, slot_of(judge, free->slot)->type);
    }
}

// (loop), which is only ever applied to make a scheme. z2 starts as scalar ints, and a try that
// must be redone leaves no equation and no failure behind.
static void rule_loop(Judge *judge, const Box *box, Wire *in, Wire *out) {
    uint32_t count = box->right->inputs;
    g_auto(Wires) room = {0};
    Wire *fed = WIRES(&room, Wire, count);
    for (uint32_t i = 0; i < count; i++) {
        fed[i].type = widened(judge, type_of_number(judge, KIND_INT, 0));
    }
    for (uint32_t round = 0; round <= ROUNDS_PER_FEEDBACK * count; round++) {
        judge->failure = (Failure){0};
        loosen(judge, box, in);
        for (uint32_t i = 0; i < count; i++) {
            fed[i] = wire_new(judge, fed[i].type);
        }
        if (try_loop(judge, box, fed, in, out) || context_failed(judge->budget.context)) {
            return;
        }
    }
    judge_fail(judge, box, "the vectors of this loop grow each time round");
}

// T, x : t ⊢ E
static void rule_abstraction(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    Wire outer = *slot_of(judge, box->slot);
    *slot_of(judge, box->slot) = in[0];
    judge_box(judge, box->left, in + 1, out);
    *slot_of(judge, box->slot) = outer;
}

// Every wire that crosses a clock has its frequency. Outputs are 0 before the first run, and so are
// the inputs of `upsampling` on all runs but the last.
static void rule_clocked(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    const WireType *outer_rate = judge->sample_rate;
    g_auto(Wires) room = {0};
    Wire *inside = WIRES(&room, Wire, box->left->inputs);
    for (uint32_t i = 0; i < box->left->inputs; i++) {
        inside[i] = in[i + 1];
        judge_synchronous(judge, box, in[0], inside[i]);
        if (box->clock == CLOCK_UPSAMPLING) {
            inside[i].type = type_with_zero(judge, inside[i].type);
        }
    }
    for (const SlotList *free = box->class->free_slots; free; free = free->next) {
        judge_synchronous(judge, box, in[0], *slot_of(judge, free->slot));
    }
    if (box->clock != CLOCK_ONDEMAND) {
        Kind kind = box->clock == CLOCK_DOWNSAMPLING ? KIND_FLOAT : outer_rate->kind;
        judge->sample_rate = type_of_span(judge, kind, interval_any(kind));
    }
    judge_box(judge, box->left, inside, out);
    judge->sample_rate = outer_rate;
    for (uint32_t i = 0; i < box->outputs; i++) {
        judge_synchronous(judge, box, in[0], out[i]);
        out[i].type = type_with_zero(judge, out[i].type);
    }
}

static void apply_box_rule(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    switch (box->kind) {
    case BOX_SEQUENCE: rule_sequence(judge, box, in, out); break;
    case BOX_PARALLEL: rule_parallel(judge, box, in, out); break;
    case BOX_SPLIT: rule_split(judge, box, in, out); break;
    case BOX_MERGE: rule_merge(judge, box, in, out); break;
    case BOX_ABSTRACTION: rule_abstraction(judge, box, in, out); break;
    case BOX_GROUP: judge_box(judge, box->left, in, out); break;
    case BOX_CLOCKED: rule_clocked(judge, box, in, out); break;
    default: rule_identifier(judge, box, in, out);
    }
}

// The inputs of a box, then its free slots, then room for its outputs.
static GArray *wires_around(Judge *judge, const Box *box, const Wire *in) {
    GArray *wires = g_array_new(FALSE, TRUE, sizeof(Wire));
    g_array_append_vals(wires, in, box->inputs);
    for (const SlotList *free = box->class->free_slots; free; free = free->next) {
        g_array_append_vals(wires, slot_of(judge, free->slot), 1);
    }
    judge->budget.steps += wires->len + box->outputs;
    return g_array_set_size(wires, wires->len + box->outputs + 1);
}

// All that the equations say about a list of wires.
static const Proportion *proportions_of(Judge *judge, const Wire *wires, uint32_t count) {
    const Proportions *frequencies = &judge->frequencies;
    Proportion *proportions = ARENA_NEW(judge->budget.arena, Proportion, count);
    g_autoptr(GHashTable) leaders = g_hash_table_new(NULL, NULL); // root to position + 1
    for (uint32_t i = 0; i < count; i++) {
        Relative own = proportions_find(frequencies, wires[i].frequency);
        void *root = GUINT_TO_POINTER(own.root);
        if (!g_hash_table_contains(leaders, root)) {
            g_hash_table_insert(leaders, root, GUINT_TO_POINTER(i + 1));
        }
        uint32_t leader = GPOINTER_TO_UINT(g_hash_table_lookup(leaders, root)) - 1;
        mpq_srcptr leading = proportions_find(frequencies, wires[leader].frequency).ratio;
        proportions[i] = (Proportion){leader, rate_over(frequencies->pool, own.ratio, leading)};
    }
    return proportions;
}

// `real` is from wires_around. The free slots are put back as it has them.
static Scheme *generalise(Judge *judge, const Box *box, const Wire *real, uint32_t given) {
    Failure earlier = judge->failure;
    g_auto(Wires) room = {0};
    Wire *own = memcpy(WIRES(&room, Wire, given + box->outputs), real, given * sizeof *real);
    judge->failure = (Failure){0};
    if (box->kind == BOX_RECURSION) {
        rule_loop(judge, box, own, own + given);
    } else {
        loosen(judge, box, own);
        apply_box_rule(judge, box, own, own + given);
    }
    uint32_t position = box->inputs;
    for (const SlotList *free = box->class->free_slots; free; free = free->next, position++) {
        own[position] = *slot_of(judge, free->slot);
        *slot_of(judge, free->slot) = real[position];
    }
    Scheme scheme = {ARENA_NEW(judge->budget.arena, const WireType *, box->outputs),
                     proportions_of(judge, own, given + box->outputs), judge->failure};
    for (uint32_t i = 0; i < box->outputs; i++) {
        scheme.outputs[i] = own[given + i].type;
    }
    judge->failure = earlier;
    return ARENA_COPY(judge->budget.arena, scheme);
}

static const Scheme *scheme_of(Judge *judge, const Box *box, const Wire *wires, uint32_t given) {
    g_auto(Wires) room = {0};
    const void **key = WIRES(&room, const void *, given + 2);
    for (uint32_t i = 0; i < given; i++) {
        key[i] = wires[i].type;
    }
    key[given] = box->class;
    key[given + 1] = judge->sample_rate;
    ByteEntry *entry = byte_table_enter(&judge->schemes, key, (given + 2) * sizeof *key);
    if (!entry->value) {
        entry->value = generalise(judge, box, wires, given);
    }
    return entry->value;
}

// (ide), for a box that is used many times: it is typed once, and instantiated at each use.
static void judge_scheme(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    g_autoptr(GArray) around = wires_around(judge, box, in);
    Wire *wires = &g_array_index(around, Wire, 0);
    uint32_t given = around->len - box->outputs - 1;
    const Scheme *scheme = scheme_of(judge, box, wires, given);
    judge->failure = judge->failure.message ? judge->failure : scheme->failure;
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i] = wires[given + i] = wire_new(judge, scheme->outputs[i]);
    }
    for (uint32_t i = 0; i < given + box->outputs; i++) {
        Proportion proportion = scheme->frequencies[i];
        if (!proportions_relate(&judge->frequencies, wires[i].frequency, proportion.ratio,
                                wires[proportion.leader].frequency)) {
            judge_fail(judge, box, "the signals given to this have frequencies that do not fit");
        }
    }
}

static void *judge_again(void *data) {
    Judgement *call = data;
    judge_box(call->judge, call->box, call->in, call->out);
    return call;
}

static void give_up(Judge *judge, const Box *box, Wire *out) {
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i] = (Wire){judge->sample_rate, 0};
    }
}

static void judge_box(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    Budget *budget = &judge->budget;
    box = box_bare(box);
    if (!(box->traits & HAS_NON_WIRE)) {
        memcpy(out, in, box->outputs * sizeof *out);
    } else if (!budget_spend(budget, 1, box->place->span)) {
        give_up(judge, box, out);
    } else if (deep_stack_is_low(&budget->stack)) {
        give_up(judge, box, out);
        deep_stack_extend(&budget->stack, box->place->span, judge_again,
                          &(Judgement){judge, box, in, out});
    } else if (box->kind == BOX_RECURSION || box_is_reused(box)) {
        judge_scheme(judge, box, in, out);
    } else {
        apply_box_rule(judge, box, in, out);
    }
}

static const RatedType *rated_types(Judge *judge, const Wire *wires, uint32_t count) {
    Arena *arena = judge->budget.context->arena;
    const Proportion *proportions = proportions_of(judge, wires, count);
    RatedType *types = ARENA_NEW(arena, RatedType, count);
    uint32_t variables = 0;
    for (uint32_t i = 0; i < count; i++) {
        const WireType *type = wires[i].type;
        uint32_t leader = proportions[i].leader;
        types[i] = (RatedType){type->kind, type->shape, type->span,
                               leader == i ? variables++ : types[leader].frequency,
                               rational_copy(arena, proportions[i].ratio)};
    }
    return types;
}

BoxTyping type_diagram(Context *context, const Box *diagram, BoxRules rules) {
    g_autoptr(Arena) arena = arena_new();
    const Settings *settings = &context->settings;
    Judge judge = {.budget = budget_new(context, arena),
                   .rules = rules,
                   .frequencies = proportions_new(arena, rate_pool_new(context), 0),
                   .types = byte_table_new(arena),
                   .schemes = byte_table_new(arena),
                   .slots = arena_array(arena, sizeof(Wire))};
    judge.sample_rate = type_of_span(&judge, KIND_INT, interval_point(settings->sample_rate));
    proportions_add(&judge.frequencies); // for give_up
    Interval range = interval_between(settings->input_low, settings->input_high);
    Wire *wires = ARENA_NEW(arena, Wire, diagram->inputs + diagram->outputs);
    for (uint32_t i = 0; i < diagram->inputs; i++) {
        wires[i] = wire_new(&judge, type_of_span(&judge, KIND_FLOAT, range));
    }
    judge_box(&judge, diagram, wires, wires + diagram->inputs);
    if (context_failed(context)) {
        return (BoxTyping){.failure = "a limit was passed", .failure_span = diagram->place->span};
    }
    if (judge.failure.message) {
        return (BoxTyping){.failure = arena_strdup(context->arena, judge.failure.message),
                           .failure_span = judge.failure.span};
    }
    const RatedType *types = rated_types(&judge, wires, diagram->inputs + diagram->outputs);
    return (BoxTyping){.inputs = {diagram->inputs, types},
                       .outputs = {diagram->outputs, types + diagram->inputs}};
}
