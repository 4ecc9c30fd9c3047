#include "typing/mmm/infer.h"

#include "semantics/mmm/spread.h"

#include <string.h>

enum { LETTERS = 26 };

typedef struct {
    Context *context;
    Module *module;
    Solver solver;
    DeepStack stack;
    int stage;
    Type *number, *unit;
    Type *letters[LETTERS]; // the type variables written in this top-level statement
} Checker;

static const char *const STAGE_NAMES[] = {[STAGE_MACRO] = "macro", [STAGE_MAIN] = "main"};

static Type *infer(Checker *checker, Term *term);

static bool stopped(const Checker *checker) {
    return checker->solver.exhausted || checker->context->error_count >= MMM_MOST_ERRORS;
}

// Also the type of a term in error, so that one fault makes one report.
static Type *unknown(Checker *checker) {
    return mmm_type_variable(&checker->solver);
}

static Type *code_of(Checker *checker, Type *type) {
    return mmm_type(&checker->solver, TYPE_CODE, 1, &type);
}

static const char *text_of(const Checker *checker, Type *type) {
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    return mmm_type_text(checker->context->arena, type, variables);
}

// Where the value of a term is written.
static Span value_span(const Term *term) {
    while ((term->kind == TERM_BLOCK || term->kind == TERM_FEED) && term->count > 0) {
        term = term_last(term);
    }
    return term->span;
}

// `what` names `term`, as in "the condition".
static void require(Checker *checker, const Term *term, const char *what, Type *found,
                    Type *wanted) {
    static const char *const REASONS[] = {
        [MISMATCH] = "",
        [CIRCULAR] = ": a type cannot contain itself",
        [NOT_STORABLE] = ": `self`, `mem` and `delay` hold only numbers and tuples of them"};
    checker->solver.span = term->span;
    Unification result = mmm_unify(&checker->solver, found, wanted);
    if (result == UNIFIED || stopped(checker)) {
        return;
    }
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    const char *found_text = mmm_type_text(checker->context->arena, found, variables);
    const char *wanted_text = mmm_type_text(checker->context->arena, wanted, variables);
    report_error(checker->context, ERROR_TYPE, value_span(term),
                 "%s has type %s, where %s is needed%s", what, found_text, wanted_text,
                 REASONS[result]);
}

static void check(Checker *checker, Term *term, const char *what, Type *wanted) {
    require(checker, term, what, infer(checker, term), wanted);
}

static void require_stored(Checker *checker, const Term *term, const char *what, Type *type) {
    checker->solver.span = term->span;
    if (mmm_make_stored(&checker->solver, type) != UNIFIED && !stopped(checker)) {
        report_error(checker->context, ERROR_TYPE, term->span,
                     "%s must be a number or a tuple of numbers, and has type %s", what,
                     text_of(checker, type));
    }
}

// Expansion mixes the letters of several statements, and they have been checked by then.
static Type *lettered(Checker *checker, char letter) {
    Type **variable = &checker->letters[letter - 'a'];
    if (checker->module->stage == STAGE_MAIN) {
        return unknown(checker);
    }
    if (!*variable) {
        *variable = unknown(checker);
        (*variable)->level = MIN(checker->solver.level, 1);
    }
    return *variable;
}

static Type *annotated(Checker *checker, const Annotation *annotation) {
    if (!annotation || annotation->kind == TYPE_VARIABLE) {
        return annotation ? lettered(checker, annotation->letter) : unknown(checker);
    }
    Type *type = mmm_type(&checker->solver, annotation->kind, annotation->count, NULL);
    for (uint32_t i = 0; i < annotation->count; i++) {
        type->parts[i] = annotated(checker, annotation->parts[i]);
    }
    return type;
}

static Type *pattern_type(Checker *checker, const Term *pattern) {
    Type *type = annotated(checker, pattern->annotation);
    if (pattern->kind == TERM_BINDER) {
        pattern->variable->type = type;
    } else if (pattern->kind == TERM_TUPLE) {
        Type *tuple = mmm_type(&checker->solver, TYPE_TUPLE, pattern->count, NULL);
        for (uint32_t i = 0; i < pattern->count; i++) {
            tuple->parts[i] = pattern_type(checker, pattern->parts[i]);
        }
        require(checker, pattern, "this pattern", tuple, type);
    }
    return type;
}

