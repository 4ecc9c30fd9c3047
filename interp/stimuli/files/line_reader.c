#include "interp/stimuli/files/line_reader.h"

#include "semantics/base/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { CHUNK = 64 * 1024 };

struct LineReader {
    Context *context;
    const char *path;
    FILE *file;
    GIConv from_wide; // NULL for 8-bit text
    bool started, ended;
    char raw[CHUNK];
    size_t raw_length; // bytes of a character that the last chunk cut in two
    GString *text;
    size_t next; // where the next line starts in `text`
    size_t lines;
};

static void close_reader(void *data) {
    LineReader *reader = data;
    if (reader->file != stdin) {
        fclose(reader->file);
    }
    if (reader->from_wide) {
        g_iconv_close(reader->from_wide);
    }
    g_string_free(reader->text, TRUE);
}

LineReader *line_reader_open(Arena *arena, Context *context, const char *path) {
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "rbe");
    if (!file) {
        report_usage(context, "cannot read %s: %s", path, g_strerror(errno));
        return NULL;
    }
    LineReader *reader = ARENA_NEW(arena, LineReader, 1);
    reader->context = context;
    reader->path = arena_strdup(arena, path);
    reader->file = file;
    reader->text = g_string_new(NULL);
    return arena_own(arena, reader, close_reader);
}

static bool refuse(LineReader *reader, const char *cause) {
    reader->ended = true;
    g_string_truncate(reader->text, reader->next = 0);
    return report_usage(reader->context, "cannot read %s near line %zu: %s", reader->path,
                        reader->lines + 1, cause);
}

static bool append_wide(LineReader *reader, char *bytes, size_t length) {
    size_t start = reader->text->len;
    size_t room = 2 * length;
    g_string_set_size(reader->text, start + room);
    char *out = reader->text->str + start;
    bool whole = g_iconv(reader->from_wide, &bytes, &length, &out, &room) != (gsize)-1;
    bool cut = !whole && errno == EINVAL && !reader->ended;
    g_string_truncate(reader->text, (size_t)(out - reader->text->str));
    memmove(reader->raw, bytes, reader->raw_length = length);
    return whole || cut || refuse(reader, "its Unicode is broken");
}

static bool read_chunk(LineReader *reader) {
    g_string_erase(reader->text, 0, (gssize)reader->next);
    reader->next = 0;
    size_t start = reader->text->len;
    size_t length = reader->raw_length;
    length += fread(reader->raw + length, 1, CHUNK - length, reader->file);
    if (ferror(reader->file)) {
        return refuse(reader, g_strerror(errno));
    }
    reader->ended = length < CHUNK;
    size_t mark = 0;
    const char *encoding = reader->started ? NULL : text_wide_encoding(reader->raw, length, &mark);
    reader->started = true;
    if (encoding) {
        reader->from_wide = g_iconv_open("UTF-8", encoding);
    }
    if (!reader->from_wide) {
        g_string_append_len(reader->text, reader->raw + mark, (gssize)(length - mark));
    } else if (!append_wide(reader, reader->raw + mark, length - mark)) {
        return false;
    }
    if (memchr(reader->text->str + start, '\0', reader->text->len - start)) {
        return refuse(reader, "it is neither text nor audio that libsndfile knows");
    }
    return start <= (size_t)context_limit(reader->context, LIMIT_SOURCE) ||
           refuse(reader, "the line is longer than the `source` limit");
}

const char *line_reader_next(LineReader *reader) {
    for (size_t searched = 0;;) {
        char *line = reader->text->str + reader->next;
        char *end = line + searched + strcspn(line + searched, "\r\n\x1A");
        // A CR that ends the chunk may be half of a CRLF.
        if (reader->ended || (*end && end[1])) {
            if (end == line && !*end) {
                return NULL;
            }
            size_t skipped = !*end ? 0 : end[0] == '\r' && end[1] == '\n' ? 2 : 1;
            reader->next += (size_t)(end - line) + skipped;
            reader->lines++;
            *end = '\0';
            return line;
        }
        searched = (size_t)(end - line);
        if (!read_chunk(reader)) {
            return NULL;
        }
    }
}
