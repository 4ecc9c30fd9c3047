#include "tools/io/foreign_process.h"

#include "semantics/base/number_text.h"

#include <dlfcn.h>
#include <errno.h>
#include <fenv.h>
#include <inttypes.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAILBOX_DESCRIPTOR = 3, SPINS = 20000, POLL_MICROSECONDS = 5000, MOST_MESSAGE = 1000 };

// Tells the other process that it is its turn.
typedef struct {
    sem_t semaphore;
    atomic_int processor; // on which it was last posted
} Turn;

// Memory that both processes share. The foreign code could write anything there.
typedef struct {
    Turn request, reply;
    bool is_closing, has_underflowed;
    unsigned function;
    size_t count, arity;
    atomic_size_t returned; // calls of this request
    double arguments[MOST_FOREIGN_NUMBERS], results[MOST_FOREIGN_NUMBERS];
    char load_error[MOST_MESSAGE];
} Mailbox;

static void post(Turn *turn) {
    atomic_store_explicit(&turn->processor, sched_getcpu(), memory_order_relaxed);
    sem_post(&turn->semaphore);
}

// A function in a feedback loop is asked for one sample at a time, and its answer comes sooner
// than a sleeping process wakes. But to spin on the other's processor would only keep it waiting.
static bool comes_at_once(Turn *turn) {
    bool is_shared = atomic_load_explicit(&turn->processor, memory_order_relaxed) == sched_getcpu();
    for (int i = 0; !is_shared && i < SPINS; i++) {
        if (sem_trywait(&turn->semaphore) == 0) {
            return true;
        }
    }
    return false;
}

