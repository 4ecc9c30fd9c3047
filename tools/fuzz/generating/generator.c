#include "tools/fuzz/generating/generator.h"

#include "tools/fuzz/generating/fragile.h"
#include "tools/fuzz/generating/steer.h"
#include "tools/fuzz/generating/wiring.h"

#include <string.h>

enum {
    DEEPEST = 4,
    LONGEST_CHAIN = 12,
    MOST_ATTEMPTS = 100,
    KNOWN_KEPT = 3,  // percent: a known cause may hide another
    MOST_PARTS = 60, // a larger expression is slow to compile, and hides its faults
};

// What an expression may be, where it stands.
typedef struct {
    unsigned allowed; // of Use
    int level;        // of the next variable to bind
    int depth;
    bool wants_int;
} Place;

#define ANYWHERE(depth) ((Place){~(unsigned)USES_VARIABLES, 0, (depth), false})

// The making of one case.
typedef struct {
    const Generator *generator;
    Arena *arena;
    Choices *choices;
    Strategy strategy;
    GPtrArray *made; // the expressions so far, to use again
} Draft;

static const Expression *random_expression(Draft *draft, Place place);

static const Expression *random_variable(const Draft *draft, Place place) {
    unsigned weights[MOST_VARIABLES];
    for (int level = 0; level < MOST_VARIABLES; level++) {
        weights[level] = place.allowed >> level & 1;
    }
    return expression_variable(draft->arena,
                               (int)choose_weighted(draft->choices, weights, MOST_VARIABLES));
}

static const Expression *random_leaf(const Draft *draft, Place place) {
    enum { LITERAL, SLIDER, INPUT, SOURCE, RATE, VARIABLE };
    bool is_open = place.allowed & USES_OUTSIDE;
    unsigned weights[] = {[LITERAL] = 10,
                          [SLIDER] = !is_open                                ? 0
                                     : draft->strategy == STRATEGY_INTERVALS ? 24
                                                                             : 6,
                          [INPUT] = is_open ? 12 : 0,
                          [SOURCE] = place.allowed & USES_TIME ? 5 : 0,
                          [RATE] = place.allowed & USES_RATE ? 1 : 0,
                          [VARIABLE] = place.allowed & USES_VARIABLES ? 30 : 0};
    const Generator *generator = draft->generator;
    Kind kind = place.wants_int ? KIND_INT : random_kind(generator);
    switch (choose_weighted(draft->choices, weights, G_N_ELEMENTS(weights))) {
    case SLIDER: return random_slider(generator, kind);
    case INPUT: return random_input(generator, kind);
    case SOURCE: return random_source(generator, kind);
    case RATE: return sample_rate_expression(draft->arena);
    case VARIABLE: return random_variable(draft, place);
    default: return random_literal(generator, kind);
    }
}

static Place place_of_operand(const Draft *draft, Place place, const Expression *parent,
                              char letter) {
    // What enters a clock or a rate is outside the function that names it.
    int binds =
        parent->form->family >= FAMILY_CLOCKS && letter != 'r' ? 0 : form_binds(parent->form);
    place.depth -=
        choose_chance(draft->choices, 35) ? 1 : choose_between(draft->choices, 1, place.depth);
    place.wants_int = strchr("isbk", letter) && choose_chance(draft->choices, 85);
    place.allowed |= ((1U << binds) - 1) << parent->level;
    place.level = parent->level + binds;
    place.depth += binds > 0;
    place.allowed = strchr("ck", letter) ? 0
                    : letter == 'g' ? place.allowed & ~(unsigned)(USES_VARIABLES | USES_OUTSIDE)
                                    : place.allowed;
    return place;
}

static const Expression *random_operand(Draft *draft, Place place, const Expression *parent,
                                        size_t index) {
    char letter = form_letter(parent->form, index);
    if (letter == 'n') {
        return expression_literal(draft->arena, KIND_INT,
                                  random_count(draft->generator, parent->form));
    }
    const Expression *operand =
        random_expression(draft, place_of_operand(draft, place, parent, letter));
    return steer(&draft->generator->lab, operand, letter);
}

