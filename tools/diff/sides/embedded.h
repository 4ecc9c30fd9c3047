// The files of standalone/, which travel inside the binary.
#pragma once

extern const char embedded_glue[];
extern const char embedded_c_harness[];
extern const char embedded_cpp_harness[];
extern const char embedded_faustwasm[];
