// Inside the worker: a compiled program behind Faust's C interface, whatever its back end.
#pragma once

#include "tools/diff/config.h"
#include "tools/diff/sides/sound_host.h"

typedef struct {
    void *factory; // NULL for generated C and C++
    void *(*create)(void *factory);
    void (*destroy)(void *instance);
    int (*count_inputs)(void *instance);
    int (*count_outputs)(void *instance);
    void (*init)(void *instance, int sample_rate);
    void (*list_widgets)(void *instance, UIGlue *glue);
    void (*compute)(void *instance, int count, void **inputs, void **outputs);
    const SoundHost *sounds;  // or NULL
    Precision samples, zones; // of the channels, and of the cells that hold the controls
} Loaded;

// `words` is the worker's PRECISION LIBRARY [FILE FLAG...], and ends with NULL. Returns 0, or the
// worker's exit status after printing the reason.
int loaded_open(Loaded *loaded, Backend backend, char **words);

typedef struct {
    void *cell;
    const char *path; // with every enclosing group
    double init, min, max;
} Zone;

// An array of Zone, for the instance's buttons, checkboxes, sliders and entries. It also gives
// the instance its sounds.
GArray *loaded_zones(Arena *arena, const Loaded *loaded, void *instance);

static inline void store_number(Precision precision, void *cells, size_t index, double value) {
    if (precision == PRECISION_SINGLE) {
        ((float *)cells)[index] = (float)value;
    } else {
        ((double *)cells)[index] = value;
    }
}

static inline double load_number(Precision precision, const void *cells, size_t index) {
    return precision == PRECISION_SINGLE ? ((const float *)cells)[index]
                                         : ((const double *)cells)[index];
}
