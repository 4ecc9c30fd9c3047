// The laws and their results, as text and as JSON.
#pragma once

#include "proofs-tests/laws/engine/runner.h"

#include <jansson.h>

// One line: the name, what is expected, the source and the claim.
void append_law(GString *out, const Law *law);
// One line, and under it any counterexample with the command that replays it.
void append_result(GString *out, const LawResult *result, bool colour);

json_t *law_json(const Law *law);
json_t *result_json(const LawResult *result);
