// The contract with the host: docs/prove.md. The graph is that of a new instance after `init`. The
// other ways to that state are executed on variables full of garbage, and must arrive at it too.
#include "semantics/c/machine.h"

#include "semantics/signal/traversal.h"

#include <string.h>

enum { MOST_STACK_MIB = 4, MOST_HEAP_GIB = 1 };

// A field of the instance, or a static.
typedef struct {
    Variable *variable;
    Variable start; // as `init` left it
    bool is_static;
    bool is_set;     // by `init`
    bool is_changed; // by `compute`
    bool is_control;
    bool is_needed; // what it holds between two calls may be seen
} Stored;

void breach(Machine *machine, const Syntax *place, const char *format, ...) {
    Context *context = machine->graph->context;
    HostView *view = machine->graph->host;
    if (view->breach || !context->settings.host.is_modelled) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    view->breach = arena_own(context->arena, g_strdup_vprintf(format, arguments), g_free);
    va_end(arguments);
    Origin origin = {place ? place->span : context_span(context), NULL, NULL};
    view->breach_origin = ARENA_COPY(context->arena, origin);
}

void note_write(Machine *machine, Variable *variable) {
    if (variable) {
        variable->last_write = machine->place;
        machine->host.has_written_output |= variable->role == ROLE_OUTPUT;
    }
}

void note_input_read(Machine *machine) {
    if (machine->host.is_in_place && machine->host.has_written_output) {
        breach(machine, machine->place,
               "with -inpl, an output may have overwritten the input that is read here");
    }
}

// ---- States

// NULL after the last.
static Stored *stored_after(const Machine *machine, const Stored *stored) {
    const GArray *all = machine->host.stored;
    size_t index = stored ? (size_t)(stored - &g_array_index(all, Stored, 0)) + 1 : 0;
    return index < all->len ? &g_array_index(all, Stored, index) : NULL;
}

// Declares `stored`.
#define FOR_EACH_STORED(machine)                                                                   \
    for (Stored *stored = NULL; (stored = stored_after(machine, stored));)

static bool is_written(const Variable *variable) {
    return variable->last_write || variable->step;
}

static Variable copy_of(const Machine *machine, const Variable *variable, Variable *owner) {
    Variable copy = *variable;
    copy.last_write = NULL;
    copy.cells = arena_table(machine->arena, NULL, NULL);
    GHashTableIter cells;
    void *index = NULL;
    void *cell = NULL;
    g_hash_table_iter_init(&cells, variable->cells ? variable->cells : copy.cells);
    while (g_hash_table_iter_next(&cells, &index, &cell)) {
        Cell own = {.variable = owner, .value = ((const Cell *)cell)->value};
        g_hash_table_insert(copy.cells, index, ARENA_COPY(machine->arena, own));
    }
    return copy;
}

// As at time 0, or else full of garbage.
static void reset(const Machine *machine, const Stored *stored, bool is_known) {
    Variable *variable = stored->variable;
    *variable = stored->start;
    if (is_known || variable->data) {
        *variable = copy_of(machine, &stored->start, variable);
    } else {
        variable->cells = NULL;
        variable->generator = NO_NODE;
        variable->is_spent = true;
    }
}

static bool is_same_value(const Machine *machine, NodeId a, NodeId b) {
    return a != NO_NODE && b != NO_NODE && (a == b || same_expression(machine->graph, a, b));
}

// Whether the cells that `a` has are the same in `b`, and those that it has not are 0.
static bool agrees_with(Machine *machine, const Variable *a, Variable *b) {
    if (!a->cells) {
        return !a->is_spent;
    }
    GHashTableIter cells;
    void *index = NULL;
    void *cell = NULL;
    bool agrees = !a->is_spent || g_hash_table_size(a->cells) == MAX(a->length, 1);
    for (g_hash_table_iter_init(&cells, a->cells);
         agrees && g_hash_table_iter_next(&cells, &index, &cell);) {
        agrees = is_same_value(machine, ((const Cell *)cell)->value,
                               cell_of(machine, b, (int64_t)GPOINTER_TO_SIZE(index))->value);
    }
    return agrees;
}

