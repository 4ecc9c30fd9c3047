#include "interp/timeline/timeline.h"

#include "interp/timeline/outer_time.h"
#include "interp/work.h"
#include "semantics/base/fifo.h"

enum { MOST_TICKS_AT_ONCE = 4096, MOST_NUMBERS_AT_ONCE = 1 << 18 };

typedef struct {
    size_t tap;
    OuterTime *map;
} ClockLink;

// A signal on a clock. A sample may fall after the tick that computes it, so they queue.
typedef struct {
    GArray *clocks; // of ClockLink, innermost first
    Fifo values, taints, times;
    size_t shown; // samples at the front that the last window held
} Clocked;

typedef struct {
    const Node *node;
    size_t width;
    int64_t produced;
    Clocked *clocked; // NULL on the base clock
} Track;

struct Timeline {
    Arena *arena;
    Run run;
    Engine *engine;
    Track *tracks;
    size_t track_count;
    Block *blocks;
    Stretch *stretches;
    GArray *zeros;
    mpq_srcptr tick_rate, from, until;
    int64_t first_tick, tick, last_tick, ticks_at_once;
    mpq_ptr start, end;
    Window window;
};

static void drop_samples(Track *track, size_t count) {
    Clocked *clocked = track->clocked;
    mpq_t *times = fifo_front(&clocked->times);
    for (size_t i = 0; i < count; i++) {
        mpq_clear(times[i]);
    }
    fifo_drop(&clocked->times, count);
    fifo_drop(&clocked->values, count * track->width);
    fifo_drop(&clocked->taints, count * track->width);
}

static void drop_all_samples(void *data) {
    Track *track = data;
    drop_samples(track, fifo_length(&track->clocked->times));
}

static void follow_clocks(Timeline *timeline, Track *track, GArray *taps) {
    Arena *arena = timeline->arena;
    Clocked *clocked = track->clocked = ARENA_NEW(arena, Clocked, 1);
    *clocked = (Clocked){arena_array(arena, sizeof(ClockLink)), fifo_new(arena, sizeof(double)),
                         fifo_new(arena, sizeof(Taint)), fifo_new(arena, sizeof(mpq_t)), 0};
    arena_own(arena, track, drop_all_samples);
    for (NodeId id = track->node->clock; id != BASE_CLOCK;) {
        const Node *clock = graph_node(timeline->run.graph, id);
        ClockLink link = {taps->len, outer_time_new(arena, clock->rate)};
        g_array_append_val(clocked->clocks, link);
        g_array_append_val(taps, id);
        id = clock->clock;
    }
}

static void add_tracks(Timeline *timeline, const GArray *signals) {
    GArray *taps = arena_array(timeline->arena, sizeof(NodeId));
    for (size_t i = 0; i < signals->len; i++) {
        g_array_append_val(taps, g_array_index(signals, NamedSignal, i).node);
    }
    double numbers = 1;
    for (size_t i = 0; i < signals->len; i++) {
        const Node *node = graph_node(timeline->run.graph, g_array_index(taps, NodeId, i));
        timeline->tracks[i] = (Track){node, (size_t)shape_width(node->shape), 0, NULL};
        numbers += node_work(node, timeline->tick_rate);
        if (node->clock != BASE_CLOCK) {
            follow_clocks(timeline, &timeline->tracks[i], taps);
            // A clock may run very often, so its signals are taken in small steps.
            numbers += MOST_NUMBERS_AT_ONCE / 16.0;
        }
    }
    timeline->run.taps = (const NodeId *)taps->data;
    timeline->run.tap_count = taps->len;
    timeline->blocks = ARENA_NEW(timeline->arena, Block, taps->len);
    timeline->ticks_at_once = (int64_t)CLAMP(MOST_NUMBERS_AT_ONCE / numbers, 1, MOST_TICKS_AT_ONCE);
}

Timeline *timeline_open(Arena *arena, const Program *program, EngineChoice engine,
                        const Stimulus *stimulus, const GArray *signals, mpq_srcptr from,
                        mpq_srcptr until) {
    mpq_srcptr tick_rate = graph_tick_rate(program->graph);
    Timeline *timeline = ARENA_NEW(arena, Timeline, 1);
    *timeline = (Timeline){.arena = arena,
                           .run = {.graph = program->graph, .stimulus = stimulus},
                           .tracks = ARENA_NEW(arena, Track, signals->len),
                           .track_count = signals->len,
                           .stretches = ARENA_NEW(arena, Stretch, signals->len),
                           .zeros = arena_array(arena, sizeof(double)),
                           .tick_rate = tick_rate,
                           .from = from,
                           .until = until,
                           .first_tick = MIN(0, tick_floor(from, tick_rate)),
                           .last_tick = tick_ceiling(until, tick_rate),
                           .start = rational_new(arena),
                           .end = rational_new(arena)};
    timeline->tick = timeline->first_tick;
    add_tracks(timeline, signals);
    timeline->engine = program_open(program, engine, &timeline->run);
    arena_own(arena, timeline->engine, (GDestroyNotify)engine_close);
    return timeline->engine ? timeline : NULL;
}

static Stretch ticks_in_window(const Timeline *timeline, const Track *track) {
    int64_t first = tick_ceiling(timeline->start, track->node->rate);
    int64_t end = tick_ceiling(timeline->end, track->node->rate);
    return (Stretch){.count = (size_t)MAX(0, end - first), .first = first};
}

