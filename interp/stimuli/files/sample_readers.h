// The two kinds of SampleFile. Each sets `channels`, `read_more` and `reader`.
#pragma once

#include "interp/stimuli/files/sample_file.h"

// Returns false, with libsndfile's reason, if that does not take the file.
bool audio_reader_open(SampleFile *file, const char **reason);
// Returns false after reporting an error.
bool csv_reader_open(SampleFile *file, size_t wanted);