static void report_stage(const Checker *checker, const Term *name) {
    const Variable *variable = name->variable;
    Diagnostic *error =
        report_error(checker->context, ERROR_TYPE, name->span,
                     "`%s` belongs to the %s stage, and is used at the %s stage", variable->name,
                     STAGE_NAMES[variable->stage], STAGE_NAMES[checker->stage]);
    add_note(checker->context, error, (Span){0}, "%s",
             variable->stage == STAGE_MACRO
                 ? "`$x` splices code, `$lift_f(x)` a number, and `f!(x)` the result of a macro"
                 : "quote it with a backquote; to call spliced code, write `($f)(x)`");
}

// x : σ is in Γ at this stage, and τ is an instance of σ.
static Type *infer_name(Checker *checker, Term *name) {
    if (!name->variable) {
        return unknown(checker);
    }
    if ((int)name->variable->stage != checker->stage) {
        report_stage(checker, name);
        return unknown(checker);
    }
    checker->solver.span = name->span;
    return mmm_instantiate(&checker->solver, name->variable, &name->type);
}

static Type *infer_tuple(Checker *checker, const Term *tuple) {
    Type *type = mmm_type(&checker->solver, TYPE_TUPLE, tuple->count, NULL);
    for (uint32_t i = 0; i < tuple->count; i++) {
        type->parts[i] = infer(checker, tuple->parts[i]);
    }
    return type;
}

// The size of the tuple must be known by now.
static Type *infer_projection(Checker *checker, const Term *projection) {
    Type *tuple = mmm_type_head(infer(checker, projection->parts[0]));
    if (tuple->kind == TYPE_TUPLE && projection->element < tuple->count) {
        return tuple->parts[projection->element];
    }
    if (tuple->kind != TYPE_VARIABLE) {
        report_error(checker->context, ERROR_TYPE, projection->span, "%s has no element %u",
                     text_of(checker, tuple), projection->element);
    } else if (!context_failed(checker->context)) {
        report_error(checker->context, ERROR_TYPE, projection->span,
                     "the size of this tuple is not known here: annotate its type");
    }
    return unknown(checker);
}

static uint32_t tuple_size(Type *type) {
    return mmm_type_head(type)->kind == TYPE_TUPLE ? mmm_type_head(type)->count : 0;
}

// Only the expanded program is rewritten, so code that runs at the macro stage has no such sugar.
static bool may_spread(const Checker *checker, const Term *term) {
    return term->written && checker->stage == STAGE_MAIN;
}

static void spread(Checker *checker, const Term *term, const uint32_t sizes[2]) {
    if (checker->module->stage == STAGE_MAIN && term->written->kind == term->kind) {
        mmm_spread(checker->context, term->written, sizes);
        checker->module->is_rewritten = true;
    }
}

// The type of arithmetic on these two: a tuple if either is one, and they fit.
static Type *elementwise(Checker *checker, const Term *primitive, Type *const types[2], int depth) {
    uint32_t sizes[] = {tuple_size(types[0]), tuple_size(types[1])};
    uint32_t size = MAX(sizes[0], sizes[1]);
    Op op = primitive->op;
    bool is_arithmetic = (op_is_arithmetic(op) || op == OP_MOD || op == OP_POW || op == OP_NEG) &&
                         may_spread(checker, primitive);
    if (!size || !is_arithmetic || (sizes[0] && sizes[1] && sizes[0] != sizes[1]) ||
        !mmm_type_step(&checker->solver, depth)) {
        for (uint32_t i = 0; i < MIN(primitive->count, 2); i++) {
            require(checker, primitive->parts[i], "this operand", types[i], checker->number);
        }
        return checker->number;
    }
    Type *tuple = mmm_type(&checker->solver, TYPE_TUPLE, size, NULL);
    for (uint32_t i = 0; i < size; i++) {
        Type *elements[] = {sizes[0] ? mmm_type_head(types[0])->parts[i] : types[0],
                            sizes[1] ? mmm_type_head(types[1])->parts[i] : types[1]};
        tuple->parts[i] = elementwise(checker, primitive, elements, depth + 1);
    }
    if (depth == 0) {
        spread(checker, primitive, sizes);
    }
    return tuple;
}

