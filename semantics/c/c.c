// What a host does with the code: new, init, buildUserInterface, compute.
#include "semantics/c/c.h"

#include "semantics/c/machine.h"
#include "semantics/signal/tidy.h"

#include <string.h>

enum { MOST_CHANNELS = 65536 };

static bool has_flag(const Source *source, const char *flag) {
    const char *flags = strstr(source->text, "Compilation options:");
    return flags && g_strstr_len(flags, (gssize)strcspn(flags, "\n"), flag);
}

Precision c_precision(const Source *source, Precision fallback) {
    return has_flag(source, " -single")   ? PRECISION_SINGLE
           : has_flag(source, " -double") ? PRECISION_DOUBLE
                                          : fallback;
}

static gboolean is_compute(void *name, void *function, void *other_than) {
    return function != other_than && g_str_has_prefix(name, "compute") &&
           ((const CFunction *)function)->parameters->count == 4;
}

Value call_method(Machine *machine, const char *method, const Value *arguments, size_t count) {
    machine->place = NULL;
    const char *name = arena_printf(machine->arena, "%s%s", method, machine->host.class_name);
    return g_hash_table_contains(machine->unit.functions, name)
               ? call(machine, name, arguments, count)
               : int_value(unsupported(machine, "code without `%s`", name));
}

static Value channels_of(Machine *machine, Role role, Value count) {
    double length = number_in(machine, converted(machine, count, TYPE_INT).node);
    if (length < 0 || length > MOST_CHANNELS) {
        unsupported(machine, "this number of channels");
    }
    Variable channels = {
        .name = "channels", .role = role, .length = has_failed(machine) ? 0 : (int64_t)length};
    return (Value){.type = TYPE_POINTER,
                   .node = constant(machine, KIND_INT, 0),
                   .target = ARENA_COPY(machine->arena, channels)};
}

static void add_inputs(Machine *machine, int64_t count) {
    Graph *graph = machine->graph;
    for (int64_t i = 0; i < count; i++) {
        Input input = {.name = arena_printf(graph->context->arena, "in%u", graph->inputs->len),
                       .kind = KIND_FLOAT};
        graph_add_input(graph, input, origin_here(machine));
        g_array_append_val(machine->notes, (NodeNote){.is_timed = true});
    }
}

static void build_interface(Machine *machine) {
    machine->boxes = arena_pointers(machine->arena);
    call_method(machine, "buildUserInterface",
                (Value[]){machine->host.object, {.type = TYPE_OBJECT, .text = "UIGlue"}}, 2);
    if (machine->boxes->len) {
        breach(machine, machine->place, "`buildUserInterface` leaves a group open");
    }
    machine->boxes = NULL;
}

// Returns the number of outputs, without the bargraphs.
static size_t run_host(Machine *machine, CFunction *compute) {
    Host *host = &machine->host;
    host->class_name = compute->head->parts[0]->text + strlen("compute");
    Value object = host->object = call_method(machine, "new", NULL, 0);
    host->rate = int_value(new_node(machine, (Node){.op = OP_SAMPLE_RATE}, NULL));
    call_method(machine, "init", (Value[]){object, host->rate}, 2);
    remember_start(machine);
    build_interface(machine);
    Value inputs =
        channels_of(machine, ROLE_INPUTS, call_method(machine, "getNumInputs", &object, 1));
    Value outputs =
        channels_of(machine, ROLE_OUTPUTS, call_method(machine, "getNumOutputs", &object, 1));
    add_inputs(machine, inputs.target->length);
    Value count = int_value(new_node(machine, (Node){.op = OP_BLOCK_SIZE}, NULL));
    size_t channels = (size_t)outputs.target->length;
    const NodeId *results =
        run_tick(machine, compute, (Value[]){object, count, inputs, outputs}, 4, channels);
    for (size_t i = 0; results && i < channels + host->bargraphs->len; i++) {
        graph_add_output(machine->graph, with_guards(machine, results[i], 0));
    }
    if (results && machine->guards->len) {
        NodeId unheard = with_guards(machine, constant(machine, KIND_INT, 0), 0);
        graph_add_name(machine->graph, "unheard", unheard, true);
    }
    return channels;
}

