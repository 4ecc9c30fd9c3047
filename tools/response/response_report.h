// Frequency responses as text or as a picture.
#pragma once

#include "interp/response/measurement.h"

typedef struct {
    const char *output;
    const char *setting; // what sets it apart from the other curves, or ""
    Response response;
} NamedResponse;

// `format` is csv, table, json, svg or png. Returns false after reporting an error.
bool write_responses(const ResponseRequest *request, const GArray *responses, const char *format,
                     GString *out);