static bool is_as_at_start(Machine *machine, Stored *stored) {
    Variable *now = stored->variable;
    return now->generator != NO_NODE || stored->start.generator != NO_NODE
               ? is_same_value(machine, now->generator, stored->start.generator)
               : agrees_with(machine, now, &stored->start) &&
                     agrees_with(machine, &stored->start, now);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Stored *)a)->start.name, ((const Stored *)b)->start.name);
}

static void store_all(Machine *machine, GHashTable *variables, bool are_static) {
    GHashTableIter all;
    void *variable = NULL;
    for (g_hash_table_iter_init(&all, variables); g_hash_table_iter_next(&all, NULL, &variable);) {
        Stored stored = {variable, copy_of(machine, variable, variable), are_static,
                         .is_set = is_written(variable)};
        stored.variable->last_write = NULL;
        g_array_append_val(machine->host.stored, stored);
    }
}

void remember_start(Machine *machine) {
    Host *host = &machine->host;
    host->stored = arena_array(machine->arena, sizeof(Stored));
    store_all(machine, machine->globals.variables, true);
    if (host->object.fields) {
        store_all(machine, host->object.fields, false);
    }
    g_array_sort(host->stored, compare_names);
    host->first_guards = arena_array(machine->arena, sizeof(NodeId));
    g_array_append_vals(host->first_guards, machine->guards->data, machine->guards->len);
}

// ---- Calls

static CFunction *method_named(const Machine *machine, const char *method) {
    g_autofree char *name = g_strconcat(method, machine->host.class_name, NULL);
    return g_hash_table_lookup(machine->unit.functions, name);
}

static const Syntax *place_of(const Machine *machine, const char *method, const Stored *stored) {
    const CFunction *function = method_named(machine, method);
    return stored && stored->variable->last_write ? stored->variable->last_write
           : function                             ? function->head
                                                  : NULL;
}

// What may fail is shown safe only where the graph has it.
static void drop_guards(Machine *machine, const char *method) {
    const GArray *known = machine->host.first_guards;
    for (guint i = 0; i < machine->guards->len; i++) {
        NodeId id = g_array_index(machine->guards, NodeId, i);
        guint j = 0;
        while (j < known->len && !is_same_value(machine, id, g_array_index(known, NodeId, j))) {
            j++;
        }
        machine->steps += j;
        if (j == known->len) {
            breach(machine, &(Syntax){.span = node_at(machine, id)->origin->span},
                   "this operation of `%s` is not shown to be safe", method);
        }
    }
    g_array_set_size(machine->guards, 0);
}

typedef enum { MAY_WRITE_NOTHING = 0, MAY_WRITE_FIELDS = 1, MAY_WRITE_STATICS = 2 } Licence;

static void check_writes(Machine *machine, const char *method, unsigned licence) {
    FOR_EACH_STORED(machine) {
        if (is_written(stored->variable) &&
            !(licence & (stored->is_static ? MAY_WRITE_STATICS : MAY_WRITE_FIELDS))) {
            breach(machine, place_of(machine, method, stored), "`%s` writes `%s`%s", method,
                   stored->start.name, stored->is_static ? ", which all instances share" : "");
        }
    }
}

static Value perform(Machine *machine, const char *method, unsigned licence, const Value *arguments,
                     size_t count) {
    if (!method_named(machine, method)) {
        breach(machine, NULL, "the code has no `%s%s`", method, machine->host.class_name);
        return (Value){0};
    }
    FOR_EACH_STORED(machine) {
        stored->variable->last_write = NULL;
    }
    guint fields = g_hash_table_size(machine->host.object.fields);
    Value result = call_method(machine, method, arguments, count);
    if (g_hash_table_size(machine->host.object.fields) != fields &&
        !g_str_equal(method, "delete")) {
        breach(machine, place_of(machine, method, NULL), "`%s` frees the instance", method);
    }
    drop_guards(machine, method);
    check_writes(machine, method, licence);
    return result;
}

