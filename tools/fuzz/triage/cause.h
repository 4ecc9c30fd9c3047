// Names what is to blame for a failure, and tells when another is likely to have the same cause.
#pragma once

#include "tools/fuzz/examiner.h"

typedef struct {
    const Specimen *specimen;
    Config config;
    Ruling ruling;
} FailedCase;

// The name of a shrunk failure's cause, in lower-case letters, digits and hyphens. It depends on
// nothing else but the campaign's plainest configuration, so that campaigns can be merged.
const char *cause_name(Arena *arena, const FailedCase *failure, const Config *base);

// The constructs, flags and symptom of a failure, as a sorted array of words.
GPtrArray *features_of(Arena *arena, const FailedCase *failure);
// Those of a shrunk failure that another must have to be taken for the same.
GPtrArray *hallmarks_of(Arena *arena, const FailedCase *failure, const Config *base);
// The same two with no symptom, to tell a case before it has run.
GPtrArray *looks_of(Arena *arena, const Specimen *specimen, const Config *config);
GPtrArray *telltales_of(Arena *arena, const FailedCase *failure, const Config *base);
// Counting repeats.
bool features_include(const GPtrArray *features, const GPtrArray *hallmarks);

// The parts of a specimen's core whose intervals matter: those in a probe, a delay or an index.
GPtrArray *bounded_parts(Arena *arena, const Specimen *specimen);
