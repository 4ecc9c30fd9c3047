#include "interp/stimuli/generators.h"

#include "semantics/base/number_text.h"
#include "semantics/base/suggestion.h"

#include <string.h>

typedef struct Generator {
    double (*sample)(struct Generator *generator, int64_t k);
    int64_t next;
    const Input *input;
    GRand *random;
    double hertz, sample_rate;
    GArray *list;
    GArray *parts; // of Part, by increasing start
    guint playing;
} Generator;

typedef struct {
    Generator *generator;
    double gain;
    int64_t start;
} Part;

static double impulse(Generator *generator G_GNUC_UNUSED, int64_t k) {
    return k == 0;
}

static double zero(Generator *generator G_GNUC_UNUSED, int64_t k G_GNUC_UNUSED) {
    return 0;
}

static double step(Generator *generator, int64_t k) {
    return 1 + zero(generator, k);
}

static double ramp(Generator *generator G_GNUC_UNUSED, int64_t k) {
    return (double)k;
}

// Uniform in the input's declared range if that is finite, else in [-1, 1] as far as it allows.
static double noise(Generator *generator, int64_t k G_GNUC_UNUSED) {
    const Input *input = generator->input;
    double low = input->has_range ? input->low : -1;
    double high = input->has_range ? input->high : 1;
    if (!isfinite(high - low)) {
        low = fmax(low, fmin(-1, high - 2));
        high = fmin(high, low + 2);
    }
    double unit = g_rand_double(generator->random);
    return input->kind == KIND_INT ? floor(low + unit * (high - low + 1))
                                   : fmin(high, low + unit * (high - low));
}

static double sine(Generator *generator, int64_t k) {
    return sin(2 * G_PI * generator->hertz * (double)k / generator->sample_rate);
}

static double listed(Generator *generator, int64_t k) {
    return k < generator->list->len ? g_array_index(generator->list, double, k) : 0;
}

static double cycle(Generator *generator, int64_t k) {
    return listed(generator, k % generator->list->len);
}

// Each part counts its samples from its own start.
static double parts(Generator *generator, int64_t k) {
    const Part *all = &g_array_index(generator->parts, Part, 0);
    while (generator->playing + 1 < generator->parts->len &&
           all[generator->playing + 1].start <= k) {
        generator->playing++;
    }
    const Part *part = &all[generator->playing];
    return k < part->start
               ? 0
               : part->gain * part->generator->sample(part->generator, k - part->start) + 0.0;
}

static const struct {
    const char *name;
    double (*sample)(Generator *, int64_t);
    const char *form;
} GENERATORS[] = {
    {"impulse", impulse, "impulse"},
    {"zero", zero, "zero"},
    {"step", step, "step"},
    {"ramp", ramp, "ramp"},
    {"noise", noise, "noise or noise:SEED, with a whole seed"},
    {"sine", sine, "sine:HZ"},
    {"cycle", cycle, "cycle:1,0,0"},
    {"parts", parts, "parts:noise/sine:440*0.1@1000/zero@2000, with later and later ticks"}};

static bool read_generated(void *state, size_t count, double *samples) {
    Generator *generator = state;
    for (size_t i = 0; i < count; i++) {
        samples[i] = generator->sample(generator, generator->next++);
    }
    return true;
}

static bool parse_list(Arena *arena, const char *text, Generator *generator) {
    generator->list = arena_array(arena, sizeof(double));
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++) {
        double value = 0;
        if (!parse_double(g_strstrip(*item), &value)) {
            return false;
        }
        g_array_append_val(generator->list, value);
    }
    return generator->list->len > 0;
}

static bool open_generated(Arena *arena, Generator *generator, size_t index, const char *spec,
                           const char **form);

// part: SPEC ["*" GAIN] ["@" TICK]
static bool parse_part(Arena *arena, Generator *whole, size_t index, char *text) {
    Part part = {arena_copy(arena,
                            &(Generator){.input = whole->input, .sample_rate = whole->sample_rate},
                            sizeof(Generator)),
                 1, 0};
    int64_t earliest =
        whole->parts->len ? g_array_index(whole->parts, Part, whole->parts->len - 1).start + 1 : 0;
    char *at = strchr(text, '@');
    char *star = strchr(text, '*');
    text[strcspn(text, "@")] = '\0';
    text[strcspn(text, "*")] = '\0';
    const char *form = NULL;
    bool is_valid =
        (at ? parse_integer(at + 1, earliest, INT64_MAX - 1, &part.start) : earliest == 0) &&
        (!star || parse_double(star + 1, &part.gain)) && !g_str_has_prefix(text, "parts") &&
        open_generated(arena, part.generator, index, text, &form);
    g_array_append_val(whole->parts, part);
    return is_valid;
}

