// The initial environment T0: the types of the primitives.
#include "typing/diagrams/judge.h"

#include "semantics/faust/constant.h"
#include "typing/intervals/arithmetic.h"
#include "typing/intervals/rounding.h"

enum { MOST_OPERANDS = 4 };

static const Settings *settings_of(const Judge *judge) {
    return &judge->budget.context->settings;
}

void judge_fail(Judge *judge, const Box *box, const char *format, ...) {
    if (!judge->failure.message) {
        va_list arguments;
        va_start(arguments, format);
        char *message = g_strdup_vprintf(format, arguments);
        va_end(arguments);
        judge->failure =
            (Failure){arena_own(judge->budget.arena, message, g_free), box->place->span};
    }
}

void judge_synchronous(Judge *judge, const Box *box, Wire a, Wire b) {
    Proportions *frequencies = &judge->frequencies;
    if (!proportions_relate(frequencies, a.frequency, frequencies->pool->one, b.frequency)) {
        judge_fail(judge, box, "two signals that meet here have different frequencies");
    }
}

const WireType *type_new(Judge *judge, WireType type) {
    Interval span = type.span;
    Constant constant = type.constant.known ? type.constant : (Constant){0};
    double flags = type.kind | span.may_be_nan << 1 | span.whole << 2 | constant.known << 3;
    double key[] = {flags,         (double)(uintptr_t)type.shape, span.low, span.high, span.gap,
                    constant.value};
    ByteEntry *entry = byte_table_enter(&judge->types, key, sizeof key);
    if (!entry->value) {
        entry->value = ARENA_COPY(judge->budget.arena, type);
    }
    return entry->value;
}

// Equal shapes are one pointer too, and outlive the judge.
static const Shape *vector_of(Judge *judge, int64_t length, const Shape *element) {
    uintptr_t key[] = {(uintptr_t)length, (uintptr_t)element};
    ByteEntry *entry = byte_table_enter(&judge->types, key, sizeof key);
    if (!entry->value) {
        entry->value = (Shape *)shape_vector(judge->budget.context->arena, length, element);
    }
    return entry->value;
}

const WireType *type_of_span(Judge *judge, Kind kind, Interval span) {
    span = kind == KIND_INT ? span : interval_rounded(settings_of(judge), span);
    return type_new(judge, (WireType){.kind = kind, .span = span});
}

const WireType *type_of_number(Judge *judge, Kind kind, double value) {
    WireType type = *type_of_span(judge, kind, interval_point(value));
    type.constant = constant_of((Number){kind, value});
    return type_new(judge, type);
}

static const WireType *type_moved(Judge *judge, const WireType *type, const Shape *shape) {
    return type_new(judge, (WireType){.kind = type->kind, .shape = shape, .span = type->span});
}

const WireType *type_with_zero(Judge *judge, const WireType *type) {
    Interval span = interval_join(type->span, interval_point(0));
    return type_new(judge, (WireType){.kind = type->kind, .shape = type->shape, .span = span});
}

Wire wire_new(Judge *judge, const WireType *type) {
    return (Wire){type, proportions_add(&judge->frequencies)};
}

static Interval span_as(const Judge *judge, const WireType *type, Kind kind) {
    Operation cast = {kind == KIND_INT ? OP_INT : OP_FLOAT, type->kind, type->span, type->span};
    return kind == type->kind ? type->span : operation_result(settings_of(judge), &cast);
}

// (v+): a smaller operand is repeated to fit.
static const Shape *common_shape(Judge *judge, const Box *box, const Shape *a, const Shape *b) {
    if (!shape_fits(a, b) && !shape_fits(b, a)) {
        Arena *arena = judge->budget.arena;
        judge_fail(judge, box, "the vectors %s and %s do not fit", shape_text(arena, a),
                   shape_text(arena, b));
    }
    return shape_fits(a, b) ? b : a;
}

// (b+), and its like for each numeric operator.
static Interval numeric_span(const Judge *judge, Op op, Kind join, const Wire *in, unsigned last) {
    Kind first = kind_for(operand_letter(op, 0), join, in[0].type->kind);
    Kind second = kind_for(operand_letter(op, last), join, in[last].type->kind);
    Operation operation = {op, first, span_as(judge, in[0].type, first),
                           span_as(judge, in[last].type, second)};
    return operation_result(settings_of(judge), &operation);
}

