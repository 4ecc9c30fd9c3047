#include "tools/diff/sides/worker.h"

#include "tools/diff/sides/loaded.h"

#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

// Unoptimised vector code keeps all its buffers on the stack.
enum { STACK_BYTES = 100 << 20 };

typedef struct {
    const Loaded *loaded;
    void *instance;
    size_t input_count, output_count;
    void **channels; // the inputs, then the outputs
    double *frames;  // room for one block of output
} Player;

static void send_bytes(const void *bytes, size_t size) {
    send(STDIN_FILENO, bytes, size, 0);
}

static bool receive_bytes(void *bytes, size_t size) {
    return size == 0 || fread(bytes, size, 1, stdin) == 1;
}

static void greet(const Loaded *loaded) {
    g_autoptr(Arena) arena = arena_new();
    void *instance = loaded->create(loaded->factory);
    GArray *zones = loaded_zones(arena, loaded, instance);
    WorkerGreeting greeting = {loaded->count_inputs(instance), loaded->count_outputs(instance),
                               zones->len};
    send_bytes(&greeting, sizeof greeting);
    for (size_t i = 0; i < zones->len; i++) {
        const Zone *zone = &g_array_index(zones, Zone, i);
        WorkerWidget widget = {zone->init, zone->min, zone->max, (double)strlen(zone->path)};
        send_bytes(&widget, sizeof widget);
        send_bytes(zone->path, strlen(zone->path));
    }
    loaded->destroy(instance);
}

static Player player_new(Arena *arena, const Loaded *loaded, size_t block_size) {
    Player player = {.loaded = loaded, .instance = loaded->create(loaded->factory)};
    arena_own(arena, player.instance, loaded->destroy);
    player.input_count = loaded->count_inputs(player.instance);
    player.output_count = loaded->count_outputs(player.instance);
    player.frames = ARENA_NEW(arena, double, block_size *player.output_count);
    player.channels = ARENA_NEW(arena, void *, player.input_count + player.output_count);
    for (size_t i = 0; i < player.input_count + player.output_count; i++) {
        player.channels[i] = ARENA_NEW(arena, double, block_size);
    }
    return player;
}

// The outputs start at zero, since under -cm the program adds to them.
static void play_block(const Player *player, const double *inputs, size_t count) {
    Precision precision = player->loaded->samples;
    size_t in = player->input_count;
    size_t out = player->output_count;
    for (size_t i = 0; i < count * in; i++) {
        store_number(precision, player->channels[i % in], i / in, inputs[i]);
    }
    for (size_t i = 0; i < out; i++) {
        memset(player->channels[in + i], 0, count * sizeof(double));
    }
    player->loaded->compute(player->instance, (int)count, player->channels, player->channels + in);
    for (size_t i = 0; i < count * out; i++) {
        player->frames[i] = load_number(precision, player->channels[in + i % out], i / out);
    }
    send_bytes(player->frames, count * out * sizeof(double));
}

// Listing the widgets gives libfaust's interpreter new cells, which it leaves unset.
static GArray *open_zones(Arena *arena, const Player *player, Backend backend) {
    GArray *zones = loaded_zones(arena, player->loaded, player->instance);
    for (size_t i = 0; backend == BACKEND_INTERP && i < zones->len; i++) {
        const Zone *zone = &g_array_index(zones, Zone, i);
        store_number(player->loaded->zones, zone->cell, 0, zone->init);
    }
    return zones;
}

static bool serve(const Loaded *loaded, Backend backend, WorkerRun run) {
    g_autoptr(Arena) arena = arena_new();
    size_t ticks = (size_t)run.ticks;
    size_t block_size = (size_t)run.block_size;
    size_t change_count = (size_t)run.changes;
    Player player = player_new(arena, loaded, MIN(block_size, ticks));
    WorkerChange *change = ARENA_NEW(arena, WorkerChange, change_count + 1);
    double *inputs = ARENA_NEW(arena, double, ticks *player.input_count);
    if (!receive_bytes(change, change_count * sizeof *change) ||
        !receive_bytes(inputs, ticks * player.input_count * sizeof *inputs)) {
        return false;
    }
    change[change_count].tick = run.ticks;
    loaded->init(player.instance, (int)run.sample_rate);
    GArray *zones = change_count || loaded->sounds ? open_zones(arena, &player, backend) : NULL;
    for (size_t tick = 0, count = 0; tick < ticks; tick += count) {
        for (; zones && (size_t)change->tick <= tick; change++) {
            const Zone *zone = &g_array_index(zones, Zone, (size_t)change->widget);
            store_number(loaded->zones, zone->cell, 0, change->value);
        }
        count = MIN(block_size - tick % block_size, MIN((size_t)change->tick, ticks) - tick);
        play_block(&player, inputs + tick * player.input_count, count);
    }
    return true;
}

static void prepare_process(void) {
    struct rlimit stack;
    if (getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur < STACK_BYTES) {
        stack.rlim_cur = MIN(STACK_BYTES, stack.rlim_max);
        setrlimit(RLIMIT_STACK, &stack);
    }
    // One thread makes a verdict repeat. More must not spin while other jobs want the processor.
    g_setenv("OMP_NUM_THREADS", "1", false);
    g_setenv("OMP_WAIT_POLICY", "passive", false);
}

int worker_main(int argc, char **argv) {
    Backend backend = BACKEND_C;
    while (argc >= 3 && backend < BACKEND_WASM && strcmp(argv[0], backend_name(backend)) != 0) {
        backend++;
    }
    if (argc < 3 || backend == BACKEND_WASM) {
        fputs("mrsem: " WORKER_OPTION " is for mrsem's own use\n", stderr);
        return WORKER_FAILS;
    }
    prepare_process();
    Loaded loaded = {0};
    int status = loaded_open(&loaded, backend, argv + 1);
    if (status == 0) {
        greet(&loaded);
        WorkerRun run;
        while (receive_bytes(&run, sizeof run) && serve(&loaded, backend, run)) {
        }
    }
    return status;
}
