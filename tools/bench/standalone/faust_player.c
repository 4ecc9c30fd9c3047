// Faust's three ways to run a program. None is given a user interface, with which the interpreter
// of 2.54 garbles controls in double precision.
#include "tools/bench/standalone/player.h"

#define FAUSTFLOAT double
#include <faust/dsp/llvm-dsp-c.h>

// The next header names these as C++ does.
typedef enum SType SType;
typedef enum SOperator SOperator;
#include <faust/dsp/interpreter-dsp-c.h>

#include <dlfcn.h>
#include <glib/gstdio.h>
#include <stdio.h>

enum { ERROR_SIZE = 4096, HIGHEST_OPTIMISATION = -1 };

typedef void (*Compute)(void *dsp, int ticks, double **inputs, double **outputs);

typedef struct {
    Player player;
    void *dsp;
    Compute compute;
    int input_count, output_count;
    double **inputs, **outputs;
    double *noise;
    int phase;
} FaustPlayer;

static bool play_faust(Player *player, int ticks) {
    FaustPlayer *self = (FaustPlayer *)player;
    for (int i = 0; i < self->input_count; i++) {
        self->inputs[i] = self->noise + self->phase;
    }
    self->compute(self->dsp, ticks, self->inputs, self->outputs);
    self->phase = (self->phase + ticks) % TICKS_A_CALL;
    for (int i = 0; i < self->output_count; i++) {
        add_energy(player, self->outputs[i], ticks);
    }
    return true;
}

static Player *player_new(void *dsp, Compute compute, int input_count, int output_count) {
    FaustPlayer *self = g_new(FaustPlayer, 1);
    *self = (FaustPlayer){.player.play = play_faust,
                          .dsp = dsp,
                          .compute = compute,
                          .input_count = input_count,
                          .output_count = output_count,
                          .inputs = g_new(double *, input_count + 1),
                          .outputs = g_new(double *, output_count + 1),
                          .noise = noise_new()};
    for (int i = 0; i < output_count; i++) {
        self->outputs[i] = g_new(double, TICKS_A_CALL);
    }
    return &self->player;
}

static Player *refuse(const char *path, const char *reason) {
    fprintf(stderr, "bench: Faust cannot run %s: %s\n", path, reason);
    return NULL;
}

static void compute_interpreted(void *dsp, int ticks, double **inputs, double **outputs) {
    computeCInterpreterDSPInstance(dsp, ticks, inputs, outputs);
}

Player *open_faust_interpreter(const char *path) {
    char error[ERROR_SIZE] = "";
    interpreter_dsp_factory *factory =
        createCInterpreterDSPFactoryFromFile(path, 1, (const char *[]){"-double", NULL}, error);
    if (!factory) {
        return refuse(path, error);
    }
    interpreter_dsp *dsp = createCInterpreterDSPInstance(factory);
    initCInterpreterDSPInstance(dsp, SAMPLE_RATE);
    return player_new(dsp, compute_interpreted, getNumInputsCInterpreterDSPInstance(dsp),
                      getNumOutputsCInterpreterDSPInstance(dsp));
}

static void compute_jitted(void *dsp, int ticks, double **inputs, double **outputs) {
    computeCDSPInstance(dsp, ticks, inputs, outputs);
}

Player *open_faust_jit(const char *path) {
    char error[ERROR_SIZE] = "";
    llvm_dsp_factory *factory = createCDSPFactoryFromFile(
        path, 1, (const char *[]){"-double", NULL}, "", error, HIGHEST_OPTIMISATION);
    if (!factory) {
        return refuse(path, error);
    }
    llvm_dsp *dsp = createCDSPInstance(factory);
    initCDSPInstance(dsp, SAMPLE_RATE);
    return player_new(dsp, compute_jitted, getNumInputsCDSPInstance(dsp),
                      getNumOutputsCDSPInstance(dsp));
}

static bool run_tool(const char *const *arguments) {
    int status = 0;
    return g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                        &status, NULL) &&
           g_spawn_check_wait_status(status, NULL);
}

static void *compile_and_load(const char *path) {
    g_autofree char *folder = g_dir_make_tmp("mrsem-bench-XXXXXX", NULL);
    if (!folder) {
        return NULL;
    }
    g_autofree char *source = g_build_filename(folder, "dsp.c", NULL);
    g_autofree char *library = g_build_filename(folder, "dsp.so", NULL);
    bool built =
        run_tool((const char *[]){"faust", "-lang", "c", "-double", path, "-o", source, NULL}) &&
        run_tool((const char *[]){"cc", "-O2", "-shared", "-fPIC", "-DFAUSTFLOAT=double",
                                  "-Dmin(a,b)=((a)<(b)?(a):(b))", "-Dmax(a,b)=((a)>(b)?(a):(b))",
                                  "-include", "faust/gui/CInterface.h", source, "-o", library,
                                  "-lm", NULL});
    void *loaded = built ? dlopen(library, RTLD_NOW) : NULL;
    g_remove(source);
    g_remove(library);
    g_rmdir(folder);
    return loaded;
}

Player *open_faust_c(const char *path) {
    void *library = compile_and_load(path);
    if (!library) {
        return refuse(path, "its C output does not build");
    }
    void *dsp = ((void *(*)(void))dlsym(library, "newmydsp"))();
    ((void (*)(void *, int))dlsym(library, "initmydsp"))(dsp, SAMPLE_RATE);
    return player_new(dsp, (Compute)dlsym(library, "computemydsp"),
                      ((int (*)(void *))dlsym(library, "getNumInputsmydsp"))(dsp),
                      ((int (*)(void *))dlsym(library, "getNumOutputsmydsp"))(dsp));
}
