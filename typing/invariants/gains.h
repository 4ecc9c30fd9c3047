// A guess at the greatest gain of a filter in each band, by climbing in floating point.
#pragma once

#include "typing/kernel/settings_box.h"

Link guess_gains(const Algebra *algebra, Sections *sections, const Section *section);
