// Ints wrap in a graph. In C a signed overflow is undefined, unless it is compiled with -fwrapv.
#pragma once

#include "typing/intervals/typing.h"

// Whether some operation on ints is not kept from wrapping by its operands' intervals.
bool may_wrap(const Typing *typing);
