// What a `soundfile` has loaded. Its parts are laid end to end, and followed by the silent part
// that stands for any other part number.
#pragma once

#include <glib.h>
#include <stdint.h>

enum { MOST_SOUND_PARTS = 256 };

typedef struct {
    const char *names; // of its files, joined by line ends
    uint32_t part_count, channel_count;
    GArray *lengths, *rates, *offsets; // of double, by part
    GArray **channels;                 // of double, by frame
    uint32_t frame_count;
} Sound;

// The files that a list such as "{'a.wav';'b.wav'}" or a bare "a.wav" names.
GStrv sound_file_names(const char *url);
