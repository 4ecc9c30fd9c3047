#include "proofs-tests/laws/engine/choices.h"

#include "semantics/base/number_text.h"

#include <inttypes.h>

struct Choices {
    GRand *random; // NULL when replaying
    Tape replayed;
    GArray *values; // of uint32_t
    GArray *pieces; // of Piece
};

static Choices *choices_new(GRand *random, Tape replayed) {
    Choices *choices = g_new(Choices, 1);
    *choices = (Choices){random, replayed, g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                         g_array_new(FALSE, FALSE, sizeof(Piece))};
    return choices;
}

Choices *choices_random(GRand *random) {
    return choices_new(random, (Tape){0});
}

Choices *choices_replay(Tape tape) {
    return choices_new(NULL, tape);
}

void choices_free(Choices *choices) {
    if (choices) {
        g_array_unref(choices->values);
        g_array_unref(choices->pieces);
        g_free(choices);
    }
}

static uint32_t random_below(Choices *choices, uint32_t count) {
    return (uint32_t)g_rand_int_range(choices->random, 0, (gint32)count);
}

static uint32_t replayed_below(const Choices *choices, uint32_t count) {
    size_t position = choices->values->len;
    uint32_t value = position < choices->replayed.count ? choices->replayed.values[position] : 0;
    return MIN(value, count - 1);
}

static uint32_t record(Choices *choices, uint32_t value) {
    g_array_append_val(choices->values, value);
    return value;
}

uint32_t choose(Choices *choices, uint32_t count) {
    return record(choices,
                  choices->random ? random_below(choices, count) : replayed_below(choices, count));
}

int choose_between(Choices *choices, int low, int high) {
    return low + (int)choose(choices, (uint32_t)(high - low + 1));
}

int choose_signed(Choices *choices, int limit) {
    int rank = choose_between(choices, 0, 2 * limit);
    return rank % 2 ? (rank + 1) / 2 : -(rank / 2);
}

bool choose_chance(Choices *choices, unsigned percent) {
    return choose_weighted(choices, (unsigned[]){100 - percent, percent}, 2) == 1;
}

static uint32_t random_index(Choices *choices, const unsigned *weights, size_t count) {
    uint32_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
    }
    uint32_t index = 0;
    for (uint32_t rest = random_below(choices, total); index + 1 < count && rest >= weights[index];
         index++) {
        rest -= weights[index];
    }
    return index;
}

// The nearest possible index below the tape's, or failing that the first possible one.
static uint32_t replayed_index(const Choices *choices, const unsigned *weights, size_t count) {
    uint32_t index = replayed_below(choices, (uint32_t)count);
    while (index > 0 && weights[index] == 0) {
        index--;
    }
    while (index + 1 < count && weights[index] == 0) {
        index++;
    }
    return index;
}

size_t choose_weighted(Choices *choices, const unsigned *weights, size_t count) {
    return record(choices, choices->random ? random_index(choices, weights, count)
                                           : replayed_index(choices, weights, count));
}

size_t piece_begin(Choices *choices, uint32_t label) {
    Piece piece = {label, choices->values->len, choices->values->len};
    g_array_append_val(choices->pieces, piece);
    return choices->pieces->len - 1;
}

void piece_end(Choices *choices, size_t piece) {
    g_array_index(choices->pieces, Piece, piece).end = choices->values->len;
}

Tape choices_tape(const Choices *choices) {
    return tape_of_array(choices->values);
}

const Piece *choices_pieces(const Choices *choices, size_t *count) {
    *count = choices->pieces->len;
    return (const Piece *)(const void *)choices->pieces->data;
}

char *tape_text(Tape tape) {
    while (tape.count > 0 && tape.values[tape.count - 1] == 0) {
        tape.count--;
    }
    GString *text = g_string_new(tape.count ? "" : "0");
    for (size_t i = 0; i < tape.count; i++) {
        g_string_append_printf(text, "%s%" PRIu32, i ? "." : "", tape.values[i]);
    }
    return g_string_free(text, FALSE);
}

GArray *tape_parse(const char *text) {
    g_auto(GStrv) words = g_strsplit(text, ".", -1);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (char **word = words; *word; word++) {
        int64_t value = 0;
        if (!parse_integer(*word, 0, INT32_MAX, &value)) {
            return NULL;
        }
        g_array_append_vals(values, &(uint32_t){(uint32_t)value}, 1);
    }
    return values->len ? g_steal_pointer(&values) : NULL;
}
