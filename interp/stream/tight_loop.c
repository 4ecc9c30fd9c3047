#include "interp/stream/tight_loop.h"

#include "interp/stream/actions.h"

// An instruction is its handler, where its results go, and a Row for each operand. Some end with a
// word or two of their own. Windows move, so the code is written anew for each run.
union Word {
    const void *handler;
    double *out;
    const double *cells;
    size_t mask;
    Function function;
    Signal *signal;
    int64_t tick;
};

enum { HEAD_WORDS = 2, ROW_WORDS = 2, MOST_WORDS = HEAD_WORDS + MAX_FORMULA_ARITY * ROW_WORDS };

// The instructions besides formulas.
enum { STEP_DELAY = FORMULA_COUNT, STEP_ACTION, STEP_NEXT_TICK, STEP_COUNT };

Word *tight_loop_new(Arena *arena, Group group) {
    return ARENA_NEW(arena, Word, group.count * MOST_WORDS + 1);
}

static Word *write_row(Word *word, Row row) {
    word[0].cells = row.cells;
    word[1].mask = row.mask;
    return word + ROW_WORDS;
}

static Word *write_formula(Word *word, const Signal *signal, int64_t from) {
    for (uint32_t i = 0; i < signal->arity; i++) {
        word = write_row(word, operand_row(signal->operands[i], from));
    }
    if (signal->meaning.formula != FORMULA_CALL) {
        return word;
    }
    word = signal->arity == 2 ? word : write_row(word, operand_row(signal->operands[0], from));
    word->function = signal->meaning.function;
    return word + 1;
}

// Its own words are the first tick that its operand has, from this run's start, and the signal.
static Word *write_delay(Word *word, Signal *signal, int64_t from) {
    Operand x = signal->operands[0];
    word = write_row(word, operand_row(x, from));
    word = write_row(word, operand_row(signal->operands[1], from));
    word[0].tick = x.signal->first + x.lag - from;
    word[1].signal = signal;
    return word + 2;
}

static Word *write_instruction(Word *word, const void *const *handlers, Signal *signal,
                               int64_t from) {
    word[1].out = signal_at(signal, from);
    if (signal->width == 1 && signal->action == ACTION_FORMULA) {
        word->handler = handlers[signal->meaning.formula];
        return write_formula(word + HEAD_WORDS, signal, from);
    }
    if (signal->width == 1 && signal->action == ACTION_DELAY) {
        word->handler = handlers[STEP_DELAY];
        return write_delay(word + HEAD_WORDS, signal, from);
    }
    word->handler = handlers[STEP_ACTION];
    word[1].signal = signal;
    return word + HEAD_WORDS;
}

#define WORD_AFTER(rows) word[HEAD_WORDS + (rows)*ROW_WORDS]
#define NUMBER(row) WORD_AFTER(row).cells[i & (&WORD_AFTER(row))[1].mask]
#define NUMBER_IF(row, arity) ((row) < (arity) ? NUMBER(row) : 0)
#define GO_PAST(rows, words)                                                                       \
    word = &WORD_AFTER(rows) + (words);                                                            \
    goto * word->handler

#define HANDLER_ADDRESS(id, ...) [FORMULA_##id] = &&formula_##id,
#define HANDLER(id, arity, value)                                                                  \
    formula_##id : {                                                                               \
        double a = NUMBER(0), b = NUMBER_IF(1, arity), c = NUMBER_IF(2, arity),                    \
               d = NUMBER_IF(3, arity), e = NUMBER_IF(4, arity);                                   \
        word[1].out[i] = ((void)b, (void)c, (void)d, (void)e, (value));                            \
        GO_PAST(arity, 0);                                                                         \
    }

void tight_loop_run(Network *network, Group group, Word *code, int64_t from, int64_t to) {
    static const void *const HANDLERS[STEP_COUNT] = {[FORMULA_CALL] = &&call,
                                                     [STEP_DELAY] = &&delay,
                                                     [STEP_ACTION] = &&action,
                                                     [STEP_NEXT_TICK] = &&next_tick,
                                                     FORMULAS(HANDLER_ADDRESS)};
    Word *word = code;
    for (uint32_t member = 0; member < group.count; member++) {
        word = write_instruction(word, HANDLERS, group.signals[member], from);
    }
    word->handler = HANDLERS[STEP_NEXT_TICK];

    int64_t i = -1;
next_tick:
    if (++i == to - from) {
        return;
    }
    word = code;
    goto * word->handler;

    FORMULAS(HANDLER)
call:
    word[1].out[i] = WORD_AFTER(2).function(NUMBER(0), NUMBER(1));
    GO_PAST(2, 1);
delay : {
    int64_t tick = i - (int64_t)NUMBER(1);
    Signal *signal = (&WORD_AFTER(2))[1].signal;
    if (tick >= WORD_AFTER(2).tick && tick <= i - signal->closes_loop) {
        word[1].out[i] = WORD_AFTER(0).cells[tick];
    } else {
        action_run(network, signal, from + i, from + i + 1);
    }
    GO_PAST(2, 2);
}
action:
    action_run(network, word[1].signal, from + i, from + i + 1);
    GO_PAST(0, 0);
}
