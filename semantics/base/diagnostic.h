// Findings about a program, and their text.
#pragma once

#include "semantics/base/source.h"

typedef enum { SEVERITY_ERROR, SEVERITY_HAZARD, SEVERITY_WARNING } Severity;

// The errors of a program that has no meaning, and the failures of a command or a run.
typedef enum {
    ERROR_SYNTAX,
    ERROR_UNDEFINED_NAME,
    ERROR_ARITY,
    ERROR_TYPE,
    ERROR_RATE,
    ERROR_CLOCK,
    ERROR_CAUSALITY,
    ERROR_LIMIT,
    ERROR_UNSUPPORTED,
    ERROR_ENGINES_DIFFER, // a fault of mrsem itself
    ERROR_USAGE,          // a wrong option, an unreadable file or a missing tool
    ERROR_FOREIGN,        // the program's own C code has exited, crashed or hung
    ERROR_STOPPED,        // the deadline has passed
} ErrorCode;

typedef struct Note {
    Span span; // may have no place
    const char *message;
    struct Note *next;
} Note;

typedef struct {
    Severity severity;
    const char *code;
    const char *message;
    Span span;
    Note *notes;
    const char *const
        *witness; // options of `eval` that trigger a hazard; ends with NULL, or is NULL
} Diagnostic;

const char *severity_name(Severity severity);
const char *error_code_name(ErrorCode code);

// Appends "file:line:column: severity[code]: message", the line with a caret, and the notes.
void diagnostic_render(const Diagnostic *diagnostic, bool colour, GString *out);
// Appends `text` with its control characters replaced, so that a terminal shows it as text.
void append_printable(GString *out, const char *text, size_t length);
