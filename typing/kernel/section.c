#include "typing/kernel/section.h"

#include "typing/kernel/criteria.h"
#include "typing/kernel/taps.h"

enum { MOST_CUTS = 200 };

struct Sections {
    Algebra algebra;
    const LinearLoop *whole;
    WritableTyping own;
    GHashTable *symbols; // of each Section
    int64_t work_before;
};

typedef struct {
    Section *section;
    Symbols *symbols;
    GArray *transfers;             // of Transfer
    size_t entry;                  // its head
    size_t taps[MOST_EXACT_HEADS]; // the heads that read the long delay line
    NodeId amounts[MOST_EXACT_HEADS];
    size_t tap_count;
    Shift shifts[MOST_EXACT_HEADS];
} SectionDelays;

// False if there are several long lines.
static bool read_heads(SectionDelays *delays) {
    const Symbols *symbols = delays->symbols;
    const LinearLoop *loop = symbols->loop;
    NodeId line = NO_NODE;
    for (size_t i = 0; i < loop->head_count; i++) {
        Interval delay = linear_delay(loop, symbols->intervals, i);
        NodeId source = loop->rows[i].source;
        delays->shifts[i] = (Shift){1, delay_is_short(delay) ? (unsigned)delay.low : 0};
        if (i != delays->entry && !delay_is_short(delay)) {
            if (line != NO_NODE && line != source) {
                return false;
            }
            line = source;
        }
    }
    for (size_t i = 0; i < loop->head_count; i++) {
        const Node *head = typing_node(loop->typing, loop->members[i]);
        if (i != delays->entry && head->op == OP_DELAY && head->operands[0] == line) {
            delays->taps[delays->tap_count] = i;
            delays->amounts[delays->tap_count++] = head->operands[1];
        }
    }
    return true;
}

// Closed by a gain g, it has the determinant bottom - g top. The taps are given the factor `line`.
static Transfer in_powers_of_w(SectionDelays *delays, const Spacing *spacing, double line) {
    Symbols *symbols = delays->symbols;
    for (size_t i = 0; i < delays->tap_count; i++) {
        delays->shifts[delays->taps[i]] = (Shift){line, spacing->offsets[i]};
    }
    delays->shifts[delays->entry] = (Shift){0, 0};
    const Fraction *bottom = characteristic(symbols, delays->shifts);
    delays->shifts[delays->entry] = (Shift){1, 0};
    const Fraction *closed = characteristic(symbols, delays->shifts);
    return (Transfer){.top = fraction_difference(&symbols->algebra, bottom, closed),
                      .bottom = bottom};
}

// The taps read one signal, so both polynomials are of the first degree in the line's own delay.
// That is a mere factor if nothing gets round the line, and nothing goes back to it.
static bool line_is_in_series(SectionDelays *delays, const Spacing *spacing,
                              const Transfer *whole) {
    Transfer cut = in_powers_of_w(delays, spacing, 0);
    return fraction_is_zero(cut.top) && fraction_is_zero(fraction_difference(
                                            &delays->symbols->algebra, cut.bottom, whole->bottom));
}

// With t = sin²(ω/2), Ω² is t / (1 - t).
static const Fraction *power_of(Symbols *symbols, const Fraction *polynomial, unsigned order) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction *t = fraction_variable(algebra, SPARE_VARIABLE);
    const Fraction *rest = fraction_difference(algebra, fraction_of(algebra, 1), t);
    const Fraction *sum = fraction_of(algebra, 0);
    for (unsigned k = 0; k <= order; k++) {
        sum = fraction_sum(algebra, fraction_product(algebra, sum, rest),
                           fraction_product(algebra, fraction_power(algebra, t, k),
                                            power_coefficient(algebra, polynomial, k)));
    }
    return symbols_reduced(symbols, sum);
}

static bool add_transfer(SectionDelays *delays, Transfer given) {
    Symbols *symbols = delays->symbols;
    const Algebra *algebra = &symbols->algebra;
    int zeros = fraction_degree(algebra, given.top, SPARE_VARIABLE);
    int poles = fraction_degree(algebra, given.bottom, SPARE_VARIABLE);
    unsigned order = (unsigned)MAX(zeros, poles);
    if (zeros < 0 || poles < 0 || order > MOST_ORDER ||
        !roots_are_left(symbols,
                        in_the_plane(algebra, given.bottom, (unsigned)poles, STABILITY_MARGIN),
                        (unsigned)poles)) {
        return false;
    }
    Transfer transfer = {.top = in_the_plane(algebra, given.top, order, 0),
                         .bottom = in_the_plane(algebra, given.bottom, order, 0),
                         .order = order};
    transfer.top_power = power_of(symbols, transfer.top, order);
    transfer.bottom_power = power_of(symbols, transfer.bottom, order);
    g_array_append_val(delays->transfers, transfer);
    return transfer.top_power && transfer.bottom_power;
}

