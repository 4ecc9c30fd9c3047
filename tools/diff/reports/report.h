// Results as text, JSON, JUnit XML or a plot. Each function appends to `out`.
#pragma once

#include "tools/diff/reports/result.h"
#include "tools/io/json.h"

void report_result(const Result *result, bool colour, GString *out);
// The lines of report_result after the first.
void report_details(const Result *result, GString *out);

json_t *report_result_json(const Result *result);

// `results` is an array of Result.
void report_summary(const GPtrArray *results, GString *out);
void report_json(const GPtrArray *results, GString *out);
void report_junit(const GPtrArray *results, GString *out);
void count_verdicts(const GPtrArray *results, size_t counts[VERDICT_COUNT]);

// Both sides of the outputs of an outcome that has samples, and their difference, as SVG.
// `sides` are as in a Result.
void report_overlay(const Program *program, const Outcome *outcome, const char *const *sides,
                    GString *out);
