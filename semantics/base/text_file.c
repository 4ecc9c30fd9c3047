#include "semantics/base/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

const char *text_wide_encoding(const char *bytes, size_t length, size_t *mark) {
    static const struct {
        const char *bytes;
        size_t length;
        const char *encoding;
    } MARKS[] = {{"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"},
                 {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"},
                 {"\xEF\xBB\xBF", 3, NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(MARKS); i++) {
        if (length >= MARKS[i].length && memcmp(bytes, MARKS[i].bytes, MARKS[i].length) == 0) {
            *mark = MARKS[i].length;
            return MARKS[i].encoding;
        }
    }
    *mark = 0;
    // Text starts with ASCII, which UTF-16 pairs with zeros.
    if (length >= 4 && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3] && !bytes[0] != !bytes[1]) {
        return bytes[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return NULL;
}

static gunichar legacy_character(char byte) {
    bool is_latin1 = (guchar)byte >= 0xA0;
    g_autofree char *text =
        is_latin1 ? NULL : g_convert(&byte, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
    return text ? g_utf8_get_char(text) : (guchar)byte;
}

// Stops at the first NUL, and returns whether there was none.
static bool append_as_utf8(GString *text, const char *bytes, const char *end) {
    const char *invalid = NULL;
    while (!g_utf8_validate_len(bytes, (gsize)(end - bytes), &invalid)) {
        g_string_append_len(text, bytes, invalid - bytes);
        if (*invalid == '\0') {
            return false;
        }
        g_string_append_unichar(text, legacy_character(*invalid));
        bytes = invalid + 1;
    }
    g_string_append_len(text, bytes, end - bytes);
    return true;
}

static void unify_line_ends(GString *text) {
    // DOS editors end a file with Ctrl-Z.
    if (text->len && text->str[text->len - 1] == '\x1A') {
        g_string_truncate(text, text->len - 1);
    }
    char *out = strchr(text->str, '\r');
    if (!out) {
        return;
    }
    for (const char *in = out; *in; in++) {
        if (*in != '\r') {
            *out++ = *in;
        } else if (in[1] != '\n') {
            *out++ = '\n';
        }
    }
    g_string_truncate(text, (gsize)(out - text->str));
}

static Source *register_source(Context *context, const char *path, const char *text,
                               size_t length) {
    Source *source = source_new(context->arena, path, text, length);
    if (!context->source) {
        context->source = source;
    }
    return source;
}

Source *source_from_bytes(Context *context, const char *path, const char *bytes, size_t length) {
    if (length > (size_t)context_limit(context, LIMIT_SOURCE)) {
        Span span = {register_source(context, path, "", 0), 0, 0};
        report_limit(context, LIMIT_SOURCE, span, "the file");
        return NULL;
    }
    size_t mark = 0;
    const char *encoding = text_wide_encoding(bytes, length, &mark);
    bytes += mark;
    length -= mark;
    g_autofree char *converted = NULL;
    if (encoding) {
        converted = g_convert(bytes, (gssize)length, "UTF-8", encoding, NULL, &length, NULL);
        bytes = converted;
    }
    g_autoptr(GString) text = g_string_sized_new(length);
    bool is_text = bytes && append_as_utf8(text, bytes, bytes + length);
    unify_line_ends(text);
    Source *source = register_source(context, path, text->str, text->len);
    if (!is_text) {
        Span end = {source, source->length, source->length};
        report_error(context, ERROR_SYNTAX, end, "this is not a text file: it holds %s%s",
                     bytes ? "a NUL byte" : "broken ", bytes ? "" : encoding);
        return NULL;
    }
    return source;
}

static const char *text_in_memory(const Settings *settings, const char *path) {
    g_autofree char *canonical = settings->texts ? g_canonicalize_filename(path, NULL) : NULL;
    return canonical ? g_hash_table_lookup(settings->texts, canonical) : NULL;
}

bool source_exists(const Settings *settings, const char *path) {
    return text_in_memory(settings, path) || g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

Source *source_read(Context *context, const char *path) {
    const char *text = text_in_memory(&context->settings, path);
    if (text) {
        return source_from_bytes(context, path, text, strlen(text));
    }
    bool is_stdin = g_str_equal(path, "-");
    FILE *file = is_stdin ? stdin : fopen(path, "rbe");
    if (!file) {
        report_usage(context, "cannot read %s: %s", path, g_strerror(errno));
        return NULL;
    }
    g_autoptr(GString) bytes = g_string_new(NULL);
    char block[16384];
    size_t count = 0;
    while (bytes->len <= (size_t)context_limit(context, LIMIT_SOURCE) &&
           (count = fread(block, 1, sizeof block, file)) > 0) {
        g_string_append_len(bytes, block, (gssize)count);
    }
    int failure = ferror(file) ? errno : 0;
    if (!is_stdin) {
        fclose(file);
    }
    if (failure) {
        report_usage(context, "cannot read %s: %s", path, g_strerror(failure));
        return NULL;
    }
    g_ptr_array_add(context->files, arena_strdup(context->arena, path));
    return source_from_bytes(context, is_stdin ? "<stdin>" : path, bytes->str, bytes->len);
}
