// Whole jobs, from the source to the last sample.
#include "tools/bench/standalone/player.h"
#include "tools/bench/standalone/reports.h"

#include <stdio.h>

enum { TICKS = 441000, REPEATS = 3 };

static const char *const COMPARED[] = {"reverb/freeverb",
                                       "reverb/zitaRev",
                                       "physicalModeling/clarinet",
                                       "physicalModeling/churchBell",
                                       "physicalModeling/violin",
                                       "filtering/parametricEqualizer",
                                       "filtering/moogVCF",
                                       "filtering/vocoder",
                                       "generator/virtualAnalog",
                                       "dynamic/compressor",
                                       "phasing/phaser",
                                       "misc/guitarix"};
static const char *const LARGE[] = {"physicalModeling/vocalFOF", "SAM/virtualAnalog/virtualAnalog",
                                    "physicalModeling/fds/2dKirchhoffThinPlate"};
static const char *const OURS[] = {"multirate", "ondemand"};

enum { MRSEM, INTERPRETER, JIT, COMPILED, RIVAL_COUNT };
static const PlayerOpener RIVALS[RIVAL_COUNT] = {open_stream, open_faust_interpreter,
                                                 open_faust_jit, open_faust_c};

typedef struct {
    double start, run, whole;
} Times;

static Measure play(PlayerOpener open, const char *path, int64_t ticks, int repeats) {
    return measure_best(measure_playing, &(Playing){open, path, ticks}, repeats);
}

static Times times_of(Measure measure) {
    double start = measure.figures[FIGURE_START];
    double run = measure.figures[FIGURE_RUN];
    return (Times){start, run, start + run};
}

// Faust reorders arithmetic, so only a gross difference says that the jobs are not the same.
static void compare_outputs(const char *name, Measure ours, Measure theirs) {
    double a = ours.figures[FIGURE_ENERGY];
    double b = theirs.figures[FIGURE_ENERGY];
    if (!(fabs(a - b) <= 1e-3 * fmax(a, b))) {
        fprintf(stderr, "bench: the outputs of %s differ in energy: %g and %g\n", name, a, b);
    }
}

static void time_rivals(const char *name, Times *times) {
    g_autofree char *path = g_strconcat(EXAMPLES, name, ".dsp", NULL);
    Measure measures[RIVAL_COUNT];
    for (int rival = 0; rival < RIVAL_COUNT; rival++) {
        measures[rival] = play(RIVALS[rival], path, TICKS, REPEATS);
        compare_outputs(name, measures[MRSEM], measures[rival]);
        times[rival] = times_of(measures[rival]);
    }
}

static void print_times(const char *name, const Times *times) {
    printf("| %s |", name);
    for (int rival = 0; rival < RIVAL_COUNT; rival++) {
        printf(" %.1f | %.1f |", times[rival].start, times[rival].run);
    }
    putchar('\n');
}

static void print_ratios(const Times *means) {
    static const char *const NAMES[] = {"", "Faust's interpreter", "Faust's JIT", "Faust's C"};
    puts("\n| mrsem's speed over that of | to the first sample | running | the whole job |\n"
         "| --- | ---: | ---: | ---: |");
    for (int rival = INTERPRETER; rival < RIVAL_COUNT; rival++) {
        printf("| %s | %.2f | %.2f | %.2f |\n", NAMES[rival],
               means[rival].start / means[MRSEM].start, means[rival].run / means[MRSEM].run,
               means[rival].whole / means[MRSEM].whole);
    }
}

// The geometric mean of `count` figures, from that of all but the last.
static double mean_with(double mean, double figure, int count) {
    return pow(mean, (count - 1.0) / count) * pow(figure, 1.0 / count);
}

void report_examples(const char *const *names) {
    puts("| ms | mrsem start | run | interpreter start | run | JIT start | run | C start | run |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    Times means[RIVAL_COUNT] = {{0}};
    int count = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(COMPARED); i++) {
        if (!is_chosen(names, COMPARED[i])) {
            continue;
        }
        Times times[RIVAL_COUNT];
        time_rivals(COMPARED[i], times);
        print_times(COMPARED[i], times);
        count++;
        for (int rival = 0; rival < RIVAL_COUNT; rival++) {
            means[rival] = (Times){mean_with(means[rival].start, times[rival].start, count),
                                   mean_with(means[rival].run, times[rival].run, count),
                                   mean_with(means[rival].whole, times[rival].whole, count)};
        }
    }
    if (count) {
        print_times("**geometric mean**", means);
        print_ratios(means);
    }
}

void report_moving(const char *const *names) {
    puts("| ms | run, still controls | run, moving controls | ratio |\n| --- | ---: | ---: | ---: "
         "|");
    double mean = 0;
    int count = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(COMPARED); i++) {
        g_autofree char *path = g_strconcat(EXAMPLES, COMPARED[i], ".dsp", NULL);
        if (is_chosen(names, COMPARED[i])) {
            double still = times_of(play(open_stream, path, TICKS, REPEATS)).run;
            double moving = times_of(play(open_stream_moving, path, TICKS, REPEATS)).run;
            printf("| %s | %.1f | %.1f | %.1f |\n", COMPARED[i], still, moving, moving / still);
            mean = mean_with(mean, moving / still, ++count);
        }
    }
    printf("| **geometric mean** | | | %.1f |\n", mean);
}

void report_extensions(const char *const *names) {
    puts("| ms | start | run, stream engine | run, direct engine |\n| --- | ---: | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(OURS); i++) {
        g_autofree char *path = g_strconcat(OUR_PROGRAMS, OURS[i], ".sig", NULL);
        if (is_chosen(names, OURS[i])) {
            Measure stream = play(open_stream, path, TICKS, REPEATS);
            Measure direct = play(open_direct, path, TICKS, 1);
            compare_outputs(OURS[i], stream, direct);
            printf("| %s | %.1f | %.1f | %.0f |\n", OURS[i], times_of(stream).start,
                   times_of(stream).run, times_of(direct).run);
        }
    }
}

void report_large(const char *const *names) {
    puts("| ms | start | one second of sound |\n| --- | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(LARGE); i++) {
        g_autofree char *path = g_strconcat(EXAMPLES, LARGE[i], ".dsp", NULL);
        if (is_chosen(names, LARGE[i])) {
            Times times = times_of(play(open_stream, path, SAMPLE_RATE, REPEATS));
            printf("| %s | %.0f | %.0f |\n", LARGE[i], times.start, times.run);
        }
    }
}
