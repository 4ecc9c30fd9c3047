#include "semantics/faust/expand/expander.h"

#include "semantics/base/number_text.h"
#include "semantics/faust/faust.h"
#include "semantics/faust/parse/parser.h"
#include "semantics/faust/wires.h"

#include <string.h>

typedef struct {
    Expander *expander;
    const Expr *expr;
    Environment *environment;
} Evaluation;

Box *expander_fail(Expander *expander, ErrorCode code, const Place *place, const char *format,
                   ...) {
    Budget *budget = &expander->budget;
    if (!context_failed(budget->context)) {
        va_list arguments;
        va_start(arguments, format);
        g_autofree char *message = g_strdup_vprintf(format, arguments);
        va_end(arguments);
        Origin origin = {place->span, place->definition, budget->caller};
        report_error_at(budget->context, code, &origin, "%s", message);
    }
    return NULL;
}

Box *fail_as_endless(Expander *expander, const Place *use) {
    Budget *budget = &expander->budget;
    budget_note_callers(budget, report_error(budget->context, ERROR_LIMIT, use->span,
                                             "this needs its own value, so its expansion never "
                                             "ends; feedback is written with `~` or `letrec`"));
    return NULL;
}

bool expander_enter(Expander *expander, const Place *use, bool *busy) {
    Budget *budget = &expander->budget;
    if (*busy) {
        return fail_as_endless(expander, use);
    }
    if (expander->depth >= context_limit(budget->context, LIMIT_DEPTH)) {
        budget_note_callers(budget, report_limit(budget->context, LIMIT_DEPTH, use->span,
                                                 "this recursion, which may never end,"));
        return false;
    }
    expander->depth++;
    *busy = true;
    return true;
}

void expander_leave(Expander *expander, bool *busy) {
    expander->depth--;
    *busy = false;
}

Box *evaluate_body(Expander *expander, const Expr *body, Environment *environment, const Place *use,
                   bool *busy) {
    Budget *budget = &expander->budget;
    if (!expander_enter(expander, use, busy)) {
        return NULL;
    }
    Origin frame = {use->span, use->definition, budget->caller};
    budget->caller = &frame;
    Box *value = evaluate(expander, body, environment);
    budget->caller = frame.caller;
    expander_leave(expander, busy);
    return value;
}

bool evaluate_number(Expander *expander, const Expr *expr, Environment *environment,
                     const char *what, double *number) {
    const Box *box = as_diagram(expander, evaluate(expander, expr, environment));
    Constant constant = box ? fold_value(&expander->folder, box) : (Constant){0};
    if (!constant.known) {
        expander_fail(expander, ERROR_TYPE, &expr->place, "%s must be a constant number", what);
    }
    *number = constant.value;
    return constant.known;
}

bool evaluate_count(Expander *expander, const Expr *expr, Environment *environment,
                    const char *what, uint32_t *count) {
    Budget *budget = &expander->budget;
    double number = 0;
    if (!evaluate_number(expander, expr, environment, what, &number)) {
        return false;
    }
    if (!(number > -1)) {
        expander_fail(expander, ERROR_TYPE, &expr->place, "%s must be at least 0, but is %s", what,
                      number_text(number).text);
    } else if (number > (double)context_limit(budget->context, LIMIT_NODES)) {
        budget_note_callers(budget,
                            report_limit(budget->context, LIMIT_NODES, expr->place.span, what));
    } else {
        *count = (uint32_t)number;
    }
    return !context_failed(budget->context);
}

static Box *evaluate_composition(Expander *expander, const Expr *expr, Environment *environment) {
    Box *left = evaluate(expander, expr->parts[0], environment);
    Box *right = evaluate(expander, expr->parts[1], environment);
    return box_compose(&expander->store, expr->detail, left, right, &expr->place);
}

static Box *evaluate_application(Expander *expander, const Expr *expr, Environment *environment) {
    g_auto(Wires) room = {0};
    Box **values = WIRES(&room, Box *, expr->part_count);
    for (uint32_t i = 0; i < expr->part_count; i++) {
        if (!(values[i] = evaluate(expander, expr->parts[i], environment))) {
            return NULL;
        }
    }
    return apply(expander, values[0], values + 1, expr->part_count - 1, &expr->place);
}

static Box *evaluate_clock_call(Expander *expander, const Expr *call, Environment *environment) {
    const Box *function = evaluate(expander, call->parts[0], environment);
    if (!function || box_bare(function)->kind == BOX_CLOCK_MAKER) {
        return evaluate_application(expander, call, environment);
    }
    const Expr *application = g_hash_table_lookup(expander->applications, call);
    if (!application) {
        application = parse_as_application(&expander->budget, &expander->lexicon, call);
        g_hash_table_insert(expander->applications, (Expr *)call, (Expr *)application);
    }
    return evaluate(expander, application, environment);
}

