#include "tools/tests/export/round_trip.h"

#include "interp/direct/direct.h"
#include "interp/recording.h"
#include "tools/export/sig_export.h"

enum { TICKS = 48, INPUT_LOW = -1, INPUT_HIGH = 3 };

Settings round_trip_settings(void) {
    Settings settings = settings_default();
    settings.input_low = INPUT_LOW;
    settings.input_high = INPUT_HIGH;
    return settings;
}

typedef struct {
    GRand *random;
    Input input;
} Noise;

static bool read_noise(void *state, size_t count, double *samples) {
    const Noise *noise = state;
    double low = noise->input.has_range ? fmax(noise->input.low, -1000) : INPUT_LOW;
    double high = noise->input.has_range ? fmin(noise->input.high, 1000) : INPUT_HIGH;
    for (size_t i = 0; i < count; i++) {
        double value = low + (high - low) * g_rand_int_range(noise->random, 0, 17) / 16;
        samples[i] = noise->input.kind == KIND_INT ? round(value) : value;
    }
    return true;
}

static Stimulus *seeded_stimulus(Arena *arena, const Graph *graph) {
    Stimulus *stimulus = ARENA_NEW(arena, Stimulus, 1);
    stimulus->feeds = ARENA_NEW(arena, InputFeed, graph->inputs->len);
    for (guint i = 0; i < graph->inputs->len; i++) {
        Noise noise = {arena_own(arena, g_rand_new_with_seed(i), (GDestroyNotify)g_rand_free),
                       *graph_input(graph, i)};
        stimulus->feeds[i] = (InputFeed){read_noise, ARENA_COPY(arena, noise)};
    }
    GArray *changes = arena_array(arena, sizeof(ControlChange));
    for (int64_t tick = 7; tick < TICKS; tick += 12) {
        for (size_t i = 0; i < graph->controls->len; i++) {
            const Control *control = graph_control(graph, i);
            ControlChange change = {tick, i, (tick / 12 + i) % 2 ? control->min : control->max};
            g_array_append_val(changes, change);
        }
    }
    stimulus->changes = (const ControlChange *)changes->data;
    stimulus->change_count = changes->len;
    return stimulus;
}

// The outputs, then the clocks of each from the inside out.
static GArray *outputs_and_clocks(Arena *arena, const Graph *graph) {
    GArray *taps = arena_array(arena, sizeof(NodeId));
    g_array_append_vals(taps, output_nodes(arena, graph), graph->outputs->len);
    for (size_t i = 0; i < taps->len; i++) {
        NodeId clock = graph_node(graph, g_array_index(taps, NodeId, i))->clock;
        if (clock != BASE_CLOCK) {
            g_array_append_val(taps, clock);
        }
    }
    return taps;
}

static const Block *record(Arena *arena, const Graph *graph, const Stimulus *stimulus,
                           int64_t ticks) {
    GArray *taps = outputs_and_clocks(arena, graph);
    Run run = run_of_nodes(graph, stimulus, taps);
    const Block *blocks = record_run(arena, direct_open, &run, ticks);
    ck_assert_msg(blocks, "%s does not run", graph->context->source->text);
    return blocks;
}

static void assert_same_block(Block expected, Block actual, size_t width, const char *texts) {
    ck_assert_msg(expected.count == actual.count, "%zu samples became %zu:\n%.1500s",
                  expected.count, actual.count, texts);
    for (size_t i = 0; i < expected.count * width; i++) {
        if (!same_number(expected.values[i], actual.values[i])) {
            ck_abort_msg("number %zu was %.17g and became %.17g:\n%.1500s", i, expected.values[i],
                         actual.values[i], texts);
        }
    }
}

static const Graph *read_back(Context *context, const char *name, const char *text,
                              const char *texts) {
    const Program *program = program_from_text(context, name, text, LANGUAGE_BY_EXTENSION);
    ck_assert_msg(program, "%s:\n%.1500s", ((Diagnostic *)context->diagnostics->pdata[0])->message,
                  texts);
    return program->graph;
}

// The same changes, for a graph that has the controls in another order and may lack some.
static void redirect_changes(Arena *arena, Stimulus *stimulus, const char **paths,
                             const Graph *graph, int64_t scale) {
    GArray *changes = arena_array(arena, sizeof(ControlChange));
    for (size_t c = 0; c < stimulus->change_count; c++) {
        ControlChange old = stimulus->changes[c];
        for (size_t i = 0; i < graph->controls->len; i++) {
            if (g_str_equal(graph_control(graph, i)->path, paths[old.control])) {
                g_array_append_vals(changes, &(ControlChange){old.tick * scale, i, old.value}, 1);
            }
        }
    }
    stimulus->changes = (const ControlChange *)changes->data;
    stimulus->change_count = changes->len;
}

