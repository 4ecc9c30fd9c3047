// What `mrsem check` tells a script.
#pragma once

#include "interp/check/assessment.h"

#include <jansson.h>

json_t *assessment_json(const Assessment *assessment);
json_t *tally_json(const Tally *tally);
