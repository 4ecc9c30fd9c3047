#include "tools/fuzz/triage/edits.h"

#include "tools/fuzz/generating/wiring.h"

#include <string.h>

enum {
    COST_OF_OPERAND = 400,
    COST_OF_PLAIN = 4000,
    COST_OF_UNUSUAL = 12000,
    LONGEST_CYCLE = 8,
};

static int64_t digits_of(const Expression *leaf, double value) {
    return (int64_t)strlen(literal_text(leaf->kind, value).text) + (value != 1);
}

static int64_t cost_of_leaf(const Expression *leaf) {
    static const int64_t LEAVES[] = {[EXPRESSION_LITERAL] = 0,
                                     [EXPRESSION_VARIABLE] = 1,
                                     [EXPRESSION_SLIDER] = 3,
                                     [EXPRESSION_INPUT] = 2};
    int64_t cost = COST_OF_LEAF * (LEAVES[leaf->type] + 2 * (int64_t)expression_is_loud(leaf) +
                                   expression_is_large(leaf));
    for (size_t i = 0; i < leaf->value_count; i++) {
        cost += digits_of(leaf, leaf->values[i]);
    }
    return leaf->type == EXPRESSION_SLIDER
               ? cost + digits_of(leaf, leaf->low) + digits_of(leaf, leaf->high)
               : cost;
}

static int64_t cost_of(const Expression *part) {
    if (part->type != EXPRESSION_FORM) {
        return cost_of_leaf(part);
    }
    const char *pattern = part->form->pattern;
    return (part->form->traits & FORM_PLAIN ? COST_OF_PLAIN : COST_OF_UNUSUAL) +
           COST_OF_OPERAND * (int64_t)expression_arity(part) + (int64_t)strlen(pattern) +
           (strstr(pattern, "$n") ? part->count : 0);
}

int64_t complexity_of(const Expression *core, Probe probe) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = expression_parts(scratch, core);
    int64_t cost = (int64_t)probe.kind * COST_OF_PLAIN + probe.is_downward;
    for (size_t i = 0; i < parts->len; i++) {
        cost += cost_of(parts->pdata[i]);
    }
    return cost;
}

typedef struct {
    const Lab *lab;
    Arena *arena;
    const FailedCase *failure;
    GPtrArray *bounded;
    GArray *edits;
} Editor;

static void replace(const Editor *editor, const Expression *old, const Expression *replacement) {
    g_array_append_val(editor->edits, ((Edit){old, replacement, NO_PROBE}));
}

static void promote(const Editor *editor, const Expression *part, Probe probe) {
    g_array_append_val(editor->edits, ((Edit){NULL, part, probe}));
}

static bool is_bounded(const Editor *editor, const Expression *part) {
    return g_ptr_array_find(editor->bounded, part, NULL);
}

// A part may fail by itself, in its value or in its interval.
static void add_promotions(const Editor *editor, const Expression *part) {
    Probe probe = editor->failure->specimen->probe;
    promote(editor, part, NO_PROBE);
    if (is_bounded(editor, part)) {
        promote(editor, part, (Probe){PROBE_DELAY, false});
        promote(editor, part, (Probe){PROBE_DELAY, true});
    }
    if (probe.kind == PROBE_TABLE) {
        promote(editor, part, probe);
    }
}

// The samples up to the fault, as far as they do not repeat.
static size_t period_of(const Observation *seen, size_t count) {
    size_t period = 1;
    for (size_t i = 1; i < count; i++) {
        if (seen->values[i] != seen->values[i % period]) {
            i = period++;
        }
    }
    return period;
}

// Leaves with the part's values, which keep the failure unless the part itself is to blame.
static void add_stand_ins(const Editor *editor, const Expression *part, const Observation *seen) {
    Arena *arena = editor->arena;
    size_t tick = (size_t)editor->failure->ruling.tick;
    const double *at_fault = &seen->values[tick];
    replace(editor, part, expression_literal(arena, seen->kind, *at_fault));
    if (is_fit_for_slider(seen->low) && is_fit_for_slider(seen->high) &&
        is_fit_for_slider(*at_fault)) {
        replace(editor, part,
                expression_slider(arena, seen->kind, seen->low, seen->high, at_fault, 1));
    }
    const Expression *inputs[] = {expression_input(arena, seen->kind, at_fault, 1),
                                  expression_input(arena, seen->kind, seen->values,
                                                   period_of(seen, MAX(tick + 1, LONGEST_CYCLE)))};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        // A compiler may assume that inputs are not loud, which would be another fault.
        if (!expression_is_loud(inputs[i]) || !is_bounded(editor, part) ||
            expression_is_loud(part)) {
            replace(editor, part, inputs[i]);
        }
    }
}

