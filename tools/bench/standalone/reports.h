// The tables of docs/performance.md, in Markdown.
#pragma once

#include <stdbool.h>

// `names` ends with NULL. A report keeps the rows that contain one of them, or all if it is empty.
typedef void (*Report)(const char *const *names);

void report_examples(const char *const *names);
void report_moving(const char *const *names);
void report_diff(const char *const *names);
void report_extensions(const char *const *names);
void report_large(const char *const *names);
void report_scaling(const char *const *names);
void report_memory(const char *const *names);

bool is_chosen(const char *const *names, const char *row);

// Where Debian installs Faust's examples, and our own programs from the project's root.
#define EXAMPLES "/usr/share/faust/examples/"
#define OUR_PROGRAMS "tools/bench/programs/"
