// What each code of `check` means, and what to do about it.
#pragma once

typedef struct {
    const char *code;
    const char *title, *meaning, *remedy;
} CodeHelp;

// A general text, whose `code` is NULL, for a code that has none of its own.
const CodeHelp *code_help(const char *code);
