#include "tools/diff/sides/worker.h"

#include "tools/diff/sides/loaded.h"

#include <float.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

// Unoptimised vector code keeps all its buffers on the stack.
enum { STACK_BYTES = 100 << 20 };
// A host does not clear the outputs, so code that adds to one, or skips a sample, must show.
static const double LEFTOVER = 0.7265625;

typedef struct {
    const Loaded *loaded;
    void *instance;
    size_t input_count, output_count;
    void **channels; // the inputs, then the outputs
    GArray *zones;   // of Zone; NULL if none is needed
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

static Player player_new(Arena *arena, const Loaded *loaded, size_t block_size, bool is_in_place) {
    Player player = {.loaded = loaded, .instance = loaded->create(loaded->factory)};
    arena_own(arena, player.instance, loaded->destroy);
    size_t in = player.input_count = loaded->count_inputs(player.instance);
    player.output_count = loaded->count_outputs(player.instance);
    player.channels = ARENA_NEW(arena, void *, in + player.output_count);
    for (size_t i = 0; i < in + player.output_count; i++) {
        bool is_shared = is_in_place && i >= in && i - in < in;
        player.channels[i] =
            is_shared ? player.channels[i - in] : ARENA_NEW(arena, double, block_size);
    }
    return player;
}

static void store_frames(const Player *player, void **channels, size_t width, const double *frames,
                         size_t count) {
    for (size_t i = 0; i < count * width; i++) {
        store_number(player->loaded->samples, channels[i % width], i / width, frames[i]);
    }
}

static void load_outputs(const Player *player, double *frames, size_t count) {
    size_t out = player->output_count;
    for (size_t i = 0; i < count * out; i++) {
        frames[i] = load_number(player->loaded->samples,
                                player->channels[player->input_count + i % out], i / out);
    }
}

// The inputs come last, since they may share a buffer with the outputs.
static void fill_buffers(const Player *player, const double *inputs, const double *outputs,
                         size_t count) {
    store_frames(player, player->channels + player->input_count, player->output_count, outputs,
                 count);
    store_frames(player, player->channels, player->input_count, inputs, count);
}

static void compute_block(const Player *player, double *outputs, size_t count) {
    player->loaded->compute(player->instance, (int)count, player->channels,
                            player->channels + player->input_count);
    load_outputs(player, outputs, count);
}

// As large as the sample, so that it shows in their sum, but of the other sign, so that this does
// not overflow. It varies with the tick and the channel.
static double prefill_for(double sample, size_t index) {
    double share = 0.25 + 0.25 * fmod((double)index * G_SQRT2, 1);
    return isfinite(sample) ? -copysign(share * (1 + fabs(sample)), sample) : share;
}

// Taking a prefill out of a sum would lose the last digits of a sample. So one instance has added
// to zeros, which gave `outputs`, and this one adds to a prefill. Where it does not give their sum,
// what it has added replaces the sample. `scratch` has room for two blocks of output.
static void check_mixing(const Player *mixer, const double *inputs, double *outputs, size_t count,
                         double *scratch) {
    size_t numbers = count * mixer->output_count;
    double *before = scratch;
    double *after = scratch + numbers;
    for (size_t i = 0; i < numbers; i++) {
        before[i] = prefill_for(outputs[i], i);
    }
    fill_buffers(mixer, inputs, before, count);
    load_outputs(mixer, before, count);
    compute_block(mixer, after, count);
    Precision precision = mixer->loaded->samples;
    double epsilon = precision == PRECISION_SINGLE ? FLT_EPSILON : DBL_EPSILON;
    for (size_t i = 0; i < numbers; i++) {
        double sum = round_to(precision, before[i] + outputs[i]);
        bool is_sum = after[i] == sum || (isnan(after[i]) && isnan(sum)) ||
                      (isfinite(sum) && fabs(after[i] - sum) <=
                                            2 * epsilon * fmax(fabs(before[i]), fabs(outputs[i])));
        outputs[i] = is_sum ? outputs[i] : after[i] - before[i];
    }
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
    size_t room = MIN(block_size, ticks);
    size_t player_count = run.mixes != 0 ? 2 : 1;
    Player players[2];
    for (size_t i = 0; i < player_count; i++) {
        players[i] = player_new(arena, loaded, room, run.is_in_place != 0 && i == player_count - 1);
    }
    size_t in = players->input_count;
    size_t out = players->output_count;
    WorkerChange *change = ARENA_NEW(arena, WorkerChange, change_count + 1);
    double *inputs = ARENA_NEW(arena, double, ticks *in);
    double *outputs = ARENA_NEW(arena, double, room *out);
    double *scratch = ARENA_NEW(arena, double, 2 * room * out);
    if (!receive_bytes(change, change_count * sizeof *change) ||
        !receive_bytes(inputs, ticks * in * sizeof *inputs)) {
        return false;
    }
    change[change_count].tick = run.ticks;
    for (Player *player = players; player < players + player_count; player++) {
        loaded->init(player->instance, (int)run.sample_rate);
        player->zones = change_count || loaded->sounds ? open_zones(arena, player, backend) : NULL;
    }
    for (size_t tick = 0, count = 0; tick < ticks; tick += count) {
        for (; players->zones && (size_t)change->tick <= tick; change++) {
            for (size_t i = 0; i < player_count; i++) {
                const Zone *zone = &g_array_index(players[i].zones, Zone, (size_t)change->widget);
                store_number(loaded->zones, zone->cell, 0, change->value);
            }
        }
        count = MIN(block_size - tick % block_size, MIN((size_t)change->tick, ticks) - tick);
        for (size_t i = 0; i < count * out; i++) {
            outputs[i] = run.mixes != 0 ? 0 : LEFTOVER;
        }
        fill_buffers(players, inputs + tick * in, outputs, count);
        compute_block(players, outputs, count);
        if (run.mixes != 0) {
            check_mixing(&players[1], inputs + tick * in, outputs, count, scratch);
        }
        send_bytes(outputs, count * out * sizeof *outputs);
    }
    return true;
}

static void prepare_process(void) {
    struct rlimit stack;
    if (getrlimit(RLIMIT_STACK, &stack) == 0 && stack.rlim_cur < STACK_BYTES) {
        stack.rlim_cur = MIN(STACK_BYTES, stack.rlim_max);
        setrlimit(RLIMIT_STACK, &stack);
    }
    // The signal tells which operation has trapped, so no sanitizer may turn it into a status.
    signal(SIGSEGV, SIG_DFL);
    signal(SIGBUS, SIG_DFL);
    signal(SIGFPE, SIG_DFL);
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