static void refuse_obstacles(Machine *machine) {
    const bool *is_live = graph_live_nodes(machine->arena, machine->graph);
    for (NodeId id = 0; id < machine->graph->count && !has_failed(machine); id++) {
        const Node *node = node_at(machine, id);
        for (size_t i = 0; is_live[id] && i < node->arity; i++) {
            const char *obstacle = note_of(machine, node->operands[i])->obstacle;
            if (obstacle && !note_of(machine, id)->obstacle) {
                machine->place = &(Syntax){.span = node->origin->span};
                unsupported(machine, "%s", obstacle);
                machine->place = NULL;
            }
        }
    }
    for (size_t i = 0; i < machine->graph->outputs->len; i++) {
        const char *obstacle = note_of(machine, graph_output(machine->graph, i)->node)->obstacle;
        if (obstacle) {
            unsupported(machine, "%s", obstacle);
        }
    }
}

static bool repeats_live_node(const Machine *machine, const bool *is_live, NodeId id, NodeId end) {
    for (NodeId other = 0; other < end; other++) {
        if (is_live[other] && node_at(machine, other)->op == node_at(machine, id)->op &&
            same_expression(machine->graph, id, other)) {
            return true;
        }
    }
    return false;
}

// The intervals see only what reaches an output, but a compiler draws conclusions from the rest
// too. The nodes from `repeated` on are of the contract's calls, which fill each table again.
static void note_unseen_wraps(const Machine *machine, NodeId repeated) {
    const bool *is_live = graph_live_nodes(machine->arena, machine->graph);
    for (NodeId id = 0; id < machine->graph->count && !machine->graph->had_unseen_wrap; id++) {
        const NodeNote *note = note_of(machine, id);
        machine->graph->had_unseen_wrap =
            note->is_signed && !note->is_bounded && !is_live[id] &&
            (id < repeated || !repeats_live_node(machine, is_live, id, repeated));
    }
}

Graph *c_read(Context *context, const Source *source) {
    g_autoptr(Arena) arena = arena_new();
    context->settings.precision = c_precision(source, context->settings.precision);
    bool is_single = context->settings.precision == PRECISION_SINGLE;
    Graph *graph = graph_new(context);
    graph_add_host(graph);
    g_autoptr(Sharing) sharing = sharing_new(graph);
    Machine machine = {
        .unit = {context, arena, deep_stack_new(context),
                 c_tokens(context, arena, source, is_single ? "float" : "double"),
                 arena_table(arena, g_str_hash, g_str_equal),
                 arena_table(arena, g_str_hash, g_str_equal), arena_pointers(arena)},
        .graph = graph,
        .arena = arena,
        .sharing = sharing,
        .real = is_single ? TYPE_FLOAT : TYPE_DOUBLE,
        .notes = arena_array(arena, sizeof(NodeNote)),
        .globals.variables = arena_table(arena, g_str_hash, g_str_equal),
        .scopes = arena_pointers(arena),
        .guards = arena_array(arena, sizeof(NodeId)),
        .host = {.is_in_place = context->settings.host.shares_buffers || has_flag(source, " -inpl"),
                 .bargraphs = arena_pointers(arena),
                 .garbage = NO_NODE}};
    machine.names = &machine.globals;
    // After an error, node 0 stands for any value.
    constant(&machine, KIND_INT, 0);
    c_parse_unit(&machine.unit);
    for (guint i = 0; i < machine.unit.globals->len; i++) {
        execute(&machine, machine.unit.globals->pdata[i]);
    }
    CFunction *compute = g_hash_table_find(machine.unit.functions, is_compute, NULL);
    machine.place = NULL;
    if (!compute) {
        unsupported(&machine, "code without a function `compute`");
    } else if (g_hash_table_find(machine.unit.functions, is_compute, compute)) {
        unsupported(&machine, "code with two functions `compute`");
    } else if (!has_failed(&machine)) {
        size_t outputs = run_host(&machine, compute);
        refuse_obstacles(&machine);
        NodeId repeated = graph->count;
        if (context->settings.host.is_modelled && !has_failed(&machine)) {
            check_contract(&machine, outputs);
        }
        note_unseen_wraps(&machine, repeated);
    }
    return has_failed(&machine) ? NULL : graph;
}