static Box *evaluate_round(Expander *expander, const Expr *iteration, Environment *environment,
                           uint32_t round) {
    Environment *scope = environment_of_parameters(expander, &iteration->text, 1, environment);
    scope->bindings[0].value = box_number(&expander->store, constant_int(round), &iteration->place);
    return evaluate(expander, iteration->parts[1], scope);
}

// No rounds of `seq` are the wires that its body would take; of the others, nothing at all.
static Box *evaluate_no_rounds(Expander *expander, const Expr *expr, Environment *environment) {
    if (expr->detail != ITERATE_SEQ) {
        return box_bus(&expander->store, 0, &expr->place);
    }
    const Box *body = as_diagram(expander, evaluate_round(expander, expr, environment, 0));
    if (body && body->inputs != body->outputs) {
        return expander_fail(expander, ERROR_ARITY, &expr->place,
                             "a `seq` of no iterations needs a body that it could repeat, but this "
                             "one has %s and %s",
                             counted(expander, body->inputs, "input"),
                             counted(expander, body->outputs, "output"));
    }
    return body ? box_bus(&expander->store, body->inputs, &expr->place) : NULL;
}

// `par` and `seq` group to the right, `sum` and `prod` to the left.
static Box *combine_rounds(BoxStore *store, const Expr *expr, Box *const *rounds, uint32_t count) {
    const Place *place = &expr->place;
    if (expr->detail == ITERATE_PAR || expr->detail == ITERATE_SEQ) {
        BoxKind kind = expr->detail == ITERATE_PAR ? BOX_PARALLEL : BOX_SEQUENCE;
        return box_chain(store, kind, rounds, count, place);
    }
    Box *primitive = box_primitive(store, expr->detail == ITERATE_SUM ? OP_ADD : OP_MUL, place);
    Box *total = rounds[0];
    for (uint32_t i = 1; i < count; i++) {
        Box *operands = box_compose(store, BOX_PARALLEL, total, rounds[i], place);
        total = box_compose(store, BOX_SEQUENCE, operands, primitive, place);
    }
    return total;
}

static Box *evaluate_iteration(Expander *expander, const Expr *expr, Environment *environment) {
    uint32_t count = 0;
    if (!evaluate_count(expander, expr->parts[0], environment, "the number of iterations",
                        &count)) {
        return NULL;
    }
    if (count == 0) {
        return evaluate_no_rounds(expander, expr, environment);
    }
    g_autoptr(GPtrArray) rounds = g_ptr_array_new();
    for (uint32_t i = 0; i < count; i++) {
        Box *round = evaluate_round(expander, expr, environment, i);
        if (!round) {
            return NULL;
        }
        g_ptr_array_add(rounds, round);
    }
    return combine_rounds(&expander->store, expr, (Box *const *)rounds->pdata, count);
}

static Box *evaluate_arity(Expander *expander, const Expr *expr, Environment *environment) {
    const Box *box = as_diagram(expander, evaluate(expander, expr->parts[0], environment));
    if (!box) {
        return NULL;
    }
    Constant count = constant_int(expr->kind == EXPR_INPUTS ? box->inputs : box->outputs);
    return box_number(&expander->store, count, &expr->place);
}

// Pairs out of range are left out.
static bool evaluate_connections(Expander *expander, const Expr *list, Environment *environment,
                                 const Route *size, GArray *connections) {
    const Box *box = as_diagram(expander, evaluate(expander, list, environment));
    if (!box) {
        return false;
    }
    if (box->inputs || box->outputs % 2) {
        return expander_fail(expander, ERROR_ARITY, &list->place,
                             "`route` takes pairs of numbers, but this has %s and %s",
                             counted(expander, box->inputs, "input"),
                             counted(expander, box->outputs, "output"));
    }
    g_auto(Wires) room = {0};
    Constant *ends = WIRES(&room, Constant, box->outputs);
    fold_outputs(&expander->folder, box, ends);
    for (uint32_t i = 0; i < box->outputs; i += 2) {
        if (!ends[i].known || !ends[i + 1].known) {
            return expander_fail(expander, ERROR_TYPE, &list->place,
                                 "the connections of `route` must be constant numbers");
        }
        struct Connection connection = {(uint32_t)saturate(ends[i].value) - 1,
                                        (uint32_t)saturate(ends[i + 1].value) - 1};
        if (connection.from < size->inputs && connection.to < size->outputs) {
            g_array_append_val(connections, connection);
        }
    }
    return true;
}

static Box *evaluate_route(Expander *expander, const Expr *expr, Environment *environment) {
    Route size = {0};
    g_autoptr(GArray) connections = g_array_new(FALSE, FALSE, sizeof(struct Connection));
    bool valid = evaluate_count(expander, expr->parts[0], environment,
                                "the number of inputs of `route`", &size.inputs) &&
                 evaluate_count(expander, expr->parts[1], environment,
                                "the number of outputs of `route`", &size.outputs) &&
                 (expr->part_count < 3 ||
                  evaluate_connections(expander, expr->parts[2], environment, &size, connections));
    return valid ? box_route(&expander->store, size.inputs, size.outputs, connections, &expr->place)
                 : NULL;
}

