#include "interp/stimuli/files/sample_readers.h"

#include <sndfile.h>

enum { FRAMES_AT_ONCE = 1024 };

typedef struct {
    SNDFILE *sound;
    double *frames, *column;
} AudioReader;

static void close_sound(void *sound) {
    sf_close(sound);
}

static bool read_frames(SampleFile *file) {
    const AudioReader *reader = file->reader;
    size_t count = (size_t)sf_readf_double(reader->sound, reader->frames, FRAMES_AT_ONCE);
    if (sf_error(reader->sound) != SF_ERR_NO_ERROR) {
        return report_usage(file->context, "cannot read %s: %s", file->path,
                            sf_strerror(reader->sound));
    }
    for (size_t channel = 0; channel < file->channels; channel++) {
        for (size_t i = 0; i < count; i++) {
            reader->column[i] = reader->frames[i * file->channels + channel];
        }
        fifo_push(&file->queues[channel], reader->column, count);
    }
    return count > 0;
}

static double quantum_of(int encoding) {
    switch (encoding) {
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE: return 0;
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8: return 0x1p-7;
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW: return 0x1p-11;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_ALAC_24: return 0x1p-23;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32: return 0x1p-31;
    default: return 0x1p-15;
    }
}

bool audio_reader_open(SampleFile *file, const char **reason) {
    SF_INFO info = {0};
    SNDFILE *sound = sf_open(file->path, SFM_READ, &info);
    if (!sound) {
        *reason = sf_strerror(NULL);
        return false;
    }
    AudioReader *reader = ARENA_NEW(file->arena, AudioReader, 1);
    *reader = (AudioReader){arena_own(file->arena, sound, close_sound),
                            ARENA_NEW(file->arena, double, (size_t)info.channels *FRAMES_AT_ONCE),
                            ARENA_NEW(file->arena, double, FRAMES_AT_ONCE)};
    file->channels = (size_t)info.channels;
    file->sample_rate = info.samplerate;
    file->quantum = quantum_of(info.format & SF_FORMAT_SUBMASK);
    bool is_companded = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_ULAW ||
                        (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_ALAW;
    file->step_share = is_companded ? 0x1p-5 : 0; // half of a step, of which an octave has 16
    file->is_float32 = (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT;
    file->read_more = read_frames;
    file->reader = reader;
    return true;
}

int audio_file_rate(const char *path) {
    SF_INFO info = {0};
    SNDFILE *sound =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? sf_open(path, SFM_READ, &info) : NULL;
    if (!sound) {
        return 0;
    }
    sf_close(sound);
    return info.samplerate;
}