// The operators whose result is made of the values of their `n` operands, or computed from all.
static WireType elementwise_type(Judge *judge, const Box *box, Op op, const Wire *in,
                                 unsigned arity) {
    WireType result = {.span = interval_empty()};
    Constant constants[MOST_OPERANDS];
    bool all_known = true;
    Kind join = KIND_INT;
    for (unsigned i = 0; i < arity; i++) {
        join = operand_letter(op, i) == 'n' ? kind_join(join, in[i].type->kind) : join;
        constants[i] = in[i].type->constant;
        all_known &= constants[i].known;
    }
    for (unsigned i = 0; i < arity; i++) {
        if (operand_letter(op, i) == 'n') {
            result.span = interval_join(result.span, span_as(judge, in[i].type, join));
        }
        if (op != OP_CONCAT && (op != OP_ATTACH || i == 0)) {
            result.shape = common_shape(judge, box, result.shape, in[i].type->shape);
        }
    }
    result.kind = kind_for(result_letter(op), join, join);
    result.span = op_is_numeric(op) ? numeric_span(judge, op, join, in, arity - 1) : result.span;
    result.constant = all_known ? constant_apply(op, constants) : (Constant){0};
    return result;
}

// T0(@), corrected: a delay reads 0 before time 0.
static const WireType *rule_delay(Judge *judge, const WireType *type) {
    return judge->rules == BOX_RULES_AS_PRINTED ? type : type_with_zero(judge, type);
}

static const Shape *vector_shape(Judge *judge, const Box *box, const WireType *type) {
    if (!type->shape) {
        judge_fail(judge, box, "`%s` needs a vector", operator_of(box->op)->name);
    }
    return type->shape ? type->shape : vector_of(judge, 1, NULL);
}

static const WireType *rule_concat(Judge *judge, const Box *box, WireType joined, const Wire *in) {
    const Shape *a = vector_shape(judge, box, in[0].type);
    const Shape *b = vector_shape(judge, box, in[1].type);
    if (a->element != b->element) {
        judge_fail(judge, box, "`#` needs vectors whose elements have one shape");
    }
    joined.shape = vector_of(judge, MIN(a->length + b->length, INT32_MAX), a->element);
    return type_new(judge, joined);
}

// T0([])
static const WireType *rule_access(Judge *judge, const Box *box, const Wire *in) {
    return type_moved(judge, in[0].type, vector_shape(judge, box, in[0].type)->element);
}

static Op operator_for(Op op, const Wire *in) {
    bool is_int_power = op == OP_POW && in[0].type->kind == KIND_INT &&
                        in[1].type->constant.known &&
                        is_int_exponent((Number){in[1].type->kind, in[1].type->constant.value});
    return is_int_power ? OP_INT_POW : op;
}

static Wire rule_operator(Judge *judge, const Box *box, Op op, const Wire *in, unsigned arity) {
    op = operator_for(op, in);
    Wire first = in[0];
    for (unsigned i = 1; i < arity; i++) {
        // The generator of a table runs in its own time.
        first = op == OP_RDTABLE || op == OP_RWTABLE ? in[1] : first;
        judge_synchronous(judge, box, first, in[i]);
    }
    WireType type = elementwise_type(judge, box, op, in, arity);
    switch (op) {
    case OP_MEM:
    case OP_DELAY: return (Wire){rule_delay(judge, type_new(judge, type)), first.frequency};
    case OP_CONCAT: return (Wire){rule_concat(judge, box, type, in), first.frequency};
    case OP_INDEX: return (Wire){rule_access(judge, box, in), first.frequency};
    default: return (Wire){type_new(judge, type), first.frequency};
    }
}

Wire rule_sum(Judge *judge, const Box *box, Wire a, Wire b) {
    return rule_operator(judge, box, OP_ADD, (Wire[]){a, b}, 2);
}

static Wire rescaled(Judge *judge, const WireType *type, Wire from, int64_t up, int64_t down) {
    Wire wire = wire_new(judge, type);
    RatePool *pool = judge->frequencies.pool;
    mpq_srcptr ratio = rate_over(pool, rate_whole(pool, up), rate_whole(pool, down));
    proportions_relate(&judge->frequencies, wire.frequency, ratio, from.frequency);
    return wire;
}

// T0(vectorize), corrected: unless it looks ahead, the first vector is padded with zeros.
static Wire rule_vectorize(Judge *judge, Wire x, int64_t size) {
    const WireType *type = type_moved(judge, x.type, vector_of(judge, size, x.type->shape));
    bool is_padded = size > 1 && settings_of(judge)->vectorize == VECTORIZE_CAUSAL;
    return rescaled(judge, is_padded ? type_with_zero(judge, type) : type, x, 1, size);
}

// T0(serialize)
static Wire rule_serialize(Judge *judge, const Box *box, Wire x) {
    const Shape *shape = vector_shape(judge, box, x.type);
    return rescaled(judge, type_moved(judge, x.type, shape->element), x, shape->length, 1);
}

