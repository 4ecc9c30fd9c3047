#include "interp/response/measurement.h"

#include "interp/recording.h"
#include "interp/response/state_monitor.h"
#include "interp/work.h"
#include "semantics/base/number_text.h"

#include <complex.h>
#include <inttypes.h>

enum {
    LEAST_SETTLING = 1024,
    LONGEST_SETTLING = 1 << 22,
    LEAST_LENGTH = 1 << 15,
    LONGEST = 1 << 21,
    TICKS_AT_ONCE = 4096,
    NUMBERS_AT_ONCE = 1 << 21,
    BYTES_A_SAMPLE = 32, // of an output, in an array that grows
    IMPULSES = 4,
    POINTS_AN_OCTAVE = 48,
    LOWEST_HERTZ = 10
};

// A small signal, so that a saturating filter shows its linear part. Scaling by it is exact.
static const double SMALL = 0x1p-10;

// The times count from the end of the settling.
typedef struct {
    int64_t times[IMPULSES];
    double sizes[IMPULSES];
    int64_t next; // the time of the next sample to be read
} Impulses;

typedef struct {
    const ResponseRequest *request;
    Program program;
    int64_t start, length; // the ticks before the impulse, and from it on
    GArray **responses;    // by output: the samples, for an impulse of 1
    double *silent_peaks;  // by output, with no input
    const Node *unsettled; // still changing before the impulse, or NULL
    const Node *ringing;   // still holding the impulse at the end, or NULL
    bool has_late_change;  // of a control
} Measurement;

// A run in progress.
typedef struct {
    Engine *engine;
    Block *blocks;
    int64_t step; // the most ticks to take at once
} Player;

static bool is_plain(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    return !node->shape && node->clock == BASE_CLOCK &&
           mpq_equal(node->rate, graph_tick_rate(graph));
}

static bool check_interface(const ResponseRequest *request) {
    const Graph *graph = request->program->graph;
    if (request->input >= graph->inputs->len) {
        return report_usage(graph->context, "a response is to input %zu, but the program has %u%s",
                            request->input, graph->inputs->len,
                            graph->inputs->len
                                ? ""
                                : "; `mrsem eval --plot spectrum` shows what a generator plays");
    }
    bool is_fit = is_plain(graph, graph_input(graph, request->input)->node);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        is_fit &= is_plain(graph, graph_output(graph, i)->node);
    }
    return is_fit || report_usage(graph->context, "a frequency response needs scalar outputs at "
                                                  "the rate of the input, on no clock");
}

static int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool choose_frequencies(Arena *arena, const char *list, ResponseRequest *request) {
    Context *context = request->program->context;
    double highest = context->settings.sample_rate / 2.0;
    double lowest = fmin(LOWEST_HERTZ, highest / 16);
    GArray *hertz = arena_array(arena, sizeof(double));
    g_auto(GStrv) words = g_strsplit(list ? list : "", ",", -1);
    for (char **word = words; *word; word++) {
        double value = 0;
        if (!parse_double(*word, &value) || !(value > 0 && value <= highest)) {
            return report_usage(context, "--hz takes frequencies above 0 and up to %s, not `%s`",
                                number_text(highest).text, *word);
        }
        g_array_append_val(hertz, value);
    }
    int steps = hertz->len ? -1 : (int)(log2(highest / lowest) * POINTS_AN_OCTAVE);
    for (int i = 0; i <= steps; i++) {
        g_array_append_val(
            hertz, (double){round(1e4 * lowest * exp2((double)i / POINTS_AN_OCTAVE)) / 1e4});
    }
    g_array_sort(hertz, by_value);
    request->hertz = (const double *)(void *)hertz->data;
    request->count = hertz->len;
    return true;
}

static bool read_impulses(void *state, size_t count, double *samples) {
    Impulses *impulses = state;
    for (size_t k = 0; k < count; k++, impulses->next++) {
        samples[k] = 0;
        for (size_t i = 0; i < IMPULSES; i++) {
            samples[k] += impulses->times[i] == impulses->next ? impulses->sizes[i] : 0;
        }
    }
    return true;
}

static void close_engine(void *engine) {
    engine_close(engine);
}