// ---- compute

// All the names in a function, and in those that it calls. It may be NULL.
static void collect_names(Machine *machine, CFunction *function, GHashTable *names) {
    GPtrArray *pending = arena_pointers(machine->arena);
    for (g_ptr_array_add(pending, function); function && pending->len;) {
        CFunction *next = g_ptr_array_steal_index(pending, pending->len - 1);
        const GPtrArray *trees = syntax_trees(machine->arena, next->body);
        for (guint i = 0; i < trees->len; i++) {
            const Syntax *tree = trees->pdata[i];
            if (tree->form == FORM_NAME && g_hash_table_add(names, (char *)tree->text) &&
                g_hash_table_contains(machine->unit.functions, tree->text)) {
                g_ptr_array_add(pending, g_hash_table_lookup(machine->unit.functions, tree->text));
            }
        }
    }
}

static void survey_compute(Machine *machine) {
    GHashTable *names = arena_table(machine->arena, g_str_hash, g_str_equal);
    collect_names(machine, method_named(machine, "compute"), names);
    collect_names(machine, method_named(machine, "getSampleRate"), names);
    check_writes(machine, "compute", MAY_WRITE_FIELDS);
    FOR_EACH_STORED(machine) {
        const Variable *variable = stored->variable;
        stored->is_changed = is_written(variable);
        stored->is_control = variable->role == ROLE_FIXED;
        bool is_scratch =
            stored->is_changed && !variable->length && !variable->step && !variable->is_carried;
        stored->is_needed = stored->is_static || stored->is_control ||
                            (g_hash_table_contains(names, variable->name) && !is_scratch);
        if (stored->is_static && stored->is_control) {
            breach(machine, place_of(machine, "buildUserInterface", NULL),
                   "all instances share the control `%s`", variable->name);
        }
    }
}

// ---- The other methods

static void except(Machine *machine, const char *text) {
    g_ptr_array_add(machine->graph->host->exceptions,
                    (char *)arena_strdup(machine->graph->context->arena, text));
}

static void append_name(GString *names, const Stored *stored) {
    g_string_append_printf(names, "%s`%s`", names->len ? ", " : "", stored->start.name);
}

static gboolean reads_the_rate(void *index G_GNUC_UNUSED, void *cell, void *data) {
    const Machine *machine = data;
    g_autoptr(Arena) scratch = arena_new();
    const NodeId *id = &((const Cell *)cell)->value;
    return *id != NO_NODE && node_at(machine, *id)->op != OP_LITERAL &&
           graph_cone(scratch, machine->graph, id, 1, NULL, NULL)[machine->host.rate.node];
}

static void check_statics(Machine *machine) {
    g_autoptr(GString) tables = g_string_new(NULL);
    FOR_EACH_STORED(machine) {
        if (stored->is_static &&
            reads_the_rate(NULL, &(Cell){.value = stored->start.generator}, machine)) {
            append_name(tables, stored);
        }
        if (stored->is_static && g_hash_table_find(stored->start.cells, reads_the_rate, machine)) {
            breach(machine, place_of(machine, "classInit", NULL),
                   "`%s` depends on the sample rate, but all instances share it",
                   stored->start.name);
        }
    }
    if (tables->len) {
        except(machine, arena_printf(machine->arena,
                                     "all instances must have one sample rate, from which "
                                     "`classInit` fills %s",
                                     tables->str));
    }
}

// Any instance may have been anything; a static that `init` does not set is never written.
static void reset_to_garbage(const Machine *machine) {
    FOR_EACH_STORED(machine) {
        reset(machine, stored, stored->is_static && !stored->is_set);
    }
}

static void reset_to_used(const Machine *machine) {
    FOR_EACH_STORED(machine) {
        reset(machine, stored, stored->is_needed && !stored->is_changed && !stored->is_control);
    }
}

static void require_start(Machine *machine, const char *method, const char *calls) {
    FOR_EACH_STORED(machine) {
        if (stored->is_needed && !is_as_at_start(machine, stored)) {
            breach(machine, place_of(machine, method, stored),
                   "after %s, `%s` may not be as in a new instance", calls, stored->start.name);
        }
    }
}