static bool suits(const Form *form, Place place) {
    return (place.allowed & USES_TIME || !(form->traits & FORM_STATEFUL)) &&
           (place.allowed & USES_OUTSIDE || !(form->traits & FORM_WIDGET)) &&
           (place.allowed & USES_TABLE || form->family != FAMILY_TABLE) &&
           place.level + form_binds(form) <= MOST_VARIABLES;
}

static const Form *random_form(const Draft *draft, Place place) {
    size_t count = 0;
    const Form *forms = all_forms(&count);
    unsigned *weights = ARENA_NEW(draft->arena, unsigned, count);
    for (size_t i = 0; i < count; i++) {
        weights[i] = suits(&forms[i], place)
                         ? draft->generator->batch_weights->forms[draft->strategy][i]
                         : 0;
    }
    return &forms[choose_weighted(draft->choices, weights, count)];
}

static const Expression *random_application(Draft *draft, Place place) {
    Expression expression = {.form = random_form(draft, place), .level = place.level};
    expression.count = random_count(draft->generator, expression.form);
    for (size_t i = 0; i < form_arity(expression.form); i++) {
        expression.operands[i] = random_operand(draft, place, &expression, i);
    }
    return expression_new(draft->arena, expression);
}

// The same but for one operand or its count, as with two taps of a delay or reads of a table.
static const Expression *sibling_of(Draft *draft, const Expression *expression, Place place) {
    Expression sibling = *expression;
    size_t arity = expression_arity(expression);
    size_t index =
        choose_chance(draft->choices, 50) ? arity - 1 : choose(draft->choices, (uint32_t)arity);
    if (form_letter(expression->form, index) == 'd' || form_binds(expression->form)) {
        return expression;
    }
    if (arity == 1 && strstr(expression->form->pattern, "$n")) {
        sibling.count = random_count(draft->generator, expression->form);
    } else {
        place.depth = MAX(place.depth, 1);
        sibling.operands[index] = random_operand(draft, place, expression, index);
    }
    return expression_new(draft->arena, sibling);
}

// NULL if the one that it picks does not suit the place.
static const Expression *earlier_expression(const Draft *draft, Place place) {
    const Expression *expression = draft->made->pdata[choose(draft->choices, draft->made->len)];
    return expression->uses & ~place.allowed ? NULL : expression;
}

static const Expression *random_expression(Draft *draft, Place place) {
    bool reuses =
        draft->made->len && choose_chance(draft->choices, draft->generator->batch_weights->reuse);
    const Expression *expression = reuses ? earlier_expression(draft, place) : NULL;
    if (!expression) {
        expression = place.depth > 0 ? random_application(draft, place) : random_leaf(draft, place);
        g_ptr_array_add(draft->made, (Expression *)expression);
    }
    return expression;
}

// A long run of one operator over a few operands, now and then broken by another.
static const Expression *random_chain(Draft *draft) {
    const Expression *operands[3];
    int count = choose_between(draft->choices, 1, G_N_ELEMENTS(operands));
    int made = 0;
    do {
        operands[made] = random_expression(draft, ANYWHERE((int)choose(draft->choices, 2)));
    } while (++made < count);
    const Form *form = NULL;
    const Expression *chain = operands[0];
    for (int left = choose_between(draft->choices, 2, LONGEST_CHAIN); left > 0; left--) {
        while (!form || form_arity(form) != 2 || form_binds(form)) {
            form = random_form(draft, ANYWHERE(1));
        }
        const Expression *next = operands[choose(draft->choices, count)];
        next = steer(&draft->generator->lab, next, form_letter(form, 1));
        chain = expression_new(draft->arena,
                               (Expression){.form = form, .operands = {chain, next}, .count = 2});
        form = choose_chance(draft->choices, 15) ? NULL : form;
    }
    return chain;
}

static const Expression *random_siblings(Draft *draft, Place place) {
    const Expression *first = random_expression(draft, place);
    const Expression *second = expression_arity(first) ? sibling_of(draft, first, place) : first;
    return expression_apply(draft->arena, "sum", first, second);
}

static const Expression *random_diagram(Draft *draft) {
    const Expression *signals[3];
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        signals[i] = random_expression(draft, ANYWHERE(0));
    }
    return random_wiring(draft->generator, signals);
}

