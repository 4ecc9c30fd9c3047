// Reading text as people save it.
#pragma once

#include "semantics/base/context.h"

// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and takes bytes that are not
// UTF-8 for Windows-1252 (Latin-1). CR and CRLF become LF. Reports an error and returns NULL for
// binary data and past the source limit.
Source *source_from_bytes(Context *context, const char *path, const char *bytes, size_t length);

// Whether it is a regular file, or one of the settings' `texts`.
bool source_exists(const Settings *settings, const char *path);
// "-" is standard input. A file that cannot be read is an ERROR_USAGE.
Source *source_read(Context *context, const char *path);

// The encoding that the first bytes of a file mark or imply, or NULL for 8-bit text. `*mark` is
// the length of its byte-order mark.
const char *text_wide_encoding(const char *bytes, size_t length, size_t *mark);
