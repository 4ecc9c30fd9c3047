#include "tools/fuzz/generating/batch_weights.h"

// clang-format off
static const unsigned EMPHASIS[STRATEGY_COUNT][FAMILY_COUNT] = {
    //                     arithmetic logic math time table language
    [STRATEGY_INTERVALS] = {3,        4,    4,   2,   8,    2},
    [STRATEGY_FOLDING]   = {6,        4,    2,   0,   0,    1},
    [STRATEGY_ALGEBRA]   = {24,       2,    1,   1,   0,    0},
    [STRATEGY_SHARING]   = {2,        1,    1,   8,   50,   1},
    [STRATEGY_LANGUAGE]  = {2,        1,    1,   2,   4,    16},
};
// clang-format on

enum { FEATURE_EMPHASIS = 24 };

static const unsigned USUAL_STRATEGIES[STRATEGY_COUNT] = {6, 2, 3, 4, 1};

BatchWeights batch_weights_new(Arena *arena, Choices *choices, unsigned features) {
    static const unsigned INTS[] = {20, 50, 50, 90};
    static const unsigned EXTREMES[] = {0, 5, 10, 30};
    static const unsigned LOUD[] = {0, 0, 20, 60};
    static const unsigned REUSE[] = {10, 25, 40};
    static const unsigned FRAGILE[] = {0, 0, 0, 0, 0, 15};
    BatchWeights batch_weights = {0};
    batch_weights.ints = CHOOSE_FROM(choices, INTS);
    batch_weights.extremes = CHOOSE_FROM(choices, EXTREMES);
    batch_weights.loud = CHOOSE_FROM(choices, LOUD);
    batch_weights.reuse = CHOOSE_FROM(choices, REUSE);
    batch_weights.fragile = CHOOSE_FROM(choices, FRAGILE);
    size_t count = 0;
    const Form *forms = all_forms(&count);
    for (Strategy strategy = 0; strategy < STRATEGY_COUNT; strategy++) {
        batch_weights.strategies[strategy] = USUAL_STRATEGIES[strategy] * (1 + choose(choices, 3));
        batch_weights.forms[strategy] = ARENA_NEW(arena, unsigned, count);
    }
    for (size_t i = 0; i < count; i++) {
        // The first form suits any place, so there is always one to choose.
        bool is_extra = forms[i].family >= FAMILY_CLOCKS;
        bool is_in = i == 0 ||
                     ((!is_extra || features >> forms[i].family & 1) && choose_chance(choices, 50));
        is_in &= !features || !(g_str_equal(forms[i].name, "power") ||
                                g_str_equal(forms[i].name, "iterated-product"));
        for (Strategy strategy = 0; is_in && strategy < STRATEGY_COUNT; strategy++) {
            batch_weights.forms[strategy][i] =
                forms[i].weight *
                (is_extra ? FEATURE_EMPHASIS : EMPHASIS[strategy][forms[i].family]);
        }
    }
    // A feature that is asked for is what the time should go to, rather than the faults of
    // intervals, folding and powers that every version has.
    if (features) {
        batch_weights.fragile = batch_weights.loud = batch_weights.extremes = 0;
        batch_weights.strategies[STRATEGY_INTERVALS] = batch_weights.strategies[STRATEGY_FOLDING] =
            0;
    }
    return batch_weights;
}
