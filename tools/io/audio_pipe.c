#include "tools/io/audio_pipe.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static void close_descriptor(void *descriptor) {
    close(GPOINTER_TO_INT(descriptor));
}

static bool starts_as_audio(int source, bool is_pipe) {
    char start[5] = "";
    int ends[2];
    bool is_read = !is_pipe && pread(source, start, 4, 0) == 4;
    if (is_pipe && pipe2(ends, O_CLOEXEC) == 0) {
        is_read = tee(source, ends[1], 4, 0) == 4 && read(ends[0], start, 4) == 4;
        close(ends[0]);
        close(ends[1]);
    }
    return is_read && g_strv_contains((const char *[]){"RIFF", "RIFX", "RF64", "FORM", "fLaC",
                                                       "OggS", ".snd", "caff", NULL},
                                      start);
}

// A named pipe cannot be opened again once its writer has gone, so its name must tell.
static bool is_named_pipe(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

char *audio_spooled(Context *context, const char *path) {
    bool is_stdin = g_str_equal(path, "-");
    bool is_named = !is_stdin && is_named_pipe(path);
    struct stat status;
    if ((is_stdin ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0 ||
        !(is_stdin || S_ISFIFO(status.st_mode)) || (is_named && !g_str_has_suffix(path, ".wav"))) {
        return NULL;
    }
    int source =
        is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    arena_own(context->arena, GINT_TO_POINTER(source), close_descriptor);
    if (source < 0 || (!is_named && !starts_as_audio(source, S_ISFIFO(status.st_mode)))) {
        return NULL;
    }
    int copy = memfd_create("input", MFD_CLOEXEC);
    arena_own(context->arena, GINT_TO_POINTER(copy), close_descriptor);
    char block[BUFSIZ];
    int64_t total = 0;
    for (ssize_t count = 0; (count = read(source, block, sizeof block)) != 0; total += count) {
        if (count < 0 || write(copy, block, (size_t)count) != count) {
            report_usage(context, "cannot read %s: %s", path, g_strerror(errno));
            return NULL;
        }
        if (total > context_limit(context, LIMIT_MEMORY)) {
            report_usage(context, "%s is too long to keep in memory; give it as a file", path);
            return NULL;
        }
    }
    return g_strdup_printf("/proc/self/fd/%d", copy);
}
