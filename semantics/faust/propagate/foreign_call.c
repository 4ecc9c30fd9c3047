// Calls of C functions that no operator stands for.
#include "semantics/faust/parse/syntax.h"
#include "semantics/faust/propagate/propagator.h"

#include <string.h>

typedef double (*Call)(const double *arguments);

static double call_fma(const double *x) {
    return fma(x[0], x[1], x[2]);
}

static double call_isnormal(const double *x) {
    return isnormal(x[0]) != 0;
}

static double call_isnormal_single(const double *x) {
    return isnormal((float)x[0]) != 0;
}

static double call_isunordered(const double *x) {
    return isnan(x[0]) || isnan(x[1]);
}

static double call_islessgreater(const double *x) {
    return x[0] < x[1] || x[0] > x[1];
}

// The rest of math.h, or NULL.
static Call built_in(const Foreign *foreign, Precision precision) {
    const struct {
        const char *name;
        size_t arity;
        Call call;
    } FUNCTIONS[] = {
        {"fma", 3, call_fma},
        {"fmaf", 3, call_fma},
        {"fmal", 3, call_fma},
        {"isnormal", 1, precision == PRECISION_SINGLE ? call_isnormal_single : call_isnormal},
        {"isunordered", 2, call_isunordered},
        {"islessgreater", 2, call_islessgreater}};
    for (size_t i = 0; foreign->arguments && i < G_N_ELEMENTS(FUNCTIONS); i++) {
        if (g_str_equal(foreign->name, FUNCTIONS[i].name) &&
            strlen(foreign->arguments) == FUNCTIONS[i].arity) {
            return FUNCTIONS[i].call;
        }
    }
    return NULL;
}

static int64_t index_of(Propagator *propagator, const Box *box, Call call) {
    Graph *graph = propagator->graph;
    Arena *arena = graph->context->arena;
    const Foreign *foreign = box->foreign;
    graph->foreigns = graph->foreigns ? graph->foreigns : arena_array(arena, sizeof(ForeignCode));
    for (guint i = 0; i < graph->foreigns->len; i++) {
        const ForeignCode *known = &g_array_index(graph->foreigns, ForeignCode, i);
        if (g_str_equal(known->name, foreign->name) &&
            g_strcmp0(known->arguments, foreign->arguments) == 0 &&
            known->result == foreign->result) {
            return i;
        }
    }
    ForeignCode code = {arena_strdup(arena, foreign->name),
                        arena_strdup(arena, foreign->header),
                        foreign->arguments ? arena_strdup(arena, foreign->arguments) : NULL,
                        foreign->result,
                        origin_at(propagator, box->place),
                        call,
                        false,
                        NULL};
    g_array_append_val(graph->foreigns, code);
    return graph->foreigns->len - 1;
}

NodeId emit_foreign(Propagator *propagator, const Box *box, const NodeId *in) {
    const Foreign *foreign = box->foreign;
    const Settings *settings = &propagator->graph->context->settings;
    Call call = built_in(foreign, settings->precision);
    if (!call && !settings->load_foreign) {
        return emit_fault(propagator, ERROR_UNSUPPORTED, box->place,
                          "`%s` is foreign code, which is compiled and run only under --foreign",
                          foreign->name);
    }
    if (box->inputs > MOST_FOREIGN_ARGUMENTS) {
        return emit_fault(propagator, ERROR_UNSUPPORTED, box->place,
                          "`%s` has more than %d arguments", foreign->name, MOST_FOREIGN_ARGUMENTS);
    }
    // A node needs an operand to take its time from.
    NodeId operands[MOST_FOREIGN_ARGUMENTS] = {emit_number(propagator, KIND_INT, 0, box->place)};
    for (uint32_t i = 0; i < box->inputs; i++) {
        char letter = foreign->arguments[i];
        operands[i] = letter == 'a' ? in[i]
                                    : emit_unary(propagator, letter == 'i' ? OP_INT : OP_FLOAT,
                                                 in[i], box->place);
    }
    Node node = {.op = OP_FOREIGN,
                 .arity = MAX(box->inputs, 1),
                 .operands = operands,
                 .size = index_of(propagator, box, call),
                 .kind = foreign->result};
    return emit(propagator, node, box->place);
}
