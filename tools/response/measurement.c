#include "tools/response/measurement.h"

#include "interp/recording.h"

#include <complex.h>

enum { FIRST_LENGTH = 1 << 15, LONGEST = 1 << 21, KICKS = 4, LEAST_SETTLING = 1024 };

// A small signal, so that a saturating filter shows its linear part. Scaling by it is exact.
static const double SMALL = 0x1p-10;

// Impulses at `times`, after the controls have had a second to settle.
typedef struct {
    int64_t times[KICKS];
    double sizes[KICKS];
} Kicks;

static int64_t settling_of(const Sweep *sweep) {
    return MAX(sweep->program->context->settings.sample_rate, LEAST_SETTLING);
}

static bool is_plain(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    return !node->shape && node->clock == BASE_CLOCK &&
           mpq_equal(node->rate, graph_tick_rate(graph));
}

static bool check_interface(const Sweep *sweep) {
    const Graph *graph = sweep->program->graph;
    if (sweep->input >= graph->inputs->len) {
        return report_usage(graph->context, "a response is to input %zu, but the program has %u%s",
                            sweep->input, graph->inputs->len,
                            graph->inputs->len
                                ? ""
                                : "; `mrsem eval --plot spectrum` shows what a generator plays");
    }
    bool is_fit = is_plain(graph, graph_input(graph, sweep->input)->node);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        is_fit &= is_plain(graph, graph_output(graph, i)->node);
    }
    return is_fit ||
           report_usage(
               graph->context,
               "a frequency response needs scalar outputs at the rate of the input, on no clock");
}

// The outputs from the end of the settling on; NULL after an error.
static Block *play(Arena *arena, const Sweep *sweep, const StimulusSpec *spec, const Kicks *kicks,
                   int64_t length) {
    const Graph *graph = sweep->program->graph;
    int64_t start = settling_of(sweep);
    if ((double)(start + length) * graph->outputs->len * 64 >
        (double)context_limit(graph->context, LIMIT_MEMORY)) {
        report_limit(graph->context, LIMIT_MEMORY, context_span(graph->context),
                     "so long a response");
        return NULL;
    }
    Stimulus *stimulus = stimulus_open(arena, graph, spec);
    if (!stimulus) {
        return NULL;
    }
    double *samples = ARENA_NEW(arena, double, start + length);
    for (size_t i = 0; i < KICKS; i++) {
        samples[start + MIN(kicks->times[i], length - 1)] +=
            kicks->times[i] < length ? kicks->sizes[i] : 0;
    }
    for (size_t i = 0; i < graph->inputs->len; i++) {
        stimulus->feeds[i] =
            feed_of_samples(arena, samples, i == sweep->input ? (size_t)(start + length) : 0);
    }
    Run run = {.graph = graph,
               .stimulus = stimulus,
               .taps = output_taps(arena, graph),
               .tap_count = graph->outputs->len};
    Block *blocks = program_record(arena, sweep->program, sweep->engine, &run, start + length);
    for (size_t i = 0; blocks && i < graph->outputs->len; i++) {
        blocks[i] = (Block){(size_t)length, blocks[i].values + start, NULL};
    }
    return blocks;
}

static double peak_of(const double *values, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = isnan(values[i]) ? INFINITY : fmax(peak, fabs(values[i]));
    }
    return peak;
}

typedef struct {
    int64_t length;
    const Block *rest; // with no input
    double **impulses; // by output, for an impulse of 1
    bool has_died, is_finite, is_silent;
} Answer;

static bool listen(Arena *arena, const Sweep *sweep, const StimulusSpec *spec, double size,
                   Answer *answer) {
    size_t length = (size_t)answer->length;
    size_t outputs = sweep->program->graph->outputs->len;
    answer->rest = play(arena, sweep, spec, &(Kicks){0}, answer->length);
    const Block *kicked =
        answer->rest ? play(arena, sweep, spec, &(Kicks){.sizes = {size}}, answer->length) : NULL;
    answer->impulses = ARENA_NEW(arena, double *, outputs);
    answer->has_died = answer->is_finite = answer->is_silent = true;
    for (size_t i = 0; kicked && i < outputs; i++) {
        double *impulse = answer->impulses[i] = ARENA_NEW(arena, double, length);
        for (size_t k = 0; k < length; k++) {
            impulse[k] = (kicked[i].values[k] - answer->rest[i].values[k]) / size;
        }
        double peak = peak_of(impulse, length);
        answer->is_finite &= isfinite(peak);
        answer->is_silent &= peak == 0;
        answer->has_died &= peak_of(impulse + length / 2, length - length / 2) <= 1e-9 * peak;
    }
    return kicked != NULL;
}

