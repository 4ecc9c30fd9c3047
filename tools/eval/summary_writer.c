// Peak, RMS and the count of non-finite numbers of each signal.
#include "semantics/base/number_text.h"
#include "tools/eval/writer.h"

#include <inttypes.h>

typedef struct {
    int64_t samples, finite, non_finite;
    double peak;
    long double squares; // has the range for the square of any double
} Tally;

typedef struct {
    const Sheet *sheet;
    Tally *tallies;
} Summary;

static void *open_summary(const Sheet *sheet) {
    Summary summary = {sheet, ARENA_NEW(sheet->arena, Tally, sheet->signals->len)};
    return ARENA_COPY(sheet->arena, summary);
}

static void add_numbers(Tally *total, const double *values, size_t count) {
    Tally tally = *total;
    for (size_t j = 0; j < count; j++) {
        if (isfinite(values[j])) {
            tally.finite++;
            tally.peak = MAX(tally.peak, fabs(values[j]));
            tally.squares += (long double)values[j] * values[j];
        } else {
            tally.non_finite++;
        }
    }
    *total = tally;
}

static void write_summary(void *state, const Window *window) {
    Summary *summary = state;
    for (size_t i = 0; i < summary->sheet->signals->len; i++) {
        const Stretch *stretch = &window->stretches[i];
        size_t width = (size_t)shape_width(sheet_node(summary->sheet, i)->shape);
        summary->tallies[i].samples += (int64_t)stretch->count;
        add_numbers(&summary->tallies[i], stretch->values, stretch->count * width);
    }
}

static void close_summary(void *state) {
    const Summary *summary = state;
    const Sheet *sheet = summary->sheet;
    FILE *stream = sheet->output->stream;
    fprintf(stream, "%-8s %10s %24s %24s %10s\n", "output", "samples", "peak", "rms", "non-finite");
    for (size_t i = 0; i < sheet->signals->len; i++) {
        const Tally *tally = &summary->tallies[i];
        double rms = tally->finite ? (double)sqrtl(tally->squares / tally->finite) : 0;
        fprintf(stream, "%-8s %10" PRId64 " %24s %24s %10" PRId64 "\n", sheet_name(sheet, i),
                tally->samples, number_text(tally->peak).text, number_text(rms).text,
                tally->non_finite);
    }
}

const Writer SUMMARY_WRITER = {open_summary, write_summary, close_summary};
