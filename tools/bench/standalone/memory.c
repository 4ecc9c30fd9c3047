// The memory of the mrsem command itself, over a short run and a long one.
#include "tools/bench/standalone/measure.h"
#include "tools/bench/standalone/reports.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

enum { ADDRESS_SPACE = 400 << 20, KIB_IN_MIB = 1024, MICROSECONDS_BETWEEN_LOOKS = 50000 };
enum { FIGURE_TIME, FIGURE_RESIDENT };

static const char *const PROGRAMS[] = {EXAMPLES "reverb/freeverb.dsp", OUR_PROGRAMS "multirate.sig",
                                       OUR_PROGRAMS "ondemand.sig"};

static void limit_address_space(void *unused G_GNUC_UNUSED) {
    setrlimit(RLIMIT_AS, &(struct rlimit){ADDRESS_SPACE, ADDRESS_SPACE});
}

// In MiB, or 0 once the process has ended. The peak that getrusage gives would include this
// program's own, libfaust and all, from before the exec.
static double peak_resident(GPid process) {
    static const char FIELD[] = "VmHWM:";
    g_autofree char *path = g_strdup_printf("/proc/%d/status", process);
    g_autofree char *status = NULL;
    const char *field =
        g_file_get_contents(path, &status, NULL, NULL) ? strstr(status, FIELD) : NULL;
    return field ? g_ascii_strtod(field + strlen(FIELD), NULL) / KIB_IN_MIB : 0;
}

static bool measure_command(const void *subject, Measure *measure) {
    GSpawnFlags flags =
        G_SPAWN_SEARCH_PATH | G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_DO_NOT_REAP_CHILD;
    GPid child = 0;
    double time = cpu_milliseconds();
    if (!g_spawn_async(NULL, (char **)subject, NULL, flags, limit_address_space, NULL, &child,
                       NULL)) {
        fputs("bench: cannot start $MRSEM\n", stderr);
        return false;
    }
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        double peak = peak_resident(child);
        measure->figures[FIGURE_RESIDENT] = MAX(measure->figures[FIGURE_RESIDENT], peak);
        g_usleep(MICROSECONDS_BETWEEN_LOOKS);
    }
    measure->figures[FIGURE_TIME] = lap(&time);
    return status == 0;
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
    puts("| in 400 MiB of address space | peak MiB, 10^7 ticks | peak MiB, 10^8 ticks | "
         "seconds, 10^8 ticks |\n| --- | ---: | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(PROGRAMS); i++) {
        if (is_chosen(names, PROGRAMS[i])) {
            Measure brief = evaluate(PROGRAMS[i], "10000000");
            Measure lasting = evaluate(PROGRAMS[i], "100000000");
            g_autofree char *name = g_path_get_basename(PROGRAMS[i]);
            printf("| %s | %.1f | %.1f | %.1f |\n", name, brief.figures[FIGURE_RESIDENT],
                   lasting.figures[FIGURE_RESIDENT], lasting.figures[FIGURE_TIME] / 1000);
        }
    }
}
