#include "interp/stimuli/files/sample_file.h"

#include "interp/stimuli/files/sample_readers.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool has_extension(const char *path, const char *pattern) {
    g_autofree char *text = g_utf8_make_valid(path, -1);
    return g_regex_match_simple(pattern, text, G_REGEX_CASELESS, 0);
}

// libsndfile guesses at headerless data and would use up a pipe, so the name has the first word.
static bool open_reader(SampleFile *file, size_t wanted) {
    bool is_audio =
        has_extension(file->path, "\\.(wav|wave|w64|rf64|aiff?|aifc|au|caf|flac|og[ga]|opus|mp3)$");
    bool may_be_audio = !has_extension(file->path, "\\.(csv|tsv|txt)$") &&
                        g_file_test(file->path, G_FILE_TEST_IS_REGULAR);
    if (!g_str_equal(file->path, "-") && access(file->path, R_OK) != 0) {
        return report_usage(file->context, "cannot read %s: %s", file->path, g_strerror(errno));
    }
    const char *reason = NULL;
    if ((is_audio || may_be_audio) && audio_reader_open(file, &reason)) {
        return true;
    }
    return is_audio ? report_usage(file->context, "cannot read %s as audio: %s", file->path, reason)
                    : csv_reader_open(file, wanted);
}

SampleFile *sample_file_open(Arena *arena, Context *context, const char *path, size_t wanted) {
    SampleFile *file = ARENA_NEW(arena, SampleFile, 1);
    *file = (SampleFile){.arena = arena, .context = context, .path = arena_strdup(arena, path)};
    if (!open_reader(file, wanted)) {
        return NULL;
    }
    file->queues = ARENA_NEW(arena, Fifo, file->channels);
    file->passed = ARENA_NEW(arena, size_t, file->channels);
    for (size_t i = 0; i < file->channels; i++) {
        file->queues[i] = fifo_new(arena, sizeof(double));
    }
    return file;
}

// The channels of a file come together, so those that are read more slowly pile up.
static bool within_memory(const SampleFile *file) {
    size_t queued = 0;
    for (size_t i = 0; i < file->channels; i++) {
        queued += fifo_length(&file->queues[i]) * sizeof(double);
    }
    if (queued <= (size_t)context_limit(file->context, LIMIT_MEMORY) / 2) {
        return true;
    }
    report_limit(file->context, LIMIT_MEMORY, (Span){0},
                 arena_printf(file->arena, "what has to be kept of %s", file->path));
    return false;
}

static bool fill(SampleFile *file, size_t channel, size_t count) {
    size_t errors = file->context->error_count;
    while (!file->ended && fifo_length(&file->queues[channel]) < count) {
        file->ended = !file->read_more(file) || !within_memory(file);
    }
    return file->context->error_count == errors;
}

typedef struct {
    SampleFile *file;
    size_t channel;
} Channel;

static bool read_channel(void *state, size_t count, double *samples) {
    const Channel *source = state;
    Fifo *queue = &source->file->queues[source->channel];
    if (!fill(source->file, source->channel, count)) {
        return false;
    }
    size_t there = MIN(count, fifo_length(queue));
    if (there) {
        memcpy(samples, fifo_front(queue), there * sizeof(double));
        fifo_drop(queue, there);
    }
    memset(samples + there, 0, (count - there) * sizeof(double));
    return true;
}

InputFeed sample_file_feed(SampleFile *file, size_t channel) {
    Channel source = {file, channel};
    return (InputFeed){read_channel, ARENA_COPY(file->arena, source)};
}

const double *sample_file_column(SampleFile *file, size_t channel, size_t most, size_t *count) {
    if (!fill(file, channel, most)) {
        return NULL;
    }
    *count = MIN(most, fifo_length(&file->queues[channel]));
    return arena_copy(file->arena, fifo_front(&file->queues[channel]), *count * sizeof(double));
}

size_t sample_file_length(SampleFile *file, size_t channel) {
    while (!file->ended) {
        file->ended = !file->read_more(file);
        for (size_t i = 0; i < file->channels; i++) {
            size_t count = fifo_length(&file->queues[i]);
            file->passed[i] += count;
            fifo_drop(&file->queues[i], count);
        }
    }
    return file->passed[channel];
}
