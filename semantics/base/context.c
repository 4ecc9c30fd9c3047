#include "semantics/base/context.h"

#include <inttypes.h>

// A longer chain of definitions is cut short in a note.
enum { CHAIN_SHOWN = 8 };

Context *context_new(const Settings *settings) {
    Arena *arena = arena_new();
    Context *context = ARENA_NEW(arena, Context, 1);
    context->settings = settings ? *settings : settings_default();
    context->arena = arena;
    context->diagnostics = arena_pointers(arena);
    context->files = arena_pointers(arena);
    return context;
}

Context *context_in(Arena *arena, const Settings *settings) {
    return arena_own(arena, context_new(settings), (GDestroyNotify)context_free);
}

void context_free(Context *context) {
    if (context) {
        arena_free(context->arena);
    }
}

const Diagnostic *context_first_error(const Context *context) {
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        const Diagnostic *diagnostic = context->diagnostics->pdata[i];
        if (diagnostic->severity == SEVERITY_ERROR) {
            return diagnostic;
        }
    }
    return NULL;
}

bool context_has_code(const Context *context, const char *const *codes) {
    bool has = false;
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        has |= g_strv_contains(codes, ((const Diagnostic *)context->diagnostics->pdata[i])->code);
    }
    return has;
}

Span context_span(const Context *context) {
    return (Span){context->source, 0, 0};
}

G_GNUC_PRINTF(2, 0)
static const char *format_message(Context *context, const char *format, va_list arguments) {
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    return arena_own(context->arena, g_utf8_make_valid(message, -1), g_free);
}

G_GNUC_PRINTF(5, 0)
static Diagnostic *add(Context *context, Severity severity, const char *code, Span span,
                       const char *format, va_list arguments) {
    Diagnostic *diagnostic = ARENA_NEW(context->arena, Diagnostic, 1);
    *diagnostic = (Diagnostic){.severity = severity,
                               .code = code,
                               .message = format_message(context, format, arguments),
                               .span = span};
    g_ptr_array_add(context->diagnostics, diagnostic);
    context->error_count += severity == SEVERITY_ERROR;
    context->misused |= g_str_equal(code, error_code_name(ERROR_USAGE));
    return diagnostic;
}

Diagnostic *report(Context *context, Severity severity, const char *code, Span span,
                   const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = add(context, severity, code, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *report_error(Context *context, ErrorCode code, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error =
        add(context, SEVERITY_ERROR, error_code_name(code), span, format, arguments);
    va_end(arguments);
    return error;
}

Diagnostic *report_error_at(Context *context, ErrorCode code, const Origin *origin,
                            const char *format, ...) {
    Span span = origin ? origin->span : context_span(context);
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *error =
        add(context, SEVERITY_ERROR, error_code_name(code), span, format, arguments);
    va_end(arguments);
    note_origin(context, error, origin);
    return error;
}

bool report_usage(Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(context, SEVERITY_ERROR, error_code_name(ERROR_USAGE), (Span){0}, format, arguments);
    va_end(arguments);
    return false;
}

void warn_unchecked(Context *context, const char *code, const char *reason) {
    report(context, SEVERITY_WARNING, "unchecked", context_span(context),
           "--deny %s has no effect: %s", code, reason);
}

Diagnostic *report_limit(Context *context, Limit limit, Span span, const char *what) {
    const LimitInfo *info = limit_info(limit);
    return report_error(context, ERROR_LIMIT, span.source ? span : context_span(context),
                        "%s exceeds the limit of %" PRId64 " %s; --limit %s=N raises it", what,
                        context_limit(context, limit), info->unit, info->name);
}

bool check_deadline(Context *context) {
    const Deadline *deadline = context->settings.deadline;
    if (!deadline_has_passed(deadline)) {
        return true;
    }
    report_error(context, ERROR_STOPPED, (Span){0}, "the work %s",
                 g_atomic_int_get(&deadline->is_cancelled) ? "was cancelled" : "ran out of time");
    return false;
}

void add_note(Context *context, Diagnostic *diagnostic, Span span, const char *format, ...) {
    Note *note = ARENA_NEW(context->arena, Note, 1);
    note->span = span;
    va_list arguments;
    va_start(arguments, format);
    note->message = format_message(context, format, arguments);
    va_end(arguments);
    Note **last = &diagnostic->notes;
    while (*last) {
        last = &(*last)->next;
    }
    *last = note;
}

void note_origin(Context *context, Diagnostic *diagnostic, const Origin *origin) {
    const Origin *user = origin_in_user_code(origin);
    if (user == origin) {
        return;
    }
    g_autoptr(GString) chain = g_string_new(NULL);
    const char *previous = NULL;
    int shown = 0;
    for (const Origin *link = origin; link && link != user && shown <= CHAIN_SHOWN;
         link = link->caller) {
        if (link->definition && g_strcmp0(link->definition, previous) != 0) {
            g_string_append(chain, shown ? ", in " : " in ");
            g_string_append(chain, shown++ < CHAIN_SHOWN ? link->definition : "...");
            previous = link->definition;
        }
    }
    add_note(context, diagnostic, user->span, "that is%s, used here",
             shown ? chain->str : " in a library");
}
