#include "tools/diff/sides/loaded.h"

#include "tools/diff/sides/worker.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

// libfaust fills at most this much of a message.
enum { MESSAGE_BYTES = 4096, BEST_OPTIMISATION = -1 };

typedef struct {
    Arena *arena;
    GPtrArray *groups; // the path of each open group
    GArray *zones;
    const SoundHost *sounds;
} Listing;

static const char *path_in_group(const Listing *listing, const char *label) {
    const char *group =
        listing->groups->len ? listing->groups->pdata[listing->groups->len - 1] : "";
    return arena_printf(listing->arena, "%s/%s", group, label);
}

static void open_group(void *ui, const char *label) {
    Listing *listing = ui;
    // The outermost group may be the program's name, whose slashes part no groups.
    char *name = listing->groups->len ? (char *)label
                                      : g_strdelimit(arena_strdup(listing->arena, label), "/", '_');
    g_ptr_array_add(listing->groups, (char *)path_in_group(listing, name));
}

static void close_group(void *ui) {
    Listing *listing = ui;
    g_ptr_array_remove_index(listing->groups, listing->groups->len - 1);
}

static void add_slider(void *ui, const char *label, void *cell, float init, float min, float max,
                       float step G_GNUC_UNUSED) {
    Listing *listing = ui;
    Zone zone = {cell, path_in_group(listing, label), init, min, max};
    g_array_append_val(listing->zones, zone);
}

static void add_switch(void *ui, const char *label, void *cell) {
    add_slider(ui, label, cell, 0, 0, 1, 1);
}

static void skip_bargraph(void *ui G_GNUC_UNUSED, const char *label G_GNUC_UNUSED,
                          void *cell G_GNUC_UNUSED, float min G_GNUC_UNUSED,
                          float max G_GNUC_UNUSED) {}

static void add_soundfile(void *ui, const char *label, const char *url, void *cell) {
    *(Soundfile **)cell = sound_host_find(((Listing *)ui)->sounds, label, url);
}

static void skip_metadata(void *ui G_GNUC_UNUSED, void *cell G_GNUC_UNUSED,
                          const char *key G_GNUC_UNUSED, const char *value G_GNUC_UNUSED) {}

GArray *loaded_zones(Arena *arena, const Loaded *loaded, void *instance) {
    Listing listing = {arena, arena_pointers(arena), arena_array(arena, sizeof(Zone)),
                       loaded->sounds};
    UIGlue glue = {&listing,      open_group,    open_group,    open_group,   close_group,
                   add_switch,    add_switch,    add_slider,    add_slider,   add_slider,
                   skip_bargraph, skip_bargraph, add_soundfile, skip_metadata};
    loaded->list_widgets(instance, &glue);
    return listing.zones;
}

static void *symbol(void *library, const char *verb, const char *noun) {
    g_autofree char *name = g_strconcat(verb, noun, NULL);
    return dlsym(library, name);
}

// Generated code and libfaust name these functions alike, but for the noun at the end.
static bool bind(Loaded *loaded, void *library, const char *make, const char *noun) {
    loaded->create = symbol(library, make, noun);
    loaded->destroy = symbol(library, "delete", noun);
    loaded->count_inputs = symbol(library, "getNumInputs", noun);
    loaded->count_outputs = symbol(library, "getNumOutputs", noun);
    loaded->init = symbol(library, "init", noun);
    loaded->list_widgets = symbol(library, "buildUserInterface", noun);
    loaded->compute = symbol(library, "compute", noun);
    return loaded->create && loaded->destroy && loaded->count_inputs && loaded->count_outputs &&
           loaded->init && loaded->list_widgets && loaded->compute;
}

