// Soundfiles, as tables.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/faust/parse/search_path.h"
#include "semantics/faust/sound.h"
#include "semantics/faust/wires.h"

#include <sndfile.h>
#include <string.h>

enum { SILENT_FRAMES = 1024, SILENT_RATE = 44100, FRAMES_PER_READ = 256 };

GStrv sound_file_names(const char *url) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    if (*url != '{') {
        g_strv_builder_add(names, url);
        return g_strv_builder_end(names);
    }
    g_auto(GStrv) pieces = g_strsplit(url, "'", 2 * MOST_SOUND_PARTS + 1);
    for (guint i = 1; i + 1 < g_strv_length(pieces); i += 2) {
        g_strv_builder_add(names, pieces[i]);
    }
    return g_strv_builder_end(names);
}

// "label[url:{'a.wav';'b.wav'}]", "label[url:a.wav]" or "a.wav"
static GStrv file_names(const char *label) {
    g_autofree char *url = label_metadata(label, "url");
    g_autofree char *bare = label_without_metadata(label);
    return sound_file_names(url ? url : bare);
}

// Frames that were not read are silent.
static void end_part(Sound *sound, uint32_t frames, double rate) {
    double length = frames;
    double offset = sound->frame_count;
    g_array_append_val(sound->lengths, length);
    g_array_append_val(sound->rates, rate);
    g_array_append_val(sound->offsets, offset);
    sound->frame_count += frames;
    sound->part_count++;
    for (uint32_t i = 0; i < sound->channel_count; i++) {
        g_array_set_size(sound->channels[i], sound->frame_count);
    }
}

static bool has_room(Context *context, const Sound *sound, int64_t frames, Span span) {
    int64_t total = sound->frame_count + frames;
    int64_t bytes = total * sound->channel_count * (int64_t)sizeof(double);
    Limit passed = total > context_limit(context, LIMIT_TABLE)    ? LIMIT_TABLE
                   : bytes > context_limit(context, LIMIT_MEMORY) ? LIMIT_MEMORY
                                                                  : LIMIT_COUNT;
    if (passed != LIMIT_COUNT && !context_failed(context)) {
        report_limit(context, passed, span, "this soundfile");
    }
    return !context_failed(context);
}

// Returns the number of frames. A file with too few channels repeats them.
static uint32_t read_frames(Context *context, Sound *sound, SNDFILE *file, int width, Span span) {
    g_auto(Wires) room = {0};
    double *block = WIRES(&room, double, FRAMES_PER_READ *width);
    sf_count_t total = 0;
    for (sf_count_t count = 0; (count = sf_readf_double(file, block, FRAMES_PER_READ)) > 0 &&
                               has_room(context, sound, total + count, span);
         total += count) {
        for (uint32_t channel = 0; channel < sound->channel_count; channel++) {
            for (sf_count_t frame = 0; frame < count; frame++) {
                g_array_append_val(sound->channels[channel],
                                   block[frame * width + channel % (uint32_t)width]);
            }
        }
    }
    return (uint32_t)total;
}

static void add_silence(Context *context, Sound *sound, Span span) {
    if (has_room(context, sound, SILENT_FRAMES, span)) {
        end_part(sound, SILENT_FRAMES, SILENT_RATE);
    }
}

static void add_part(Context *context, Sound *sound, const char *name, Span span) {
    g_autofree char *path = search_path_find(context, span.source, name);
    SF_INFO info = {0};
    SNDFILE *file = path ? sf_open(path, SFM_READ, &info) : NULL;
    uint32_t frames = file ? read_frames(context, sound, file, info.channels, span) : 0;
    if (file) {
        sf_close(file);
    }
    if (frames) {
        end_part(sound, frames, info.samplerate);
        return;
    }
    report(context, SEVERITY_WARNING, "soundfile", span,
           "cannot %s the sound \"%s\", so it is %d frames of silence", path ? "read" : "find",
           name, SILENT_FRAMES);
    add_silence(context, sound, span);
}

// Its arrays live as long as the graph.
static Sound *load_sound(Context *context, const Box *box) {
    Arena *arena = context->arena;
    Sound *sound = ARENA_NEW(arena, Sound, 1);
    sound->channel_count = box->outputs - 2;
    if (!has_room(context, sound, SILENT_FRAMES, box->place->span)) {
        return NULL;
    }
    sound->lengths = arena_array(arena, sizeof(double));
    sound->rates = arena_array(arena, sizeof(double));
    sound->offsets = arena_array(arena, sizeof(double));
    sound->channels = ARENA_NEW(arena, GArray *, sound->channel_count);
    for (uint32_t i = 0; i < sound->channel_count; i++) {
        sound->channels[i] = arena_array(arena, sizeof(double));
    }
    g_auto(GStrv) names = file_names(box->text);
    sound->names = arena_own(arena, g_strjoinv("\n", names), g_free);
    for (GStrv name = names; *name && !context_failed(context); name++) {
        add_part(context, sound, *name, box->place->span);
    }
    add_silence(context, sound, box->place->span);
    return context_failed(context) ? NULL : sound;
}

static NodeId emit_clamp(Propagator *propagator, NodeId index, NodeId last, const Place *place) {
    NodeId zero = emit_number(propagator, KIND_INT, 0, place);
    return emit_binary(propagator, OP_MAX, emit_binary(propagator, OP_MIN, index, last, place),
                       zero, place);
}

// The clamp shows the checker that the index is in range.
static NodeId emit_read(Propagator *propagator, const GArray *table, Kind kind, NodeId index,
                        const Place *place) {
    Waveform content = {kind, table->len, &g_array_index(table, double, 0)};
    NodeId last = emit_number(propagator, KIND_INT, table->len - 1, place);
    NodeId operands[] = {emit_waveform(propagator, &content, place),
                         emit_clamp(propagator, index, last, place)};
    Node read = {.op = OP_RDTABLE, .arity = 2, .operands = operands, .size = table->len};
    return emit(propagator, read, place);
}

void propagate_soundfile(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out) {
    const Place *place = box->place;
    key_add(propagator, box->class->id);
    ByteEntry *entry = key_enter(propagator, &propagator->sounds);
    const Sound *sound = entry->value =
        entry->value ? entry->value : load_sound(propagator->budget.context, box);
    if (!sound) {
        memset(out, 0, box->outputs * sizeof *out);
        return;
    }
    Graph *graph = propagator->graph;
    graph->sounds = graph->sounds ? graph->sounds : arena_pointers(graph->context->arena);
    if (!g_ptr_array_find(graph->sounds, sound, NULL)) {
        g_ptr_array_add(graph->sounds, (Sound *)sound);
    }
    NodeId part = emit_unary(propagator, OP_INT, in[0], place);
    out[0] = emit_read(propagator, sound->lengths, KIND_INT, part, place);
    out[1] = emit_read(propagator, sound->rates, KIND_INT, part, place);
    NodeId last =
        emit_binary(propagator, OP_SUB, out[0], emit_number(propagator, KIND_INT, 1, place), place);
    NodeId frame =
        emit_clamp(propagator, emit_unary(propagator, OP_INT, in[1], place), last, place);
    NodeId offset = emit_read(propagator, sound->offsets, KIND_INT, part, place);
    frame = emit_binary(propagator, OP_ADD, offset, frame, place);
    for (uint32_t i = 0; i < sound->channel_count; i++) {
        out[2 + i] = emit_read(propagator, sound->channels[i], KIND_FLOAT, frame, place);
    }
}
