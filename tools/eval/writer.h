// The formats of `eval`.
#pragma once

#include "interp/timeline/timeline.h"
#include "tools/io/output_file.h"

typedef enum { WAV_FLOAT, WAV_DOUBLE, WAV_PCM16, WAV_PCM24 } WavEncoding;

typedef enum { PLOT_WAVE, PLOT_LEVEL, PLOT_SPECTRUM, PLOT_SPECTROGRAM } PlotKind;

// What is written, and where.
typedef struct {
    Arena *arena;
    const Program *program;
    const GArray *signals; // of NamedSignal
    mpq_srcptr from, until;
    OutputFile *output;
    mpq_srcptr audio_rate; // the rate that the sample rate setting is the frequency of
    WavEncoding encoding;
    PlotKind plot;
    bool is_png, is_in_seconds; // of a plot
} Sheet;

// `open` returns the writer's state, or NULL after reporting that the signals do not fit the
// format. A failed write is left in the stream's error flag, or reported.
typedef struct {
    void *(*open)(const Sheet *sheet);
    void (*write)(void *state, const Window *window);
    void (*close)(void *state);
} Writer;

extern const Writer TABLE_WRITER, CSV_WRITER, JSON_WRITER, SUMMARY_WRITER, WAV_WRITER, SVG_WRITER,
    ANALYSIS_WRITER;

// Writes the SVG, or its PNG.
void sheet_write_picture(const Sheet *sheet, GString *svg);

static inline const char *sheet_name(const Sheet *sheet, size_t i) {
    return g_array_index(sheet->signals, NamedSignal, i).name;
}

static inline const Node *sheet_node(const Sheet *sheet, size_t i) {
    return graph_node(sheet->program->graph, g_array_index(sheet->signals, NamedSignal, i).node);
}

// "[2]float"
static inline const char *sheet_type(const Sheet *sheet, size_t i) {
    const Node *node = sheet_node(sheet, i);
    return arena_printf(sheet->arena, "%s%s", shape_text(sheet->arena, node->shape),
                        kind_name(node->kind));
}