static bool parse_parts(Arena *arena, Generator *generator, size_t index, const char *text) {
    generator->parts = arena_array(arena, sizeof(Part));
    g_auto(GStrv) items = g_strsplit(text, "/", -1);
    for (char **item = items; *item; item++) {
        if (!parse_part(arena, generator, index, *item)) {
            return false;
        }
    }
    return generator->parts->len > 0;
}

// `argument` is what follows the colon, or NULL.
static bool configure(Arena *arena, Generator *generator, size_t index, const char *argument) {
    if (generator->sample == noise) {
        // Without a seed, each input has noise of its own.
        int64_t seed = (int64_t)index + 1;
        bool valid = !argument || parse_integer(argument, INT64_MIN, INT64_MAX, &seed);
        guint32 words[] = {(guint32)seed, (guint32)(seed >> 32)};
        generator->random =
            arena_own(arena, g_rand_new_with_seed_array(words, 2), (GDestroyNotify)g_rand_free);
        return valid;
    }
    if (generator->sample == parts) {
        return argument && parse_parts(arena, generator, index, argument);
    }
    if (generator->sample == sine) {
        return argument && parse_double(argument, &generator->hertz) && isfinite(generator->hertz);
    }
    return generator->sample == cycle ? argument && parse_list(arena, argument, generator)
                                      : !argument;
}

static SpecOutcome file_or_slip(Context *context, const char *spec, const char *name) {
    bool is_list = strchr(spec, ',') && !strchr(spec, '/');
    if (g_str_equal(spec, "-") || g_file_test(spec, G_FILE_TEST_EXISTS) ||
        (strpbrk(spec, "./") && !is_list)) {
        return SPEC_FILE;
    }
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < G_N_ELEMENTS(GENERATORS); i++) {
        suggestion_offer(&suggestion, GENERATORS[i].name);
    }
    report_usage(
        context,
        "--input %s is not a file, a list of numbers, or one of impulse, zero, step, ramp, "
        "noise[:SEED], sine:HZ, cycle:LIST and parts:A/B@TICK%s",
        spec, suggestion_text(&suggestion, context->arena));
    return SPEC_WRONG;
}

// Sets `*form` if `spec` names a generator.
static bool open_generated(Arena *arena, Generator *generator, size_t index, const char *spec,
                           const char **form) {
    const char *colon = strchr(spec, ':');
    g_autofree char *name = g_strndup(spec, strcspn(spec, ":"));
    for (size_t i = 0; i < G_N_ELEMENTS(GENERATORS); i++) {
        if (g_str_equal(name, GENERATORS[i].name)) {
            generator->sample = GENERATORS[i].sample;
            *form = GENERATORS[i].form;
            return configure(arena, generator, index, colon ? colon + 1 : NULL);
        }
    }
    generator->sample = listed;
    return parse_list(arena, spec, generator);
}

SpecOutcome generator_open(Arena *arena, const Graph *graph, size_t index, const char *spec,
                           InputFeed *feed) {
    Generator *generator = ARENA_NEW(arena, Generator, 1);
    generator->input = graph_input(graph, index);
    generator->sample_rate = graph->context->settings.sample_rate;
    *feed = (InputFeed){read_generated, generator};
    const char *form = NULL;
    if (open_generated(arena, generator, index, spec, &form)) {
        return SPEC_GENERATED;
    }
    // A file may be named like a generator that came later.
    if (form && !(generator->sample == parts && g_file_test(spec, G_FILE_TEST_EXISTS))) {
        report_usage(graph->context, "--input %s: expected %s", spec, form);
        return SPEC_WRONG;
    }
    return file_or_slip(graph->context, spec, arena_strndup(arena, spec, strcspn(spec, ":")));
}