static bool play(const Player *player, int64_t ticks) {
    return player->engine && player->engine->advance(player->engine, ticks, player->blocks);
}

// Plays up to the time of the impulse. The arena owns the engine, which is NULL after an error.
static Player start_player(Arena *arena, const Measurement *measurement, Run run,
                           Impulses impulses) {
    Stimulus *stimulus = arena_copy(arena, &measurement->request->controls, sizeof(Stimulus));
    stimulus->feeds = ARENA_NEW(arena, InputFeed, run.graph->inputs->len);
    impulses.next = -measurement->start;
    for (size_t i = 0; i < run.graph->inputs->len; i++) {
        stimulus->feeds[i] =
            i == measurement->request->input
                ? (InputFeed){read_impulses, arena_copy(arena, &impulses, sizeof impulses)}
                : feed_of_samples(arena, NULL, 0);
    }
    run.stimulus = stimulus;
    double numbers = 1;
    for (size_t i = 0; i < run.tap_count; i++) {
        numbers += node_work(graph_node(run.graph, run.taps[i]), graph_tick_rate(run.graph));
    }
    Player player = {program_open(&measurement->program, measurement->request->engine,
                                  arena_copy(arena, &run, sizeof run)),
                     ARENA_NEW(arena, Block, run.tap_count),
                     (int64_t)CLAMP(NUMBERS_AT_ONCE / numbers, 1, TICKS_AT_ONCE)};
    arena_own(arena, player.engine, close_engine);
    for (int64_t left = measurement->start; player.engine && left > 0; left -= player.step) {
        player.engine = play(&player, MIN(left, player.step)) ? player.engine : NULL;
    }
    return player;
}

// The impulse comes after a second of silence, or later if the state takes longer to settle, but
// before any change of a control that was asked for after that second.
static bool settle(Measurement *measurement) {
    g_autoptr(Arena) arena = arena_new();
    int64_t least = MAX(measurement->program.context->settings.sample_rate, LEAST_SETTLING);
    int64_t longest = MAX(LONGEST_SETTLING, least);
    for (size_t i = 0; i < measurement->request->controls.change_count; i++) {
        int64_t tick = measurement->request->controls.changes[i].tick;
        measurement->has_late_change |= tick >= least;
        longest = tick >= least ? MIN(longest, tick) : longest;
    }
    StateMonitor *monitor =
        monitor_new(arena, &measurement->program, &measurement->request->controls, MONITOR_SILENCE);
    Player player = start_player(arena, measurement, monitor_run(monitor), (Impulses){0});
    for (int64_t now = 0; !now || (measurement->unsettled && now < longest);) {
        for (int64_t end = CLAMP(2 * now, least, longest), ticks = 0; now < end; now += ticks) {
            ticks = MIN(end - now, player.step);
            if (!play(&player, ticks)) {
                return false;
            }
            monitor_add(monitor, player.blocks, NULL, ticks);
        }
        Activity activity = monitor_check(monitor);
        measurement->start = MAX(activity.quiet_from, least);
        measurement->unsettled = activity.active;
    }
    return true;
}

static double peak_of(const double *values, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = isnan(values[i]) ? INFINITY : fmax(peak, fabs(values[i]));
    }
    return peak;
}

static const double *samples_of(const Measurement *measurement, size_t output) {
    return (const double *)(void *)measurement->responses[output]->data;
}

static size_t count_finite(const Measurement *measurement) {
    size_t count = 0;
    for (size_t i = 0; i < measurement->program.graph->outputs->len; i++) {
        count += isfinite(peak_of(samples_of(measurement, i), (size_t)measurement->length)) != 0;
    }
    return count;
}

static void record(Measurement *measurement, const Block *struck, const Block *silent, double size,
                   int64_t ticks) {
    for (size_t i = 0; i < measurement->program.graph->outputs->len; i++) {
        g_array_set_size(measurement->responses[i], (guint)(measurement->length + ticks));
        double *samples = &g_array_index(measurement->responses[i], double, measurement->length);
        for (int64_t k = 0; k < ticks; k++) {
            samples[k] = (struck[i].values[k] - silent[i].values[k]) / size;
        }
        measurement->silent_peaks[i] =
            fmax(measurement->silent_peaks[i], peak_of(silent[i].values, (size_t)ticks));
    }
    measurement->length += ticks;
}

