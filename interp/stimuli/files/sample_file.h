// A CSV or audio file as columns of samples, read a piece at a time.
#pragma once

#include "interp/stimulus.h"
#include "semantics/base/fifo.h"

typedef struct SampleFile SampleFile;
struct SampleFile {
    Arena *arena;
    Context *context;
    const char *path;
    size_t channels;   // a CSV file's time column is not one
    int sample_rate;   // 0 for CSV
    double quantum;    // the step between the values of an integer audio format; else 0
    double step_share; // of µ-law and A-law: how much coarser a sample is for its size
    bool is_float32;   // an audio format that holds single precision

    // A reader fills `queues`, and returns false at the end of the file or after an error.
    bool (*read_more)(SampleFile *file);
    void *reader;
    Fifo *queues;   // of double, by channel
    size_t *passed; // by channel: the samples that sample_file_length has dropped
    bool ended;
};

// `wanted` is the number of signals that the file can feed, which settles some doubts about a CSV
// file. The arena owns the file. Returns NULL after reporting an error.
SampleFile *sample_file_open(Arena *arena, Context *context, const char *path, size_t wanted);

// A channel's samples, and then zeros.
InputFeed sample_file_feed(SampleFile *file, size_t channel);
// Up to `most` of a channel's samples from its start; `*count` says how many there are. The file
// owns them. Returns NULL after reporting an error. Not to be mixed with feeds.
const double *sample_file_column(SampleFile *file, size_t channel, size_t most, size_t *count);
// How many samples a channel has. It reads the file to its end and keeps none of them.
size_t sample_file_length(SampleFile *file, size_t channel);

// The sample rate of an audio file; 0 for any other path.
int audio_file_rate(const char *path);
