// Where a compiler and its libraries are.
#pragma once

#include "tools/diff/diff_options.h"
#include "tools/diff/sides/child.h"

// Children run in a temporary folder, so every path that they are given is absolute.
const char *absolute_path(Arena *arena, const char *path);

// The path of a program. These three return NULL after reporting what to do about it.
const char *find_tool(const Site *site, const char *name, const char *advice);
const char *find_faust(const Site *site, const DiffOptions *options);
// The folder of the npm package.
const char *find_faustwasm(const Site *site);

// The first line of what the compiler says to --version; "" if it says nothing.
const char *faust_version(const Site *site, const DiffOptions *options);

// A name for dlopen.
const char *find_libfaust(const Site *site, const DiffOptions *options);
// What to do about a worker that lacks a library or a package.
const char *installation_advice(Backend backend);

// One version of Faust may not accept another's standard libraries, so both sides read those that
// came with the compiler under test. Returns the include folders that bring this about; faustwasm's
// libraries are unpacked into the site's folder.
const char *const *include_folders_for(const Site *site, const DiffOptions *options,
                                       Backend backend);
