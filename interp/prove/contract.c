#include "interp/prove/contract.h"

#include "interp/prove/widgets.h"
#include "typing/intervals/wrapping.h"
#include "typing/types.h"

#include <string.h>

bool needs_reading_for_host(const Program *program) {
    return program->language == LANGUAGE_C ||
           (program->graph->host && program->graph->host->omits_bargraphs);
}

// The outputs, and the first `count` pairs of bargraphs.
static Equality prove_outputs(const Contract *contract, guint count) {
    Graph copies[2];
    for (size_t side = 0; side < 2; side++) {
        copies[side] = *contract->graphs[side];
        copies[side].outputs = g_array_append_vals(
            arena_array(contract->arena, sizeof(NamedSignal)),
            contract->graphs[side]->outputs->data, (guint)own_outputs(contract, side));
        for (guint i = 0; i < count; i++) {
            size_t index = g_array_index(contract->shown[side], size_t, i);
            g_array_append_vals(copies[side].outputs, shown_signal(contract, side, index), 1);
        }
    }
    return prove_equality(contract->arena, &copies[0], &copies[1], contract->pairing->partners,
                          contract->is_code[1], contract->observer);
}

// The kernel calls a bargraph by the number of its output.
static const char *with_bargraph_named(const Contract *contract, const char *reason) {
    char *rest = NULL;
    size_t output =
        g_str_has_prefix(reason, "out") ? strtoul(reason + strlen("out"), &rest, 10) : 0;
    size_t index = output - own_outputs(contract, 0);
    if (!rest || index >= contract->shown[0]->len) {
        return arena_printf(contract->arena, "with the bargraphs, %s", reason);
    }
    const Bargraph *bargraph =
        bargraph_at(contract, 0, g_array_index(contract->shown[0], size_t, index));
    return arena_printf(contract->arena, "the bargraph %s%s",
                        path_for_host(contract, 0, bargraph->path), rest);
}

// A proof at one block size will not do for a source that has none.
static void check_count(Contract *contract, size_t side) {
    const Graph *graph = contract->graphs[side];
    if (contract->reads_block_size[!side]) {
        return;
    }
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            if (graph_operand(graph, node, i)->op == OP_BLOCK_SIZE) {
                fail_on(contract, side, node->origin,
                        "the code reads `count`, but the source does not read the block size");
            }
        }
    }
}

static void check_code(Contract *contract, size_t side) {
    const HostView *view = &contract->views[side];
    if (view->breach) {
        fail_on(contract, side, view->breach_origin, arena_strdup(contract->arena, view->breach));
    }
    check_count(contract, side);
    for (guint i = 0; i < view->exceptions->len; i++) {
        g_ptr_array_add(contract->exceptions,
                        (char *)arena_strdup(contract->arena, view->exceptions->pdata[i]));
    }
}

static Contract contract_of(Arena *arena, const Program *const programs[2], const Pairing *pairing,
                            const ProofObserver *observer, GPtrArray *exceptions) {
    Contract contract = {.arena = arena,
                         .pairing = pairing,
                         .has_paths = true,
                         .exceptions = exceptions,
                         .observer = observer};
    for (size_t side = 0; side < 2; side++) {
        const Graph *graph = contract.graphs[side] = programs[side]->graph;
        contract.views[side] = graph->host
                                   ? *graph->host
                                   : (HostView){.controls = graph->controls,
                                                .bargraphs = arena_array(arena, sizeof(Bargraph))};
        contract.is_code[side] = programs[side]->language == LANGUAGE_C;
        contract.reads_block_size[side] = programs[side]->reads_block_size;
        contract.is_strict |= contract.is_code[side];
        contract.has_paths &= graph->host != NULL;
        contract.shown[side] = arena_array(arena, sizeof(size_t));
    }
    return contract;
}

