// The direct interpreter: the equations of the papers, evaluated on demand. It is the definition.
#pragma once

#include "interp/engine.h"

Engine *direct_open(const Run *run);
