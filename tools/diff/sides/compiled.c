#include "tools/diff/sides/compiled.h"

#include "tools/diff/sides/installation.h"
#include "tools/diff/sides/offer.h"
#include "tools/diff/sides/worker.h"

enum { MOST_PATH_BYTES = 1 << 20 };

static bool receive_whole(Compiled *compiled, void *bytes, size_t size) {
    return child_receive(&compiled->worker, bytes, size) == size;
}

static bool receive_control(Compiled *compiled) {
    WorkerWidget widget;
    if (!receive_whole(compiled, &widget, sizeof widget) ||
        !(widget.path_length >= 0 && widget.path_length <= MOST_PATH_BYTES)) {
        return false;
    }
    char *path = ARENA_NEW(compiled->site->arena, char, widget.path_length + 1);
    Control control = {.path = path, .init = widget.init, .min = widget.min, .max = widget.max};
    g_array_append_val(compiled->controls, control);
    return receive_whole(compiled, path, (size_t)widget.path_length);
}

static bool receive_greeting(Compiled *compiled) {
    WorkerGreeting greeting;
    if (!receive_whole(compiled, &greeting, sizeof greeting) ||
        !(greeting.inputs >= 0 && greeting.outputs >= 0)) {
        return false;
    }
    compiled->input_count = (size_t)greeting.inputs;
    compiled->output_count = (size_t)greeting.outputs;
    g_array_set_size(compiled->controls, 0);
    while (compiled->controls->len < greeting.widgets) {
        if (!receive_control(compiled)) {
            return false;
        }
    }
    return true;
}

// With libfaust and faustwasm, the compilation happens here.
static Failure start_worker(Compiled *compiled) {
    const Site *site = compiled->site;
    if (!child_start(&compiled->worker, site, compiled->command)) {
        return MISUSE;
    }
    if (receive_greeting(compiled)) {
        return NO_FAILURE;
    }
    Ending ending = child_wait(&compiled->worker);
    if (ending.status == WORKER_LACKS_TOOL) {
        report_usage(site->context, "%s; %s", ending.log, installation_advice(compiled->backend));
        return MISUSE;
    }
    bool compiles = !backend_writes_code(compiled->backend);
    return compiler_setback(site, ending, compiles ? "the compiler" : "the compiled program",
                            ending.status == WORKER_REJECTS);
}

static void stop_worker(void *compiled) {
    child_stop(&((Compiled *)compiled)->worker);
}

static Failure build_and_start(const Site *site, const DiffOptions *options, const Config *config,
                               const FaustText *program, Compiled **compiled) {
    Compiled *made = arena_own(site->arena, ARENA_NEW(site->arena, Compiled, 1), stop_worker);
    *made = (Compiled){.site = site,
                       .backend = config->backend,
                       .mixes = config_has_flag(config, "-cm"),
                       .is_in_place = config_has_flag(config, "-inpl"),
                       .controls = arena_array(site->arena, sizeof(Control))};
    *compiled = made;
    Failure failure =
        toolchain_build(site, options, config, program, &made->command, &made->dialect);
    return failure.verdict ? failure : start_worker(made);
}

static Failure attempt_whole(const Site *site, const DiffOptions *options, const Config *config,
                             const FaustText *program) {
    Compiled *compiled = NULL;
    return build_and_start(site, options, config, program, &compiled);
}

Failure compiled_open(const Site *site, const DiffOptions *options, const Config *config,
                      const FaustText *program, Compiled **compiled) {
    Failure failure = build_and_start(site, options, config, program, compiled);
    bool needs_no_build =
        failure.verdict == VERDICT_COMPILER_REJECTS && backend_writes_code(config->backend);
    return unless_not_offered(failure, needs_no_build ? toolchain_attempt : attempt_whole, site,
                              options, config, program);
}

static bool send_request(Compiled *compiled, const Performance *performance) {
    g_autoptr(GArray) request = g_array_new(false, false, sizeof(double));
    WorkerRun run = {performance->sample_rate,  performance->block_size, (double)performance->ticks,
                     performance->changes->len, compiled->mixes,         compiled->is_in_place};
    g_array_append_vals(request, &run, sizeof run / sizeof(double));
    for (size_t i = 0; i < performance->changes->len; i++) {
        ControlChange ours = g_array_index(performance->changes, ControlChange, i);
        WorkerChange change = {(double)ours.tick, (double)ours.control, ours.value};
        g_array_append_vals(request, &change, sizeof change / sizeof(double));
    }
    size_t channels = compiled->input_count;
    guint start = request->len;
    g_array_set_size(request, start + (guint)((size_t)performance->ticks * channels));
    for (size_t channel = 0; channel < channels; channel++) {
        for (int64_t tick = 0; tick < performance->ticks; tick++) {
            g_array_index(request, double, start + tick * channels + channel) =
                performance->inputs[channel][tick];
        }
    }
    return child_send(&compiled->worker, request->data, request->len * sizeof(double));
}

static void receive_outputs(Arena *arena, Compiled *compiled, Performance *performance) {
    g_autoptr(Arena) scratch = arena_new();
    size_t channels = compiled->output_count;
    size_t count = (size_t)performance->ticks * channels;
    double *frames = ARENA_NEW(scratch, double, count);
    size_t received =
        child_receive(&compiled->worker, frames, count * sizeof *frames) / sizeof *frames;
    performance->ticks_done = channels ? (int64_t)(received / channels) : performance->ticks;
    performance->outputs = ARENA_NEW(arena, double *, channels);
    for (size_t channel = 0; channel < channels; channel++) {
        performance->outputs[channel] = ARENA_NEW(arena, double, performance->ticks);
        for (int64_t tick = 0; tick < performance->ticks_done; tick++) {
            performance->outputs[channel][tick] = frames[tick * channels + channel];
        }
    }
}

Failure compiled_perform(Arena *arena, Compiled *compiled, Performance *performance) {
    Failure failure = compiled->worker.leader ? NO_FAILURE : start_worker(compiled);
    if (failure.verdict) {
        return failure;
    }
    child_restart_clock(&compiled->worker);
    if (send_request(compiled, performance)) {
        receive_outputs(arena, compiled, performance);
        if (performance->ticks_done == performance->ticks) {
            return NO_FAILURE;
        }
    }
    return compiler_setback(compiled->site, child_wait(&compiled->worker), "the compiled program",
                            false);
}