// Plays the program with the impulse and without, until the two runs can differ no more.
static bool listen(Measurement *measurement, int64_t least, int64_t longest) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = measurement->program.graph;
    double size = graph_input(graph, measurement->request->input)->kind == KIND_INT ? 1 : SMALL;
    bool is_moving = measurement->unsettled || measurement->has_late_change;
    StateMonitor *monitor =
        monitor_new(arena, &measurement->program, &measurement->request->controls,
                    is_moving ? MONITOR_IMPULSE_MOVING : MONITOR_IMPULSE);
    Run run = monitor_run(monitor);
    Player silent = start_player(arena, measurement, run, (Impulses){0});
    Player struck =
        silent.engine ? start_player(arena, measurement, run, (Impulses){.sizes = {size}}) : silent;
    do {
        int64_t end = MIN(MAX(2 * measurement->length, TICKS_AT_ONCE), longest);
        while (measurement->length < end) {
            int64_t ticks = MIN(end - measurement->length, struck.step);
            if (!play(&struck, ticks) || !play(&silent, ticks)) {
                return false;
            }
            monitor_add(monitor, struck.blocks, silent.blocks, ticks);
            record(measurement, struck.blocks, silent.blocks, size, ticks);
        }
        measurement->ringing = monitor_check(monitor).active;
    } while (measurement->length < longest && count_finite(measurement) &&
             (measurement->length < least || measurement->ringing));
    return true;
}

// Whether loud and soft impulses at other times give the sum of the shifted responses, and silence
// silence.
static bool is_linear(const Measurement *measurement) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = measurement->program.graph;
    const Input *input = graph_input(graph, measurement->request->input);
    size_t outputs = graph->outputs->len;
    int64_t length = measurement->length;
    Impulses test = {.times = {1, 2, 37, 1000}, .sizes = {0.75, -4, 3, -0.125}};
    for (size_t i = 0; i < IMPULSES; i++) {
        test.sizes[i] =
            input->has_range ? CLAMP(test.sizes[i], input->low, input->high) : test.sizes[i];
        test.sizes[i] = input->kind == KIND_INT ? trunc(test.sizes[i]) : test.sizes[i];
    }
    double tolerance = graph->context->settings.precision == PRECISION_SINGLE ? 1e-2 : 1e-6;
    double *allowed = ARENA_NEW(arena, double, outputs);
    bool holds = true;
    for (size_t i = 0; i < outputs; i++) {
        allowed[i] = tolerance * peak_of(samples_of(measurement, i), (size_t)length);
        holds &= measurement->silent_peaks[i] <= allowed[i];
    }
    Run run = {.graph = graph, .taps = output_nodes(arena, graph), .tap_count = outputs};
    Player player = start_player(arena, measurement, run, test);
    for (int64_t now = 0; holds && now < length && play(&player, MIN(player.step, length - now));
         now += player.step) {
        for (size_t i = 0; i < outputs; i++) {
            for (size_t k = 0; k < player.blocks[i].count; k++) {
                double error = player.blocks[i].values[k];
                for (size_t j = 0; j < IMPULSES; j++) {
                    int64_t age = now + (int64_t)k - test.times[j];
                    error -= age >= 0 ? test.sizes[j] * samples_of(measurement, i)[age] : 0;
                }
                holds &= fabs(error) <= allowed[i];
            }
        }
    }
    return holds;
}

