#include "tools/diff/sides/embedded.h"

#define EMBED(name, file)                                                                          \
    __asm__(".pushsection .rodata\n"                                                               \
            ".global " #name "\n"                                                                  \
            ".hidden " #name "\n" #name ":\n"                                                      \
            ".incbin \"tools/diff/sides/standalone/" file "\"\n"                                   \
            ".byte 0\n"                                                                            \
            ".popsection")

EMBED(embedded_glue, "glue.h");
EMBED(embedded_c_harness, "harness.c.in");
EMBED(embedded_cpp_harness, "harness.cpp.in");
EMBED(embedded_faustwasm, "faustwasm.cjs");
