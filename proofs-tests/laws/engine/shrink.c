#include "proofs-tests/laws/engine/shrink.h"

enum { LONGEST_RUN = 4, SMALL_VALUES = 8, NEIGHBOURS = 8 };

typedef struct {
    FailureTest fails;
    void *data;
    size_t attempts;   // that are left
    GHashTable *tried; // of GBytes
    Choices *best;
    Choices *rejected; // the last attempt, if it was run and was no better
    size_t improvements;
} Shrinker;

static Tape best_tape(const Shrinker *shrinker) {
    return choices_tape(shrinker->best);
}

static bool piece_at(const Choices *choices, size_t index, Piece *piece) {
    size_t count = 0;
    const Piece *pieces = choices_pieces(choices, &count);
    if (index < count) {
        *piece = pieces[index];
    }
    return index < count;
}

static bool is_simpler(Tape a, Tape b) {
    if (a.count != b.count) {
        return a.count < b.count;
    }
    for (size_t i = 0; i < a.count; i++) {
        if (a.values[i] != b.values[i]) {
            return a.values[i] < b.values[i];
        }
    }
    return false;
}

static Tape slice(Tape tape, size_t start, size_t end) {
    end = MIN(end, tape.count);
    return start < end ? (Tape){tape.values + start, end - start} : (Tape){0};
}

static void append(GArray *values, Tape tape) {
    g_array_append_vals(values, tape.values, (guint)tape.count);
}

static bool attempt(Shrinker *shrinker, const GArray *values) {
    g_clear_pointer(&shrinker->rejected, choices_free);
    if (shrinker->attempts == 0 ||
        !g_hash_table_add(shrinker->tried,
                          g_bytes_new(values->data, values->len * sizeof(uint32_t)))) {
        return false;
    }
    shrinker->attempts--;
    Choices *choices = choices_replay(tape_of_array(values));
    if (!shrinker->fails(choices, shrinker->data) ||
        !is_simpler(choices_tape(choices), best_tape(shrinker))) {
        shrinker->rejected = choices;
        return false;
    }
    choices_free(shrinker->best);
    shrinker->best = choices;
    shrinker->improvements++;
    return true;
}

// Tries the best tape with [start, end) replaced by `middle`.
static bool attempt_splice(Shrinker *shrinker, size_t start, size_t end, Tape middle) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    append(values, slice(best_tape(shrinker), 0, start));
    append(values, middle);
    append(values, slice(best_tape(shrinker), end, SIZE_MAX));
    return attempt(shrinker, values);
}

// An edit inside a piece may have made it use fewer choices, which shifted all that follows. This
// tries the piece as the rejected attempt drew it, with the rest back in place.
static bool attempt_realigned(Shrinker *shrinker, size_t index) {
    Piece before = {0}, after = {0};
    if (!shrinker->rejected || !piece_at(shrinker->best, index, &before) ||
        !piece_at(shrinker->rejected, index, &after) || after.start != before.start ||
        after.end >= before.end) {
        return false;
    }
    return attempt_splice(shrinker, before.start, before.end,
                          slice(choices_tape(shrinker->rejected), after.start, after.end));
}

static bool drop_piece(Shrinker *shrinker, Piece piece) {
    return attempt_splice(shrinker, piece.start, piece.end, (Tape){0});
}

static bool zero_piece(Shrinker *shrinker, size_t index, Piece piece) {
    g_autoptr(GArray) zeros = g_array_new(FALSE, TRUE, sizeof(uint32_t));
    g_array_set_size(zeros, (guint)(piece.end - piece.start));
    return attempt_splice(shrinker, piece.start, piece.end, tape_of_array(zeros)) ||
           attempt_realigned(shrinker, index);
}

static bool hoist_inner_piece(Shrinker *shrinker, size_t index, Piece piece) {
    Piece inner = {0};
    for (size_t i = index + 1; piece_at(shrinker->best, i, &inner) && inner.start < piece.end;
         i++) {
        if (inner.label == piece.label &&
            attempt_splice(shrinker, piece.start, piece.end,
                           slice(best_tape(shrinker), inner.start, inner.end))) {
            return true;
        }
    }
    return false;
}

