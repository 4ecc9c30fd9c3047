// A guess at the greatest gain of a filter in each band, by a search in floating point.
#pragma once

#include "typing/kernel/settings_box.h"

Link guess_gains(const Algebra *algebra, Sections *sections, const Section *section);
