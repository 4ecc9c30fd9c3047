#include "tools/bench/standalone/measure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double milliseconds_of(struct timeval time) {
    return (double)time.tv_sec * 1e3 + (double)time.tv_usec / 1e3;
}

double cpu_milliseconds(void) {
    struct timespec own;
    struct rusage children;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &own);
    getrusage(RUSAGE_CHILDREN, &children);
    return (double)own.tv_sec * 1e3 + (double)own.tv_nsec / 1e6 +
           milliseconds_of(children.ru_utime) + milliseconds_of(children.ru_stime);
}

double lap(double *start) {
    double before = *start;
    *start = cpu_milliseconds();
    return *start - before;
}

static bool measure_once(Experiment experiment, const void *subject, Measure *measure) {
    int channel[2];
    if (fflush(stdout) != 0 || pipe(channel) != 0) {
        return false;
    }
    pid_t child = fork();
    if (child == 0) {
        _exit(!experiment(subject, measure) ||
              write(channel[1], measure, sizeof *measure) != sizeof *measure);
    }
    close(channel[1]);
    bool received = read(channel[0], measure, sizeof *measure) == sizeof *measure;
    close(channel[0]);
    return child > 0 && waitpid(child, NULL, 0) == child && received;
}

Measure measure_best(Experiment experiment, const void *subject, int repeats) {
    Measure best = {{0}};
    for (int repeat = 0; repeat < repeats; repeat++) {
        Measure measure = {{0}};
        if (!measure_once(experiment, subject, &measure)) {
            fputs("bench: a measurement failed\n", stderr);
            exit(1);
        }
        for (int i = 0; i < MOST_FIGURES; i++) {
            best.figures[i] =
                repeat ? fmin(best.figures[i], measure.figures[i]) : measure.figures[i];
        }
    }
    return best;
}