// Without flags, the file is what a compiler has already made of the program.
static void *interp_factory(void *library, const char *file, char **flags, char *message) {
    void *(*read)(const char *, char *) =
        dlsym(library, "readCInterpreterDSPFactoryFromBitcodeFile");
    void *(*compile)(const char *, int, char **, char *) =
        dlsym(library, "createCInterpreterDSPFactoryFromFile");
    return *flags ? compile(file, (int)g_strv_length(flags), flags, message) : read(file, message);
}

static void *llvm_factory(void *library, const char *file, char **flags, char *message) {
    void *(*read)(const char *, const char *, char *, int) =
        dlsym(library, "readCDSPFactoryFromBitcodeFile");
    void *(*compile)(const char *, int, char **, const char *, char *, int) =
        dlsym(library, "createCDSPFactoryFromFile");
    return *flags ? compile(file, (int)g_strv_length(flags), flags, "", message, BEST_OPTIMISATION)
                  : read(file, "", message, BEST_OPTIMISATION);
}

// The interpreter of Faust 2.54 keeps its controls in floats even under -double. Other versions
// need not, so we ask: does a slider read back a float that is stored in it?
static Precision interp_zone_precision(const Loaded *loaded, void *library) {
    void *(*compile)(const char *, const char *, int, const char **, char *) =
        dlsym(library, "createCInterpreterDSPFactoryFromString");
    char message[MESSAGE_BYTES] = "";
    const char *flags[] = {"-double", NULL};
    g_autoptr(Arena) arena = arena_new();
    void *probe = loaded->create(
        compile("probe", "process = hslider(\"x\", 0, 0, 1, 1);", 1, flags, message));
    loaded->init(probe, 1);
    store_number(PRECISION_SINGLE, g_array_index(loaded_zones(arena, loaded, probe), Zone, 0).cell,
                 0, 1);
    double sample = 0;
    loaded->compute(probe, 1, NULL, (void *[]){&sample});
    loaded->destroy(probe);
    return sample == 1 ? PRECISION_SINGLE : PRECISION_DOUBLE;
}

static int refuse(int status, const char *reason) {
    fprintf(stderr, "%s\n", reason);
    return status;
}

static int open_libfaust(Loaded *loaded, Backend backend, void *library, char **words) {
    bool interprets = backend == BACKEND_INTERP;
    if (!bind(loaded, library, "create", interprets ? "CInterpreterDSPInstance" : "CDSPInstance")) {
        return refuse(WORKER_LACKS_TOOL, "this libfaust was built without that back end");
    }
    if (interprets && loaded->samples == PRECISION_DOUBLE) {
        loaded->zones = interp_zone_precision(loaded, library);
    }
    char message[MESSAGE_BYTES] = "";
    loaded->factory =
        (interprets ? interp_factory : llvm_factory)(library, words[0], words + 1, message);
    return loaded->factory ? 0 : refuse(words[1] ? WORKER_REJECTS : WORKER_LACKS_TOOL, message);
}

int loaded_open(Loaded *loaded, Backend backend, char **words) {
    bool is_single = strcmp(words[0], precision_flag(PRECISION_SINGLE)) == 0;
    loaded->samples = loaded->zones = is_single ? PRECISION_SINGLE : PRECISION_DOUBLE;
    loaded->sounds = sound_host_open(loaded->samples);
    bool is_generated = backend_writes_code(backend);
    void *library = dlopen(words[1], RTLD_LAZY);
    if (!library) {
        // A part of its own class that the code declares and never defines is the compiler's fault.
        const char *error = dlerror();
        const char *symbol = strstr(error, "undefined symbol");
        bool is_incomplete = is_generated && symbol && strstr(symbol, "mydsp");
        return refuse(is_incomplete ? WORKER_FAILS : WORKER_LACKS_TOOL, error);
    }
    if (!is_generated) {
        return words[2] ? open_libfaust(loaded, backend, library, words + 2) : WORKER_FAILS;
    }
    return bind(loaded, library, "new", "mydsp")
               ? 0
               : refuse(WORKER_FAILS, "the generated code lacks a function of Faust's interface");
}
