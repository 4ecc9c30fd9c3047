// --deny: which command gives which warning.
#pragma once

#include "semantics/base/context.h"

// The codes in `lists`, each CODE,CODE; both end with NULL, and `lists` may be NULL. Reports an
// error for a code that no command gives, and warns of one that this command never does.
const char *const *denied_codes(Context *context, const char *command, char *const *lists);
