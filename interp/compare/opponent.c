#include "interp/compare/opponent.h"

Failure compare_counts(Arena *arena, const char *things, size_t ours, size_t theirs) {
    if (ours == theirs) {
        return NO_FAILURE;
    }
    return (Failure){VERDICT_MISMATCH,
                     arena_printf(arena, "the number of %s is %zu, but the other side has %zu",
                                  things, ours, theirs)};
}

static bool has_code(const Diagnostic *diagnostic, ErrorCode code) {
    return g_str_equal(diagnostic->code, error_code_name(code));
}

Failure failure_of(Context *context, Context *failed, Verdict rejection) {
    const Diagnostic *error = context_first_error(failed);
    if (failed->misused || has_code(error, ERROR_ENGINES_DIFFER)) {
        report_usage(context, "%s", error->message);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    diagnostic_render(error, false, text);
    g_ptr_array_set_size(failed->diagnostics, 0);
    failed->error_count = 0;
    bool is_unsupported = has_code(error, ERROR_UNSUPPORTED) || has_code(error, ERROR_FOREIGN);
    return (Failure){is_unsupported ? VERDICT_UNSUPPORTED : rejection,
                     arena_strdup(context->arena, g_strchomp(text->str))};
}