static void simplify_pieces(Shrinker *shrinker) {
    Piece piece = {0};
    for (size_t i = 0; shrinker->attempts > 0 && piece_at(shrinker->best, i, &piece);) {
        bool simplified = piece.start < piece.end &&
                          (zero_piece(shrinker, i, piece) ||
                           hoist_inner_piece(shrinker, i, piece) || drop_piece(shrinker, piece));
        i += !simplified;
    }
}

// SIZE_MAX when no piece holds the position.
static size_t innermost_piece(const Shrinker *shrinker, size_t position) {
    size_t innermost = SIZE_MAX;
    Piece piece = {0};
    for (size_t i = 0; piece_at(shrinker->best, i, &piece) && piece.start <= position; i++) {
        innermost = position < piece.end ? i : innermost;
    }
    return innermost;
}

static uint32_t value_at(const Shrinker *shrinker, size_t position) {
    Tape tape = best_tape(shrinker);
    return position < tape.count ? tape.values[position] : 0;
}

static bool attempt_value(Shrinker *shrinker, size_t position, uint32_t value) {
    return attempt_splice(shrinker, position, position + 1, (Tape){&value, 1}) ||
           attempt_realigned(shrinker, innermost_piece(shrinker, position));
}

// Small values are alternatives in no order, so each is tried. Large ones are amounts: bisection.
static void lower_value(Shrinker *shrinker, size_t position) {
    uint32_t low = 0;
    for (; low < SMALL_VALUES && low < value_at(shrinker, position); low++) {
        attempt_value(shrinker, position, low);
    }
    for (uint32_t high = value_at(shrinker, position); low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (attempt_value(shrinker, position, middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
}

static void lower_values(Shrinker *shrinker) {
    for (size_t i = 0; shrinker->attempts > 0 && i < best_tape(shrinker).count; i++) {
        lower_value(shrinker, i);
    }
}

// For a length and one of the items that it counts: the run goes, and the value before it drops.
static bool drop_counted_run(Shrinker *shrinker, size_t start, size_t length) {
    uint32_t count = start > 0 ? value_at(shrinker, start - 1) : 0;
    return count > 0 &&
           attempt_splice(shrinker, start - 1, start + length, (Tape){&(uint32_t){count - 1}, 1});
}

static void drop_runs(Shrinker *shrinker) {
    for (size_t length = LONGEST_RUN; length > 0; length--) {
        for (size_t i = 0; shrinker->attempts > 0 && i + length <= best_tape(shrinker).count;) {
            if (!attempt_splice(shrinker, i, i + length, (Tape){0}) &&
                !drop_counted_run(shrinker, i, length)) {
                i++;
            }
        }
    }
}

static bool lower_both(Shrinker *shrinker, size_t first, size_t second) {
    if (value_at(shrinker, first) == 0 || value_at(shrinker, second) == 0) {
        return false;
    }
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    append(values, best_tape(shrinker));
    g_array_index(values, uint32_t, first)--;
    g_array_index(values, uint32_t, second)--;
    return attempt(shrinker, values);
}

// For two choices that must stay in step.
static void lower_pairs(Shrinker *shrinker) {
    for (size_t i = 0; shrinker->attempts > 0 && i < best_tape(shrinker).count; i++) {
        for (size_t j = i + 1; j <= i + NEIGHBOURS;) {
            if (!lower_both(shrinker, i, j)) {
                j++;
            }
        }
    }
}

// The passes that gain most come first, and each improvement brings them back.
static void run_passes(Shrinker *shrinker) {
    static void (*const PASSES[])(Shrinker *) = {simplify_pieces, lower_values, drop_runs,
                                                 lower_pairs};
    for (size_t pass = 0; pass < G_N_ELEMENTS(PASSES);) {
        size_t before = shrinker->improvements;
        PASSES[pass](shrinker);
        pass = shrinker->improvements > before ? 0 : pass + 1;
    }
}

GArray *shrink(Tape failing, FailureTest fails, void *data, size_t attempts) {
    g_autoptr(GHashTable) tried =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    Shrinker shrinker = {fails, data, attempts, tried, choices_replay(failing), NULL, 0};
    g_hash_table_add(tried, g_bytes_new(failing.values, failing.count * sizeof(uint32_t)));
    bool reproduces = fails(shrinker.best, data);
    if (reproduces) {
        run_passes(&shrinker);
    }
    GArray *simplest = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    append(simplest, reproduces ? best_tape(&shrinker) : failing);
    choices_free(shrinker.best);
    choices_free(shrinker.rejected);
    return simplest;
}
