// Finds the filters that a large loop is made of, and which of them are in series.
#pragma once

#include "typing/kernel/settings_box.h"

// A ChainGuesser.
GPtrArray *guess_chains(Algebra algebra, const LinearLoop *loop, Sections *sections,
                        int64_t budget);
