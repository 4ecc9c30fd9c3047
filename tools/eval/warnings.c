#include "tools/eval/warnings.h"

#include <inttypes.h>

// After the first few, further faults are mostly their consequences.
enum { MOST_WARNINGS = 10 };

typedef struct {
    Hazard hazard;
    Span span, user_span;
} Site;

typedef struct {
    Taint taint;
    size_t signal;
    mpq_ptr time;
} Arrival;

struct Warnings {
    const Sheet *sheet;
    Site reported[MOST_WARNINGS];
    size_t count;
};

Warnings *warnings_new(const Sheet *sheet) {
    Warnings *warnings = ARENA_NEW(sheet->arena, Warnings, 1);
    warnings->sheet = sheet;
    return warnings;
}

static const Node *faulty_node(const Warnings *warnings, Taint taint) {
    return graph_node(warnings->sheet->program->graph, taint_node(taint));
}

static Site site_of(const Warnings *warnings, Taint taint) {
    const Origin *origin = faulty_node(warnings, taint)->origin;
    return (Site){taint_hazard(taint), origin->span, origin_in_user_code(origin)->span};
}

static bool is_reported(const Warnings *warnings, Taint taint) {
    Site site = site_of(warnings, taint);
    for (const Site *known = warnings->reported; known < warnings->reported + warnings->count;
         known++) {
        if (known->hazard == site.hazard && same_place(known->span, site.span) &&
            same_place(known->user_span, site.user_span)) {
            return true;
        }
    }
    return false;
}

static const char *moment_of(Arena *arena, const Program *program, const Node *node, int64_t tick) {
    // A language's own interpreters know nothing of the graph's clocks.
    bool counts_ticks = program->open && !program->context->settings.bits;
    if (!counts_ticks && (node->in_generator || node->clock != BASE_CLOCK)) {
        return arena_printf(arena, "in sample %" PRId64 " %s", tick,
                            node->in_generator ? "of a table's generator"
                                               : "of a signal on a clock");
    }
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, tick, node->rate);
    return arena_printf(arena, "at time %s", rational_text(arena, time));
}

static void warn(Warnings *warnings, Arena *arena, Arrival arrival) {
    Context *context = warnings->sheet->program->context;
    const Node *node = faulty_node(warnings, arrival.taint);
    Hazard hazard = taint_hazard(arrival.taint);
    Diagnostic *warning =
        report(context, SEVERITY_WARNING, hazard_code(hazard), node->origin->span,
               "%s, %s; it reaches %s at time %s", hazard_effect(hazard),
               moment_of(arena, warnings->sheet->program, node, taint_tick(arrival.taint)),
               sheet_name(warnings->sheet, arrival.signal), rational_text(arena, arrival.time));
    note_origin(context, warning, node->origin);
    warnings->reported[warnings->count++] = site_of(warnings, arrival.taint);
}

// The first taint of a signal that is news; its `taint` is 0 if there is none.
static Arrival first_arrival(const Warnings *warnings, Arena *arena, const Window *window,
                             size_t i) {
    const Stretch *stretch = &window->stretches[i];
    const Node *node = sheet_node(warnings->sheet, i);
    size_t width = (size_t)shape_width(node->shape);
    for (size_t j = 0; stretch->taints && j < stretch->count * width; j++) {
        if (stretch->taints[j] && !is_reported(warnings, stretch->taints[j])) {
            Arrival arrival = {stretch->taints[j], i, rational_new(arena)};
            stretch_time(stretch, node, j / width, arrival.time);
            return arrival;
        }
    }
    return (Arrival){0};
}

void warnings_scan(Warnings *warnings, const Window *window) {
    g_autoptr(Arena) scratch = arena_new();
    while (warnings->count < MOST_WARNINGS) {
        Arrival earliest = {0};
        for (size_t i = 0; i < warnings->sheet->signals->len; i++) {
            Arrival next = first_arrival(warnings, scratch, window, i);
            if (next.taint && (!earliest.taint || mpq_cmp(next.time, earliest.time) < 0)) {
                earliest = next;
            }
        }
        if (!earliest.taint) {
            return;
        }
        warn(warnings, scratch, earliest);
    }
}
