#include "semantics/faust/expand/fold.h"

#include "semantics/faust/constant.h"
#include "semantics/faust/wires.h"

#include <string.h>

enum { NOTHING_BOUND = 1 };

typedef struct {
    Folder *folder;
    const Box *box;
    const Constant *in;
    Constant *out;
} Fold;

static void fold(Folder *folder, const Box *box, const Constant *in, Constant *out);

Folder folder_new(Budget *budget) {
    return (Folder){budget, arena_array(budget->arena, sizeof(Constant)), NOTHING_BOUND,
                    NOTHING_BOUND};
}

static Constant add(Constant a, Constant b) {
    return constant_apply(OP_ADD, (Constant[]){a, b});
}

static Constant *slot_value(Folder *folder, uint32_t slot) {
    if (slot >= folder->slots->len) {
        g_array_set_size(folder->slots, slot + 1);
    }
    return &g_array_index(folder->slots, Constant, slot);
}

static void fold_abstraction(Folder *folder, const Box *box, const Constant *in, Constant *out) {
    Constant outer_value = *slot_value(folder, box->slot);
    uint32_t outer_binding = folder->binding;
    if (in[0].known || outer_value.known) {
        folder->binding = ++folder->binding_count;
    }
    *slot_value(folder, box->slot) = in[0];
    fold(folder, box->left, in + 1, out);
    *slot_value(folder, box->slot) = outer_value;
    folder->binding = outer_binding;
}

static void fold_route(const Route *route, const Constant *in, Constant *out) {
    for (uint32_t i = 0; i < route->outputs; i++) {
        out[i] = constant_int(0);
    }
    for (uint32_t i = 0; i < route->count; i++) {
        struct Connection connection = route->connections[i];
        out[connection.to] = add(out[connection.to], in[connection.from]);
    }
}

// A sequence is both a split and a merge.
static void fold_series(Folder *folder, const Box *box, const Constant *in, Constant *out) {
    uint32_t offered = box->left->outputs;
    uint32_t wanted = box->right->inputs;
    g_auto(Wires) room = {0};
    Constant *between = WIRES(&room, Constant, MAX(offered, wanted));
    folder->budget->steps += MAX(offered, wanted) / WIRES_PER_STEP;
    fold(folder, box->left, in, between);
    for (uint32_t i = offered; i < wanted; i++) {
        between[i] = between[i - offered];
    }
    for (uint32_t i = wanted; wanted && i < offered; i++) {
        between[i % wanted] = add(between[i % wanted], between[i]);
    }
    fold(folder, box->right, between, out);
}

static void forget(Constant *values, uint32_t count) {
    memset(values, 0, count * sizeof *values);
}

static void fold_by_kind(Folder *folder, const Box *box, const Constant *in, Constant *out) {
    switch (box->kind) {
    case BOX_NUMBER: out[0] = box->number; break;
    case BOX_WIRE: out[0] = in[0]; break;
    case BOX_PRIMITIVE: out[0] = constant_apply(box->op, in); break;
    case BOX_SLOT: out[0] = *slot_value(folder, box->slot); break;
    case BOX_ROUTE: fold_route(box->route, in, out); break;
    case BOX_WAVEFORM:
        out[0] = constant_int(box->waveform->count);
        forget(out + 1, 1);
        break;
    case BOX_PARALLEL:
        fold(folder, box->left, in, out);
        fold(folder, box->right, in + box->left->inputs, out + box->left->outputs);
        break;
    case BOX_SEQUENCE:
    case BOX_SPLIT:
    case BOX_MERGE: fold_series(folder, box, in, out); break;
    case BOX_ABSTRACTION: fold_abstraction(folder, box, in, out); break;
    case BOX_GROUP: fold(folder, box->left, in, out); break;
    default: forget(out, box->outputs);
    }
}

static bool knows_nothing(const Constant *values, uint32_t count) {
    while (count && !values[count - 1].known) {
        count--;
    }
    return count == 0;
}

static void *fold_again(void *data) {
    Fold *call = data;
    fold(call->folder, call->box, call->in, call->out);
    return NULL;
}

static void fold(Folder *folder, const Box *box, const Constant *in, Constant *out) {
    Budget *budget = folder->budget;
    box = box_bare(box);
    if (box->outputs == 0 || !budget_spend(budget, 1, box->place->span)) {
        return;
    }
    if (deep_stack_is_low(&budget->stack)) {
        deep_stack_extend(&budget->stack, box->place->span, fold_again,
                          &(Fold){folder, box, in, out});
        return;
    }
    BoxClass *class = box->class;
    uint32_t binding = class->free_slots ? folder->binding : NOTHING_BOUND;
    if (box->outputs > 1 || !knows_nothing(in, box->inputs)) {
        fold_by_kind(folder, box, in, out);
    } else if (class->folded_at == binding) {
        out[0] = class->folded;
    } else {
        fold_by_kind(folder, box, in, out);
        class->folded = out[0];
        class->folded_at = binding;
    }
}

void fold_outputs(Folder *folder, const Box *box, Constant *outputs) {
    forget(outputs, box->outputs);
    fold(folder, box, outputs, outputs);
    if (context_failed(folder->budget->context)) {
        forget(outputs, box->outputs);
    }
}

Constant fold_value(Folder *folder, const Box *box) {
    Constant value = {0};
    if (!(box->traits & NOT_A_DIAGRAM) && box->inputs == 0 && box->outputs == 1) {
        fold_outputs(folder, box, &value);
    }
    return value;
}
