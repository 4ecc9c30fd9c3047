#include "interp/response/measurement.h"
#include "interp/stimuli/control_changes.h"
#include "tools/lib/call_options.h"

static ResponseResult respond(mrsem_program *handle, Arena *scratch, const char *const *options,
                              ResponseRequest *request) {
    Context *context = handle->context;
    StimulusSpec spec = option_stimulus(scratch, context, options);
    *request = (ResponseRequest){handle->program, handle->engine,
                                 .input = (size_t)option_whole(context, options, "in", 0),
                                 .ticks = option_whole(context, options, "ticks", 0)};
    bool is_valid =
        can_answer(handle, options, NAMES("hz", "in", "set", "press", "ticks")) &&
        choose_frequencies(handle->home->arena, option_value(options, "hz"), request) &&
        control_changes_parse(scratch, handle->program->graph, &spec, &request->controls);
    return is_valid ? measure_response(handle->home->arena, request) : (ResponseResult){0};
}

const mrsem_response *mrsem_measure_response(mrsem_program *program, const char *const *options) {
    Context *context = call_begin(program);
    g_autoptr(Arena) scratch = arena_new();
    ResponseRequest request;
    ResponseResult result = respond(program, scratch, options, &request);
    for (size_t i = 0; i < result.warning_count; i++) {
        g_ptr_array_add(context->diagnostics, &result.warnings[i]);
    }
    const mrsem_diagnostic *const *warnings = call_end_with_list(program, program->standing_count);
    if (!warnings || !result.outputs) {
        return NULL;
    }
    Arena *arena = program->home->arena;
    size_t outputs = mrsem_output_count(program);
    const double **decibels = ARENA_NEW(arena, const double *, outputs);
    const double **degrees = ARENA_NEW(arena, const double *, outputs);
    for (size_t i = 0; i < outputs; i++) {
        decibels[i] = result.outputs[i].decibels;
        degrees[i] = result.outputs[i].degrees;
    }
    mrsem_response record = {request.count, request.hertz, decibels, degrees, warnings};
    return arena_copy(arena, &record, sizeof record);
}
