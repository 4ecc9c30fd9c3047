#include "tools/lib/handle.h"

// ---- Diagnostics. They are copied, since their context may not last.

const mrsem_note *note_record(mrsem_program *handle, const char *message, Span span) {
    Arena *arena = handle->home->arena;
    Position start = span_position(span);
    Position end = span_position((Span){span.source, span.end, span.end});
    mrsem_note note = {arena_strdup(arena, message),
                       span.source ? arena_strdup(arena, span.source->path) : "",
                       start.line,
                       start.column,
                       end.line,
                       end.column};
    return arena_copy(arena, &note, sizeof note);
}

static mrsem_diagnostic *diagnostic_record(mrsem_program *handle, const Diagnostic *diagnostic) {
    Arena *arena = handle->home->arena;
    GString *text = arena_string(arena);
    diagnostic_render(diagnostic, false, text);
    GPtrArray *notes = arena_pointers(arena);
    for (const Note *note = diagnostic->notes; note; note = note->next) {
        g_ptr_array_add(notes, (void *)note_record(handle, note->message, note->span));
    }
    g_ptr_array_add(notes, NULL);
    const mrsem_note *own = note_record(handle, diagnostic->message, diagnostic->span);
    mrsem_diagnostic record = {.severity = severity_name(diagnostic->severity),
                               .code = diagnostic->code,
                               .message = own->message,
                               .file = own->file,
                               .line = own->line,
                               .column = own->column,
                               .text = text->str,
                               .end_line = own->end_line,
                               .end_column = own->end_column,
                               .notes = (const mrsem_note *const *)notes->pdata,
                               .witness = diagnostic->witness};
    return arena_copy(arena, &record, sizeof record);
}

static void move_diagnostics(mrsem_program *handle, guint first, GPtrArray *records) {
    GPtrArray *diagnostics = handle->context->diagnostics;
    for (guint i = first; i < diagnostics->len; i++) {
        g_ptr_array_add(records, diagnostic_record(handle, diagnostics->pdata[i]));
    }
    g_ptr_array_set_size(diagnostics, (gint)handle->standing_count);
}

size_t mrsem_diagnostic_count(const mrsem_program *program) {
    return program->diagnostics->len;
}

const mrsem_diagnostic *mrsem_diagnostic_at(mrsem_program *program, size_t index) {
    return index < program->diagnostics->len ? program->diagnostics->pdata[index] : NULL;
}

// ---- Calls

void mrsem_set_timeout(mrsem_program *program, double seconds) {
    program->timeout = seconds;
}

void mrsem_cancel(mrsem_program *program) {
    g_atomic_int_set(&program->deadline.is_cancelled, true);
}

void mrsem_resume(mrsem_program *program) {
    g_atomic_int_set(&program->deadline.is_cancelled, false);
}

Context *call_begin(mrsem_program *handle) {
    static const double CENTURY = 3e9;
    double seconds = CLAMP(handle->timeout, 0, CENTURY);
    handle->deadline.time =
        seconds > 0 ? g_get_monotonic_time() + (int64_t)(seconds * G_USEC_PER_SEC) : 0;
    handle->context->settings.deadline = &handle->deadline;
    return handle->context;
}

// What a stopped call has found rests on work half done, its errors too.
static bool has_succeeded(mrsem_program *handle) {
    Context *context = handle->context;
    if (deadline_has_passed(context->settings.deadline)) {
        g_ptr_array_set_size(context->diagnostics, (gint)handle->standing_count);
        check_deadline(context);
    }
    bool has_failed = context_failed(context);
    context->error_count = 0;
    context->misused = false;
    context->settings.deadline = NULL;
    return !has_failed;
}

bool call_end(mrsem_program *handle) {
    bool is_success = has_succeeded(handle);
    move_diagnostics(handle, handle->standing_count, handle->diagnostics);
    return is_success;
}

const mrsem_diagnostic *const *call_end_with_list(mrsem_program *handle, guint first) {
    if (!has_succeeded(handle)) {
        move_diagnostics(handle, handle->standing_count, handle->diagnostics);
        return NULL;
    }
    GPtrArray *records = arena_pointers(handle->home->arena);
    move_diagnostics(handle, first, records);
    g_ptr_array_add(records, NULL);
    return (const mrsem_diagnostic *const *)records->pdata;
}
