#include "tools/eval/writer.h"

#include <errno.h>
#include <inttypes.h>
#include <sndfile.h>
#include <string.h>
#include <unistd.h>

enum { MOST_CHANNELS = 1024 };

typedef struct {
    const Sheet *sheet;
    SNDFILE *sound;
    FILE *spool; // a WAV header is written last, so a pipe gets a copy of the finished file
    GArray *frames;
    int64_t clipped;
} Wav;

static bool fits_in_wav(const Sheet *sheet) {
    Context *context = sheet->program->context;
    if (sheet->signals->len == 0 || sheet->signals->len > MOST_CHANNELS) {
        return report_usage(context,
                            "a WAV file has 1 to %d channels, but the program has %u outputs",
                            MOST_CHANNELS, sheet->signals->len);
    }
    for (size_t i = 0; i < sheet->signals->len; i++) {
        const Node *node = sheet_node(sheet, i);
        if (node->shape || node->clock != BASE_CLOCK) {
            return report_usage(context,
                                "a WAV file cannot hold %s, which is %s; `%s` it, or write CSV",
                                sheet_name(sheet, i), node->shape ? "a vector" : "on a clock",
                                node->shape ? "serialize" : "hold");
        }
        if (node->rate != sheet_node(sheet, 0)->rate) {
            return report_usage(
                context,
                "a WAV file has one rate, but %s has rate %s and %s has rate %s; write CSV",
                sheet_name(sheet, 0), rational_text(sheet->arena, sheet_node(sheet, 0)->rate),
                sheet_name(sheet, i), rational_text(sheet->arena, node->rate));
        }
    }
    return !isatty(fileno(sheet->output->stream)) ||
           report_usage(context, "a WAV file is not for the terminal; give -o FILE");
}

// 0 after reporting a rate that is no whole number of hertz.
static int frequency_of(const Sheet *sheet) {
    Context *context = sheet->program->context;
    mpq_ptr hertz = rational_of(sheet->arena, context->settings.sample_rate, 1);
    mpq_mul(hertz, hertz, sheet_node(sheet, 0)->rate);
    mpq_div(hertz, hertz, sheet->audio_rate);
    if (rational_is_whole(hertz) && mpz_fits_sint_p(mpq_numref(hertz))) {
        return (int)mpz_get_si(mpq_numref(hertz));
    }
    return report_usage(
        context,
        "the outputs have a sample rate of %s Hz, which a WAV file cannot hold; choose "
        "another --sample-rate, or write CSV",
        rational_text(sheet->arena, hertz));
}

static int format_of(const Sheet *sheet) {
    static const struct {
        int format, bytes;
    } ENCODINGS[] = {
        {SF_FORMAT_FLOAT, 4}, {SF_FORMAT_DOUBLE, 8}, {SF_FORMAT_PCM_16, 2}, {SF_FORMAT_PCM_24, 3}};
    mpq_srcptr rate = sheet_node(sheet, 0)->rate;
    double frames = (double)(tick_ceiling(sheet->until, rate) - tick_ceiling(sheet->from, rate));
    // Plain WAV counts its bytes in 32 bits.
    bool is_long = frames * sheet->signals->len * ENCODINGS[sheet->encoding].bytes > 4e9;
    return (is_long ? SF_FORMAT_RF64 : SF_FORMAT_WAV) | ENCODINGS[sheet->encoding].format;
}

static void release(void *state) {
    Wav *wav = state;
    if (wav->sound) {
        sf_close(wav->sound);
    }
    if (wav->spool) {
        fclose(wav->spool);
    }
}

static void refuse(const Wav *wav, const char *cause) {
    report_usage(wav->sheet->program->context, "cannot write %s: %s", wav->sheet->output->name,
                 cause);
}

