#include "interp/timeline/outer_time.h"

#include "semantics/base/fifo.h"

typedef struct {
    int64_t tick, runs;
} Demand;

struct OuterTime {
    mpq_srcptr rate;
    Fifo demands;
    int64_t ticks_fed;
    int64_t runs_before; // the first demand that is kept
    mpq_ptr term;
};

OuterTime *outer_time_new(Arena *arena, mpq_srcptr clock_rate) {
    OuterTime map = {clock_rate, fifo_new(arena, sizeof(Demand)), 0, 0, rational_new(arena)};
    return ARENA_COPY(arena, map);
}

void outer_time_feed(OuterTime *map, const Block *clock) {
    for (size_t i = 0; i < clock->count; i++) {
        Demand demand = {map->ticks_fed++, (int64_t)clock->values[i]};
        if (demand.runs > 0) {
            fifo_push(&map->demands, &demand, 1);
        }
    }
}

void outer_time_convert(OuterTime *map, mpq_ptr time) {
    int64_t run = tick_floor(time, map->rate);
    const Demand *demand = fifo_front(&map->demands);
    for (; map->runs_before + demand->runs <= run; demand++) {
        map->runs_before += demand->runs;
        fifo_drop(&map->demands, 1);
    }
    // (tick + (time * r - runs before) / H) / r
    mpq_mul(time, time, map->rate);
    mpq_set_si(map->term, map->runs_before, 1);
    mpq_sub(time, time, map->term);
    mpq_set_si(map->term, demand->runs, 1);
    mpq_div(time, time, map->term);
    mpq_set_si(map->term, demand->tick, 1);
    mpq_add(time, time, map->term);
    mpq_div(time, time, map->rate);
}
