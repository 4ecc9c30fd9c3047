#include "tools/fuzz/steer.h"

#include <float.h>
#include <string.h>

enum { LARGEST_SHIFT = 31, LARGEST_EXPONENT = 12 };

static const Phrase *with_number(const Lab *lab, const char *form, const Phrase *phrase, Kind kind,
                                 double value) {
    return phrase_apply(lab->arena, form, phrase,
                        phrase_literal(lab->arena, fits_int(value) ? kind : KIND_FLOAT, value));
}

static bool comes_within(const Observation *seen, double reach) {
    bool is_found = false;
    for (size_t i = 0; i < RUN_TICKS; i++) {
        is_found |= fabs(seen->values[i]) < reach;
    }
    return is_found;
}

static const Phrase *raised(const Lab *lab, const Phrase *phrase, const Observation *seen) {
    return phrase->type == PHRASE_LITERAL
               ? phrase_literal(lab->arena, phrase->kind, CLAMP(-phrase->low, 1, INT32_MAX))
               : with_number(lab, "sum", phrase, KIND_INT, ceil(1 - seen->low));
}

static const Phrase *within(const Lab *lab, const Phrase *phrase, const Observation *seen,
                            double reach) {
    double size = MAX(-seen->low, seen->high);
    return size <= reach ? phrase
                         : with_number(lab, "product", phrase, KIND_FLOAT,
                                       ldexp(1, -ilogb(size / reach) - 1));
}

static const Phrase *by_values(const Lab *lab, const Phrase *phrase, const Observation *seen,
                               char letter) {
    switch (letter) {
    case 'z': return comes_within(seen, DBL_MIN) ? raised(lab, phrase, seen) : phrase;
    case 'm': return comes_within(seen, 1) ? raised(lab, phrase, seen) : phrase;
    case 'p': return seen->low <= 0 ? raised(lab, phrase, seen) : phrase;
    case 'u': return within(lab, phrase, seen, 1);
    case 'e': return within(lab, phrase, seen, LARGEST_EXPONENT);
    default:
        return seen->low < 0 || seen->high > LARGEST_SHIFT
                   ? with_number(lab, "and", phrase, KIND_INT, LARGEST_SHIFT)
                   : phrase;
    }
}

// Inside a recursion, the values are not known until the loop is closed.
static const Phrase *blindly(const Lab *lab, const Phrase *phrase, char letter) {
    switch (letter) {
    case 'z':
    case 'm':
    case 'p': return with_number(lab, "max", phrase, KIND_INT, 1);
    case 'u':
    case 'e': return phrase_apply(lab->arena, "sin", phrase, NULL);
    default: return with_number(lab, "and", phrase, KIND_INT, LARGEST_SHIFT);
    }
}

const Phrase *steer(const Lab *lab, const Phrase *operand, char letter) {
    if (!strchr("zmpues", letter)) {
        return operand;
    }
    Observation seen;
    return observe(lab, operand, &seen) && isfinite(seen.high - seen.low)
               ? by_values(lab, operand, &seen, letter)
               : blindly(lab, operand, letter);
}