static void *open_wav(const Sheet *sheet) {
    int hertz = fits_in_wav(sheet) ? frequency_of(sheet) : 0;
    if (!hertz) {
        return NULL;
    }
    Wav *wav = ARENA_NEW(sheet->arena, Wav, 1);
    *wav = (Wav){.sheet = sheet, .frames = arena_array(sheet->arena, sizeof(double))};
    arena_own(sheet->arena, wav, release);
    if (!sheet->output->target && !(wav->spool = tmpfile())) {
        refuse(wav, g_strerror(errno));
        return NULL;
    }
    SF_INFO info = {
        .samplerate = hertz, .channels = (int)sheet->signals->len, .format = format_of(sheet)};
    wav->sound = sf_open_fd(fileno(wav->spool ? wav->spool : sheet->output->stream), SFM_WRITE,
                            &info, SF_FALSE);
    if (!wav->sound) {
        refuse(wav, sf_strerror(NULL));
        return NULL;
    }
    // That chunk holds the date, and the same run should give the same bytes.
    // RF64 has none, and libsndfile would take this request for one to add it.
    if ((format_of(sheet) & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV) {
        sf_command(wav->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    }
    sf_command(wav->sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
    return wav;
}

static void write_wav(void *state, const Window *window) {
    Wav *wav = state;
    size_t channels = wav->sheet->signals->len;
    size_t count = window->stretches[0].count;
    bool is_pcm = wav->sheet->encoding >= WAV_PCM16;
    double *frames = (double *)g_array_set_size(wav->frames, (guint)(count * channels))->data;
    for (size_t channel = 0; channel < channels; channel++) {
        for (size_t i = 0; i < count; i++) {
            double value = window->stretches[channel].values[i];
            wav->clipped += is_pcm && !(fabs(value) <= 1);
            frames[i * channels + channel] = is_pcm && isnan(value) ? 0 : value;
        }
    }
    if (sf_writef_double(wav->sound, frames, (sf_count_t)count) != (sf_count_t)count) {
        refuse(wav, sf_strerror(wav->sound));
    }
}

// The format chunk of floats should end with the size of its extension, 0, which libsndfile leaves
// out. The two bytes come from the padding that has replaced the peak chunk.
static bool complete_header(int file) {
    enum { FORMAT_SIZE = 16, FACT = 36, PADDING = 48, END = 56 };
    char header[END + 2] = "";
    uint32_t padding = 0;
    if (pread(file, header, END, 0) != END || memcmp(header + FACT, "fact", 4) != 0 ||
        memcmp(header + PADDING, "PAD ", 4) != 0) {
        return true;
    }
    memcpy(&padding, header + END - 4, 4);
    padding = GUINT32_TO_LE(GUINT32_FROM_LE(padding) - 2);
    memcpy(header + END - 4, &padding, 4);
    memmove(header + FACT + 2, header + FACT, END - FACT);
    header[FACT] = header[FACT + 1] = 0;
    header[FORMAT_SIZE] += 2;
    return pwrite(file, header, sizeof header, 0) == sizeof header;
}

static void close_wav(void *state) {
    Wav *wav = state;
    int failure = sf_close(g_steal_pointer(&wav->sound));
    if (failure) {
        refuse(wav, sf_error_number(failure));
    }
    if (!failure &&
        !complete_header(fileno(wav->spool ? wav->spool : wav->sheet->output->stream))) {
        refuse(wav, g_strerror(errno));
    }
    if (wav->clipped) {
        report(wav->sheet->program->context, SEVERITY_WARNING, "output", (Span){0},
               "%" PRId64 " samples were outside [-1, 1], and are clipped in %s", wav->clipped,
               wav->sheet->output->name);
    }
    if (wav->spool) {
        rewind(wav->spool);
        char bytes[BUFSIZ];
        for (size_t count = 0; (count = fread(bytes, 1, sizeof bytes, wav->spool));) {
            fwrite(bytes, 1, count, wav->sheet->output->stream);
        }
    }
}

const Writer WAV_WRITER = {open_wav, write_wav, close_wav};