static Box *evaluate_environment(Expander *expander, const Expr *expr, Environment *environment) {
    const Block *block = libraries_resolve(&expander->libraries, expr->block);
    return block ? closure_new(expander, BOX_ENVIRONMENT, expr,
                               environment_of_block(expander, block, environment))
                 : NULL;
}

static Box *evaluate_file(Expander *expander, const Expr *expr) {
    Environment *file = environment_of_file(expander, libraries_load(&expander->libraries, expr));
    BoxKind kind = expr->kind == EXPR_LIBRARY ? BOX_ENVIRONMENT : BOX_COMPONENT;
    return file ? closure_new(expander, kind, expr, file) : NULL;
}

static Box *evaluate_waveform(BoxStore *store, const Expr *expr) {
    return box_make(
        store, &(Box){.kind = BOX_WAVEFORM, .waveform = expr->waveform, .place = &expr->place});
}

static void *evaluate_again(void *data) {
    Evaluation *call = data;
    return evaluate(call->expander, call->expr, call->environment);
}

Box *evaluate(Expander *expander, const Expr *expr, Environment *environment) {
    Budget *budget = &expander->budget;
    BoxStore *store = &expander->store;
    const Place *place = &expr->place;
    if (!budget_spend(budget, 1, place->span)) {
        return NULL;
    }
    if (deep_stack_is_low(&budget->stack)) {
        return deep_stack_extend(&budget->stack, place->span, evaluate_again,
                                 &(Evaluation){expander, expr, environment});
    }
    switch (expr->kind) {
    case EXPR_NAME: return look_up(expander, expr->text, environment, place);
    case EXPR_NUMBER: return box_number(store, constant_of(expr->number), place);
    case EXPR_LEAF: return box_leaf(store, expr->detail, place);
    case EXPR_PRIMITIVE: return box_primitive(store, expr->detail, place);
    case EXPR_COMPOSITION: return evaluate_composition(expander, expr, environment);
    case EXPR_APPLICATION: return evaluate_application(expander, expr, environment);
    case EXPR_CLOCK_CALL: return evaluate_clock_call(expander, expr, environment);
    case EXPR_FUNCTION: return closure_new(expander, BOX_FUNCTION, expr, environment);
    case EXPR_WITH:
        return evaluate(expander, expr->parts[0],
                        environment_of_block(expander, expr->block, environment));
    case EXPR_ENVIRONMENT: return evaluate_environment(expander, expr, environment);
    case EXPR_ACCESS: return evaluate_access(expander, expr, environment);
    case EXPR_SUBSTITUTION: return evaluate_substitution(expander, expr, environment);
    case EXPR_LIBRARY:
    case EXPR_COMPONENT: return evaluate_file(expander, expr);
    case EXPR_ITERATION: return evaluate_iteration(expander, expr, environment);
    case EXPR_INPUTS:
    case EXPR_OUTPUTS: return evaluate_arity(expander, expr, environment);
    case EXPR_ROUTE: return evaluate_route(expander, expr, environment);
    case EXPR_WAVEFORM: return evaluate_waveform(store, expr);
    case EXPR_ELEMENT: return evaluate_element(expander, expr, environment);
    case EXPR_GROUP: return evaluate_group(expander, expr, environment);
    case EXPR_SOUNDFILE: return evaluate_soundfile(expander, expr, environment);
    case EXPR_MODULATION: return evaluate_modulation(expander, expr, environment);
    case EXPR_FOREIGN: return evaluate_foreign(expander, expr);
    }
    return NULL;
}

static Box *expand_program(Expander *expander, const Source *source) {
    const char *entry = expander->budget.context->settings.process;
    const char *name = lexicon_name(&expander->lexicon, entry, strlen(entry));
    const Block *block = libraries_add_program(&expander->libraries, source);
    Environment *program = environment_of_file(expander, block);
    if (!program) {
        return NULL;
    }
    int64_t position = block_find(program->block, name);
    Place *place = ARENA_NEW(expander->budget.arena, Place, 1);
    place->span = position < 0 ? (Span){source, 0, 0} : program->block->definitions[position].span;
    Box *diagram = as_diagram(expander, look_up(expander, name, program, place));
    if (diagram && diagram->outputs == 0) {
        return expander_fail(expander, ERROR_ARITY, place, "`%s` has %s and no output", name,
                             counted(expander, diagram->inputs, "input"));
    }
    return diagram;
}

const Box *faust_diagram(Context *context, Arena *arena, const Source *source) {
    Expander expander = {.budget = budget_new(context, arena),
                         .lexicon = lexicon_new(context, arena),
                         .files = arena_table(arena, NULL, NULL),
                         .applications = arena_table(arena, NULL, NULL),
                         .patterns = arena_table(arena, NULL, NULL)};
    expander.libraries = libraries_new(&expander.budget, &expander.lexicon);
    expander.store = box_store_new(&expander.budget);
    expander.folder = folder_new(&expander.budget);
    return expand_program(&expander, source);
}