static void check_init(Machine *machine) {
    const Value both[] = {machine->host.object, machine->host.rate};
    reset_to_garbage(machine);
    perform(machine, "init", MAY_WRITE_FIELDS | MAY_WRITE_STATICS, both, 2);
    require_start(machine, "init", "`init` on used memory");
}

static void check_parts_of_init(Machine *machine) {
    const Value both[] = {machine->host.object, machine->host.rate};
    reset_to_garbage(machine);
    perform(machine, "classInit", MAY_WRITE_STATICS, both + 1, 1);
    perform(machine, "instanceInit", MAY_WRITE_FIELDS, both, 2);
    require_start(machine, "instanceInit", "`classInit` and `instanceInit`");

    reset_to_garbage(machine);
    perform(machine, "classInit", MAY_WRITE_STATICS, both + 1, 1);
    perform(machine, "instanceConstants", MAY_WRITE_FIELDS, both, 2);
    perform(machine, "instanceResetUserInterface", MAY_WRITE_FIELDS, both, 1);
    perform(machine, "instanceClear", MAY_WRITE_FIELDS, both, 1);
    require_start(machine, "instanceConstants",
                  "`instanceConstants`, `instanceResetUserInterface` and `instanceClear`");
}

// Faust sets these in `instanceConstants`: an rwtable, a prefix's state, and the position in a
// waveform or in a delay line of -dlt.
static bool is_never_cleared(const Stored *stored) {
    return stored->start.generator != NO_NODE ||
           g_regex_match_simple("^pfPerm[0-9]+$|Wave[0-9]+_idx$|_widx$", stored->start.name, 0, 0);
}

static void check_clear(Machine *machine) {
    g_autoptr(GString) left = g_string_new(NULL);
    reset_to_used(machine);
    perform(machine, "instanceClear", MAY_WRITE_FIELDS, &machine->host.object, 1);
    FOR_EACH_STORED(machine) {
        const Syntax *place = place_of(machine, "instanceClear", stored);
        bool is_touched = is_written(stored->variable);
        if (stored->is_control && is_touched) {
            breach(machine, place, "`instanceClear` moves the control `%s`", stored->start.name);
        } else if (stored->is_control || !stored->is_needed || is_as_at_start(machine, stored)) {
            continue;
        } else if (!is_touched && is_never_cleared(stored)) {
            append_name(left, stored);
        } else {
            breach(machine, place, "after `instanceClear`, `%s` may not be as in a new instance",
                   stored->start.name);
        }
    }
    if (left->len) {
        except(machine, arena_printf(machine->arena,
                                     "only `init` resets %s; `instanceClear` does not", left->str));
    }
}

static void check_reset(Machine *machine) {
    const char *method = "instanceResetUserInterface";
    reset_to_used(machine);
    perform(machine, method, MAY_WRITE_FIELDS, &machine->host.object, 1);
    FOR_EACH_STORED(machine) {
        if (stored->is_control ? !is_as_at_start(machine, stored) : is_written(stored->variable)) {
            breach(machine, place_of(machine, method, stored),
                   stored->is_control ? "`%s` does not give `%s` its default"
                                      : "`%s` writes `%s`, which is no control",
                   method, stored->start.name);
        }
    }
}

static void check_answer(Machine *machine, const char *method, NodeId wanted, const char *what) {
    Value answer = perform(machine, method, MAY_WRITE_NOTHING, &machine->host.object, 1);
    if (answer.type != TYPE_INT || answer.node != wanted) {
        breach(machine, place_of(machine, method, NULL), "`%s` does not always give %s", method,
               what);
    }
}

// Code that was not written by Faust may offer a host no other way to start.
static bool has_only_init(Machine *machine) {
    static const char *const PARTS[] = {"classInit", "instanceInit", "instanceConstants",
                                        "instanceResetUserInterface", "instanceClear"};
    bool has_part = false;
    for (size_t i = 0; i < G_N_ELEMENTS(PARTS); i++) {
        has_part |= method_named(machine, PARTS[i]) != NULL;
    }
    return !has_part;
}

