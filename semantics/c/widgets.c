// What `buildUserInterface` tells the host.
#include "semantics/c/machine.h"

#include <string.h>

static const char *label_in(Machine *machine, Value value) {
    if (value.type != TYPE_STRING) {
        unsupported(machine, "a label that is no string");
        return arena_strdup(machine->arena, "");
    }
    g_autofree char *inner = g_strndup(value.text + 1, strlen(value.text) - 2);
    for (const char *at = strchr(inner, '\\'); at; at = strchr(at + 2, '\\')) {
        if (!strchr("\\\"'nt", at[1])) {
            breach(machine, machine->place, "this label has an escape that is not read");
        }
    }
    g_autofree char *plain = g_strcompress(inner);
    return arena_own(machine->arena, g_utf8_make_valid(plain, -1), g_free);
}

static const char *path_of(Machine *machine, Value label) {
    if (!machine->boxes->len) {
        breach(machine, machine->place, "this widget is in no group");
    }
    GString *path = arena_string(machine->graph->context->arena);
    for (guint i = 0; i < machine->boxes->len; i++) {
        g_string_append_printf(path, "/%s", (const char *)machine->boxes->pdata[i]);
    }
    return g_string_append(g_string_append_c(path, '/'), label_in(machine, label))->str;
}

double number_in(Machine *machine, NodeId id) {
    return node_at(machine, id != NO_NODE && node_at(machine, id)->op == OP_LITERAL
                                ? id
                                : unsupported(machine, "a widget that is not constant"))
        ->value;
}

static double real_in(Machine *machine, Value value) {
    return number_in(machine, converted(machine, value, TYPE_DOUBLE).node);
}

// NULL after an error.
static Variable *zone_of(Machine *machine, Value address) {
    Variable *zone = address.target;
    if (!zone || zone->length || zone->type != machine->real || zone->role ||
        !is_constant(machine, address.node, 0) ||
        g_ptr_array_find(machine->host.bargraphs, zone, NULL)) {
        unsupported(machine, "this widget");
        return NULL;
    }
    GHashTable *fields = machine->host.object.fields;
    if (!(fields && g_hash_table_lookup(fields, zone->name) == zone) &&
        g_hash_table_lookup(machine->globals.variables, zone->name) != zone) {
        breach(machine, machine->place, "this widget's variable is not in the instance");
    }
    return zone;
}

// Its default is what `init` has put in its variable.
static void add_control(Machine *machine, Widget widget, const Value *arguments) {
    Variable *zone = zone_of(machine, arguments[1]);
    if (!zone) {
        return;
    }
    Cell *cell = cell_of(machine, zone, 0);
    Control control = {.path = path_of(machine, arguments[0]),
                       .widget = widget,
                       .init = number_in(machine, cell->value),
                       .max = 1,
                       .step = 1,
                       .origin = origin_here(machine)};
    double shown_default = 0;
    double *numbers[] = {&shown_default, &control.min, &control.max, &control.step};
    for (size_t i = 0; widget == WIDGET_SLIDER && i < G_N_ELEMENTS(numbers); i++) {
        *numbers[i] = real_in(machine, arguments[2 + i]);
    }
    if (!(control.min <= control.max) || (widget != WIDGET_SLIDER && control.init != 0)) {
        unsupported(machine, "a widget with this range");
    }
    if (!same_number(round_to(machine->graph->context->settings.precision, shown_default),
                     control.init)) {
        breach(machine, machine->place, "`init` does not give %s the default that the host is told",
               control.path);
    }
    cell->value = new_node(
        machine, (Node){.op = OP_CONTROL, .size = graph_add_control(machine->graph, control)},
        NULL);
    zone->role = ROLE_FIXED;
}

static void add_bargraph(Machine *machine, const Value *arguments) {
    Variable *zone =
        machine->graph->context->settings.host.is_modelled ? zone_of(machine, arguments[1]) : NULL;
    if (zone) {
        Bargraph bargraph = {path_of(machine, arguments[0]), NULL, real_in(machine, arguments[2]),
                             real_in(machine, arguments[3]), origin_here(machine)};
        g_array_append_val(machine->graph->host->bargraphs, bargraph);
        g_ptr_array_add(machine->host.bargraphs, zone);
    }
}

// The outermost group may be the program's name, whose slashes part no groups.
static void open_group(Machine *machine, Value label) {
    HostView *view = machine->graph->host;
    char *name = (char *)label_in(machine, label);
    if (!machine->boxes->len) {
        if (view->root) {
            breach(machine, machine->place, "the widgets have two outermost groups");
        }
        view->root = arena_strdup(machine->graph->context->arena, name);
        g_strdelimit(name, "/", '_');
    }
    g_ptr_array_add(machine->boxes, name);
}

static void require_constants(Machine *machine, const Value *arguments, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (type_is_number(arguments[i].type) &&
            node_at(machine, arguments[i].node)->op != OP_LITERAL) {
            breach(machine, machine->place, "this widget depends on the state of the instance");
        }
    }
}

#define IS_ONE_OF(word, ...) g_strv_contains((const char *const[]){__VA_ARGS__, NULL}, word)

void add_widget(Machine *machine, const char *method, const Value *arguments, size_t count) {
    GPtrArray *boxes = machine->boxes;
    if (g_str_equal(method, "declare") && (count < 2 || arguments[count - 2].type != TYPE_STRING ||
                                           arguments[count - 1].type != TYPE_STRING)) {
        breach(machine, machine->place, "the host is given a key or a value that is no string");
    }
    if (machine->host.garbage != NO_NODE) {
        require_constants(machine, arguments, count);
    } else if (count == 1 &&
               IS_ONE_OF(method, "openHorizontalBox", "openVerticalBox", "openTabBox")) {
        open_group(machine, arguments[0]);
    } else if (boxes->len && g_str_equal(method, "closeBox")) {
        g_ptr_array_set_size(boxes, (int)boxes->len - 1);
    } else if (count == 2 && IS_ONE_OF(method, "addButton", "addCheckButton")) {
        add_control(machine, g_str_equal(method, "addButton") ? WIDGET_BUTTON : WIDGET_CHECKBOX,
                    arguments);
    } else if (count == 6 &&
               IS_ONE_OF(method, "addHorizontalSlider", "addVerticalSlider", "addNumEntry")) {
        add_control(machine, WIDGET_SLIDER, arguments);
    } else if (count == 4 && IS_ONE_OF(method, "addHorizontalBargraph", "addVerticalBargraph")) {
        add_bargraph(machine, arguments);
    } else if (!g_str_equal(method, "declare")) {
        unsupported(machine, "`%s`", method);
    }
}

NodeId shown_by(Machine *machine, Variable *zone) {
    const Cell *cell = cell_of(machine, zone, 0);
    NodeId value = cell->value;
    if (!cell->is_written) {
        breach(machine, machine->place, "`compute` does not set the bargraph `%s`", zone->name);
        return constant(machine, KIND_INT, 0);
    }
    if (cell->home) {
        value =
            note_of(machine, value)->is_timed
                ? bring(machine, value, cell->home)
                : timed(machine, (Node){.op = OP_PIN, .arity = 1, .operands = &value}, cell->home);
    }
    return bring(machine, value, NULL);
}
