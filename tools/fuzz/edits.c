#include "tools/fuzz/edits.h"

#include "tools/fuzz/render.h"
#include "tools/fuzz/wiring.h"

#include <string.h>

enum {
    COST_OF_OPERAND = 400,
    COST_OF_PLAIN = 4000,
    COST_OF_UNUSUAL = 12000,
    LONGEST_CYCLE = 8,
};

static int64_t digits_of(const Phrase *leaf, double value) {
    return (int64_t)strlen(literal_text(leaf->kind, value).text) + (value != 1);
}

static int64_t cost_of_leaf(const Phrase *leaf) {
    static const int64_t LEAVES[] = {
        [PHRASE_LITERAL] = 0, [PHRASE_VARIABLE] = 1, [PHRASE_SLIDER] = 3, [PHRASE_INPUT] = 2};
    int64_t cost = COST_OF_LEAF *
                   (LEAVES[leaf->type] + 2 * (int64_t)phrase_is_loud(leaf) + phrase_is_large(leaf));
    for (size_t i = 0; i < leaf->value_count; i++) {
        cost += digits_of(leaf, leaf->values[i]);
    }
    return leaf->type == PHRASE_SLIDER
               ? cost + digits_of(leaf, leaf->low) + digits_of(leaf, leaf->high)
               : cost;
}

static int64_t cost_of(const Phrase *part) {
    if (part->type != PHRASE_FORM) {
        return cost_of_leaf(part);
    }
    const char *pattern = part->form->pattern;
    return (part->form->traits & FORM_PLAIN ? COST_OF_PLAIN : COST_OF_UNUSUAL) +
           COST_OF_OPERAND * (int64_t)phrase_arity(part) + (int64_t)strlen(pattern) +
           (strstr(pattern, "$n") ? part->count : 0);
}

int64_t complexity_of(const Phrase *core, Probe probe) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = phrase_parts(scratch, core);
    int64_t cost = (int64_t)probe.kind * COST_OF_PLAIN + probe.is_downward;
    for (size_t i = 0; i < parts->len; i++) {
        cost += cost_of(parts->pdata[i]);
    }
    return cost;
}

typedef struct {
    const Lab *lab;
    Arena *arena;
    const Failure *failure;
    GPtrArray *bounded;
    GArray *edits;
} Editor;

static void replace(const Editor *editor, const Phrase *old, const Phrase *replacement) {
    g_array_append_val(editor->edits, ((Edit){old, replacement, NO_PROBE}));
}

static void promote(const Editor *editor, const Phrase *part, Probe probe) {
    g_array_append_val(editor->edits, ((Edit){NULL, part, probe}));
}

static bool is_bounded(const Editor *editor, const Phrase *part) {
    return g_ptr_array_find(editor->bounded, part, NULL);
}

// A part may fail by itself, in its value or in its interval.
static void add_promotions(const Editor *editor, const Phrase *part) {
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
static void add_stand_ins(const Editor *editor, const Phrase *part, const Observation *seen) {
    Arena *arena = editor->arena;
    size_t tick = (size_t)editor->failure->ruling.tick;
    const double *at_fault = &seen->values[tick];
    replace(editor, part, phrase_literal(arena, seen->kind, *at_fault));
    if (is_fit_for_slider(seen->low) && is_fit_for_slider(seen->high) &&
        is_fit_for_slider(*at_fault)) {
        replace(editor, part, phrase_slider(arena, seen->kind, seen->low, seen->high, at_fault, 1));
    }
    const Phrase *inputs[] = {phrase_input(arena, seen->kind, at_fault, 1),
                              phrase_input(arena, seen->kind, seen->values,
                                           period_of(seen, MAX(tick + 1, LONGEST_CYCLE)))};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        // A compiler may assume that inputs are not loud, which would be another fault.
        if (!phrase_is_loud(inputs[i]) || !is_bounded(editor, part) || phrase_is_loud(part)) {
            replace(editor, part, inputs[i]);
        }
    }
}

static void add_usual_leaves(const Editor *editor, const Phrase *part) {
    static const double CYCLE[] = {1, 0, -1};
    static const double FRACTIONS[] = {1, 0.5, 0.25};
    Arena *arena = editor->arena;
    replace(editor, part, phrase_literal(arena, part->kind, 1));
    replace(editor, part, phrase_literal(arena, part->kind, 0));
    if (part->uses & USES_VARIABLES) {
        replace(editor, part, phrase_literal(arena, KIND_FLOAT, 0.5));
    }
    if (part->uses) {
        replace(editor, part, counter_phrase(arena));
        replace(editor, part,
                phrase_input(arena, part->kind, part->kind == KIND_INT ? CYCLE : FRACTIONS, 3));
    }
}

static void add_rounder_numbers(const Editor *editor, const Phrase *part) {
    Arena *arena = editor->arena;
    double values[] = {2, copysign(part->kind == KIND_INT ? 3 : 0.5, part->low), trunc(part->low)};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        replace(editor, part, phrase_literal(arena, part->kind, values[i]));
    }
}

// Holding one value needs no --set, and the range may not matter.
static void add_steadier_sliders(const Editor *editor, const Phrase *part) {
    Arena *arena = editor->arena;
    replace(editor, part, phrase_slider(arena, part->kind, 0, 1, &(double){1}, 1));
    for (const double *value = part->values; value < part->values + part->value_count; value++) {
        replace(editor, part, phrase_slider(arena, part->kind, part->low, part->high, value, 1));
        replace(editor, part, phrase_slider(arena, part->kind, 0, 1, value, 1));
    }
}

static void add_smaller_counts(const Editor *editor, const Phrase *part) {
    int counts[] = {1, 2, part->count / 2, part->count - 1};
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        Phrase draft = *part;
        draft.count = MAX(counts[i], 1);
        replace(editor, part, phrase_new(editor->arena, draft));
    }
}

