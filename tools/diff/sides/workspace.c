#include "tools/diff/sides/workspace.h"

#include <errno.h>
#include <ftw.h>
#include <gio/gio.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

// Ends the watching thread. Nothing else sends it, and by default it is ignored.
#define DISMISSAL SIGURG

enum { OPEN_FOLDERS = 8, REMOVAL_TRIES = 100 };

struct Workspace {
    char *root;
    InterruptPolicy policy;
    sigset_t watched, previous;
    pthread_t watcher;

    GMutex lock;     // guards what follows, and the making of folders and children
    GArray *leaders; // of pid_t
    unsigned folder_count;
    int64_t first_signal; // its monotonic time, or 0
    bool interrupted, closing;
};

static int remove_entry(const char *path, const struct stat *status G_GNUC_UNUSED,
                        int type G_GNUC_UNUSED, struct FTW *place G_GNUC_UNUSED) {
    remove(path);
    return 0;
}

// A thread, or a child that is dying, may still be adding a file.
static void remove_tree(void *path) {
    for (int i = 0; i < REMOVAL_TRIES && access(path, F_OK) == 0; i++) {
        nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    }
}

static void kill_children(const Workspace *workspace) {
    for (size_t i = 0; i < workspace->leaders->len; i++) {
        kill(-g_array_index(workspace->leaders, pid_t, i), SIGKILL);
    }
}

// Lets the signal have its usual effect, so that the shell sees what ended us.
static void die_of(int number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

// A signal sent to a process and to its group comes twice, and counts once.
static void interrupt(Workspace *workspace, int number) {
    int64_t now = g_get_monotonic_time();
    kill_children(workspace);
    workspace->interrupted = true;
    workspace->first_signal = workspace->first_signal ? workspace->first_signal : now;
    if (workspace->policy == INTERRUPT_ENDS_PROCESS ||
        now - workspace->first_signal > G_USEC_PER_SEC) {
        remove_tree(workspace->root);
        die_of(number);
    }
}

static void *watch_signals(void *data) {
    Workspace *workspace = data;
    int number = 0;
    bool closing = false;
    while (!closing && sigwait(&workspace->watched, &number) == 0) {
        g_mutex_lock(&workspace->lock);
        if (number != DISMISSAL) {
            interrupt(workspace, number);
        }
        closing = workspace->closing && number == DISMISSAL;
        g_mutex_unlock(&workspace->lock);
    }
    return NULL;
}

// A signal that the caller ignores, as under nohup, stays ignored.
static void block_signals(Workspace *workspace) {
    static const int ENDINGS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigemptyset(&workspace->watched);
    sigaddset(&workspace->watched, DISMISSAL);
    for (size_t i = 0; i < G_N_ELEMENTS(ENDINGS); i++) {
        struct sigaction action;
        if (sigaction(ENDINGS[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            sigaddset(&workspace->watched, ENDINGS[i]);
        }
    }
    pthread_sigmask(SIG_BLOCK, &workspace->watched, &workspace->previous);
}

Workspace *workspace_new(Context *context, InterruptPolicy policy) {
    Workspace *workspace = g_new0(Workspace, 1);
    workspace->policy = policy;
    workspace->leaders = g_array_new(false, false, sizeof(pid_t));
    g_mutex_init(&workspace->lock);
    block_signals(workspace);
    g_autoptr(GError) error = NULL;
    g_autofree char *root = g_dir_make_tmp("mrsem-XXXXXX", &error);
    if (!root) {
        report_usage(context, "cannot make a temporary folder (TMPDIR names its place): %s",
                     error->message);
        workspace_free(workspace);
        return NULL;
    }
    workspace->root = g_canonicalize_filename(root, NULL);
    pthread_create(&workspace->watcher, NULL, watch_signals, workspace);
    return workspace;
}

void workspace_free(Workspace *workspace) {
    if (!workspace) {
        return;
    }
    if (workspace->root) {
        g_mutex_lock(&workspace->lock);
        workspace->closing = true;
        g_mutex_unlock(&workspace->lock);
        pthread_kill(workspace->watcher, DISMISSAL);
        pthread_join(workspace->watcher, NULL);
        remove_tree(workspace->root);
    }
    pthread_sigmask(SIG_SETMASK, &workspace->previous, NULL);
    g_mutex_clear(&workspace->lock);
    g_array_unref(workspace->leaders);
    g_free(workspace->root);
    g_free(workspace);
}

void workspace_stop(Workspace *workspace) {
    g_mutex_lock(&workspace->lock);
    kill_children(workspace);
    workspace->interrupted = true;
    g_mutex_unlock(&workspace->lock);
}

bool workspace_interrupted(Workspace *workspace) {
    g_mutex_lock(&workspace->lock);
    bool interrupted = workspace->interrupted;
    g_mutex_unlock(&workspace->lock);
    return interrupted;
}

const char *workspace_folder(Workspace *workspace, Context *context, Arena *arena) {
    g_mutex_lock(&workspace->lock);
    char *path = arena_printf(arena, "%s/%u", workspace->root, workspace->folder_count++);
    int failure = mkdir(path, S_IRWXU) == 0 ? 0 : errno;
    g_mutex_unlock(&workspace->lock);
    if (failure) {
        report_usage(context, "cannot make the folder %s: %s", path, g_strerror(failure));
        return NULL;
    }
    return arena_own(arena, path, remove_tree);
}

// Runs between fork and exec. The death signal covers the one ending that we cannot watch, SIGKILL.
static void prepare_child(void *data G_GNUC_UNUSED) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPIPE, SIG_DFL);
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

static pid_t spawn(const Launch *launch, GError **error) {
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "TMPDIR", launch->folder, true);
    GPid pid = 0;
    bool started = g_spawn_async_with_fds(launch->folder, (char **)launch->argv, environment,
                                          G_SPAWN_DO_NOT_REAP_CHILD, prepare_child, NULL, &pid,
                                          launch->input, launch->log, launch->log, error);
    return started ? pid : 0;
}

pid_t workspace_spawn(Workspace *workspace, const Launch *launch, GError **error) {
    pid_t leader = 0;
    g_mutex_lock(&workspace->lock);
    if (workspace->interrupted) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CANCELLED, "interrupted");
    } else {
        leader = spawn(launch, error);
    }
    if (leader) {
        g_array_append_val(workspace->leaders, leader);
    }
    g_mutex_unlock(&workspace->lock);
    return leader;
}

// The group is killed before its leader is reaped, while its number cannot belong to another.
int workspace_reap(Workspace *workspace, pid_t leader) {
    g_mutex_lock(&workspace->lock);
    kill(-leader, SIGKILL);
    for (guint i = 0; i < workspace->leaders->len; i++) {
        if (g_array_index(workspace->leaders, pid_t, i) == leader) {
            g_array_remove_index_fast(workspace->leaders, i);
        }
    }
    g_mutex_unlock(&workspace->lock);
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(leader, &status, 0));
    return status;
}