static void add_usual_leaves(const Editor *editor, const Expression *part) {
    static const double CYCLE[] = {1, 0, -1};
    static const double FRACTIONS[] = {1, 0.5, 0.25};
    Arena *arena = editor->arena;
    replace(editor, part, expression_literal(arena, part->kind, 1));
    replace(editor, part, expression_literal(arena, part->kind, 0));
    if (part->uses & USES_VARIABLES) {
        replace(editor, part, expression_literal(arena, KIND_FLOAT, 0.5));
    }
    if (part->uses) {
        replace(editor, part, counter_expression(arena));
        replace(editor, part,
                expression_input(arena, part->kind, part->kind == KIND_INT ? CYCLE : FRACTIONS, 3));
    }
}

static void add_rounder_numbers(const Editor *editor, const Expression *part) {
    Arena *arena = editor->arena;
    double values[] = {2, copysign(part->kind == KIND_INT ? 3 : 0.5, part->low), trunc(part->low)};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        replace(editor, part, expression_literal(arena, part->kind, values[i]));
    }
}

// Holding one value needs no --set, and the range may not matter.
static void add_steadier_sliders(const Editor *editor, const Expression *part) {
    Arena *arena = editor->arena;
    replace(editor, part, expression_slider(arena, part->kind, 0, 1, &(double){1}, 1));
    for (const double *value = part->values; value < part->values + part->value_count; value++) {
        replace(editor, part,
                expression_slider(arena, part->kind, part->low, part->high, value, 1));
        replace(editor, part, expression_slider(arena, part->kind, 0, 1, value, 1));
    }
}

static void add_smaller_counts(const Editor *editor, const Expression *part) {
    int counts[] = {1, 2, part->count / 2, part->count - 1};
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        Expression draft = *part;
        draft.count = MAX(counts[i], 1);
        replace(editor, part, expression_new(editor->arena, draft));
    }
}

static bool has_same_ports(const Expression *a, const Expression *b) {
    return a->inputs == b->inputs && a->outputs == b->outputs;
}

// Operands, their operands, and the plainest ways to combine them.
static void add_shortcuts(const Editor *editor, const Expression *part) {
    for (size_t i = 0; i < expression_arity(part); i++) {
        const Expression *operand = part->operands[i];
        for (size_t j = 0; j <= expression_arity(operand); j++) {
            const Expression *inner = j == 0 ? operand : operand->operands[j - 1];
            if (has_same_ports(part, inner)) {
                replace(editor, part, inner);
            }
        }
    }
}

// A construct may matter only for a simpler one that it hides.
static void add_plainer_forms(const Editor *editor, const Expression *part) {
    static const char *const PLAINER[] = {"sum", "product", "float", "int", "delay"};
    size_t arity = expression_arity(part);
    for (size_t i = 0; i < G_N_ELEMENTS(PLAINER); i++) {
        size_t needed = form_arity(form_named(PLAINER[i]));
        for (size_t first = 0; first + needed <= arity; first++) {
            replace(editor, part,
                    expression_apply(editor->arena, PLAINER[i], part->operands[first],
                                     needed > 1 ? part->operands[first + 1] : NULL));
        }
    }
}

// The form with ones for its operands, but for `kept` at `index`.
static const Expression *skeleton_of(Arena *arena, const Expression *part, size_t index,
                                     const Expression *kept) {
    Expression draft = *part;
    for (size_t i = 0; i < expression_arity(part); i++) {
        const Expression *operand = part->operands[i];
        draft.operands[i] = i == index        ? kept
                            : operand->inputs ? operand
                                              : expression_literal(arena, operand->kind, 1);
    }
    return part->type == EXPRESSION_FORM ? expression_new(arena, draft) : part;
}

