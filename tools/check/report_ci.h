// What `mrsem check` tells an editor or a CI server, from an array of its JSON reports.
#pragma once

#include <glib.h>
#include <jansson.h>

// SARIF 2.1.0.
json_t *sarif_of(const json_t *reports);
// A test for each program. `failed` has a boolean for each.
void junit_of(const json_t *reports, const GArray *failed, GString *out);
