// The findings of `mrsem check` as SARIF 2.1.0, with all that GitHub's code scanning requires.
#pragma once

#include "interp/check/assessment.h"

#include <jansson.h>

typedef struct SarifLog SarifLog;

SarifLog *sarif_new(Arena *arena);
void sarif_add(SarifLog *log, const Assessment *assessment);
// The caller owns the reference.
json_t *sarif_json(const SarifLog *log);
