// What `mrsem check` tells a CI server, from an array of its JSON reports.
#pragma once

#include <glib.h>
#include <jansson.h>

// A test for each program. `failed` has a boolean for each.
void junit_of(const json_t *reports, const GArray *failed, GString *out);
