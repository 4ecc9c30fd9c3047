// Gives a compiled program the sounds that the reference has loaded for its soundfiles. They reach
// the worker through a file in its folder.
#pragma once

#include "semantics/signal/graph.h"
#include "tools/diff/sides/standalone/glue.h"

// For a graph with no soundfile, it removes any such file. Returns false after reporting an error.
bool sounds_save(Context *context, const Graph *graph, const char *folder);

typedef struct SoundHost SoundHost;

// In the worker. NULL if the program has no sounds. The host lasts as long as the process.
SoundHost *sound_host_open(Precision precision);
// The sound for the arguments of `addSoundfile`, or NULL.
Soundfile *sound_host_find(const SoundHost *host, const char *label, const char *url);
