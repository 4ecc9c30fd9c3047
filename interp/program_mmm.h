// λmmm as a language of program.h.
#pragma once

#include "interp/program.h"

// Fills in a program that has its context, language and source. Its engines are the big-step rules
// (ENGINE_DIRECT) and the VM (any other choice). Returns false after reporting an error.
bool program_load_mmm(Program *program);

// Its bytecode (see interp/mmm/bytecode.h), or NULL after reporting an error.
const struct Bytecode *program_mmm_compile(const Program *program);

// Appends the listing of a .mmm program's bytecode. Returns false after reporting an error.
bool program_mmm_bytecode(const Program *program, GString *out);
