#include "tools/fuzz/generating/steer.h"

#include <float.h>
#include <string.h>

enum { LARGEST_SHIFT = 31, LARGEST_EXPONENT = 12 };

static const Expression *with_number(const Lab *lab, const char *form, const Expression *expression,
                                     Kind kind, double value) {
    return expression_apply(
        lab->arena, form, expression,
        expression_literal(lab->arena, fits_int(value) ? kind : KIND_FLOAT, value));
}

static bool comes_within(const Observation *seen, double reach) {
    bool is_found = false;
    for (size_t i = 0; i < RUN_TICKS; i++) {
        is_found |= fabs(seen->values[i]) < reach;
    }
    return is_found;
}

static const Expression *raised(const Lab *lab, const Expression *expression,
                                const Observation *seen) {
    return expression->type == EXPRESSION_LITERAL
               ? expression_literal(lab->arena, expression->kind,
                                    CLAMP(-expression->low, 1, INT32_MAX))
               : with_number(lab, "sum", expression, KIND_INT, ceil(1 - seen->low));
}

static const Expression *within(const Lab *lab, const Expression *expression,
                                const Observation *seen, double reach) {
    double size = MAX(-seen->low, seen->high);
    return size <= reach ? expression
                         : with_number(lab, "product", expression, KIND_FLOAT,
                                       ldexp(1, -ilogb(size / reach) - 1));
}

static const Expression *by_values(const Lab *lab, const Expression *expression,
                                   const Observation *seen, char letter) {
    switch (letter) {
    case 'z': return comes_within(seen, DBL_MIN) ? raised(lab, expression, seen) : expression;
    case 'm': return comes_within(seen, 1) ? raised(lab, expression, seen) : expression;
    case 'p': return seen->low <= 0 ? raised(lab, expression, seen) : expression;
    case 'u': return within(lab, expression, seen, 1);
    case 'e': return within(lab, expression, seen, LARGEST_EXPONENT);
    default:
        return seen->low < 0 || seen->high > LARGEST_SHIFT
                   ? with_number(lab, "and", expression, KIND_INT, LARGEST_SHIFT)
                   : expression;
    }
}

// Inside a recursion, the values are not known until the loop is closed.
static const Expression *blindly(const Lab *lab, const Expression *expression, char letter) {
    switch (letter) {
    case 'z':
    case 'm':
    case 'p': return with_number(lab, "max", expression, KIND_INT, 1);
    case 'u':
    case 'e': return expression_apply(lab->arena, "sin", expression, NULL);
    default: return with_number(lab, "and", expression, KIND_INT, LARGEST_SHIFT);
    }
}

const Expression *steer(const Lab *lab, const Expression *operand, char letter) {
    if (!strchr("zmpues", letter)) {
        return operand;
    }
    Observation seen;
    return observe(lab, operand, &seen) && isfinite(seen.high - seen.low)
               ? by_values(lab, operand, &seen, letter)
               : blindly(lab, operand, letter);
}
