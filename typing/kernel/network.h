// A loop that is too large for its polynomial, such as a reverberator or a waveguide, taken as a
// network of filters. Sections in series have at most the product of their gains, band by band.
// Each such chain then counts as a delay with that gain, and the loop is stable if what is left
// loses energy: this is the small-gain theorem.
#pragma once

#include "typing/kernel/settings_box.h"

bool network_is_stable(const Prover *prover, const LinearLoop *loop);
