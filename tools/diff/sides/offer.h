// Whether a compiler that has failed offers the configuration at all.
#pragma once

#include "tools/diff/sides/toolchain.h"

// Compiles a program as the step that failed did, and keeps only the verdict.
typedef Failure (*Attempt)(const Site *site, const DiffOptions *options, const Config *config,
                           const FaustText *program);

// `failure`, or `unsupported` if further attempts show that the compiler lacks the options or
// their combination, or says that it lacks them for such a program. A crash under listed options
// stays a crash.
Failure unless_not_offered(Failure failure, Attempt attempt, const Site *site,
                           const DiffOptions *options, const Config *config,
                           const FaustText *program);