// Many faults need only two constructs that meet, which this finds in one step.
static void add_skeletons(const Editor *editor, const Expression *part) {
    for (size_t i = 0; i < expression_arity(part); i++) {
        const Expression *inner = skeleton_of(editor->arena, part->operands[i], SIZE_MAX, NULL);
        promote(editor, skeleton_of(editor->arena, part, i, inner), NO_PROBE);
    }
}

// How many times `base` is a factor of a product that has no other; else 0.
static int degree_in(const Expression *part, const Expression *base) {
    if (part == base || part->type != EXPRESSION_FORM) {
        return part == base;
    }
    if (part->form == form_named("iterated-product")) {
        return part->count * degree_in(part->operands[0], base);
    }
    int first = part->form == form_named("product") ? degree_in(part->operands[0], base) : 0;
    int second = first ? degree_in(part->operands[1], base) : 0;
    return second ? first + second : 0;
}

// All the ways to write a power should come to the same case.
static void add_power(const Editor *editor, const Expression *part) {
    const Expression *base = part;
    while (expression_arity(base) > 0) {
        base = base->operands[0];
    }
    int degree = degree_in(part, base);
    if (degree > 1) {
        replace(editor, part,
                expression_apply(editor->arena, "power", base,
                                 expression_literal(editor->arena, KIND_INT, degree)));
    }
}

// `core` with a one for `part`'s operand, there and in its siblings, but not in its other uses.
static const Expression *without_operand(Arena *arena, const Expression *core,
                                         const Expression *part, size_t index) {
    const Expression *operand = part->operands[index];
    const Expression *one = expression_literal(arena, operand->kind, 1);
    const GPtrArray *parts = expression_parts(arena, core);
    for (size_t i = parts->len; i-- > 0;) {
        Expression draft = *(const Expression *)parts->pdata[i];
        if (draft.form == part->form && draft.operands[index] == operand) {
            draft.operands[index] = one;
            core = expression_replace(arena, core, parts->pdata[i], expression_new(arena, draft));
        }
    }
    return core;
}

// A shared part may be needed in only some of its places.
static void add_unsharings(const Editor *editor, const Expression *part) {
    const Specimen *specimen = editor->failure->specimen;
    for (size_t i = 0; i < expression_arity(part); i++) {
        if (part->operands[i]->uses && !part->operands[i]->inputs) {
            promote(editor, without_operand(editor->arena, specimen->core, part, i),
                    specimen->probe);
        }
    }
}

static void add_signal_edits(const Editor *editor, const Expression *part) {
    Observation seen;
    if (observe(editor->lab, part, &seen)) {
        add_promotions(editor, part);
        if (isfinite(seen.high - seen.low)) {
            add_stand_ins(editor, part, &seen);
        }
    }
    add_usual_leaves(editor, part);
    if (part->type == EXPRESSION_LITERAL) {
        add_rounder_numbers(editor, part);
    } else if (part->type == EXPRESSION_SLIDER) {
        add_steadier_sliders(editor, part);
    } else if (part->type == EXPRESSION_FORM) {
        add_plainer_forms(editor, part);
        add_skeletons(editor, part);
        add_power(editor, part);
        add_unsharings(editor, part);
    }
}

static void add_edits(const Editor *editor, const Expression *part) {
    add_shortcuts(editor, part);
    if (part->inputs > 0) {
        replace(editor, part, plain_wires(editor->arena, part->inputs, part->outputs));
        return;
    }
    add_signal_edits(editor, part);
    if (part->type == EXPRESSION_FORM && strstr(part->form->pattern, "$n")) {
        add_smaller_counts(editor, part);
    }
}

GArray *edits_of(const Lab *lab, const FailedCase *failure) {
    Editor editor = {lab, lab->arena, failure, bounded_parts(lab->arena, failure->specimen),
                     arena_array(lab->arena, sizeof(Edit))};
    const GPtrArray *parts = expression_parts(lab->arena, failure->specimen->core);
    for (size_t i = parts->len; i-- > 0;) {
        add_edits(&editor, parts->pdata[i]);
    }
    return editor.edits;
}