// The size is a dependent type int[n, n], at any frequency.
static Wire rule_resizing(Judge *judge, const Box *box, const Wire *in) {
    uint32_t position =
        primitive_size_input(box->op, in[0].type->constant.known, in[1].type->constant.known);
    Constant constant = in[position].type->constant;
    Wire x = in[1 - position];
    if (!constant.known || saturate(constant.value) < 1) {
        judge_fail(judge, box, "`%s` needs a size of type int[n,n], with n at least 1",
                   operator_of(box->op)->name);
        return x;
    }
    int64_t size = saturate(constant.value);
    if (box->op == OP_VECTORIZE) {
        return rule_vectorize(judge, x, size);
    }
    const WireType *type = type_moved(judge, x.type, x.type->shape);
    return box->op == OP_UP ? rescaled(judge, type, x, size, 1) : rescaled(judge, type, x, 1, size);
}

static Wire any_signal(Judge *judge, Kind kind) {
    return wire_new(judge, type_of_span(judge, kind, interval_any(kind)));
}

static Wire rule_primitive(Judge *judge, const Box *box, const Wire *in) {
    switch (box->op) {
    case OP_SAMPLE_RATE: return wire_new(judge, judge->sample_rate);
    case OP_BLOCK_SIZE:
        return wire_new(
            judge, type_of_span(judge, KIND_INT, interval_point(settings_of(judge)->block_size)));
    case OP_LOWEST:
    case OP_HIGHEST: return any_signal(judge, KIND_FLOAT);
    case OP_UP:
    case OP_DOWN:
    case OP_VECTORIZE: return rule_resizing(judge, box, in);
    case OP_SERIALIZE: return rule_serialize(judge, box, in[0]);
    case OP_RDTABLE:
    case OP_RWTABLE: return rule_operator(judge, box, box->op, in + 1, box->inputs - 1);
    default: return rule_operator(judge, box, box->op, in, box->inputs);
    }
}

static void rule_waveform(Judge *judge, const Waveform *waveform, Wire *out) {
    Interval span = interval_empty();
    for (uint32_t i = 0; i < waveform->count; i++) {
        span = interval_join(span, interval_point(waveform->values[i]));
    }
    judge->budget.steps += waveform->count / 8;
    out[0] = wire_new(judge, type_of_number(judge, KIND_INT, waveform->count));
    out[1] = wire_new(judge, type_of_span(judge, waveform->kind, span));
}

static void rule_route(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i].type = NULL;
    }
    for (uint32_t i = 0; i < box->route->count; i++) {
        Wire *sum = &out[box->route->connections[i].to];
        Wire term = in[box->route->connections[i].from];
        *sum = sum->type ? rule_sum(judge, box, *sum, term) : term;
    }
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i] = out[i].type ? out[i] : wire_new(judge, type_of_number(judge, KIND_INT, 0));
    }
}

static Wire rule_widget(Judge *judge, const Element *element, const Wire *in) {
    if (element->kind == ELEMENT_BARGRAPH) {
        return in[0];
    }
    Interval span = interval_between(element->min, element->max);
    return wire_new(judge, type_of_span(judge, KIND_FLOAT, span));
}

// Nothing is known of the contents of files, nor of foreign code.
static void rule_opaque(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    for (uint32_t i = 0; i < box->outputs; i++) {
        out[i] = any_signal(judge, box->kind == BOX_SOUNDFILE && i < 2 ? KIND_INT : KIND_FLOAT);
        judge_synchronous(judge, box, out[i], out[0]);
    }
    for (uint32_t i = 0; i < box->inputs; i++) {
        judge_synchronous(judge, box, in[i], out[0]);
    }
}

static Wire rule_gate(Judge *judge, const Box *box, const Wire *in) {
    judge_synchronous(judge, box, in[0], in[1]);
    Wire x = box->kind == BOX_ENABLE ? rule_operator(judge, box, OP_MUL, in, 2) : in[0];
    return (Wire){type_with_zero(judge, x.type), x.frequency};
}

void rule_identifier(Judge *judge, const Box *box, const Wire *in, Wire *out) {
    switch (box->kind) {
    case BOX_NUMBER:
        out[0] = wire_new(judge, type_of_number(judge, box->number.kind, box->number.value));
        break;
    case BOX_WIRE: out[0] = in[0]; break;
    case BOX_PRIMITIVE: out[0] = rule_primitive(judge, box, in); break;
    case BOX_WAVEFORM: rule_waveform(judge, box->waveform, out); break;
    case BOX_ROUTE: rule_route(judge, box, in, out); break;
    case BOX_WIDGET: out[0] = rule_widget(judge, box->element, in); break;
    case BOX_SOUNDFILE:
    case BOX_FOREIGN: rule_opaque(judge, box, in, out); break;
    case BOX_CONTROL:
    case BOX_ENABLE: out[0] = rule_gate(judge, box, in); break;
    case BOX_SLOT: out[0] = g_array_index(judge->slots, Wire, box->slot); break;
    default: break;
    }
}
