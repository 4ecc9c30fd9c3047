// What libmrsem keeps of a program.
#pragma once

#include "interp/program.h"
#include "interp/soundness.h"
#include "tools/lib/mrsem.h"

struct mrsem_program {
    Context *context;
    Program *program; // NULL if it is refused
    Language language;
    EngineChoice engine;
    Claims *claims; // made when first needed
    bool checked, total;
    GHashTable *described; // the public record of each diagnostic, signal or control
};
