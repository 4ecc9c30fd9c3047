// What the unit tests share.
#pragma once

#include "interp/program.h"

#include <check.h>
#include <jansson.h>
#include <string.h>

typedef struct {
    TTest test;
    int runs; // `_i` counts them
} UnitTest;

// As Check's, but the linker also lists the test, in the suite NAME of its file NAME_test.c.
#undef START_TEST
#define START_TEST(name) START_LOOP_TEST(name, 1)
#define START_LOOP_TEST(name, runs)                                                                \
    static void name##_fn(int _i);                                                                 \
    static const UnitTest *const name##_entry __attribute__((used, section("unit_tests"))) =       \
        &(const UnitTest){{#name, name##_fn, __FILE__, __LINE__}, runs};                           \
    static void name##_fn(int _i G_GNUC_UNUSED)

// Frees what the running test owns.
void end_test(void);

// Memory that lasts until the test ends.
Arena *test_arena(void);
// A context that lasts as long. NULL gives the default settings.
Context *test_context(const Settings *settings);

// A program that must be accepted. The extension of `name` picks the language.
Program *accepted_program(const Settings *settings, const char *name, const char *text);
// The first error of a program that must be refused.
const Diagnostic *refusal_of(const Settings *settings, const char *name, const char *text);

// A path in a folder that is removed when the test ends; and a file written there.
const char *test_path(const char *name);
const char *test_file(const char *name, const char *bytes, gssize length);
const char *file_contents(const char *path);

typedef struct {
    int status; // a death by a signal fails the test
    const char *out, *err;
} Outcome;

// The binary under test, which $MRSEM names.
const char *mrsem_path(void);
// Runs it: `MRSEM("eval", "-e", "output 1;")`.
#define MRSEM(...) run_mrsem((const char *[]){__VA_ARGS__, NULL})
Outcome run_mrsem(const char *const *arguments);

// Its standard output, which must be JSON.
json_t *json_of(Outcome outcome);
// A member of an object, or an element of one that is a list; NULL or 0 if it is missing.
const char *text_of(const json_t *object, const char *key);
double number_of(const json_t *object, const char *key);
json_t *item_of(const json_t *object, const char *list, size_t index);

// It has ended with this status, and has `part` in its standard output; or in its standard error.
void assert_prints(Outcome run, int status, const char *part);
void assert_reports(Outcome run, int status, const char *part);
// The status is 2, with no output at all.
void assert_usage_error(Outcome run, const char *cause);

// `before`, `count` copies of `item`, and `after`.
const char *repeated(const char *before, const char *item, size_t count, const char *after);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "`%s` is not in: %.1500s", part, text)
