// The memory of the mrsem command itself, over a short run and a long one.
#include "tools/bench/standalone/measure.h"
#include "tools/bench/standalone/reports.h"

#include <glib.h>
#include <stdio.h>
#include <sys/resource.h>

enum { ADDRESS_SPACE = 400 << 20, KIB_IN_MIB = 1024 };
enum { FIGURE_TIME, FIGURE_RESIDENT };

static const char *const PROGRAMS[] = {EXAMPLES "reverb/freeverb.dsp", OUR_PROGRAMS "multirate.sig",
                                       OUR_PROGRAMS "ondemand.sig"};

static void limit_address_space(void *unused) {
    (void)unused;
    setrlimit(RLIMIT_AS, &(struct rlimit){ADDRESS_SPACE, ADDRESS_SPACE});
}

static bool measure_command(const void *subject, Measure *measure) {
    g_autofree char *report = NULL;
    int status = 0;
    double time = cpu_milliseconds();
    bool ran =
        g_spawn_sync(NULL, (char **)subject, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL,
                     limit_address_space, NULL, NULL, &report, &status, NULL) &&
        g_spawn_check_wait_status(status, NULL);
    measure->figures[FIGURE_TIME] = lap(&time);
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    measure->figures[FIGURE_RESIDENT] = (double)usage.ru_maxrss / KIB_IN_MIB;
    fputs(report ? report : "bench: cannot start $MRSEM\n", stderr);
    return ran;
}

static Measure evaluate(const char *path, const char *ticks) {
    const char *mrsem = g_getenv("MRSEM");
    const char *command[] = {mrsem ? mrsem : "mrsem",
                             "eval",
                             path,
                             "--input",
                             "noise",
                             "--ticks",
                             ticks,
                             "--format",
                             "summary",
                             NULL};
    return measure_best(measure_command, command, 1);
}

void report_memory(const char *const *names) {
    puts("| in 400 MiB of address space | peak MiB, 10^6 ticks | peak MiB, 10^8 ticks | "
         "seconds, 10^8 ticks |\n| --- | ---: | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(PROGRAMS); i++) {
        if (is_chosen(names, PROGRAMS[i])) {
            Measure brief = evaluate(PROGRAMS[i], "1000000");
            Measure lasting = evaluate(PROGRAMS[i], "100000000");
            g_autofree char *name = g_path_get_basename(PROGRAMS[i]);
            printf("| %s | %.1f | %.1f | %.1f |\n", name, brief.figures[FIGURE_RESIDENT],
                   lasting.figures[FIGURE_RESIDENT], lasting.figures[FIGURE_TIME] / 1000);
        }
    }
}