static bool has_same_ports(const Phrase *a, const Phrase *b) {
    return a->inputs == b->inputs && a->outputs == b->outputs;
}

// Operands, their operands, and the plainest ways to combine them.
static void add_shortcuts(const Editor *editor, const Phrase *part) {
    for (size_t i = 0; i < phrase_arity(part); i++) {
        const Phrase *operand = part->operands[i];
        for (size_t j = 0; j <= phrase_arity(operand); j++) {
            const Phrase *inner = j == 0 ? operand : operand->operands[j - 1];
            if (has_same_ports(part, inner)) {
                replace(editor, part, inner);
            }
        }
    }
}

// A construct may matter only for a simpler one that it hides.
static void add_plainer_forms(const Editor *editor, const Phrase *part) {
    static const char *const PLAINER[] = {"sum", "product", "float", "int", "delay"};
    size_t arity = phrase_arity(part);
    for (size_t i = 0; i < G_N_ELEMENTS(PLAINER); i++) {
        size_t needed = form_arity(form_named(PLAINER[i]));
        for (size_t first = 0; first + needed <= arity; first++) {
            replace(editor, part,
                    phrase_apply(editor->arena, PLAINER[i], part->operands[first],
                                 needed > 1 ? part->operands[first + 1] : NULL));
        }
    }
}

// The form with ones for its operands, but for `kept` at `index`.
static const Phrase *skeleton_of(Arena *arena, const Phrase *part, size_t index,
                                 const Phrase *kept) {
    Phrase draft = *part;
    for (size_t i = 0; i < phrase_arity(part); i++) {
        const Phrase *operand = part->operands[i];
        draft.operands[i] = i == index        ? kept
                            : operand->inputs ? operand
                                              : phrase_literal(arena, operand->kind, 1);
    }
    return part->type == PHRASE_FORM ? phrase_new(arena, draft) : part;
}

// Many faults need only two constructs that meet, which this finds in one step.
static void add_skeletons(const Editor *editor, const Phrase *part) {
    for (size_t i = 0; i < phrase_arity(part); i++) {
        const Phrase *inner = skeleton_of(editor->arena, part->operands[i], SIZE_MAX, NULL);
        promote(editor, skeleton_of(editor->arena, part, i, inner), NO_PROBE);
    }
}

// How many times `base` is a factor of a product that has no other; else 0.
static int degree_in(const Phrase *part, const Phrase *base) {
    if (part == base || part->type != PHRASE_FORM) {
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
static void add_power(const Editor *editor, const Phrase *part) {
    const Phrase *base = part;
    while (phrase_arity(base) > 0) {
        base = base->operands[0];
    }
    int degree = degree_in(part, base);
    if (degree > 1) {
        replace(editor, part,
                phrase_apply(editor->arena, "power", base,
                             phrase_literal(editor->arena, KIND_INT, degree)));
    }
}

// `core` with a one for `part`'s operand, there and in its siblings, but not in its other uses.
static const Phrase *without_operand(Arena *arena, const Phrase *core, const Phrase *part,
                                     size_t index) {
    const Phrase *operand = part->operands[index];
    const Phrase *one = phrase_literal(arena, operand->kind, 1);
    const GPtrArray *parts = phrase_parts(arena, core);
    for (size_t i = parts->len; i-- > 0;) {
        Phrase draft = *(const Phrase *)parts->pdata[i];
        if (draft.form == part->form && draft.operands[index] == operand) {
            draft.operands[index] = one;
            core = phrase_replace(arena, core, parts->pdata[i], phrase_new(arena, draft));
        }
    }
    return core;
}

// A shared part may be needed in only some of its places.
static void add_unsharings(const Editor *editor, const Phrase *part) {
    const Specimen *specimen = editor->failure->specimen;
    for (size_t i = 0; i < phrase_arity(part); i++) {
        if (part->operands[i]->uses && !part->operands[i]->inputs) {
            promote(editor, without_operand(editor->arena, specimen->core, part, i),
                    specimen->probe);
        }
    }
}

static void add_signal_edits(const Editor *editor, const Phrase *part) {
    Observation seen;
    if (observe(editor->lab, part, &seen)) {
        add_promotions(editor, part);
        if (isfinite(seen.high - seen.low)) {
            add_stand_ins(editor, part, &seen);
        }
    }
    add_usual_leaves(editor, part);
    if (part->type == PHRASE_LITERAL) {
        add_rounder_numbers(editor, part);
    } else if (part->type == PHRASE_SLIDER) {
        add_steadier_sliders(editor, part);
    } else if (part->type == PHRASE_FORM) {
        add_plainer_forms(editor, part);
        add_skeletons(editor, part);
        add_power(editor, part);
        add_unsharings(editor, part);
    }
}

static void add_edits(const Editor *editor, const Phrase *part) {
    add_shortcuts(editor, part);
    if (part->inputs > 0) {
        replace(editor, part, plain_wires(editor->arena, part->inputs, part->outputs));
        return;
    }
    add_signal_edits(editor, part);
    if (part->type == PHRASE_FORM && strstr(part->form->pattern, "$n")) {
        add_smaller_counts(editor, part);
    }
}

GArray *edits_of(const Lab *lab, const Failure *failure) {
    Editor editor = {lab, lab->arena, failure, bounded_parts(lab->arena, failure->specimen),
                     arena_array(lab->arena, sizeof(Edit))};
    const GPtrArray *parts = phrase_parts(lab->arena, failure->specimen->core);
    for (size_t i = parts->len; i-- > 0;) {
        add_edits(&editor, parts->pdata[i]);
    }
    return editor.edits;
}