static Type *infer_primitive(Checker *checker, const Term *primitive) {
    Type *types[] = {checker->number, checker->number};
    for (uint32_t i = 0; i < MIN(primitive->count, 2); i++) {
        types[i] = infer(checker, primitive->parts[i]);
    }
    return elementwise(checker, primitive, types, 0);
}

static Type *infer_block(Checker *checker, const Term *block) {
    Type *type = checker->unit;
    for (uint32_t i = 0; i < block->count; i++) {
        if (block == checker->module->top->parts[0]) {
            memset(checker->letters, 0, sizeof checker->letters);
        }
        type = infer(checker, block->parts[i]);
    }
    return type;
}

// Whether computing `term` makes no variable that its value could share between two types.
static bool is_value(const Term *term, int depth) {
    bool all_values = term->kind == TERM_TUPLE && depth < MMM_TYPE_DEPTH;
    for (uint32_t i = 0; all_values && i < term->count; i++) {
        all_values = is_value(term->parts[i], depth + 1);
    }
    return all_values || term->kind == TERM_LAMBDA || term->kind == TERM_NAME ||
           term->kind == TERM_NUMBER ||
           (term->kind == TERM_QUOTE && depth < MMM_TYPE_DEPTH &&
            is_value(term->parts[0], depth + 1));
}

static bool binds_assigned(const Term *pattern) {
    bool assigned = pattern->kind == TERM_BINDER && pattern->variable->assigned;
    for (uint32_t i = 0; !assigned && i < pattern->count; i++) {
        assigned = binds_assigned(pattern->parts[i]);
    }
    return assigned;
}

static void generalise(Checker *checker, const Term *pattern, Generality generality) {
    if (pattern->kind == TERM_BINDER) {
        Variable *variable = pattern->variable;
        mmm_generalise(&checker->solver, variable,
                       variable->definition ? GENERALISE_ALL : generality);
    }
    for (uint32_t i = 0; i < pattern->count; i++) {
        generalise(checker, pattern->parts[i], generality);
    }
}

// T-LAM: Γ, x : τa ⊢ e : τb gives Γ ⊢ λx.e : τa → τb. The calls in a recursive body are checked
// against `itself`, unless it is NULL.
static Type *infer_lambda(Checker *checker, const Term *lambda, Type *itself) {
    Type *type = mmm_type(&checker->solver, TYPE_FUNCTION, lambda->count, NULL);
    for (uint32_t i = 0; i + 1 < lambda->count; i++) {
        type->parts[i] = pattern_type(checker, lambda->parts[i]);
    }
    Type *result = type->parts[lambda->count - 1] = annotated(checker, lambda->annotation);
    if (itself) {
        require(checker, lambda, "this function", type, itself);
    }
    check(checker, term_last(lambda), "this result", result);
    return type;
}

// `let`, `letrec` and `fn`, with ML's value restriction.
static Type *infer_definition(Checker *checker, const Term *definition) {
    const Term *pattern = definition->parts[0];
    Term *value = definition->parts[1];
    checker->solver.level++;
    Type *type = pattern_type(checker, pattern);
    if (definition->kind != TERM_LET && value->kind == TERM_LAMBDA) {
        infer_lambda(checker, value, type);
    } else {
        check(checker, value, "this value", type);
    }
    checker->solver.level--;
    bool general = is_value(value, 0) && !binds_assigned(pattern);
    generalise(checker, pattern, general ? GENERALISE_UNSTORED : GENERALISE_NOTHING);
    return checker->unit;
}

static Type *infer_assignment(Checker *checker, const Term *assignment) {
    Term *name = assignment->parts[0];
    if (name->variable && name->variable->definition) {
        report_error(checker->context, ERROR_TYPE, name->span,
                     "`%s` is defined by `fn` and cannot be assigned; define it by `let`",
                     name->name);
    } else {
        check(checker, assignment->parts[1], "this value", infer(checker, name));
    }
    return checker->unit;
}

