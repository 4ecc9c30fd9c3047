// Keeps an operation defined, by what its operand is seen to do.
#pragma once

#include "tools/fuzz/generating/observe.h"

// `operand` if its values suit the letter of a signature; otherwise shifted or scaled until they
// do. Its interval may still reach outside the domain, which is worth testing.
const Expression *steer(const Lab *lab, const Expression *operand, char letter);
