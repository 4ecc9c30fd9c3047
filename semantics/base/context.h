// One program's world: its settings, its memory and what was found in it. Nothing is global, so
// contexts may be used from different threads.
#pragma once

#include "semantics/base/diagnostic.h"
#include "semantics/base/settings.h"

typedef struct {
    Settings settings;
    Arena *arena;
    GPtrArray *diagnostics; // of Diagnostic
    size_t error_count;
    bool misused;         // an ERROR_USAGE was reported
    GPtrArray *files;     // the path of each file that is read
    const Source *source; // the first one read: a finding with no better place points here
} Context;

// Copies `settings`, but not the strings that it points to. NULL gives the defaults.
Context *context_new(const Settings *settings);
// One that `arena` owns.
Context *context_in(Arena *arena, const Settings *settings);
void context_free(Context *context);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Context, context_free)

static inline bool context_failed(const Context *context) {
    return context->error_count > 0;
}

static inline bool context_is_stopped(const Context *context) {
    return deadline_has_passed(context->settings.deadline);
}

static inline int64_t context_limit(const Context *context, Limit limit) {
    return context->settings.limits[limit];
}

// NULL if there is none.
const Diagnostic *context_first_error(const Context *context);
// Whether a diagnostic has one of these codes, which end with NULL.
bool context_has_code(const Context *context, const char *const *codes);

// The start of the main source.
Span context_span(const Context *context);

Diagnostic *report(Context *context, Severity severity, const char *code, Span span,
                   const char *format, ...) G_GNUC_PRINTF(5, 6);
Diagnostic *report_error(Context *context, ErrorCode code, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
// Reports at the origin's span, with note_origin's notes.
Diagnostic *report_error_at(Context *context, ErrorCode code, const Origin *origin,
                            const char *format, ...) G_GNUC_PRINTF(4, 5);
// Reports ERROR_USAGE, with no place. Returns false, to end a function that has failed.
bool report_usage(Context *context, const char *format, ...) G_GNUC_PRINTF(2, 3);
// Warns that --deny `code` cannot take effect.
void warn_unchecked(Context *context, const char *code, const char *reason);
// "`what` exceeds the NAME limit of N", and how to raise it.
Diagnostic *report_limit(Context *context, Limit limit, Span span, const char *what);
// Returns false after reporting that the deadline has passed. A search may stop early in silence
// instead, so this is the last thing asked before a verdict is given.
bool check_deadline(Context *context);

void add_note(Context *context, Diagnostic *diagnostic, Span span, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
// For an origin in a library: names the definitions that led there and shows the user's line.
void note_origin(Context *context, Diagnostic *diagnostic, const Origin *origin);