// The type of the callee as a function of the call's arguments.
static Type *callee_type(Checker *checker, const Term *call, Type *callee) {
    if (callee->kind == TYPE_FUNCTION && callee->count == call->count) {
        return callee;
    }
    Type *wanted = mmm_type(&checker->solver, TYPE_FUNCTION, call->count, NULL);
    for (uint32_t i = 0; i < call->count; i++) {
        wanted->parts[i] = unknown(checker);
    }
    if (callee->kind == TYPE_FUNCTION) {
        report_error(checker->context, ERROR_TYPE, call->span,
                     "this function takes %u argument%s and is given %u: its type is %s",
                     callee->count - 1, callee->count == 2 ? "" : "s", call->count - 1,
                     text_of(checker, callee));
    } else {
        require(checker, call->parts[0], "what is called", callee, wanted);
    }
    return wanted;
}

// Γ ⊢ e1 : τa → τb and Γ ⊢ e2 : τa give Γ ⊢ e1 e2 : τb.
static Type *infer_call(Checker *checker, const Term *call) {
    Type *callee = mmm_type_head(infer(checker, call->parts[0]));
    bool is_pipe = call->count == 2 && call->parts[1]->span.start < call->parts[0]->span.start;
    if (is_pipe && callee->kind == TYPE_FUNCTION && callee->count > 2 &&
        may_spread(checker, call)) {
        check(checker, call->parts[1], "what is piped",
              mmm_type(&checker->solver, TYPE_TUPLE, callee->count - 1, callee->parts));
        spread(checker, call, (uint32_t[]){0, callee->count - 1});
        return callee->parts[callee->count - 1];
    }
    callee = callee_type(checker, call, callee);
    for (uint32_t i = 1; i < call->count; i++) {
        check(checker, call->parts[i], "this argument", callee->parts[i - 1]);
    }
    return callee->parts[call->count - 1];
}

// T-IF: Γ ⊢ ec : R, Γ ⊢ et : τ and Γ ⊢ ee : τ give Γ ⊢ if (ec) et else ee : τ.
static Type *infer_if(Checker *checker, const Term *term) {
    check(checker, term->parts[0], "the condition", checker->number);
    if (term->count == 2) {
        check(checker, term->parts[1], "the arm of an `if` without `else`", checker->unit);
        return checker->unit;
    }
    Type *type = infer(checker, term->parts[1]);
    check(checker, term->parts[2], "the `else` arm", type);
    return type;
}

// T-FEED: Γ, x : τp ⊢ e : τp gives Γ ⊢ feed x.e : τp.
static Type *infer_feed(Checker *checker, Term *feed) {
    feed->type = feed->parts[0]->variable->type = annotated(checker, feed->annotation);
    check(checker, feed->parts[1], "this result, which `self` holds,", feed->type);
    require_stored(checker, feed, "the result of a function that uses `self`", feed->type);
    return feed->type;
}

static Type *infer_stored(Checker *checker, Term *term, Term *value) {
    term->type = infer(checker, value);
    require_stored(checker, value, "a delayed value", term->type);
    return term->type;
}

// A splice may yet turn into a literal.
static void check_length(Checker *checker, Term *length) {
    if (length->kind == TERM_SPLICE) {
        check(checker, length, "the length of a delay", checker->number);
    } else if (length->kind != TERM_NUMBER || !(length->number >= 1)) {
        report_error(checker->context, ERROR_TYPE, length->span,
                     "the first argument of `delay` must be a literal number, at least 1");
    } else if (length->number > MMM_LONGEST_DELAY) {
        report_error(checker->context, ERROR_LIMIT, length->span,
                     "a delay holds at most %d samples", MMM_LONGEST_DELAY);
    }
}

// T-DELAY: n : N, Γ ⊢ e1 : τ and Γ ⊢ e2 : R give Γ ⊢ delay n e1 e2 : τ. A delay starts with zeros,
// and there is no zero function, so τ is a τp.
static Type *infer_delay(Checker *checker, Term *delay) {
    check_length(checker, delay->parts[0]);
    Type *type = infer_stored(checker, delay, delay->parts[1]);
    check(checker, delay->parts[2], "the time of a delay", checker->number);
    return type;
}

static bool require_stage(const Checker *checker, const Term *term, Stage stage, const char *what) {
    if (checker->stage != (int)stage) {
        report_error(checker->context, ERROR_TYPE, term->span,
                     "%s belongs to the %s stage, and this is the %s stage", what,
                     STAGE_NAMES[stage], STAGE_NAMES[checker->stage]);
    }
    return checker->stage == (int)stage;
}