// Whether loud and soft impulses at other times give the sum of the shifted responses, and silence
// silence.
static bool is_linear(Arena *arena, const Sweep *sweep, const StimulusSpec *spec,
                      const Answer *answer) {
    const Graph *graph = sweep->program->graph;
    const Input *input = graph_input(graph, sweep->input);
    Kicks kicks = {{1, 2, 37, 1000}, {0.75, -4, 3, -0.125}};
    for (size_t i = 0; i < KICKS; i++) {
        kicks.sizes[i] =
            input->has_range ? CLAMP(kicks.sizes[i], input->low, input->high) : kicks.sizes[i];
        kicks.sizes[i] = input->kind == KIND_INT ? trunc(kicks.sizes[i]) : kicks.sizes[i];
    }
    const Block *blocks = play(arena, sweep, spec, &kicks, answer->length);
    double tolerance = graph->context->settings.precision == PRECISION_SINGLE ? 1e-2 : 1e-6;
    bool holds = true;
    for (size_t i = 0; blocks && i < graph->outputs->len; i++) {
        double allowed = tolerance * peak_of(answer->impulses[i], (size_t)answer->length);
        for (int64_t k = 0; k < answer->length; k++) {
            double error = blocks[i].values[k];
            for (size_t j = 0; j < KICKS; j++) {
                error -= k >= kicks.times[j]
                             ? kicks.sizes[j] * answer->impulses[i][k - kicks.times[j]]
                             : 0;
            }
            holds &= fabs(error) <= allowed && fabs(answer->rest[i].values[k]) <= allowed;
        }
    }
    return holds;
}

static Response transform(Arena *arena, const Sweep *sweep, const double *impulse, int64_t length) {
    double floor = 1e-15 * peak_of(impulse, (size_t)length);
    while (length > 1 && fabs(impulse[length - 1]) <= floor) {
        length--;
    }
    double *decibels = ARENA_NEW(arena, double, sweep->count);
    double *degrees = ARENA_NEW(arena, double, sweep->count);
    for (size_t i = 0; i < sweep->count; i++) {
        double complex turn =
            cexp(-2 * G_PI * I * sweep->hertz[i] / sweep->program->context->settings.sample_rate);
        double complex sum = isfinite(floor) ? 0 : NAN;
        for (int64_t k = length; k-- > 0;) {
            sum = sum * turn + impulse[k];
        }
        decibels[i] = 20 * log10(cabs(sum));
        degrees[i] = carg(sum) * 180 / G_PI + 0.0;
    }
    return (Response){decibels, degrees};
}

static void warn(const Sweep *sweep, const StimulusSpec *spec, const char *code,
                 const char *message) {
    Context *context = sweep->program->context;
    g_autofree char *settings =
        spec->settings && *spec->settings ? g_strjoinv(", ", (char **)spec->settings) : NULL;
    report(context, SEVERITY_WARNING, code, (Span){0}, "%s%s%s%s", settings ? "at " : "",
           settings ? settings : "", settings ? ", " : "", message);
}

const Response *measure_response(Arena *arena, const Sweep *sweep, const StimulusSpec *spec) {
    const Graph *graph = sweep->program->graph;
    if (!check_interface(sweep)) {
        return NULL;
    }
    g_autoptr(Arena) scratch = NULL;
    double size = graph_input(graph, sweep->input)->kind == KIND_INT ? 1 : SMALL;
    int64_t longest = MIN(LONGEST, context_limit(graph->context, LIMIT_MEMORY) / 128 /
                                       MAX(graph->outputs->len, 1));
    Answer answer = {.length = sweep->ticks ? sweep->ticks : FIRST_LENGTH};
    for (;; answer.length *= 4) {
        arena_free(scratch);
        scratch = arena_new();
        if (!listen(scratch, sweep, spec, size, &answer)) {
            return NULL;
        }
        if (sweep->ticks || (answer.has_died && !answer.is_silent) || !answer.is_finite ||
            4 * answer.length > longest) {
            break;
        }
    }
    if (!answer.is_finite) {
        warn(
            sweep, spec, "blow-up",
            "the output is not finite, so it has no frequency response; `mrsem check` may say why");
    } else if (!is_linear(scratch, sweep, spec, &answer)) {
        warn(sweep, spec, "nonlinear",
             "the program is not linear and time-invariant: this is only its response to one small "
             "impulse");
    } else if (!answer.has_died) {
        warn(sweep, spec, "truncated",
             "the impulse response has not died away, so the curve is that of its beginning");
    }
    Response *responses = ARENA_NEW(arena, Response, graph->outputs->len);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        responses[i] = transform(arena, sweep, answer.impulses[i], answer.length);
    }
    return context_failed(graph->context) ? NULL : responses;
}