// Horner's rule, for all the frequencies side by side.
static Response transform(Arena *arena, const ResponseRequest *request, const double *impulse,
                          int64_t length) {
    double floor = 1e-15 * peak_of(impulse, (size_t)length);
    while (length > 1 && fabs(impulse[length - 1]) <= floor) {
        length--;
    }
    g_autofree double complex *turns = SCRATCH_NEW(double complex, request->count);
    g_autofree double complex *sums = SCRATCH_NEW(double complex, request->count);
    for (size_t i = 0; i < request->count; i++) {
        turns[i] = cexp(-2 * G_PI * I * request->hertz[i] /
                        request->program->context->settings.sample_rate);
        sums[i] = isfinite(floor) ? 0 : NAN;
    }
    for (int64_t k = length; k-- > 0;) {
        if (k % TICKS_AT_ONCE == 0 && context_is_stopped(request->program->context)) {
            break;
        }
        for (size_t i = 0; i < request->count; i++) {
            sums[i] = sums[i] * turns[i] + impulse[k];
        }
    }
    double *decibels = ARENA_NEW(arena, double, request->count);
    double *degrees = ARENA_NEW(arena, double, request->count);
    for (size_t i = 0; i < request->count; i++) {
        decibels[i] = 20 * log10(cabs(sums[i]));
        degrees[i] = carg(sums[i]) * 180 / G_PI + 0.0;
    }
    return (Response){decibels, degrees};
}

static void warn(ResponseResult *result, const char *code, const Node *signal, const char *text) {
    Span span = signal ? origin_in_user_code(signal->origin)->span : (Span){0};
    result->warnings[result->warning_count++] =
        (Diagnostic){SEVERITY_WARNING, code, text, .span = span};
}

static void add_warnings(Arena *arena, const Measurement *measurement, ResponseResult *result) {
    size_t finite = count_finite(measurement);
    if (finite < measurement->program.graph->outputs->len) {
        warn(
            result, "blow-up", NULL,
            "the output is not finite, so it has no frequency response; `mrsem check` may say why");
    } else if (!is_linear(measurement)) {
        warn(result, "nonlinear", NULL,
             "the program is not linear and time-invariant: this is only its response to one small "
             "impulse");
    } else if (measurement->unsettled) {
        warn(result, "unsettled", measurement->unsettled,
             arena_printf(arena,
                          "this signal goes on changing or counting in silence, so an impulse at "
                          "another tick than %" PRId64 " may have another response",
                          measurement->start));
    }
    if (finite && (measurement->ringing || measurement->program.why_no_signals)) {
        warn(result, "truncated", measurement->ringing,
             arena_printf(arena,
                          "%s after %" PRId64 " ticks, so the curve may be that of the response's "
                          "beginning; --ticks or --seconds listens for longer",
                          measurement->ringing
                              ? "what the impulse did to this signal has not died away"
                              : "a state that is no signal graph may still hold the impulse",
                          measurement->length));
    }
}

ResponseResult measure_response(Arena *arena, const ResponseRequest *request) {
    const Graph *graph = request->program->graph;
    size_t outputs = graph->outputs->len;
    ResponseResult result = {0};
    if (!check_interface(request)) {
        return result;
    }
    int64_t samples = context_limit(graph->context, LIMIT_MEMORY) / BYTES_A_SAMPLE;
    int64_t room = MIN(samples / (int64_t)MAX(outputs, 1), INT32_MAX);
    int64_t longest = request->ticks ? request->ticks : CLAMP(room, LEAST_LENGTH, LONGEST);
    if (longest > room) {
        report_limit(graph->context, LIMIT_MEMORY, context_span(graph->context),
                     "so long a response");
        return result;
    }
    g_autoptr(Arena) scratch = arena_new();
    Measurement measurement = {.request = request,
                               .program = *request->program,
                               .responses = ARENA_NEW(scratch, GArray *, outputs),
                               .silent_peaks = ARENA_NEW(scratch, double, outputs)};
    // A language's own interpreter does not show its state, so the graph is run if there is one.
    bool is_opaque = request->program->why_no_signals != NULL;
    measurement.program.open = is_opaque ? request->program->open : NULL;
    for (size_t i = 0; i < outputs; i++) {
        measurement.responses[i] = arena_array(scratch, sizeof(double));
    }
    if (!settle(&measurement) ||
        !listen(&measurement, request->ticks || is_opaque ? longest : LEAST_LENGTH, longest)) {
        return result;
    }
    add_warnings(arena, &measurement, &result);
    Response *responses = ARENA_NEW(arena, Response, outputs);
    for (size_t i = 0; i < outputs; i++) {
        responses[i] = transform(arena, request, samples_of(&measurement, i), measurement.length);
    }
    result.outputs =
        !context_failed(graph->context) && check_deadline(graph->context) ? responses : NULL;
    return result;
}