static void note_undefined(const Contract *contract, const Node *node) {
    const Origin *origin = node ? origin_in_user_code(node->origin) : NULL;
    if (!node) {
        return;
    }
    const char *place = "";
    if (origin && origin->span.source) {
        Position position = span_position(origin->span);
        place = arena_printf(contract->arena, " at %s:%u:%u", origin->span.source->path,
                             (unsigned)position.line, (unsigned)position.column);
    }
    g_ptr_array_add(contract->exceptions,
                    arena_printf(contract->arena,
                                 "once the program uses an undefined result, as it may of `%s`%s",
                                 operator_of(node->op)->name, place));
}

// The kernel looks for traps and stray indexes on the other side only, so code that comes first is
// also put there, against itself.
static Equality prove_first_is_safe(const Contract *contract) {
    const Graph *code = contract->graphs[0];
    size_t *partners = ARENA_NEW(contract->arena, size_t, code->controls->len);
    for (size_t i = 0; i < code->controls->len; i++) {
        partners[i] = i;
    }
    Equality safety = prove_equality(contract->arena, code, code, partners, true, NULL);
    return (Equality){
        .is_proved = safety.is_proved, .reason = safety.reason, .places = {safety.places[1]}};
}

static Equality prove_contract(Contract *contract) {
    g_ptr_array_set_size(contract->exceptions, 0);
    for (size_t side = 0; side < 2; side++) {
        if (contract->is_code[side]) {
            check_code(contract, side);
        }
    }
    compare_widgets(contract);
    if (contract->failure.reason) {
        return contract->failure;
    }
    Equality safety =
        contract->is_code[0] ? prove_first_is_safe(contract) : (Equality){.is_proved = true};
    if (!safety.is_proved) {
        return safety;
    }
    // First without the bargraphs, so that one which is undefined takes nothing from that proof.
    Equality heard = prove_outputs(contract, 0);
    note_undefined(contract, heard.undefined);
    if (!heard.is_proved || !contract->shown[0]->len) {
        return heard;
    }
    Equality all = prove_outputs(contract, contract->shown[0]->len);
    all.bound_db = fmax(all.bound_db, heard.bound_db);
    all.reason = all.reason ? with_bargraph_named(contract, all.reason) : NULL;
    return all;
}

Equality prove_with_contract(Arena *arena, const Program *const programs[2], const Pairing *pairing,
                             const ProofObserver *observer, GPtrArray *exceptions) {
    Contract contract = contract_of(arena, programs, pairing, observer, exceptions);
    Equality first = prove_contract(&contract);
    if (first.is_proved || !contract.has_twins) {
        return first;
    }
    contract = contract_of(arena, programs, pairing, observer, exceptions);
    contract.reverses_twins = true;
    Equality second = prove_contract(&contract);
    return second.is_proved ? second : first;
}

// Its controls may move as far as those of `leader`, unless that is NULL.
static bool code_may_wrap(const Graph *code, const Graph *leader, const size_t *partners) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) controls = g_array_copy(code->controls);
    Graph wider = *code;
    wider.controls = controls;
    for (size_t i = 0; leader && i < leader->controls->len; i++) {
        if (partners[i] != NO_PARTNER) {
            const Control *own = graph_control(leader, i);
            Control *control = graph_control(&wider, partners[i]);
            control->min = fmin(control->min, own->min);
            control->max = fmax(control->max, own->max);
            control->widget = MIN(control->widget, own->widget);
        }
    }
    Typing typing = infer_types(arena, &wider, NULL, 0);
    return may_wrap(&typing);
}

bool needs_fwrapv(const Program *const programs[2], const Pairing *pairing) {
    bool needs = false;
    for (size_t side = 0; side < 2 && !needs; side++) {
        const Graph *graph = programs[side]->graph;
        needs = programs[side]->language == LANGUAGE_C &&
                (graph->had_unseen_wrap ||
                 code_may_wrap(graph, side ? programs[0]->graph : NULL, pairing->partners));
    }
    return needs;
}