// Every signal is 0 before time 0 (Definition 4), and no clock runs there.
static void fill_with_zeros(Timeline *timeline) {
    for (size_t i = 0; i < timeline->track_count; i++) {
        const Track *track = &timeline->tracks[i];
        timeline->stretches[i] = track->clocked ? (Stretch){0} : ticks_in_window(timeline, track);
        guint numbers = (guint)(timeline->stretches[i].count * track->width);
        g_array_set_size(timeline->zeros, MAX(timeline->zeros->len, numbers));
    }
    for (size_t i = 0; i < timeline->track_count; i++) {
        timeline->stretches[i].values = (const double *)timeline->zeros->data;
    }
}

static Stretch periodic_stretch(const Timeline *timeline, const Track *track, const Block *block) {
    Stretch stretch = ticks_in_window(timeline, track);
    if (stretch.count) {
        size_t skipped = (size_t)(stretch.first - track->produced) * track->width;
        stretch.values = block->values + skipped;
        stretch.taints = block->taints ? block->taints + skipped : NULL;
    }
    return stretch;
}

static void enqueue(const Timeline *timeline, Track *track, const Block *block) {
    Clocked *clocked = track->clocked;
    const ClockLink *links = &g_array_index(clocked->clocks, ClockLink, 0);
    for (size_t c = 0; c < clocked->clocks->len; c++) {
        outer_time_feed(links[c].map, &timeline->blocks[links[c].tap]);
    }
    for (size_t i = 0; i < block->count; i++) {
        mpq_t time;
        mpq_init(time);
        time_of_tick(time, track->produced + (int64_t)i, track->node->rate);
        for (size_t c = 0; c < clocked->clocks->len; c++) {
            outer_time_convert(links[c].map, time);
        }
        fifo_push(&clocked->times, time, 1);
    }
    fifo_push(&clocked->values, block->values, block->count * track->width);
    for (size_t j = 0; j < block->count * track->width; j++) {
        fifo_push(&clocked->taints, block->taints ? &block->taints[j] : &(Taint){0}, 1);
    }
}

static size_t count_before(const Clocked *clocked, mpq_srcptr time) {
    mpq_t *times = fifo_front(&clocked->times);
    size_t count = 0;
    while (count < fifo_length(&clocked->times) && mpq_cmp(times[count], time) < 0) {
        count++;
    }
    return count;
}

static Stretch clocked_stretch(const Timeline *timeline, Track *track, const Block *block) {
    Clocked *clocked = track->clocked;
    drop_samples(track, clocked->shown);
    enqueue(timeline, track, block);
    drop_samples(track, count_before(clocked, timeline->start));
    clocked->shown = count_before(clocked, timeline->end);
    return (Stretch){clocked->shown, fifo_front(&clocked->values), fifo_front(&clocked->taints), 0,
                     fifo_front(&clocked->times)};
}

static bool run_ticks(Timeline *timeline, int64_t ticks) {
    if (!timeline->engine->advance(timeline->engine, ticks, timeline->blocks)) {
        return false;
    }
    for (size_t i = 0; i < timeline->track_count; i++) {
        Track *track = &timeline->tracks[i];
        const Block *block = &timeline->blocks[i];
        timeline->stretches[i] = track->clocked ? clocked_stretch(timeline, track, block)
                                                : periodic_stretch(timeline, track, block);
        track->produced += (int64_t)block->count;
    }
    return true;
}

static void clip_to_span(const Timeline *timeline, mpq_ptr time, int64_t tick) {
    time_of_tick(time, tick, timeline->tick_rate);
    if (mpq_cmp(time, timeline->from) < 0) {
        mpq_set(time, timeline->from);
    } else if (mpq_cmp(time, timeline->until) > 0) {
        mpq_set(time, timeline->until);
    }
}

const Window *timeline_next(Timeline *timeline) {
    int64_t tick = timeline->tick;
    int64_t stop = tick < 0 ? MIN(0, timeline->last_tick) : timeline->last_tick;
    int64_t ticks = MIN(timeline->ticks_at_once, stop - tick);
    if (ticks <= 0) {
        return NULL;
    }
    timeline->tick += ticks;
    clip_to_span(timeline, timeline->start, tick);
    clip_to_span(timeline, timeline->end, timeline->tick);
    if (tick < 0) {
        fill_with_zeros(timeline);
    } else if (!run_ticks(timeline, ticks)) {
        return NULL;
    }
    double done = (double)(timeline->tick - timeline->first_tick) /
                  (double)(timeline->last_tick - timeline->first_tick);
    timeline->window = (Window){timeline->start, timeline->end, timeline->stretches, done};
    return &timeline->window;
}

void stretch_time(const Stretch *stretch, const Node *node, size_t i, mpq_ptr time) {
    if (stretch->times) {
        mpq_set(time, stretch->times[i]);
    } else {
        time_of_tick(time, stretch->first + (int64_t)i, node->rate);
    }
}

const char *sample_moment(Arena *arena, const Node *node, int64_t sample) {
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, sample, node->rate);
    return node->clock == BASE_CLOCK
               ? arena_printf(arena, "at time %s", rational_text(arena, time))
               : arena_printf(arena, "in sample %" G_GINT64_FORMAT " of a signal on a clock",
                              sample);
}