// All but `getSampleRate` may be called before `init`.
static void check_queries(Machine *machine, size_t outputs) {
    const Value both[] = {machine->host.object, {.type = TYPE_OBJECT, .text = "UIGlue"}};
    if (method_named(machine, "getSampleRate") || !has_only_init(machine)) {
        reset_to_used(machine);
        check_answer(machine, "getSampleRate", machine->host.rate.node, "the sample rate");
    }
    reset_to_garbage(machine);
    check_answer(machine, "getNumInputs", constant(machine, KIND_INT, machine->graph->inputs->len),
                 "the number of inputs");
    check_answer(machine, "getNumOutputs", constant(machine, KIND_INT, (double)outputs),
                 "the number of outputs");
    machine->boxes = arena_pointers(machine->arena);
    perform(machine, "buildUserInterface", MAY_WRITE_NOTHING, both, 2);
    if (method_named(machine, "metadata") || !has_only_init(machine)) {
        perform(machine, "metadata", MAY_WRITE_NOTHING,
                &(Value){.type = TYPE_OBJECT, .text = "MetaGlue"}, 1);
    }
    machine->boxes = NULL;
    perform(machine, "new", MAY_WRITE_NOTHING, NULL, 0);
    perform(machine, "delete", MAY_WRITE_FIELDS, both, 1);
}

static int64_t array_bytes(CType type) {
    Type element = type.length ? type_of(type) : TYPE_NONE;
    return type.length * (element == TYPE_INT || element == TYPE_FLOAT ? 4 : 8);
}

// The code never asks whether `calloc` has failed.
static void check_heap(Machine *machine) {
    int64_t bytes = 0;
    GHashTableIter all;
    void *value = NULL;
    for (g_hash_table_iter_init(&all, machine->unit.structs);
         g_hash_table_iter_next(&all, NULL, &value);) {
        const Syntax *fields = value;
        for (size_t i = 0; i < fields->count; i++) {
            bytes += array_bytes(fields->parts[i]->type);
        }
    }
    if (bytes > (int64_t)MOST_HEAP_GIB << 30) {
        except(machine,
               arena_printf(machine->arena,
                            "the code crashes if `calloc` fails, and its structs take %.1f GiB",
                            ldexp((double)bytes, -30)));
    }
}

// No function can call itself, so the sum over all of them bounds the stack that their arrays take.
static void check_stack(Machine *machine) {
    int64_t bytes = 0;
    const Syntax *longest = NULL;
    GHashTableIter all;
    void *function = NULL;
    for (g_hash_table_iter_init(&all, machine->unit.functions);
         g_hash_table_iter_next(&all, NULL, &function);) {
        const GPtrArray *trees = syntax_trees(machine->arena, ((const CFunction *)function)->body);
        for (guint i = 0; i < trees->len; i++) {
            const Syntax *tree = trees->pdata[i];
            bytes += array_bytes(tree->type);
            longest = !longest || tree->type.length > longest->type.length ? tree : longest;
        }
    }
    if (bytes > (int64_t)MOST_STACK_MIB << 20) {
        breach(machine, longest, "the local arrays take more than %d MiB of stack", MOST_STACK_MIB);
    }
}

void check_contract(Machine *machine, size_t outputs) {
    if (!machine->host.object.fields) {
        breach(machine, place_of(machine, "new", NULL), "`new` makes no instance");
        return;
    }
    drop_guards(machine, "compute");
    survey_compute(machine);
    check_statics(machine);
    check_stack(machine);
    check_heap(machine);
    machine->host.garbage = new_obstacle(machine, "garbage");
    bool has_parts = !has_only_init(machine);
    if (has_parts) {
        check_clear(machine);
        check_reset(machine);
    }
    check_init(machine);
    if (has_parts) {
        check_parts_of_init(machine);
    } else {
        except(machine, "the code can be started only by `init`");
    }
    check_queries(machine, outputs);
}
