#include "interp/stream/running/tight_loop.h"

#include "interp/stream/running/actions.h"

// An instruction is its handler, where its results go, and a Row for each operand. Some end with
// words of their own. Windows move, so the code is written anew for each run.
union Word {
    const void *handler;
    double *out;
    const double *cells;
    size_t mask;
    Function function;
    Signal *signal;
    int64_t index;
};

enum { HEAD_WORDS = 2, ROW_WORDS = 2, MOST_WORDS = HEAD_WORDS + MAX_FORMULA_ARITY * ROW_WORDS };

// The instructions besides formulas.
enum { STEP_DELAY = FORMULA_COUNT, STEP_TABLE, STEP_ACTION, STEP_NEXT_TICK, STEP_COUNT };

// A loop mostly waits for one result after another, and a trip through memory triples the wait. So
// the last result stays in a register, and a formula has a handler for each operand that may be it.
enum { NO_PLACE = MAX_FORMULA_ARITY };
typedef const void *const Handlers[STEP_COUNT][NO_PLACE + 1];

Word *tight_loop_new(Arena *arena, Group group) {
    return ARENA_NEW(arena, Word, group.count * MOST_WORDS + 1);
}

static Word *write_row(Word *word, Operand operand, int64_t from) {
    word[0].cells = operand_at(operand, from);
    word[1].mask = operand.signal->mask;
    return word + ROW_WORDS;
}

static Word *write_own_words(Word *word, int step, Signal *signal, int64_t from) {
    Operand x = signal->operands[0];
    switch (step) {
    case FORMULA_CALL:
        word = signal->arity == 2 ? word : write_row(word, x, from);
        word->function = signal->meaning.function;
        return word + 1;
    case STEP_DELAY:
        word[0].index = x.signal->first + x.lag - from; // the first that x has
        word[1].signal = signal;
        return word + 2;
    case STEP_TABLE:
        word[0].index = signal->size - 1;
        word[1].cells = signal->table;
        return word + 2;
    default: return word;
    }
}

static int step_of(const Signal *signal) {
    if (signal->width > 1) {
        return STEP_ACTION;
    }
    switch (signal->action) {
    case ACTION_FORMULA: return (int)signal->meaning.formula;
    case ACTION_DELAY: return STEP_DELAY;
    case ACTION_READ_TABLE: return STEP_TABLE;
    default: return STEP_ACTION;
    }
}

// The first instruction follows the last one of the tick before.
static uint32_t place_of_last_result(Group group, uint32_t member) {
    const Signal *signal = group.signals[member];
    Operand last = {group.signals[member ? member - 1 : group.count - 1], member == 0};
    for (uint32_t i = 0; i < signal->arity; i++) {
        if (signal->operands[i].signal == last.signal && signal->operands[i].lag == last.lag) {
            return i;
        }
    }
    return NO_PLACE;
}

static Word *write_instruction(Word *word, Handlers handlers, Group group, uint32_t member,
                               int64_t from) {
    Signal *signal = group.signals[member];
    int step = step_of(signal);
    bool has_places = step != FORMULA_CALL && step < FORMULA_COUNT;
    word[0].handler = handlers[step][has_places ? place_of_last_result(group, member) : 0];
    if (step == STEP_ACTION) {
        word[1].signal = signal;
        return word + HEAD_WORDS;
    }
    word[1].out = signal_at(signal, from);
    word += HEAD_WORDS;
    for (uint32_t i = 0; i < signal->arity; i++) {
        word = write_row(word, signal->operands[i], from);
    }
    return write_own_words(word, step, signal, from);
}

#define AFTER_ROWS(rows) (word + HEAD_WORDS + (size_t)(rows)*ROW_WORDS)
#define NUMBER(row) AFTER_ROWS(row)[0].cells[i & AFTER_ROWS(row)[1].mask]
#define OPERAND(row, arity, place) ((row) >= (arity) ? 0 : (row) == (place) ? last : NUMBER(row))
#define GO_PAST(rows, own_words)                                                                   \
    word = AFTER_ROWS(rows) + (own_words);                                                         \
    goto * word->handler

#define HANDLER(id, arity, value, place)                                                           \
    id##_##place : {                                                                               \
        double a = OPERAND(0, arity, place), b = OPERAND(1, arity, place),                         \
               c = OPERAND(2, arity, place), d = OPERAND(3, arity, place),                         \
               e = OPERAND(4, arity, place);                                                       \
        word[1].out[i] = last = ((void)b, (void)c, (void)d, (void)e, (value));                     \
        GO_PAST(arity, 0);                                                                         \
    }
#define HANDLER_ADDRESS(id, arity, value, place) [FORMULA_##id][place] = &&id##_##place,

// X for each place of a formula's operands, and for NO_PLACE.
#define PLACES_1(X, ...) X(__VA_ARGS__, 5) X(__VA_ARGS__, 0)
#define PLACES_2(X, ...) PLACES_1(X, __VA_ARGS__) X(__VA_ARGS__, 1)
#define PLACES_3(X, ...) PLACES_2(X, __VA_ARGS__) X(__VA_ARGS__, 2)
#define PLACES_4(X, ...) PLACES_3(X, __VA_ARGS__) X(__VA_ARGS__, 3)
#define PLACES_5(X, ...) PLACES_4(X, __VA_ARGS__) X(__VA_ARGS__, 4)
#define HANDLERS(id, arity, value) PLACES_##arity(HANDLER, id, arity, value)
#define HANDLER_ADDRESSES(id, arity, value) PLACES_##arity(HANDLER_ADDRESS, id, arity, value)

void tight_loop_run(Network *network, Group group, Word *code, int64_t from, int64_t to) {
    static Handlers ADDRESSES = {
        [FORMULA_CALL] = {&&call},  [STEP_DELAY] = {&&delay},         [STEP_TABLE] = {&&table},
        [STEP_ACTION] = {&&action}, [STEP_NEXT_TICK] = {&&next_tick}, FORMULAS(HANDLER_ADDRESSES)};
    Word *word = code;
    for (uint32_t member = 0; member < group.count; member++) {
        word = write_instruction(word, ADDRESSES, group, member, from);
    }
    word->handler = ADDRESSES[STEP_NEXT_TICK][0];

    const Signal *final = group.signals[group.count - 1];
    double last = final->history ? *signal_at(final, from - 1) : 0;
    int64_t i = -1;
next_tick:
    if (++i == to - from) {
        return;
    }
    word = code;
    goto * word->handler;

    FORMULAS(HANDLERS)
call:
    word[1].out[i] = last = AFTER_ROWS(2)->function(NUMBER(0), NUMBER(1));
    GO_PAST(2, 1);
delay : {
    int64_t index = i - (int64_t)NUMBER(1);
    Signal *signal = AFTER_ROWS(2)[1].signal;
    if (index >= AFTER_ROWS(2)[0].index && index <= i - signal->closes_loop) {
        word[1].out[i] = last = AFTER_ROWS(0)->cells[index];
    } else {
        action_run(network, signal, from + i, from + i + 1);
        last = word[1].out[i];
    }
    GO_PAST(2, 2);
}
table : {
    int64_t index = (int64_t)NUMBER(0);
    word[1].out[i] = last = AFTER_ROWS(1)[1].cells[CLAMP(index, 0, AFTER_ROWS(1)[0].index)];
    GO_PAST(1, 2);
}
action:
    action_run(network, word[1].signal, from + i, from + i + 1);
    last = *signal_at(word[1].signal, from + i);
    GO_PAST(0, 0);
}
