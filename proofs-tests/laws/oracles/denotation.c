#include "proofs-tests/laws/oracles/denotation.h"

#include <string.h>

typedef struct {
    Arena *arena;
    size_t horizon;
} World;

static Sheaf meaning(const World *world, const Diagram *diagram, Sheaf m);

static size_t width_of(History s) {
    return shape_width(s.shape);
}

static const int32_t *sample_at(History s, size_t t) {
    return s.numbers + t * width_of(s);
}

// A signal of zeros, for the caller to fill in through `*numbers`.
static History history_new(const World *world, size_t support, const Shape *shape,
                           int32_t **numbers) {
    support = MIN(support, world->horizon);
    *numbers = ARENA_NEW(world->arena, int32_t, (support * shape_width(shape)));
    return (History){support, shape, *numbers};
}

// ---- The initial state r0

static History constant(const World *world, int32_t value) {
    int32_t *numbers = NULL;
    History s = history_new(world, world->horizon, NULL, &numbers);
    for (size_t t = 0; t < s.support; t++) {
        numbers[t] = value;
    }
    return s;
}

static int32_t calculate(Op op, int32_t a, int32_t b) {
    switch (op) {
    case OP_ADD: return (int32_t)(uint32_t)((int64_t)a + b);
    case OP_SUB: return (int32_t)(uint32_t)((int64_t)a - b);
    case OP_MUL: return (int32_t)(uint32_t)((int64_t)a * b);
    case OP_AND: return a & b;
    case OP_MAX: return a > b ? a : b;
    case OP_LT: return a < b;
    default: g_assert_not_reached();
    }
}

// λt. s1(t) ⋆ s2(t), where a scalar s2 serves for every element.
static History pointwise(const World *world, Op op, History s1, History s2) {
    int32_t *numbers = NULL;
    History s = history_new(world, MIN(s1.support, s2.support), s1.shape, &numbers);
    for (size_t i = 0; i < s.support * width_of(s); i++) {
        numbers[i] = calculate(op, s1.numbers[i], s2.numbers[s2.shape ? i : i / width_of(s)]);
    }
    return s;
}

// λt. s1(t - s2(t)) if t - s2(t) >= 0, and 0 otherwise.
static History delay(const World *world, History s1, History s2) {
    int32_t *numbers = NULL;
    History s = history_new(world, s2.support, s1.shape, &numbers);
    for (size_t t = 0; t < s.support; t++) {
        int64_t source = (int64_t)t - s2.numbers[t];
        if (source >= (int64_t)s1.support) {
            s.support = t;
        } else if (source >= 0) {
            memcpy(numbers + t * width_of(s), sample_at(s1, source), width_of(s) * sizeof *numbers);
        }
    }
    return s;
}

// λt. (s(nt), ..., s(nt + n - 1)). Samples lie flat, so only the grouping changes.
static History vectorize(const World *world, History s, int n) {
    return (History){s.support / n, shape_vector(world->arena, n, s.shape), s.numbers};
}

// λt. s(⌊t / n⌋)[t mod n].
static History serialize(const World *world, History s) {
    return (History){MIN(s.support * s.shape->length, world->horizon), s.shape->element, s.numbers};
}

// λt. s1(t)[s2(t)].
static History element(const World *world, History s1, History s2) {
    int32_t *numbers = NULL;
    History s = history_new(world, MIN(s1.support, s2.support), s1.shape->element, &numbers);
    for (size_t t = 0; t < s.support; t++) {
        memcpy(numbers + t * width_of(s), sample_at(s1, t) + s2.numbers[t] * width_of(s),
               width_of(s) * sizeof *numbers);
    }
    return s;
}

static History primitive(const World *world, const Diagram *diagram, const History *s) {
    switch (diagram->op) {
    case OP_LITERAL: return constant(world, diagram->number);
    case OP_DELAY: return delay(world, s[0], s[1]);
    case OP_VECTORIZE: return vectorize(world, s[0], diagram->number);
    case OP_SERIALIZE: return serialize(world, s[0]);
    case OP_INDEX: return element(world, s[0], s[1]);
    default: return pointwise(world, diagram->op, s[0], s[1]);
    }
}

// ---- The five compositions

