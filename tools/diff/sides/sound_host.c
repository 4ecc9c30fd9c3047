#include "tools/diff/sides/sound_host.h"

#include "semantics/faust/sound.h"
#include "tools/diff/sides/loaded.h"

#include <unistd.h>

#define SOUNDS_FILE "sounds"
// For each sound: its files; the lengths, rates and offsets of its parts; and its channels.
#define SOUNDS_TYPE "a(ayaad)"
enum { LENGTHS, RATES, OFFSETS, FIRST_CHANNEL };

struct SoundHost {
    Arena *arena;
    GHashTable *sounds; // the names of the files to the Soundfile with the most channels
};

static void add_numbers(GVariantBuilder *tables, const GArray *numbers) {
    g_variant_builder_add_value(tables,
                                g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, numbers->data,
                                                          numbers->len, sizeof(double)));
}

bool sounds_save(Context *context, const Graph *graph, const char *folder) {
    g_autofree char *path = g_build_filename(folder, SOUNDS_FILE, NULL);
    unlink(path);
    if (!graph || !graph->sounds) {
        return true;
    }
    g_autoptr(GVariantBuilder) all = g_variant_builder_new(G_VARIANT_TYPE(SOUNDS_TYPE));
    for (guint i = 0; i < graph->sounds->len; i++) {
        const Sound *sound = graph->sounds->pdata[i];
        g_autoptr(GVariantBuilder) tables = g_variant_builder_new(G_VARIANT_TYPE("aad"));
        add_numbers(tables, sound->lengths);
        add_numbers(tables, sound->rates);
        add_numbers(tables, sound->offsets);
        for (uint32_t channel = 0; channel < sound->channel_count; channel++) {
            add_numbers(tables, sound->channels[channel]);
        }
        g_variant_builder_add(all, "(^ayaad)", sound->names, tables);
    }
    g_autoptr(GVariant) whole = g_variant_ref_sink(g_variant_builder_end(all));
    g_autoptr(GError) error = NULL;
    return g_file_set_contents(path, g_variant_get_data(whole), (gssize)g_variant_get_size(whole),
                               &error) ||
           report_usage(context, "cannot write a temporary file: %s", error->message);
}

static const double *table_at(GVariant *tables, size_t index, gsize *count) {
    g_autoptr(GVariant) table = g_variant_get_child_value(tables, index);
    return g_variant_get_fixed_array(table, count, sizeof(double));
}

// The last part is the silent one, which every further part number has too.
static int *part_table(Arena *arena, GVariant *tables, size_t index) {
    gsize count = 0;
    const double *numbers = table_at(tables, index, &count);
    int *table = ARENA_NEW(arena, int, MOST_SOUND_PARTS);
    for (size_t part = 0; part < MOST_SOUND_PARTS; part++) {
        table[part] = (int)numbers[MIN(part, count - 1)];
    }
    return table;
}

static Soundfile *soundfile_of(Arena *arena, GVariant *tables, Precision precision) {
    size_t channels = g_variant_n_children(tables) - FIRST_CHANNEL;
    void **buffers = ARENA_NEW(arena, void *, channels);
    gsize count = 0;
    for (size_t channel = 0; channel < channels; channel++) {
        const double *samples = table_at(tables, FIRST_CHANNEL + channel, &count);
        buffers[channel] = ARENA_NEW(arena, double, count);
        for (size_t i = 0; i < count; i++) {
            store_number(precision, buffers[channel], i, samples[i]);
        }
    }
    table_at(tables, LENGTHS, &count);
    Soundfile sound = {buffers,
                       part_table(arena, tables, LENGTHS),
                       part_table(arena, tables, RATES),
                       part_table(arena, tables, OFFSETS),
                       (int)channels,
                       (int)count - 1,
                       precision == PRECISION_DOUBLE};
    return arena_copy(arena, &sound, sizeof sound);
}

SoundHost *sound_host_open(Precision precision) {
    char *bytes = NULL;
    gsize size = 0;
    if (!g_file_get_contents(SOUNDS_FILE, &bytes, &size, NULL)) {
        return NULL;
    }
    g_autoptr(GVariant) all = g_variant_ref_sink(
        g_variant_new_from_data(G_VARIANT_TYPE(SOUNDS_TYPE), bytes, size, true, g_free, bytes));
    Arena *arena = arena_new();
    SoundHost host = {arena, arena_table(arena, g_str_hash, g_str_equal)};
    for (size_t i = 0; i < g_variant_n_children(all); i++) {
        const char *names = NULL;
        g_autoptr(GVariant) tables = NULL;
        g_variant_get_child(all, i, "(^&ay@aad)", &names, &tables);
        const Soundfile *known = g_hash_table_lookup(host.sounds, names);
        Soundfile *sound = soundfile_of(arena, tables, precision);
        if (!known || known->fChannels < sound->fChannels) {
            g_hash_table_insert(host.sounds, arena_strdup(arena, names), sound);
        }
    }
    return arena_copy(arena, &host, sizeof host);
}

Soundfile *sound_host_find(const SoundHost *host, const char *label, const char *url) {
    const char *spellings[] = {url, label};
    Soundfile *sound = NULL;
    for (size_t i = 0; host && i < G_N_ELEMENTS(spellings) && !sound; i++) {
        g_auto(GStrv) names = sound_file_names(spellings[i] ? spellings[i] : "");
        g_autofree char *key = g_strjoinv("\n", names);
        sound = g_hash_table_lookup(host->sounds, key);
    }
    return sound;
}
