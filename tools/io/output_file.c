#include "tools/io/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

// The file that a path names, even if that does not exist yet.
static char *follow_links(const char *path) {
    char *target = g_strdup(path);
    for (int i = 0; i < MOST_LINKS; i++) {
        g_autofree char *link = g_file_read_link(target, NULL);
        if (!link) {
            break;
        }
        g_autofree char *folder = g_path_get_dirname(target);
        g_free(target);
        target = g_path_is_absolute(link) ? g_strdup(link) : g_build_filename(folder, link, NULL);
    }
    return target;
}

// A file with no name leaves nothing behind, however the process ends.
static int open_beside_target(OutputFile *output) {
    g_autofree char *folder = g_path_get_dirname(output->target);
    bool can_be_named = access("/proc/self/fd", X_OK) == 0;
    int fd = can_be_named ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666) : -1;
    if (fd < 0) {
        output->temporary = g_build_filename(folder, ".mrsem-XXXXXX", NULL);
        fd = g_mkstemp_full(output->temporary, O_RDWR | O_CLOEXEC, 0666);
    }
    if (fd < 0) {
        g_clear_pointer(&output->temporary, g_free);
    }
    return fd;
}

static FILE *open_stream(OutputFile *output, const char *path) {
    struct stat before;
    bool exists = stat(path, &before) == 0;
    if (exists && !S_ISREG(before.st_mode)) {
        return fopen(path, "wbe");
    }
    if (exists && access(path, W_OK) != 0) {
        return NULL;
    }
    output->target = follow_links(path);
    int fd = open_beside_target(output);
    if (fd >= 0 && exists) {
        fchmod(fd, before.st_mode & 0777);
    }
    return fd < 0 ? NULL : fdopen(fd, "wb");
}

static bool refuse(const OutputFile *output) {
    return report_usage(output->context, "cannot write %s: %s", output->name, g_strerror(errno));
}

bool output_is_input(Context *context, const char *path) {
    struct stat own;
    struct stat other;
    bool is_file = stat(path, &own) == 0 && S_ISREG(own.st_mode);
    for (guint i = 0; is_file && i < context->files->len; i++) {
        if (stat(context->files->pdata[i], &other) == 0 && other.st_dev == own.st_dev &&
            other.st_ino == own.st_ino) {
            return !report_usage(
                context, "%s is one of this command's inputs, so the result must go elsewhere",
                path);
        }
    }
    return false;
}

OutputFile *output_open(Context *context, const char *path) {
    bool is_stdout = !path || g_str_equal(path, "-") || g_str_equal(path, "/dev/stdout");
    if (!is_stdout && output_is_input(context, path)) {
        return NULL;
    }
    OutputFile *output = ARENA_NEW(context->arena, OutputFile, 1);
    output->context = context;
    output->name = is_stdout ? "standard output" : arena_strdup(context->arena, path);
    output->stream = is_stdout ? stdout : open_stream(output, path);
    if (!output->stream) {
        refuse(output);
        output_close(output);
        return NULL;
    }
    return output;
}

// rename replaces a file in one step, but needs a name to start from.
static bool give_a_name(OutputFile *output) {
    g_autofree char *folder = g_path_get_dirname(output->target);
    g_autofree char *unique = g_uuid_string_random();
    g_autofree char *name = g_strdup_printf("%s/.mrsem-%s", folder, unique);
    g_autofree char *self = g_strdup_printf("/proc/self/fd/%d", fileno(output->stream));
    if (linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW) != 0) {
        return false;
    }
    output->temporary = g_steal_pointer(&name);
    return true;
}

bool output_commit(OutputFile *output) {
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        // A reader that has seen enough and closed the pipe is no failure.
        bool harmless = errno == EPIPE || refuse(output);
        clearerr(output->stream);
        return harmless;
    }
    if (output->target && !((output->temporary || give_a_name(output)) &&
                            rename(output->temporary, output->target) == 0)) {
        return refuse(output);
    }
    g_clear_pointer(&output->temporary, g_free);
    return true;
}

void output_close(OutputFile *output) {
    if (!output) {
        return;
    }
    if (output->stream && output->stream != stdout) {
        fclose(output->stream);
    }
    if (output->temporary) {
        unlink(output->temporary);
    }
    g_free(output->temporary);
    g_free(output->target);
}

bool output_write(Context *context, const char *path, const char *bytes, size_t length) {
    g_autoptr(OutputFile) output = output_open(context, path);
    if (output) {
        fwrite(bytes, 1, length, output->stream);
    }
    return output && output_commit(output);
}
