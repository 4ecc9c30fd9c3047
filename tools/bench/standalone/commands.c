// Whole commands, with the compilers that they start.
#include "tools/bench/standalone/player.h"
#include "tools/bench/standalone/reports.h"

#include <stdio.h>

enum { REPEATS = 3 };

static const char *const DIFFED[] = {"reverb/freeverb",           "reverb/zitaRev",
                                     "physicalModeling/clarinet", "filtering/moogVCF",
                                     "dynamic/compressor",        "misc/guitarix"};

static bool measure_command(const void *subject, Measure *measure) {
    int status = 0;
    double time = cpu_milliseconds();
    bool has_run = g_spawn_sync(NULL, (char **)subject, NULL, G_SPAWN_STDOUT_TO_DEV_NULL, NULL,
                                NULL, NULL, NULL, &status, NULL);
    measure->figures[FIGURE_RUN] = lap(&time);
    return has_run && g_spawn_check_wait_status(status, NULL);
}

// `option` may be NULL.
static double seconds_of_diff(const char *path, const char *option) {
    const char *mrsem = g_getenv("MRSEM");
    const char *words[] = {mrsem ? mrsem : "build/mrsem", "diff", path, option, NULL};
    return measure_best(measure_command, words, REPEATS).figures[FIGURE_RUN] / 1e3;
}

void report_diff(const char *const *names) {
    puts("| seconds | `--ticks 16` | `--ticks 44100` | ratio | default stimuli |\n| --- | ---: | "
         "---: | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(DIFFED); i++) {
        g_autofree char *path = g_strconcat(EXAMPLES, DIFFED[i], ".dsp", NULL);
        if (is_chosen(names, DIFFED[i])) {
            double brief = seconds_of_diff(path, "--ticks=16");
            double second = seconds_of_diff(path, "--ticks=44100");
            printf("| %s | %.2f | %.2f | %.1f | %.2f |\n", DIFFED[i], brief, second, second / brief,
                   seconds_of_diff(path, NULL));
        }
    }
}
