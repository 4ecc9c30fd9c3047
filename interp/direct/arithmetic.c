#include "interp/direct/arithmetic.h"

#include <float.h>
#include <string.h>

// An MPFR number laid out by hand, so that it needs no allocation.
typedef struct {
    Cell cell;
    bool has_digits; // otherwise cell.value is exact
    int kind;
    mpfr_exp_t exponent;
    mp_limb_t limbs[];
} LongCell;

static void clear_registers(void *data) {
    Arithmetic *arithmetic = data;
    mpfr_clears(arithmetic->x, arithmetic->y, arithmetic->whole, NULL);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

Arithmetic *arithmetic_new(Arena *arena, const Run *run) {
    const Settings *settings = &run->graph->context->settings;
    Arithmetic *arithmetic = ARENA_NEW(arena, Arithmetic, 1);
    *arithmetic = (Arithmetic){
        .cell_size = sizeof(Cell), .precision = settings->precision, .bits = settings->bits};
    if (settings->bits) {
        arithmetic->cell_size = sizeof(LongCell) + mpfr_custom_get_size(settings->bits);
        mpfr_inits2(DBL_MANT_DIG, arithmetic->x, arithmetic->y, arithmetic->whole, NULL);
        arena_own(arena, arithmetic, clear_registers);
    }
    return arithmetic;
}

void cell_set(const Arithmetic *arithmetic, Cell *cell, double value) {
    *cell = (Cell){value, 0};
    if (arithmetic->bits) {
        ((LongCell *)cell)->has_digits = false;
    }
}

// `view` reads the cell's digits in place; a plain double goes to `spare` instead.
static mpfr_srcptr load(const Arithmetic *arithmetic, const Cell *cell, mpfr_ptr view,
                        mpfr_ptr spare) {
    LongCell *number = (LongCell *)cell;
    if (!number->has_digits) {
        mpfr_set_d(spare, cell->value, MPFR_RNDN);
        return spare;
    }
    (mpfr_custom_init_set)(view, number->kind, number->exponent, arithmetic->bits, number->limbs);
    return view;
}

static void apply_in_mpfr(Arithmetic *arithmetic, const Node *node, const Cell *a, const Cell *b,
                          Cell *out) {
    mpfr_t views[3];
    mpfr_srcptr x = load(arithmetic, a, views[0], arithmetic->x);
    mpfr_srcptr y = load(arithmetic, b, views[1], arithmetic->y);
    if (node->kind == KIND_INT) {
        operator_apply_mpfr(node->op, arithmetic->whole, x, y, MPFR_RNDN);
        cell_set(arithmetic, out, saturate(mpfr_get_d(arithmetic->whole, MPFR_RNDN)));
        return;
    }
    LongCell *number = (LongCell *)out;
    mpfr_ptr r = views[2];
    (mpfr_custom_init_set)(r, MPFR_ZERO_KIND, 0, arithmetic->bits, number->limbs);
    operator_apply_mpfr(node->op, r, x, y, MPFR_RNDN);
    number->cell.value = mpfr_get_d(r, MPFR_RNDN);
    number->has_digits = true;
    number->kind = (mpfr_custom_get_kind)(r);
    number->exponent = mpfr_regular_p(r) ? mpfr_get_exp(r) : 0;
}

// A double that is on the same side of 0, 1 and every other edge as the number is: where it is not
// exact, the odd one of its two neighbours.
static double telling_value(const Arithmetic *arithmetic, const Cell *cell) {
    if (!arithmetic->bits || !((const LongCell *)cell)->has_digits) {
        return cell->value;
    }
    mpfr_t view;
    mpfr_srcptr number = load(arithmetic, cell, view, NULL);
    double toward_zero = mpfr_get_d(number, MPFR_RNDZ);
    uint64_t bits = 0;
    memcpy(&bits, &toward_zero, sizeof bits);
    return bits & 1 ? toward_zero : mpfr_get_d(number, MPFR_RNDA);
}

Hazard cell_apply(Arithmetic *arithmetic, const Graph *graph, NodeId id, const Cell *a,
                  const Cell *b, Cell *out) {
    const Node *node = graph_node(graph, id);
    Kind first = graph_operand(graph, node, 0)->kind;
    if (arithmetic->bits && (first == KIND_FLOAT || node->kind == KIND_FLOAT)) {
        apply_in_mpfr(arithmetic, node, a, b, out);
    } else {
        double result = operator_apply(node->op, first, a->value, b->value);
        cell_set(arithmetic, out,
                 node->kind == KIND_INT ? result : round_to(arithmetic->precision, result));
    }
    out->taint = taint_merge(a->taint, b->taint);
    Hazard hazard = operator_of(node->op)->hazard;
    return hazard && operator_is_undefined(node->op, telling_value(arithmetic, a),
                                           telling_value(arithmetic, b))
               ? hazard
               : HAZARD_NONE;
}
