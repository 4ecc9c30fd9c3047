#include "interp/compare/opponent.h"
#include "interp/stimuli/files/sample_file.h"
#include "semantics/base/number_text.h"

#include <float.h>

// A column whose numbers all have fewer digits than printf's default is taken to be exact.
enum { LEAST_ROUNDED_DIGITS = 6 };

struct Recording {
    const char *path;
    size_t column_count;
    Samples *columns;
};

typedef struct {
    Opponent base;
    Match match;
    const Recording *recording;
} RecordingOpponent;

static int decimal_exponent(double value) {
    return (int)floor(log10(fabs(value)));
}

// In the shortest form that reads back as `value`, which is finite and not 0.
static int significant_digits(double value) {
    NumberText number = number_text(value);
    int count = 0;
    int last = 0;
    for (const char *at = number.text; *at && *at != 'e'; at++) {
        count += g_ascii_isdigit(*at) && (count || *at != '0');
        last = g_ascii_isdigit(*at) && *at != '0' ? count : last;
    }
    return last;
}

// A text was printed with so many digits, as by %g, or so many decimals, as by %f. Its longest
// numbers show which; a number is then off by half of its last digit at most.
static void measure_text_slack(const double *values, size_t count, double *slack) {
    int digits = 0;
    int decimals = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnormal(values[i])) {
            int own = significant_digits(values[i]);
            digits = MAX(digits, own);
            decimals = MAX(decimals, own - 1 - decimal_exponent(values[i]));
        }
    }
    for (size_t i = 0; MAX(digits, decimals) >= LEAST_ROUNDED_DIGITS && i < count; i++) {
        bool counts_digits = isnormal(values[i]) && digits >= LEAST_ROUNDED_DIGITS;
        int place =
            counts_digits ? MAX(-decimals, decimal_exponent(values[i]) + 1 - digits) : -decimals;
        slack[i] = pow(10, place) / 2;
    }
}

// Writers of integer formats may cut rather than round, and scale by one step less than readers do.
static const double *slack_of(const SampleFile *file, const double *values, size_t count) {
    double *slack = ARENA_NEW(file->arena, double, count);
    if (!file->sample_rate) {
        measure_text_slack(values, count, slack);
    }
    for (size_t i = 0; file->sample_rate && i < count; i++) {
        double size = isfinite(values[i]) ? fabs(values[i]) : 0;
        slack[i] = file->is_float32 ? MAX(size * FLT_EPSILON / 2, FLT_TRUE_MIN)
                                    : file->quantum * (1 + size) + file->step_share * size;
    }
    return slack;
}

Recording *recording_read(Context *context, const char *path, size_t outputs) {
    SampleFile *file = sample_file_open(context->arena, context, path, MAX(outputs, 1));
    if (!file) {
        return NULL;
    }
    Recording recording = {path, file->channels,
                           ARENA_NEW(context->arena, Samples, file->channels)};
    for (size_t i = 0; i < file->channels; i++) {
        Samples *column = &recording.columns[i];
        column->values = sample_file_column(file, i, SIZE_MAX, &column->count);
        if (!column->values) {
            context->misused = true;
            return NULL;
        }
        column->slack = slack_of(file, column->values, column->count);
    }
    return ARENA_COPY(context->arena, recording);
}

// A column that ends before another's last sample does not cut the run short: it is too short.
int64_t recording_ticks(const Recording *recording, const Graph *graph) {
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr first_end = NULL;
    mpq_ptr last_sample = rational_new(arena);
    size_t longest = 0;
    for (size_t i = 0; i < recording->column_count; i++) {
        size_t count = recording->columns[i].count;
        const Node *node = i < graph->outputs->len ? output_node(graph, i) : NULL;
        longest = MAX(longest, count);
        if (node && node->clock == BASE_CLOCK) {
            int64_t samples = (int64_t)(count / output_width(graph, i));
            mpq_ptr end = rational_new(arena);
            mpq_ptr last = rational_new(arena);
            time_of_tick(end, samples, node->rate);
            time_of_tick(last, MAX(samples - 1, 0), node->rate);
            first_end = first_end && mpq_cmp(first_end, end) < 0 ? first_end : end;
            last_sample = mpq_cmp(last_sample, last) > 0 ? last_sample : last;
        }
    }
    if (!first_end || longest == 0) {
        return (int64_t)longest;
    }
    return mpq_cmp(last_sample, first_end) < 0
               ? tick_floor(first_end, graph_tick_rate(graph))
               : tick_floor(last_sample, graph_tick_rate(graph)) + 1;
}

// Whether the run is known to last as long as the trace. Only an output on no clock tells that.
static bool is_run_whole(const Recording *recording, const Playback *playback) {
    bool is_known = false;
    bool is_whole = true;
    for (size_t i = 0; i < recording->column_count; i++) {
        if (output_node(playback->program->graph, i)->clock == BASE_CLOCK) {
            is_known = true;
            is_whole &= recording->columns[i].count == playback_numbers(playback, i);
        }
    }
    return is_known && is_whole;
}

static Failure answer_playback(Opponent *base, Playback *playback, Answer *answer) {
    const RecordingOpponent *opponent = (RecordingOpponent *)base;
    const Recording *recording = opponent->recording;
    Samples *samples = arena_copy(opponent->match.arena, recording->columns,
                                  recording->column_count * sizeof(Samples));
    bool is_whole = is_run_whole(recording, playback);
    for (size_t i = 0; i < recording->column_count; i++) {
        if (samples[i].count < playback_numbers(playback, i)) {
            report_usage(opponent->match.context,
                         "%s has %zu numbers for out%zu, but the run has %zu; use fewer --ticks",
                         recording->path, samples[i].count, i, playback_numbers(playback, i));
            return MISUSE;
        }
        samples[i].count = is_whole ? samples[i].count : playback_numbers(playback, i);
    }
    answer->samples = samples;
    return NO_FAILURE;
}

Failure recording_opponent(const Match *match, const Recording *recording, Opponent **opponent) {
    Arena *arena = match->arena;
    RecordingOpponent made = {{.answer = answer_playback}, *match, recording};
    *opponent = &ARENA_COPY(arena, made)->base;
    return match->program ? compare_counts(arena, "outputs", match->program->graph->outputs->len,
                                           recording->column_count)
                          : NO_FAILURE;
}
