// Pattern matching. A pattern is evaluated like any expression, with a BOX_VARIABLE for each of
// its variables, and then compared with an argument.
#include "semantics/faust/expand/expander.h"

#include "semantics/base/number_text.h"

typedef struct {
    const Box *pattern;
    Box *value;
} Pair;

// The value of an argument, if it is a constant number. A list is left as it is, as it may hold
// functions that make no diagram.
static Constant number_in(Expander *expander, Box *value) {
    BoxKind kind = box_bare(value)->kind;
    bool may_be_number = kind == BOX_SEQUENCE || kind == BOX_SPLIT || kind == BOX_MERGE ||
                         kind == BOX_GROUP || kind == BOX_COMPONENT;
    value = may_be_number ? as_diagram(expander, value) : value;
    return value ? fold_value(&expander->folder, value) : (Constant){0};
}

static bool same_values(Expander *expander, Box *a, Box *b) {
    Constant number = fold_value(&expander->folder, a);
    return a->class == b->class ||
           (number.known && constant_matches(number, fold_value(&expander->folder, b)));
}

// A variable that appears twice stands for equal values.
static bool bind(Expander *expander, Binding *binding, Box *value) {
    if (binding->value) {
        return same_values(expander, binding->value, value);
    }
    binding->value = value;
    return true;
}

// A constant counts as a number, not as the operations that give it; but a group stays a group.
static bool has_form_of(Expander *expander, const Box *pattern, const Box *value) {
    if (pattern->kind != value->kind || (value->kind != BOX_PARALLEL && value->kind != BOX_GROUP &&
                                         fold_value(&expander->folder, value).known)) {
        return false;
    }
    return value->kind != BOX_GROUP || (pattern->group.label == value->group.label &&
                                        pattern->group.layout == value->group.layout);
}

// Compares the tops of a pair, and leaves the pairs of their parts pending.
static bool match_top(Expander *expander, Pair pair, Environment *scope, GArray *pending) {
    const Box *pattern = box_bare(pair.pattern);
    const Box *value = box_bare(pair.value);
    if (pattern->kind == BOX_VARIABLE) {
        return bind(expander, &scope->bindings[pattern->slot], pair.value);
    }
    Constant number = fold_value(&expander->folder, pattern);
    if (number.known) {
        return constant_matches(number, number_in(expander, pair.value));
    }
    if (!box_is_composition(pattern) && pattern->kind != BOX_GROUP) {
        return pattern->class == value->class;
    }
    if (!has_form_of(expander, pattern, value)) {
        return false;
    }
    Pair parts[] = {{pattern->left, value->left}, {pattern->right, value->right}};
    g_array_append_vals(pending, parts, pattern->kind == BOX_GROUP ? 1 : 2);
    return true;
}

static bool match(Expander *expander, Pair pair, Environment *scope) {
    GArray *pending = expander->pending_matches;
    guint mark = pending->len;
    bool matches = match_top(expander, pair, scope, pending);
    while (matches && pending->len > mark) {
        pair = g_array_index(pending, Pair, --pending->len);
        matches = budget_spend(&expander->budget, 1, pair.pattern->place->span) &&
                  match_top(expander, pair, scope, pending);
    }
    pending->len = mark;
    return matches;
}

static Environment *scope_of(Expander *expander, const Box *function, const Rule *rule) {
    return environment_of_parameters(expander, rule->variables, rule->variable_count,
                                     function->closure.environment);
}

static bool evaluate_rule_patterns(Expander *expander, const Box *function, const Rule *rule,
                                   Box **patterns) {
    Environment *scope = scope_of(expander, function, rule);
    for (uint32_t i = 0; i < rule->variable_count; i++) {
        scope->bindings[i].value = box_make(
            &expander->store, &(Box){.kind = BOX_VARIABLE, .slot = i, .place = function->place});
    }
    for (uint32_t i = 0; i < function->closure.expr->function->arity; i++) {
        patterns[i] = evaluate(expander, rule->patterns[i], scope);
    }
    return !context_failed(expander->budget.context);
}

// A row of patterns for each rule, empty until the rule is first tried.
static Box **patterns_of(Expander *expander, const Box *function) {
    const Function *rules = function->closure.expr->function;
    Box **patterns = g_hash_table_lookup(expander->patterns, function->class);
    if (!patterns) {
        size_t count = (size_t)rules->rule_count * rules->arity;
        patterns = ARENA_NEW(expander->budget.arena, Box *, count);
        g_hash_table_insert(expander->patterns, function->class, patterns);
    }
    return patterns;
}

// Spares a scope for each of the many rules that a function may have for particular numbers.
static bool differs_in_a_number(Box *const *patterns, Box *const *arguments, uint32_t arity) {
    for (uint32_t i = 0; i < arity; i++) {
        if (patterns[i]->kind == BOX_NUMBER && arguments[i]->kind == BOX_NUMBER &&
            !constant_matches(patterns[i]->number, arguments[i]->number)) {
            return true;
        }
    }
    return false;
}

static void append_argument(Expander *expander, GString *text, const Box *argument) {
    Constant number = fold_value(&expander->folder, argument);
    if (number.known) {
        g_string_append(text, number.int_like ? number_text(number.value).text
                                              : float_literal_text(number.value).text);
    } else {
        g_string_append(text, argument->traits & NOT_A_DIAGRAM ? "a function" : "a diagram");
    }
}

static void fail_to_match(Expander *expander, const Box *function, Box *const *arguments,
                          const Place *place) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (uint32_t i = 0; i < function->closure.expr->function->arity; i++) {
        g_string_append(text, i ? ", " : "");
        append_argument(expander, text, arguments[i]);
    }
    const char *name = function->place->definition;
    expander_fail(expander, ERROR_TYPE, place, "no rule of `%s` matches (%s)", name ? name : "case",
                  text->str);
}

const Rule *match_rules(Expander *expander, const Box *function, Box *const *arguments,
                        const Place *place, Environment **scope) {
    const Function *rules = function->closure.expr->function;
    uint32_t arity = rules->arity;
    Box **patterns = patterns_of(expander, function);
    if (!expander->pending_matches) {
        expander->pending_matches = arena_array(expander->budget.arena, sizeof(Pair));
    }
    for (uint32_t r = 0; r < rules->rule_count; r++, patterns += arity) {
        const Rule *rule = &rules->rules[r];
        if (!budget_spend(&expander->budget, 1, place->span) ||
            (!patterns[arity - 1] && !evaluate_rule_patterns(expander, function, rule, patterns))) {
            return NULL;
        }
        if (differs_in_a_number(patterns, arguments, arity)) {
            continue;
        }
        *scope = scope_of(expander, function, rule);
        uint32_t matched = 0;
        while (matched < arity &&
               match(expander, (Pair){patterns[matched], arguments[matched]}, *scope)) {
            matched++;
        }
        if (matched == arity) {
            return context_failed(expander->budget.context) ? NULL : rule;
        }
    }
    fail_to_match(expander, function, arguments, place);
    return NULL;
}