static void assert_same_interface(const Graph *graph, const Graph *copy, const char *texts) {
    ck_assert_uint_eq(graph->inputs->len, copy->inputs->len);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        const Input *a = graph_input(graph, i);
        const Input *b = graph_input(copy, i);
        ck_assert_msg(
            a->kind == b->kind && a->has_range == b->has_range &&
                (!a->has_range || (a->low == b->low && a->high == b->high)) &&
                mpq_equal(graph_node(graph, a->node)->rate, graph_node(copy, b->node)->rate),
            "input %zu differs:\n%.1500s", i, texts);
    }
    ck_assert_uint_eq(graph->controls->len, copy->controls->len);
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *a = graph_control(graph, i);
        const Control *b = graph_control(copy, i);
        ck_assert_msg(g_str_equal(a->path, b->path) && a->widget == b->widget &&
                          a->init == b->init && a->min == b->min && a->max == b->max &&
                          a->step == b->step,
                      "control %zu differs:\n%.1500s", i, texts);
    }
}

const char *assert_sig_round_trip(const Program *program) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = program->graph;
    g_autoptr(GString) text = g_string_new(NULL);
    sig_export(graph, text);
    const char *texts = arena_printf(arena, "%.700s\nbecame\n%s", program->source->text, text->str);
    Settings settings = program->context->settings;
    settings.rates = RATES_FLEXIBLE;
    g_autoptr(Context) context = context_new(&settings);
    const Graph *copy = read_back(context, "lowered.sig", text->str, texts);
    assert_same_interface(graph, copy, texts);
    const GArray *taps = outputs_and_clocks(arena, graph);
    const GArray *copied_taps = outputs_and_clocks(arena, copy);
    ck_assert_msg(taps->len == copied_taps->len, "the clocks differ:\n%.1500s", texts);
    const Block *expected = record(arena, graph, seeded_stimulus(arena, graph), TICKS);
    const Block *actual = record(arena, copy, seeded_stimulus(arena, copy), TICKS);
    for (size_t i = 0; i < taps->len; i++) {
        const Node *a = graph_node(graph, g_array_index(taps, NodeId, i));
        const Node *b = graph_node(copy, g_array_index(copied_taps, NodeId, i));
        ck_assert_msg(a->kind == b->kind && shape_equal(a->shape, b->shape) &&
                          mpq_equal(a->rate, b->rate),
                      "the type or the rate of tap %zu differs:\n%.1500s", i, texts);
        assert_same_block(expected[i], actual[i], shape_width(a->shape), texts);
    }
    return arena_strdup(program->context->arena, text->str);
}

static const double *const *run_export(Arena *arena, const Layout *layout, const Graph *flat) {
    int64_t ticks = layout_ticks(layout, TICKS);
    double **inputs = layout_feed(arena, layout, seeded_stimulus(arena, layout->graph), TICKS);
    ck_assert_ptr_nonnull(inputs);
    ck_assert_uint_eq(flat->inputs->len, layout->input_channels);
    ck_assert_uint_eq(flat->outputs->len, layout->output_channels);
    Stimulus *stimulus = seeded_stimulus(arena, layout->graph);
    stimulus->feeds = ARENA_NEW(arena, InputFeed, layout->input_channels);
    for (size_t i = 0; i < layout->input_channels; i++) {
        stimulus->feeds[i] = feed_of_samples(arena, inputs[i], ticks);
    }
    redirect_changes(arena, stimulus, layout->control_paths, flat, layout->scale);
    const Block *blocks = record(arena, flat, stimulus, ticks);
    const double **outputs = ARENA_NEW(arena, const double *, layout->output_channels);
    for (size_t i = 0; i < layout->output_channels; i++) {
        outputs[i] = blocks[i].values;
    }
    return outputs;
}

const char *assert_faust_round_trip(const Program *program, ExportStyle style) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = program->graph;
    const FaustExport *export = faust_export(graph, style);
    if (!export) {
        return NULL;
    }
    const char *texts =
        arena_printf(arena, "%.700s\nbecame\n%s", program->source->text, export->text);
    g_autoptr(Context) context = context_new(&program->context->settings);
    const Graph *flat = read_back(context, "exported.dsp", export->text, texts);
    for (NodeId id = 0; id < flat->count; id++) {
        const Node *node = graph_node(flat, id);
        if (node->shape || op_has(node->op, OF_RATES | OF_CLOCKS) || node->op == OP_PIN ||
            node->op == OP_FOREIGN) {
            ck_abort_msg("the export is not plain:\n%.1500s", texts);
        }
    }
    const Block *expected = record(arena, graph, seeded_stimulus(arena, graph), TICKS);
    const double *const *channels = run_export(arena, &export->layout, flat);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        assert_same_block(expected[i], layout_read(arena, &export->layout, i, channels, TICKS),
                          export->layout.outputs[i].width, texts);
    }
    return export->text;
}
