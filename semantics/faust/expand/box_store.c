#include "semantics/faust/expand/box_store.h"

#include "semantics/faust/parse/syntax.h"

#include "semantics/faust/wires.h"

#include <string.h>

// A box takes about as much time and memory as this many steps of evaluation.
enum { STEPS_PER_BOX = 2 };

// All that tells one class from another.
typedef struct {
    uint64_t words[2];
    uint32_t kind, left, right, inputs, outputs, unused;
} ClassKey;

typedef struct {
    ClassKey key;
    BoxClass class;
} StoredClass;

static guint hash_class(const void *key) {
    return hash_bytes(key, sizeof(ClassKey));
}

static gboolean equal_classes(const void *first, const void *second) {
    return memcmp(first, second, sizeof(ClassKey)) == 0;
}

BoxStore box_store_new(Budget *budget) {
    return (BoxStore){budget, arena_table(budget->arena, hash_class, equal_classes),
                      byte_table_new(budget->arena), 0};
}

// Whether the numbers of wires allow a composition of two diagrams.
static bool composition_fits(BoxKind kind, const Box *left, const Box *right) {
    uint32_t offered = left->outputs;
    uint32_t wanted = right->inputs;
    switch (kind) {
    case BOX_SEQUENCE: return offered == wanted;
    case BOX_SPLIT: return offered && wanted && wanted % offered == 0;
    case BOX_MERGE: return offered && wanted && offered % wanted == 0;
    case BOX_RECURSION: return offered >= wanted && left->inputs >= right->outputs;
    default: return true;
    }
}

static void describe(Box *box, uint32_t inputs, uint32_t outputs, unsigned traits) {
    box->inputs = inputs;
    box->outputs = outputs;
    box->traits = traits;
}

static void describe_composition(Box *box) {
    const Box *left = box->left;
    const Box *right = box->right;
    unsigned traits = left->traits | right->traits;
    if (traits & NOT_A_DIAGRAM || !composition_fits(box->kind, left, right)) {
        describe(box, 0, 0, traits | NOT_A_DIAGRAM);
    } else if (box->kind == BOX_PARALLEL) {
        describe(box, left->inputs + right->inputs, left->outputs + right->outputs, traits);
    } else if (box->kind == BOX_RECURSION) {
        describe(box, left->inputs - right->outputs, left->outputs,
                 traits | HAS_NON_WIRE | HAS_NON_INTEGER);
    } else {
        describe(box, left->inputs, right->outputs, traits | HAS_NON_WIRE);
    }
}

static void describe_primitive(Box *box) {
    const Operator *row = operator_of(box->op);
    bool is_arithmetic = op_is_numeric(box->op) || box->op == OP_SELECT2 || box->op == OP_SELECT3;
    describe(box, row->arity + !!(row->traits & SIZED), 1,
             HAS_NON_WIRE | (is_arithmetic ? 0 : HAS_NON_INTEGER) |
                 (op_changes_rate(box->op) ? HAS_RATE_CHANGE : 0));
}

static void describe_box(Box *box) {
    const unsigned opaque = HAS_NON_WIRE | HAS_NON_INTEGER;
    const Box *body = box->left;
    switch (box->kind) {
    case BOX_NUMBER: describe(box, 0, 1, box->number.exact ? HAS_NON_WIRE : opaque); break;
    case BOX_WIRE: describe(box, 1, 1, 0); break;
    case BOX_CUT: describe(box, 1, 0, HAS_NON_WIRE); break;
    case BOX_PRIMITIVE: describe_primitive(box); break;
    case BOX_WAVEFORM: describe(box, 0, 2, opaque); break;
    case BOX_ROUTE: describe(box, box->route->inputs, box->route->outputs, HAS_NON_WIRE); break;
    case BOX_WIDGET:
        describe(box, box->element->kind == ELEMENT_BARGRAPH, 1, opaque | HAS_WIDGET);
        break;
    case BOX_SOUNDFILE:
    case BOX_FOREIGN: box->traits = opaque; break;
    case BOX_CONTROL:
    case BOX_ENABLE: describe(box, 2, 1, opaque); break;
    case BOX_SLOT:
    case BOX_VARIABLE: describe(box, 0, 1, opaque); break;
    case BOX_SEQUENCE:
    case BOX_PARALLEL:
    case BOX_SPLIT:
    case BOX_MERGE:
    case BOX_RECURSION: describe_composition(box); break;
    case BOX_ABSTRACTION:
    case BOX_CLOCKED: describe(box, body->inputs + 1, body->outputs, body->traits | opaque); break;
    case BOX_GROUP:
    case BOX_NAMED: describe(box, body->inputs, body->outputs, body->traits); break;
    default: describe(box, 0, 0, opaque | NOT_A_DIAGRAM);
    }
}

