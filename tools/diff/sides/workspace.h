// The temporary folder and the child processes of a session of comparisons. Neither outlives it,
// even when a signal ends it. Threads may share a workspace.
#pragma once

#include "semantics/base/context.h"

#include <sys/types.h>

typedef struct Workspace Workspace;

// What SIGINT, SIGTERM and SIGHUP do after killing the children.
typedef enum {
    INTERRUPT_ENDS_PROCESS,
    INTERRUPT_STOPS_WORK, // comparisons return NULL; a later signal ends the process
} InterruptPolicy;

// Call it before starting any thread, since it takes over those signals, and free it on the same
// thread. Returns NULL after reporting an error.
Workspace *workspace_new(Context *context, InterruptPolicy policy);
void workspace_free(Workspace *workspace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Workspace, workspace_free)

// Does what a first signal does under INTERRUPT_STOPS_WORK.
void workspace_stop(Workspace *workspace);
bool workspace_interrupted(Workspace *workspace);

// A new folder, which goes with `arena`. Returns NULL after reporting an error.
const char *workspace_folder(Workspace *workspace, Context *context, Arena *arena);

typedef struct {
    const char *const *argv; // argv[0] is an absolute path
    const char *folder;      // its working and temporary folder
    int input;               // its stdin, or -1 for none
    int log;                 // its stdout and stderr
} Launch;

// Starts a program as the leader of a process group. Returns 0 and sets `error` on failure.
pid_t workspace_spawn(Workspace *workspace, const Launch *launch, GError **error);
// Kills what is left of that group, and returns its leader's wait status.
int workspace_reap(Workspace *workspace, pid_t leader);
