#include "interp/explain/explanation.h"
#include "tools/lib/call_options.h"

const char *mrsem_explain(mrsem_program *program, const char *const *options) {
    Context *context = call_begin(program);
    g_autoptr(Arena) scratch = arena_new();
    ExplainRequest request = {.signal = option_value(options, "signal"),
                              .time = parse_time(context, "at", option_value(options, "at")),
                              .depth =
                                  option_whole(context, options, "depth", DEFAULT_EXPLAIN_DEPTH),
                              .engine = program->engine,
                              .stimulus = option_stimulus(scratch, context, options),
                              .ticks = option_whole(context, options, "ticks", -1)};
    bool is_valid = can_answer(program, options,
                               NAMES("signal", "at", "depth", "input", "set", "press", "ticks"));
    const char *text =
        is_valid ? explain_signal(program->home->arena, program->program, &request) : NULL;
    return call_end(program) ? text : NULL;
}