static const SlotList *add_slot(BoxStore *store, uint32_t slot, const SlotList *next) {
    return arena_copy(store->budget->arena, &(SlotList){slot, next}, sizeof(SlotList));
}

// The union of two lists, less one slot. It shares their tails.
static const SlotList *unite(BoxStore *store, const SlotList *a, const SlotList *b,
                             uint32_t without) {
    const SlotList *united = NULL;
    const SlotList **end = &united;
    while ((a && b && a != b) || (a && a->slot >= without)) {
        uint32_t slot = b ? MAX(a->slot, b->slot) : a->slot;
        a = a->slot == slot ? a->next : a;
        b = b && b->slot == slot ? b->next : b;
        if (slot != without) {
            *end = add_slot(store, slot, NULL);
            end = &((SlotList *)*end)->next;
        }
        store->budget->steps++;
    }
    *end = a ? a : b;
    return united;
}

static const SlotList *free_slots(BoxStore *store, const Box *box) {
    if (box->kind == BOX_SLOT) {
        return add_slot(store, box->slot, NULL);
    }
    return unite(store, box->left ? box->left->class->free_slots : NULL,
                 box->right ? box->right->class->free_slots : NULL,
                 box->kind == BOX_ABSTRACTION ? box->slot : UINT32_MAX);
}

// Payloads with padding are spelt out, since padding has no value.
static ClassKey key_of(const Box *box) {
    ClassKey key = {.kind = box->kind,
                    .left = box->left ? box->left->class->id : 0,
                    .right = box->right ? box->right->class->id : 0,
                    .inputs = box->inputs,
                    .outputs = box->outputs};
    switch (box->kind) {
    case BOX_NUMBER:
        key.words[0] = box->words[0];
        key.words[1] = box->number.kind << 2 | box->number.int_like << 1 | box->number.exact;
        break;
    case BOX_PRIMITIVE: key.words[0] = box->op; break;
    case BOX_SLOT:
    case BOX_VARIABLE:
    case BOX_ABSTRACTION: key.words[0] = box->slot; break;
    case BOX_CLOCKED:
    case BOX_CLOCK_MAKER: key.words[0] = box->clock; break;
    case BOX_GROUP:
        key.words[0] = (uintptr_t)box->group.label;
        key.words[1] = (uint64_t)box->group.layout;
        break;
    case BOX_WAVEFORM: key.words[0] = (uintptr_t)box->waveform; break;
    case BOX_ROUTE: key.words[0] = (uintptr_t)box->route; break;
    case BOX_WIDGET: key.words[0] = (uintptr_t)box->element; break;
    case BOX_SOUNDFILE:
    case BOX_FOREIGN: key.words[0] = (uintptr_t)box->foreign->name; break;
    case BOX_FUNCTION:
    case BOX_ENVIRONMENT:
    case BOX_COMPONENT:
        key.words[0] = (uintptr_t)box->closure.expr;
        key.words[1] = (uintptr_t)box->closure.environment;
        break;
    default: break;
    }
    return key;
}

