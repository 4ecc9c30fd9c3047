// How the time of each pass grows with the size of the program.
#include "interp/pipeline.h"
#include "interp/stream/stream.h"
#include "semantics/faust/faust.h"
#include "semantics/sig/sig.h"
#include "tools/bench/standalone/player.h"
#include "tools/bench/standalone/reports.h"
#include "typing/types.h"

#include <stdio.h>

enum { GROWTH = 10, REPEATS = 3 };
enum { PASS_READ, PASS_ELABORATE, PASS_INTERVALS, PASS_PLAN, PASS_RUN, PASS_COUNT };

// A .sig program has `size` copies of its step, in which $0 is the copy's number and $1 the next.
// A Faust program has one, and its $1 is the size.
typedef struct {
    const char *name;
    int size;
    bool is_faust;
    const char *step;
} Family;

static const Family FAMILIES[] = {
    {"additions", 10000, false, "s$1 = s$0 + x;"},
    {"filters in series", 2000, false, "s$1 = s$0 + 0.5 * s$1';"},
    {"rate changes", 2000, false, "s$1 = down(up(s$0, 2)', 2);"},
    {"clocks", 1000, false, "h$0 = s$0 > 0; s$1 = x + hold(sample(s$0, h$0)', h$0);"},
    {"Faust `seq`", 1000, true, "process = seq(i, $1, + ~ *(1 / (i + 2)) : @(i % 5));"},
    {"Faust `par`", 1000, true, "process = _ <: par(i, $1, + ~ *(1 / (i + 2)) : @(i % 5)) :> _;"},
};

static void append_step(GString *text, const char *step, int number) {
    for (const char *next = step; *next; next++) {
        if (*next == '$') {
            g_string_append_printf(text, "%d", number + *++next - '0');
        } else {
            g_string_append_c(text, *next);
        }
    }
    g_string_append_c(text, '\n');
}

static GString *text_of(const Family *family) {
    GString *text = g_string_new(NULL);
    if (!family->is_faust) {
        g_string_append_printf(text, "input x; s0 = x; output s%d;\n", family->size);
    }
    for (int i = family->is_faust ? family->size - 1 : 0; i < family->size; i++) {
        append_step(text, family->step, i);
    }
    return text;
}

static bool measure_passes(const void *subject, Measure *measure) {
    const Family *family = subject;
    g_autoptr(GString) text = text_of(family);
    Context *context = context_new(NULL);
    double time = cpu_milliseconds();
    const Source *source = source_new(context->arena, family->name, text->str, text->len);
    Graph *graph = family->is_faust ? faust_read(context, source) : sig_read(context, source);
    measure->figures[PASS_READ] = lap(&time);
    graph = graph ? elaborate(graph) : NULL;
    measure->figures[PASS_ELABORATE] = lap(&time);
    if (!graph) {
        print_diagnostics(context, stderr);
        return false;
    }
    infer_intervals(context->arena, graph, NULL, 0);
    measure->figures[PASS_INTERVALS] = lap(&time);
    Player *player = open_engine(graph, stream_open);
    measure->figures[PASS_PLAN] = lap(&time);
    bool played = player && play_ticks(player, 0, TICKS_A_CALL * INT64_C(4));
    measure->figures[PASS_RUN] = lap(&time);
    return played;
}

void report_scaling(const char *const *names) {
    puts("| ms (times that of a tenth the size) | read | elaborate | intervals | plan | run |\n"
         "| --- | ---: | ---: | ---: | ---: | ---: |");
    for (size_t i = 0; i < G_N_ELEMENTS(FAMILIES); i++) {
        Family family = FAMILIES[i];
        if (!is_chosen(names, family.name)) {
            continue;
        }
        Measure small = measure_best(measure_passes, &family, REPEATS);
        family.size *= GROWTH;
        Measure large = measure_best(measure_passes, &family, REPEATS);
        printf("| %s, %d |", family.name, family.size);
        for (int pass = 0; pass < PASS_COUNT; pass++) {
            printf(" %.0f (%.1f) |", large.figures[pass],
                   large.figures[pass] / small.figures[pass]);
        }
        putchar('\n');
    }
}
