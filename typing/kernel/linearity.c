#include "typing/kernel/linearity.h"

enum { FIRST = 1, SECOND = 2, THIRD = 4, FOURTH = 8 };

Linearity linearity_of(Op op, bool second_varies) {
    switch (op) {
    case OP_PIN:
    case OP_ATTACH:
    case OP_FLOAT: return (Linearity){.summed = FIRST};
    case OP_NEG: return (Linearity){.summed = FIRST, .negated = FIRST};
    case OP_ADD: return (Linearity){.summed = FIRST | SECOND};
    case OP_SUB: return (Linearity){.summed = FIRST | SECOND, .negated = SECOND};
    case OP_MUL:
        return second_varies ? (Linearity){SECOND, .scaling = MULTIPLIED, .coefficient = 0}
                             : (Linearity){FIRST, .scaling = MULTIPLIED, .coefficient = 1};
    case OP_DIV: return (Linearity){FIRST, .scaling = DIVIDED, .coefficient = 1};
    case OP_SELECT2: return (Linearity){SECOND | THIRD, .scaling = SELECTED};
    case OP_SELECT3: return (Linearity){SECOND | THIRD | FOURTH, .scaling = SELECTED};
    default: return (Linearity){0};
    }
}
