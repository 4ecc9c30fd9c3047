// Settings and other option values as users spell them. A wrong one is reported to `context`.
#pragma once

#include "interp/program.h"

// `name` is an option without its dashes: precision, rates, vectorize, self, sample-rate,
// block-size, input-range, process, import-dir or limit. The context owns what is kept of `value`.
bool setting_apply(Context *context, Settings *settings, const char *name, const char *value);

// Each of a list once; `settings` takes the first.
const int *parse_sample_rates(Context *context, Settings *settings, const char *list,
                              size_t *count);
// NULL for no text, or after an error.
mpq_srcptr parse_time(Context *context, const char *option, const char *text);
Language parse_language(Context *context, const char *value);
EngineChoice parse_engine(Context *context, const char *value);

// Which of `names` (ending with NULL) `value` is; -1 after an error.
int parse_choice(Context *context, const char *option, const char *value, const char *const *names);
// A whole number in [low, high], as in 1000 or 1e3; `low` after an error.
int64_t parse_whole(Context *context, const char *option, const char *value, int64_t low,
                    int64_t high);
// Digits alone, from `low` up. With no `text`, `*value` stays. Returns false after an error.
bool parse_count(Context *context, const char *option, const char *text, int64_t low,
                 int64_t *value);

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
