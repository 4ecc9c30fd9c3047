#include "tools/diff/sides/child.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOG_BYTES = 4096, LOG_LINES = 6, LINE_BYTES = 300, NAP_MICROSECONDS = 1000 };
// A shell reports that signal N killed its command as status 128 + N.
enum { SHELL_SIGNAL_BASE = 128 };

void child_restart_clock(Child *child) {
    child->deadline = g_get_monotonic_time() + (int64_t)(child->site->timeout * G_USEC_PER_SEC);
}

static void close_descriptors(Child *child) {
    close(child->channel);
    close(child->log);
    child->leader = 0;
}

bool child_start(Child *child, const Site *site, const char *const *argv) {
    int ends[2];
    *child = (Child){.site = site};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return report_usage(site->context, "cannot run %s: %s", argv[0], g_strerror(errno));
    }
    child->channel = ends[0];
    child->log = memfd_create("log", MFD_CLOEXEC);
    g_autoptr(GError) error = NULL;
    Launch launch = {argv, site->folder, ends[1], child->log};
    child->leader = workspace_spawn(site->workspace, &launch, &error);
    close(ends[1]);
    child_restart_clock(child);
    if (!child->leader) {
        close_descriptors(child);
        return report_usage(site->context, "cannot run %s: %s", argv[0], error->message);
    }
    return true;
}

static bool await_channel(const Child *child, short events) {
    struct pollfd watch = {child->channel, events, 0};
    for (int64_t left; (left = child->deadline - g_get_monotonic_time()) > 0;) {
        if (poll(&watch, 1, (int)MIN(left / 1000 + 1, INT_MAX)) > 0) {
            return true;
        }
    }
    return false;
}

bool child_send(Child *child, const void *bytes, size_t size) {
    size_t sent = 0;
    while (sent < size && await_channel(child, POLLOUT)) {
        ssize_t count = send(child->channel, (const char *)bytes + sent, size - sent,
                             MSG_NOSIGNAL | MSG_DONTWAIT);
        if (count < 0 && errno != EAGAIN) {
            break;
        }
        sent += (size_t)MAX(count, 0);
    }
    return sent == size;
}

size_t child_receive(Child *child, void *bytes, size_t size) {
    size_t received = 0;
    while (received < size && await_channel(child, POLLIN)) {
        ssize_t count = recv(child->channel, (char *)bytes + received, size - received, 0);
        if (count <= 0) {
            break;
        }
        received += (size_t)count;
    }
    return received;
}

// Leaves the child to be reaped.
static bool has_ended(const Child *child) {
    siginfo_t info = {0};
    return waitid(P_PID, child->leader, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

// The first lines, without the name of the temporary folder.
static const char *read_log(const Child *child) {
    char bytes[LOG_BYTES];
    ssize_t count = pread(child->log, bytes, sizeof bytes, 0);
    g_autoptr(GString) text = g_string_new_len(bytes, MAX(count, 0));
    g_autofree char *folder = g_strconcat(child->site->folder, "/", NULL);
    g_string_replace(text, folder, "", 0);
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);
    g_string_truncate(text, 0);
    for (size_t i = 0, kept = 0; lines[i] && kept < LOG_LINES; i++) {
        if (*g_strstrip(lines[i])) {
            g_string_append(text, kept++ ? "\n" : "");
            append_printable(text, lines[i], MIN(strlen(lines[i]), LINE_BYTES));
        }
    }
    return arena_strdup(child->site->arena, text->str);
}

Ending child_wait(Child *child) {
    shutdown(child->channel, SHUT_WR);
    while (!has_ended(child) && g_get_monotonic_time() < child->deadline) {
        g_usleep(NAP_MICROSECONDS);
    }
    Ending ending = {.timed_out = !has_ended(child)};
    int status = workspace_reap(child->site->workspace, child->leader);
    ending.status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    ending.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (ending.status > SHELL_SIGNAL_BASE && ending.status < SHELL_SIGNAL_BASE + NSIG) {
        ending.signal = ending.status - SHELL_SIGNAL_BASE;
    }
    // The compiler keeps a time limit of its own with alarm().
    ending.timed_out |= ending.signal == SIGALRM;
    ending.log = read_log(child);
    close_descriptors(child);
    return ending;
}

void child_stop(Child *child) {
    if (child->leader) {
        workspace_reap(child->site->workspace, child->leader);
        close_descriptors(child);
    }
}

bool child_run(const Site *site, const char *const *argv, Ending *ending) {
    Child child;
    if (!child_start(&child, site, argv)) {
        return false;
    }
    *ending = child_wait(&child);
    return true;
}

const char *ending_text(const Site *site, Ending ending, const char *who) {
    Arena *arena = site->arena;
    if (ending.timed_out) {
        return arena_printf(arena, "%s did not finish in %g s; --timeout allows more", who,
                            site->timeout);
    }
    const char *how = ending.signal ? arena_printf(arena, "was killed by signal %d (%s)",
                                                   ending.signal, g_strsignal(ending.signal))
                                    : arena_printf(arena, "ended with status %d", ending.status);
    return arena_printf(arena, "%s %s%s%s", who, how, *ending.log ? "\n" : "", ending.log);
}
