// What a host does with the code: new, init, buildUserInterface, compute.
#include "semantics/c/c.h"

#include "semantics/c/machine.h"
#include "semantics/signal/tidy.h"

#include <string.h>

enum { MOST_CHANNELS = 65536 };

Precision c_precision(const Source *source, Precision fallback) {
    const char *flags = strstr(source->text, "Compilation options:");
    g_autofree char *line = flags ? g_strndup(flags, strcspn(flags, "\n")) : g_strdup("");
    return strstr(line, " -single")   ? PRECISION_SINGLE
           : strstr(line, " -double") ? PRECISION_DOUBLE
                                      : fallback;
}

// ---- Widgets

static const char *label_in(const Machine *machine, Value value) {
    g_autofree char *inner =
        value.text ? g_strndup(value.text + 1, strlen(value.text) - 2) : g_strdup("");
    g_autofree char *plain = g_strcompress(inner);
    return arena_own(machine->arena, g_utf8_make_valid(plain, -1), g_free);
}

static double number_in(Machine *machine, NodeId id) {
    return node_at(machine, id != NO_NODE && node_at(machine, id)->op == OP_LITERAL
                                ? id
                                : unsupported(machine, "a widget that is not constant"))
        ->value;
}

// Its default is what `init` has put in its variable.
static void add_control(Machine *machine, Widget widget, const Value *arguments) {
    Variable *zone = arguments[1].target;
    if (!zone || zone->length || zone->type != machine->real || zone->role) {
        unsupported(machine, "this widget");
        return;
    }
    GString *path = arena_string(machine->graph->context->arena);
    for (guint i = 0; i < machine->boxes->len; i++) {
        g_string_append_printf(path, "/%s", (const char *)machine->boxes->pdata[i]);
    }
    g_string_append_printf(path, "/%s", label_in(machine, arguments[0]));
    Cell *cell = cell_of(machine, zone, 0);
    Control control = {
        path->str, widget, number_in(machine, cell->value), 0, 1, 1, origin_here(machine), NULL};
    double *range[] = {&control.min, &control.max, &control.step};
    for (size_t i = 0; widget == WIDGET_SLIDER && i < G_N_ELEMENTS(range); i++) {
        *range[i] = number_in(machine, converted(machine, arguments[3 + i], TYPE_DOUBLE).node);
    }
    if (!(control.min <= control.max) || (widget != WIDGET_SLIDER && control.init != 0)) {
        unsupported(machine, "a widget with this range");
    }
    cell->value = new_node(
        machine, (Node){.op = OP_CONTROL, .size = graph_add_control(machine->graph, control)},
        NULL);
    zone->role = ROLE_FIXED;
}

void add_widget(Machine *machine, const char *method, const Value *arguments, size_t count) {
    GPtrArray *boxes = machine->boxes;
    if (count == 1 && g_str_has_prefix(method, "open")) {
        // The outermost group may be the program's name, whose slashes part no groups.
        char *label = (char *)label_in(machine, arguments[0]);
        g_ptr_array_add(boxes, boxes->len ? label : g_strdelimit(label, "/", '_'));
    } else if (boxes->len && g_str_equal(method, "closeBox")) {
        g_ptr_array_set_size(boxes, (int)boxes->len - 1);
    } else if (count == 2 && g_str_has_suffix(method, "Button")) {
        add_control(machine, g_str_equal(method, "addButton") ? WIDGET_BUTTON : WIDGET_CHECKBOX,
                    arguments);
    } else if (count == 6) {
        add_control(machine, WIDGET_SLIDER, arguments);
    } else if (!g_str_equal(method, "declare") && !g_str_has_suffix(method, "Bargraph")) {
        unsupported(machine, "`%s`", method);
    }
}

// ---- The host

static gboolean is_compute(void *name, void *function, void *data G_GNUC_UNUSED) {
    return g_str_has_prefix(name, "compute") &&
           ((const CFunction *)function)->parameters->count == 4;
}

static Value call_method(Machine *machine, const char *method, const char *class_name,
                         const Value *arguments, size_t count) {
    machine->place = NULL;
    const char *name = arena_printf(machine->arena, "%s%s", method, class_name);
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

static void run_host(Machine *machine, CFunction *compute) {
    const char *class_name = compute->head->parts[0]->text + strlen("compute");
    Value object = call_method(machine, "new", class_name, NULL, 0);
    Value rate = int_value(new_node(machine, (Node){.op = OP_SAMPLE_RATE}, NULL));
    call_method(machine, "init", class_name, (Value[]){object, rate}, 2);
    machine->boxes = arena_pointers(machine->arena);
    call_method(machine, "buildUserInterface", class_name, (Value[]){object, {.type = TYPE_OBJECT}},
                2);
    machine->boxes = NULL;
    Value inputs = channels_of(machine, ROLE_INPUTS,
                               call_method(machine, "getNumInputs", class_name, &object, 1));
    Value outputs = channels_of(machine, ROLE_OUTPUTS,
                                call_method(machine, "getNumOutputs", class_name, &object, 1));
    add_inputs(machine, inputs.target->length);
    Value count = int_value(new_node(machine, (Node){.op = OP_BLOCK_SIZE}, NULL));
    const NodeId *results = run_tick(machine, compute, (Value[]){object, count, inputs, outputs}, 4,
                                     (size_t)outputs.target->length);
    for (int64_t i = 0; results && i < outputs.target->length; i++) {
        graph_add_output(machine->graph, with_guards(machine, results[i], 0));
    }
    if (results && machine->guards->len) {
        NodeId unheard = with_guards(machine, constant(machine, KIND_INT, 0), 0);
        graph_add_name(machine->graph, "unheard", unheard, true);
    }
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

Graph *c_read(Context *context, const Source *source) {
    g_autoptr(Arena) arena = arena_new();
    context->settings.precision = c_precision(source, context->settings.precision);
    bool is_single = context->settings.precision == PRECISION_SINGLE;
    Graph *graph = graph_new(context);
    g_autoptr(Sharing) sharing = sharing_new(graph);
    Machine machine = {.unit = {context, arena, deep_stack_new(context),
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
                       .guards = arena_array(arena, sizeof(NodeId))};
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
    } else if (!has_failed(&machine)) {
        run_host(&machine, compute);
        refuse_obstacles(&machine);
    }
    return has_failed(&machine) ? NULL : graph;
}