static bool add_transfers(SectionDelays *delays, WritableTyping *own) {
    Section *section = delays->section;
    if (delays->tap_count == 0) {
        return add_transfer(delays, in_powers_of_w(delays, NULL, 1));
    }
    const GArray *spacings =
        tap_spacings(delays->symbols->algebra, own, delays->amounts, delays->tap_count);
    // If one delay is all its state, that delay's length only repeats the response of a length
    // of 1.
    if (spacings && spacings->len == 1 && delays->tap_count + 1 == section->loop->head_count) {
        Spacing ones = {{0}};
        section->is_flat = true;
        for (size_t i = 0; i < delays->tap_count; i++) {
            section->is_flat &= g_array_index(spacings, Spacing, 0).offsets[i] == 0;
            ones.offsets[i] = 1;
        }
        if (section->is_flat) {
            return add_transfer(delays, in_powers_of_w(delays, &ones, 1));
        }
    }
    for (guint i = 0; spacings && i < spacings->len; i++) {
        const Spacing *spacing = &g_array_index(spacings, Spacing, i);
        Transfer transfer = in_powers_of_w(delays, spacing, 1);
        if (!line_is_in_series(delays, spacing, &transfer) || !add_transfer(delays, transfer)) {
            return false;
        }
    }
    return spacings != NULL;
}

Sections *sections_new(Algebra algebra, const LinearLoop *whole, Interval *intervals) {
    Sections sections = {algebra, whole, writable_typing(whole->typing, intervals),
                         arena_table(algebra.arena, NULL, NULL), *algebra.work};
    return arena_copy(algebra.arena, &sections, sizeof sections);
}

int64_t sections_work(const Sections *sections) {
    return *sections->algebra.work - sections->work_before;
}

const Section *section_new(Sections *sections, NodeId entry, NodeId exit) {
    Algebra algebra = sections->algebra;
    GHashTable *closing = arena_table(algebra.arena, NULL, NULL);
    g_hash_table_insert(closing, GUINT_TO_POINTER(entry), GUINT_TO_POINTER(exit));
    const LinearLoop *loop = linear_part(algebra.arena, sections->whole, &exit, 1, closing);
    size_t entry_index = linear_index(loop, entry);
    if (entry == exit || entry_index >= loop->head_count || !loop->is_time_invariant ||
        loop->head_count > MOST_EXACT_HEADS) {
        return NULL;
    }
    Section *section = ARENA_NEW(algebra.arena, Section, 1);
    *section = (Section){entry, exit, .loop = loop};
    Symbols *symbols = ARENA_NEW(algebra.arena, Symbols, 1);
    *symbols = symbols_new(algebra, loop, sections->own.intervals);
    symbols->cuts = MOST_CUTS;
    SectionDelays delays = {section, symbols, arena_array(algebra.arena, sizeof(Transfer)),
                            .entry = entry_index};
    if (!read_heads(&delays) || !add_transfers(&delays, &sections->own)) {
        return NULL;
    }
    section->transfers = &g_array_index(delays.transfers, Transfer, 0);
    section->transfer_count = delays.transfers->len;
    g_hash_table_insert(sections->symbols, section, symbols);
    return section;
}

bool sections_contain(const Sections *sections, const Section *section) {
    return g_hash_table_contains(sections->symbols, section);
}

// A radicand may bring in more variables.
SectionVariables section_variables(Sections *sections, const Section *section) {
    Symbols *symbols = g_hash_table_lookup(sections->symbols, section);
    SectionVariables variables = {0};
    for (size_t v = 0; v < symbols->count; v++) {
        variables.ranges[variables.count++] = symbols->ranges[v];
        variables.radicands[v] = symbols_is_root(symbols, v) ? symbols_square(symbols, v) : NULL;
    }
    return variables;
}

static double band_top(size_t band) {
    size_t below = BANDS - 1 - band;
    return ldexp(below % 2 ? 0.75 : 1, -(int)(below / 2));
}

Real band_range(size_t band) {
    return (Real){band ? band_top(band - 1) : 0, band_top(band)};
}

static bool gain_holds(Symbols *symbols, const Transfer *transfer, Real band, double gain) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction *bound = fraction_of(algebra, gain);
    const Fraction *room = fraction_difference(
        algebra,
        fraction_product(algebra, fraction_power(algebra, bound, 2), transfer->bottom_power),
        transfer->top_power);
    symbols->ranges[SPARE_VARIABLE] = band;
    return gain > 0 &&
           (symbols_sign(symbols, room, true) > 0 ||
            (band.low == 0 && band.high == 1 &&
             is_greater_on_the_axis(symbols, fraction_product(algebra, bound, transfer->bottom),
                                    transfer->top, transfer->order)));
}

// Neighbouring bands with one gain are taken together.
bool section_gains_hold(Sections *sections, const Section *section, const double *gains) {
    Symbols *symbols = g_hash_table_lookup(sections->symbols, section);
    for (size_t first = 0, end = 1; first < BANDS; first = end++) {
        while (end < BANDS && gains[end] == gains[first]) {
            end++;
        }
        Real band = section->is_flat ? (Real){0, 1}
                                     : (Real){band_range(first).low, band_range(end - 1).high};
        for (size_t i = 0; i < section->transfer_count; i++) {
            if (!gain_holds(symbols, &section->transfers[i], band, gains[first])) {
                return false;
            }
        }
    }
    return true;
}
