// The compiler versions for which a run's verdict holds, as in `2.54.9, 2.70..2.79`.
#pragma once

#include <stdbool.h>

bool versions_are_valid(const char *list);
// A version in the list stands for all that start with it, and a range may leave out one end.
bool versions_include(const char *list, const char *version);
