// A list of obligations in SMT-LIB, each of which a solver should answer with `unsat`.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

typedef struct SmtScript SmtScript;

SmtScript *smt_script_new(Arena *arena);

// Both texts are copied, and `comment` may be any bytes. An obligation is left out if an earlier
// one has the same commands; or, if it `is_named`, the same comment too.
void smt_script_add(SmtScript *script, const char *comment, const char *commands, bool is_named);
// A heading, unless that is NULL, and the obligations of `more` by the same rule.
void smt_script_extend(SmtScript *script, const char *heading, const SmtScript *more);

bool smt_script_is_empty(const SmtScript *script);
// The whole file.
const char *smt_script_text(Arena *arena, const SmtScript *script);
