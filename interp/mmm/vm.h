// The virtual machine of the slides.
#pragma once

#include "interp/mmm/bytecode.h"
#include "interp/mmm/runtime.h"

// `arena` owns it, apart from the heap of its runtime.
Machine *mmm_vm(Arena *arena, const Bytecode *bytecode, const char *phase);
