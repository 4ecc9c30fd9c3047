// The functions that a program may use without defining them, or define anew.
#pragma once

#include "semantics/base/suggestion.h"
#include "semantics/mmm/syntax.h"

typedef struct Builtin Builtin;

// NULL when there is none.
const Builtin *mmm_builtin_named(const char *name);
uint32_t mmm_builtin_arity(const Builtin *builtin);
// The term that a call stands for; `arguments` has one for each parameter.
Term *mmm_builtin_call(Forest *forest, const Builtin *builtin, Span span, Term *const *arguments);
void mmm_offer_builtins(Suggestion *suggestion);

// For a function of the rest of mimium, its features as mmm_report_unsupported wants; else NULL.
const char *mmm_foreign_features(const char *name);