static Mailbox *map_mailbox(int descriptor) {
    void *memory = mmap(NULL, sizeof(Mailbox), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

// ---- The worker

typedef double (*Wrapper)(const double *arguments);

static Wrapper wrapper_of(void *library, GArray *known, unsigned function) {
    g_array_set_size(known, MAX(known->len, function + 1));
    Wrapper *wrapper = &g_array_index(known, Wrapper, function);
    if (!*wrapper) {
        g_autofree char *name = g_strdup_printf(FOREIGN_WRAPPER, function);
        *(void **)wrapper = dlsym(library, name);
    }
    return *wrapper;
}

static void serve(Mailbox *box, Wrapper wrapper) {
    for (size_t i = 0; i < box->count; i++) {
        box->results[i] = wrapper(box->arguments + i * box->arity);
        atomic_store_explicit(&box->returned, i + 1, memory_order_relaxed);
    }
    box->has_underflowed = fetestexcept(FE_UNDERFLOW);
    if (box->has_underflowed) {
        feclearexcept(FE_UNDERFLOW);
    }
}

int foreign_worker_main(const char *library) {
    Mailbox *box = map_mailbox(MAILBOX_DESCRIPTOR);
    if (!box) {
        fputs("mrsem: " FOREIGN_WORKER_OPTION " is for mrsem's own use\n", stderr);
        return 2;
    }
    close(MAILBOX_DESCRIPTOR);
    // A sanitizer would turn these into an exit status.
    signal(SIGSEGV, SIG_DFL);
    signal(SIGBUS, SIG_DFL);
    signal(SIGFPE, SIG_DFL);
    setvbuf(stdout, NULL, _IOLBF, 0);
    void *handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    g_strlcpy(box->load_error, handle ? "" : dlerror(), MOST_MESSAGE);
    g_autoptr(GArray) wrappers = g_array_new(false, true, sizeof(Wrapper));
    for (post(&box->reply); handle; post(&box->reply)) {
        if (!comes_at_once(&box->request)) {
            TEMP_FAILURE_RETRY(sem_wait(&box->request.semaphore));
        }
        if (box->is_closing) {
            break;
        }
        serve(box, wrapper_of(handle, wrappers, box->function));
    }
    return 0;
}

// ---- Its owner

typedef struct {
    ForeignHost host;
    Arena *arena;
    const GArray *foreigns;
    int64_t seconds; // allowed to one call
    Mailbox *box;
    GPid worker; // 0 once it has ended
} Process;

static bool replies_soon(Mailbox *box) {
    int64_t time = g_get_monotonic_time() + POLL_MICROSECONDS;
    struct timespec until = {time / G_USEC_PER_SEC, time % G_USEC_PER_SEC * 1000};
    return sem_clockwait(&box->reply.semaphore, CLOCK_MONOTONIC, &until) == 0;
}

static const char *ending_of(Arena *arena, int status) {
    return WIFSIGNALED(status) ? arena_printf(arena, "was killed by signal %d (%s)",
                                              WTERMSIG(status), g_strsignal(WTERMSIG(status)))
                               : arena_printf(arena, "exited with status %d", WEXITSTATUS(status));
}

// Returns NULL for a reply, or else how the worker has ended. Time is counted in polls, so that a
// job that was suspended is not taken for one that hangs.
static const char *await_reply(Process *process) {
    Mailbox *box = process->box;
    if (comes_at_once(&box->reply)) {
        return NULL;
    }
    size_t returned = 0;
    for (int64_t polls = 0; polls * POLL_MICROSECONDS < process->seconds * G_USEC_PER_SEC;) {
        int status = 0;
        if (replies_soon(box)) {
            return NULL;
        }
        if (waitpid(process->worker, &status, WNOHANG) != 0) {
            process->worker = 0;
            return ending_of(process->arena, status);
        }
        size_t now = atomic_load(&box->returned);
        polls = now == returned ? polls + 1 : 0;
        returned = now;
    }
    kill(process->worker, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(process->worker, NULL, 0));
    process->worker = 0;
    return arena_printf(process->arena,
                        "did not return in %" PRId64 " s; --limit call=SECONDS allows more",
                        process->seconds);
}

// "f(1, 0.5)"
static const char *call_text(Arena *arena, const ForeignCode *code, const double *arguments) {
    GString *text = g_string_assign(arena_string(arena), code->name);
    for (size_t i = 0; code->arguments && code->arguments[i]; i++) {
        g_string_append_printf(text, "%s%s", i ? ", " : "(", number_text(arguments[i]).text);
    }
    return g_string_append(text, !code->arguments ? "" : *code->arguments ? ")" : "()")->str;
}

static void call(ForeignHost *host, const ForeignCode *code, size_t count, size_t arity,
                 const double *arguments, double *results) {
    Process *process = (Process *)host;
    Mailbox *box = process->box;
    box->function = (unsigned)(code - &g_array_index(process->foreigns, ForeignCode, 0));
    box->count = count;
    box->arity = arity;
    atomic_store_explicit(&box->returned, 0, memory_order_relaxed);
    memcpy(box->arguments, arguments, count * arity * sizeof *arguments);
    post(&box->request);
    const char *ending = await_reply(process);
    if (ending) {
        size_t returned = atomic_load(&box->returned);
        const double *last = arguments + MIN(returned, count - 1) * arity;
        host->culprit = code->origin;
        host->failure = arena_printf(process->arena, "the foreign call `%s` %s",
                                     call_text(process->arena, code, last), ending);
        return;
    }
    memcpy(results, box->results, count * sizeof *results);
    if (box->has_underflowed) {
        feraiseexcept(FE_UNDERFLOW);
    }
}

// The worker is left to end by itself, which flushes the files that the code has written.
static void stop(void *data) {
    Process *process = data;
    if (process->worker) {
        process->box->is_closing = true;
        post(&process->box->request);
    }
    while (process->worker) {
        await_reply(process);
    }
    if (process->box) {
        munmap(process->box, sizeof(Mailbox));
    }
    arena_free(process->arena);
    g_free(process);
}

// Runs between fork and exec.
static void prepare_worker(void *data G_GNUC_UNUSED) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    dup2(STDERR_FILENO, STDOUT_FILENO);
}

// Returns why it failed, or NULL.
static const char *spawn_worker(Process *process, int memory, const char *library) {
    if (memory < 0 || ftruncate(memory, sizeof(Mailbox)) != 0 ||
        !(process->box = map_mailbox(memory))) {
        return g_strerror(errno);
    }
    sem_init(&process->box->request.semaphore, true, 0);
    sem_init(&process->box->reply.semaphore, true, 0);
    const char *argv[] = {"/proc/self/exe", "mrsem", FOREIGN_WORKER_OPTION, library, NULL};
    g_autoptr(GError) error = NULL;
    return g_spawn_async_with_pipes_and_fds(NULL, argv, NULL,
                                            G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_FILE_AND_ARGV_ZERO |
                                                G_SPAWN_CHILD_INHERITS_STDIN,
                                            prepare_worker, NULL, -1, -1, -1, &memory,
                                            &(int){MAILBOX_DESCRIPTOR}, 1, &process->worker, NULL,
                                            NULL, NULL, &error)
               ? NULL
               : arena_strdup(process->arena, error->message);
}

ForeignHost *foreign_process_start(const Graph *graph, const char *library, const Origin *origin) {
    Context *context = graph->context;
    Process *process = g_new(Process, 1);
    *process = (Process){.host = {.call = call},
                         .arena = arena_new(),
                         .foreigns = graph->foreigns,
                         .seconds = context_limit(context, LIMIT_CALL)};
    arena_own(context->arena, process, stop);
    int memory = memfd_create("mrsem-foreign", MFD_CLOEXEC);
    const char *trouble = spawn_worker(process, memory, library);
    if (memory >= 0) {
        close(memory);
    }
    if (trouble) {
        report_usage(context, "cannot start a process for the foreign code: %s", trouble);
        return NULL;
    }
    const char *ending = await_reply(process);
    if (ending) {
        report_error_at(context, ERROR_FOREIGN, origin, "while it was loaded, the foreign code %s",
                        ending);
    } else if (*process->box->load_error) {
        report_error_at(context, ERROR_UNSUPPORTED, origin, "the foreign code does not load: %.*s",
                        MOST_MESSAGE, process->box->load_error);
    }
    return ending || *process->box->load_error ? NULL : &process->host;
}