static Type *infer_at(Checker *checker, Stage stage, Term *term) {
    int outer = checker->stage;
    checker->stage = stage;
    Type *type = infer(checker, term);
    checker->stage = outer;
    return type;
}

// e : τ at the main stage gives `e : `τ at the macro stage.
static Type *infer_quote(Checker *checker, const Term *quote) {
    return require_stage(checker, quote, STAGE_MACRO, "a quote")
               ? code_of(checker, infer_at(checker, STAGE_MAIN, quote->parts[0]))
               : unknown(checker);
}

// e : `τ at the macro stage gives $e : τ at the main stage.
static Type *infer_splice(Checker *checker, const Term *splice) {
    Type *type = unknown(checker);
    if (require_stage(checker, splice, STAGE_MAIN, "a splice")) {
        Term *code = splice->parts[0];
        require(checker, code, "what is spliced", infer_at(checker, STAGE_MACRO, code),
                code_of(checker, type));
    }
    return type;
}

static Type *infer_lift(Checker *checker, const Term *lift) {
    if (!require_stage(checker, lift, STAGE_MACRO, "`lift_f`")) {
        return unknown(checker);
    }
    check(checker, lift->parts[0], "what is lifted", checker->number);
    return code_of(checker, checker->number);
}

static void *infer_here(void *pass, const Term *visited) {
    Checker *checker = pass;
    Term *term = (Term *)visited;
    switch (term->kind) {
    case TERM_NAME: return infer_name(checker, term);
    case TERM_TUPLE: return infer_tuple(checker, term);
    case TERM_PROJECT: return infer_projection(checker, term);
    case TERM_PRIMITIVE: return infer_primitive(checker, term);
    case TERM_BLOCK: return infer_block(checker, term);
    case TERM_LET:
    case TERM_LETREC:
    case TERM_FN: return infer_definition(checker, term);
    case TERM_ASSIGN: return infer_assignment(checker, term);
    case TERM_LAMBDA: return infer_lambda(checker, term, NULL);
    case TERM_CALL: return infer_call(checker, term);
    case TERM_IF: return infer_if(checker, term);
    case TERM_FEED: return infer_feed(checker, term);
    case TERM_MEM: return infer_stored(checker, term, term->parts[0]);
    case TERM_DELAY: return infer_delay(checker, term);
    case TERM_QUOTE: return infer_quote(checker, term);
    case TERM_SPLICE: return infer_splice(checker, term);
    case TERM_LIFT: return infer_lift(checker, term);
    case TERM_MACRO: return infer_at(checker, STAGE_MACRO, term->parts[0]);
    default: return checker->number;
    }
}

static Type *infer(Checker *checker, Term *term) {
    Type *type = stopped(checker) ? NULL
                 : deep_stack_is_low(&checker->stack)
                     ? mmm_visit_deeper(&checker->stack, infer_here, checker, term)
                     : infer_here(checker, term);
    checker->solver.exhausted |= !type;
    return type ? type : unknown(checker);
}

static void check_entry(Checker *checker, const Term *name, Type *type) {
    if (type->kind != TYPE_FUNCTION) {
        report_error(checker->context, ERROR_TYPE, name->span,
                     "`dsp` must be a function, and has type %s", text_of(checker, type));
        return;
    }
    for (uint32_t i = 0; i < type->count; i++) {
        const char *what = i + 1 < type->count ? "a parameter of `dsp`" : "the result of `dsp`";
        require_stored(checker, name, what, type->parts[i]);
    }
}

Type *mmm_infer(Module *module) {
    Context *context = module->context;
    Checker checker = {.context = context,
                       .module = module,
                       .solver = {.context = context},
                       .stack = deep_stack_new(context),
                       .stage = STAGE_MAIN};
    checker.number = mmm_type(&checker.solver, TYPE_FLOAT, 0, NULL);
    checker.unit = mmm_type(&checker.solver, TYPE_TUPLE, 0, NULL);
    Term *statements = module->top->parts[0];
    Type *type = mmm_type_head(infer(&checker, statements));
    if (module->stage == STAGE_MAIN && !context_failed(context)) {
        check_entry(&checker, term_last(statements), type);
    }
    return context_failed(context) ? NULL : type;
}