static const Expression *random_core(Draft *draft) {
    Place place = ANYWHERE(choose_between(draft->choices, 1, DEEPEST));
    bool is_special = choose_chance(draft->choices, 40);
    switch (draft->strategy) {
    case STRATEGY_INTERVALS: place.depth = 1 + place.depth / 2; break;
    case STRATEGY_FOLDING: place.allowed = 0; break;
    case STRATEGY_ALGEBRA:
        return is_special ? random_chain(draft) : random_expression(draft, place);
    case STRATEGY_SHARING:
        return is_special ? random_siblings(draft, place) : random_expression(draft, place);
    default: return is_special ? random_diagram(draft) : random_expression(draft, place);
    }
    return random_expression(draft, place);
}

static Probe random_probe(const Draft *draft) {
    if (draft->strategy != STRATEGY_INTERVALS) {
        return NO_PROBE;
    }
    ProbeKind kind = choose_chance(draft->choices, 15) ? PROBE_TABLE : PROBE_DELAY;
    return (Probe){kind, choose_chance(draft->choices, 50)};
}

// The same expression, with some of its numbers known only at run time.
static const Expression *at_run_time(const Draft *draft, const Expression *expression) {
    const GPtrArray *parts = expression_parts(draft->arena, expression);
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        if (part->type == EXPRESSION_LITERAL && choose_chance(draft->choices, 60)) {
            expression =
                expression_replace(draft->arena, expression, part,
                                   expression_input(draft->arena, part->kind, part->values, 1));
        }
    }
    return expression;
}

static bool has_feature(Arena *arena, const Expression *core) {
    const GPtrArray *parts = expression_parts(arena, core);
    bool has = false;
    for (guint i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        has |= part->form && part->form->family >= FAMILY_CLOCKS;
    }
    return has;
}

// A constant expression is followed by its twin. Returns NULL for one that is not fit to compare.
static const Specimen *attempt(const Generator *generator, const Specimen *previous) {
    Draft draft = {generator, generator->lab.arena, generator->choices, 0,
                   arena_pointers(generator->lab.arena)};
    if (previous && !previous->core->uses && !previous->probe.kind) {
        const Expression *twin = at_run_time(&draft, previous->core);
        return twin->uses ? specimen_new(&generator->lab, twin, NO_PROBE) : NULL;
    }
    draft.strategy =
        choose_weighted(draft.choices, generator->batch_weights->strategies, STRATEGY_COUNT);
    const Expression *core = random_core(&draft);
    bool is_wanted =
        !is_fragile(core) || choose_chance(draft.choices, generator->batch_weights->fragile);
    is_wanted &= !generator->lab.features || has_feature(draft.arena, core);
    return is_wanted && expression_parts(draft.arena, core)->len <= MOST_PARTS
               ? specimen_new(&generator->lab, core, random_probe(&draft))
               : NULL;
}

// Under tight limits, the reference may accept nothing that has an operator.
static const Specimen *next_specimen(const Generator *generator, const Specimen *previous) {
    for (int i = 0; i < MOST_ATTEMPTS; i++) {
        const Specimen *specimen = attempt(generator, i == 0 ? previous : NULL);
        const Lab *lab = &generator->lab;
        if (specimen && !(lab->is_known && lab->is_known(lab->data, specimen) &&
                          !choose_chance(generator->choices, KNOWN_KEPT))) {
            return specimen;
        }
    }
    return specimen_new(&generator->lab, random_literal(generator, KIND_INT), NO_PROBE);
}

GPtrArray *generate_batch(const Lab *lab, uint64_t seed, uint64_t batch, size_t count) {
    guint32 words[] = {(guint32)seed, (guint32)(seed >> 32), (guint32)batch,
                       (guint32)(batch >> 32)};
    g_autoptr(GRand) random = g_rand_new_with_seed_array(words, G_N_ELEMENTS(words));
    g_autoptr(Choices) choices = choices_random(random);
    BatchWeights batch_weights = batch_weights_new(lab->arena, choices, lab->features);
    Generator generator = {*lab, choices, &batch_weights};
    GPtrArray *specimens = arena_pointers(lab->arena);
    for (size_t i = 0; i < count; i++) {
        const Specimen *previous = i ? specimens->pdata[i - 1] : NULL;
        g_ptr_array_add(specimens, (Specimen *)next_specimen(&generator, previous));
    }
    return specimens;
}