static Sheaf slice(Sheaf m, size_t start, size_t end) {
    return (Sheaf){end - start, m.signals + start};
}

static Sheaf concatenate(const World *world, Sheaf a, Sheaf b) {
    History *signals = ARENA_NEW(world->arena, History, a.count + b.count);
    for (size_t i = 0; i < a.count + b.count; i++) {
        signals[i] = i < a.count ? a.signals[i] : b.signals[i - a.count];
    }
    return (Sheaf){a.count + b.count, signals};
}

static Sheaf parallel(const World *world, const Diagram *diagram, Sheaf m) {
    size_t d1 = diagram->left->inputs.count;
    return concatenate(world, meaning(world, diagram->left, slice(m, 0, d1)),
                       meaning(world, diagram->right, slice(m, d1, m.count)));
}

static Sheaf repeated(const World *world, Sheaf m, size_t count) {
    Sheaf copies = m;
    while (copies.count < count) {
        copies = concatenate(world, copies, m);
    }
    return copies;
}

// The signals i, i + step... of m, added from the right.
static History sum(const World *world, Sheaf m, size_t i, size_t step) {
    return i + step < m.count
               ? pointwise(world, OP_ADD, m.signals[i], sum(world, m, i + step, step))
               : m.signals[i];
}

static Sheaf mixed(const World *world, Sheaf m, size_t count) {
    History *signals = ARENA_NEW(world->arena, History, count);
    for (size_t i = 0; i < count; i++) {
        signals[i] = sum(world, m, i, count);
    }
    return (Sheaf){count, signals};
}

static Sheaf delayed(const World *world, Sheaf m) {
    History *signals = ARENA_NEW(world->arena, History, m.count);
    for (size_t i = 0; i < m.count; i++) {
        signals[i] = delay(world, m.signals[i], constant(world, 1));
    }
    return (Sheaf){m.count, signals};
}

static Sheaf bottom(const World *world, Bus bus) {
    History *signals = ARENA_NEW(world->arena, History, bus.count);
    for (size_t i = 0; i < bus.count; i++) {
        signals[i] = history_new(world, 0, bus.wires[i].shape, &(int32_t *){NULL});
    }
    return (Sheaf){bus.count, signals};
}

static size_t total_support(Sheaf m) {
    size_t total = 0;
    for (size_t i = 0; i < m.count; i++) {
        total += m.signals[i].support;
    }
    return total;
}

// fix(λm'. p1(p2(@(m'[1, d2])) ‖ m)), climbing from bottom until no signal grows.
static Sheaf loop(const World *world, const Diagram *diagram, Sheaf m) {
    Sheaf next = bottom(world, diagram->outputs);
    for (bool grew = true; grew;) {
        Sheaf last = next;
        Sheaf past = delayed(world, slice(last, 0, diagram->right->inputs.count));
        Sheaf feedback = meaning(world, diagram->right, past);
        next = meaning(world, diagram->left, concatenate(world, feedback, m));
        grew = total_support(next) > total_support(last);
    }
    return next;
}

static Sheaf chain(const World *world, const Diagram *diagram, Sheaf m) {
    Sheaf between = meaning(world, diagram->left, m);
    size_t d2 = diagram->right->inputs.count;
    return meaning(world, diagram->right,
                   diagram->kind == DIAGRAM_SPLIT   ? repeated(world, between, d2)
                   : diagram->kind == DIAGRAM_MERGE ? mixed(world, between, d2)
                                                    : between);
}

static Sheaf meaning(const World *world, const Diagram *diagram, Sheaf m) {
    switch (diagram->kind) {
    case DIAGRAM_WIRE: return m;
    case DIAGRAM_CUT: return slice(m, 0, 0);
    case DIAGRAM_PRIMITIVE: {
        History s = primitive(world, diagram, m.signals);
        return (Sheaf){1, ARENA_COPY(world->arena, s)};
    }
    case DIAGRAM_PARALLEL: return parallel(world, diagram, m);
    case DIAGRAM_LOOP: return loop(world, diagram, m);
    default: return chain(world, diagram, m);
    }
}

Sheaf denote(Arena *arena, const Diagram *diagram, Sheaf inputs, size_t horizon) {
    return meaning(&(World){arena, horizon}, diagram, inputs);
}