static BoxClass *class_of(BoxStore *store, const Box *box) {
    ClassKey key = key_of(box);
    StoredClass *stored = g_hash_table_lookup(store->classes, &key);
    if (!stored) {
        stored = ARENA_NEW(store->budget->arena, StoredClass, 1);
        stored->key = key;
        stored->class.id = g_hash_table_size(store->classes);
        stored->class.free_slots = free_slots(store, box);
        g_hash_table_add(store->classes, stored);
        if (box_is_composition(box)) {
            box->right->class->uses++;
        }
        if (box->left) {
            box->left->class->uses++;
        }
    }
    return &stored->class;
}

Box *box_make(BoxStore *store, const Box *model) {
    Budget *budget = store->budget;
    if (!budget_spend(budget, STEPS_PER_BOX, model->place->span)) {
        return NULL;
    }
    Box *box = ARENA_NEW(budget->arena, Box, 1);
    *box = *model;
    box->diagram = NULL;
    describe_box(box);
    if (MAX(box->inputs, box->outputs) > context_limit(budget->context, LIMIT_NODES)) {
        budget_note_callers(budget, report_limit(budget->context, LIMIT_NODES, box->place->span,
                                                 "the number of wires"));
        return NULL;
    }
    if (box->kind == BOX_NAMED) {
        box->right = box_bare(box->left);
        box->class = box->left->class;
    } else {
        box->class = class_of(store, box);
    }
    return box;
}

Box *box_remake(BoxStore *store, const Box *box, Box *left, Box *right) {
    Box model = *box;
    model.left = left;
    model.right = right;
    return left ? box_make(store, &model) : NULL;
}

Box *box_leaf(BoxStore *store, BoxKind kind, const Place *place) {
    return box_make(store, &(Box){.kind = kind, .place = place});
}

Box *box_number(BoxStore *store, Constant number, const Place *place) {
    return box_make(store, &(Box){.kind = BOX_NUMBER, .number = number, .place = place});
}

Box *box_primitive(BoxStore *store, Op op, const Place *place) {
    return box_make(store, &(Box){.kind = BOX_PRIMITIVE, .op = op, .place = place});
}

Box *box_slot(BoxStore *store, const Place *place) {
    return box_make(store, &(Box){.kind = BOX_SLOT, .slot = store->slot_count++, .place = place});
}

Box *box_route(BoxStore *store, uint32_t inputs, uint32_t outputs, const GArray *connections,
               const Place *place) {
    uint32_t count = connections ? connections->len : 0;
    size_t size = count * sizeof(struct Connection);
    g_auto(Wires) room = {0};
    Route *route = wires_reserve(&room, sizeof(Route) + size);
    *route = (Route){inputs, outputs, count};
    if (count) {
        memcpy(route->connections, connections->data, size);
    }
    const Route *shared = byte_table_enter(&store->payloads, route, sizeof(Route) + size)->bytes;
    return box_make(store, &(Box){.kind = BOX_ROUTE, .route = shared, .place = place});
}

Box *box_bus(BoxStore *store, uint32_t count, const Place *place) {
    if (count == 0) {
        return box_route(store, 0, 0, NULL, place);
    }
    Box *wire = box_leaf(store, BOX_WIRE, place);
    Box *bus = wire;
    while (bus && --count) {
        bus = box_compose(store, BOX_PARALLEL, wire, bus, place);
    }
    return bus;
}

Box *box_compose(BoxStore *store, BoxKind kind, Box *left, Box *right, const Place *place) {
    return right ? box_remake(store, &(Box){.kind = kind, .place = place}, left, right) : NULL;
}

Box *box_chain(BoxStore *store, BoxKind kind, Box *const *parts, size_t count, const Place *place) {
    Box *chain = parts[--count];
    while (chain && count) {
        chain = box_compose(store, kind, parts[--count], chain, place);
    }
    return chain;
}

Box *box_abstraction(BoxStore *store, const Box *slot, Box *body, const Place *place) {
    if (!slot) {
        return NULL;
    }
    Box model = {.kind = BOX_ABSTRACTION, .slot = slot->slot, .place = place};
    return box_remake(store, &model, body, NULL);
}
