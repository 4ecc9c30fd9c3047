#include "interp/prove/proof.h"
#include "interp/stimuli/replay.h"
#include "tools/lib/call_options.h"

static const mrsem_note *note_at(Arena *arena, Place place) {
    Position at = place.position;
    mrsem_note note = {arena_strdup(arena, place.message),
                       arena_strdup(arena, place.file ? place.file : ""),
                       at.line,
                       at.column,
                       at.line,
                       at.column};
    return ARENA_COPY(arena, note);
}

static const mrsem_note *place_record(Arena *arena, Place place) {
    return place.file ? note_at(arena, place) : NULL;
}

static const mrsem_note *const *remark_records(Arena *arena, const GArray *places) {
    guint count = places ? places->len : 0;
    const mrsem_note **notes = ARENA_NEW(arena, const mrsem_note *, count + 1);
    for (guint i = 0; i < count; i++) {
        notes[i] = note_at(arena, g_array_index(places, Place, i));
    }
    return notes;
}

static const char *const *exception_records(Arena *arena, const Proof *proof) {
    guint count = proof->verdict == PROOF_PROVED ? proof->exceptions->len : 0;
    const char **texts = ARENA_NEW(arena, const char *, count + 1);
    for (guint i = 0; i < count; i++) {
        texts[i] = arena_strdup(arena, proof->exceptions->pdata[i]);
    }
    return texts;
}

static void record_refutation(const mrsem_program *handle, const Outcome *outcome,
                              mrsem_proof *record) {
    Arena *arena = handle->home->arena;
    const Finding *finding = outcome->finding;
    record->message = outcome->message ? arena_strdup(arena, outcome->message) : NULL;
    if (outcome->stimulus) {
        Settings settings = handle->home->settings;
        settings.sample_rate = outcome->sample_rate;
        record->stimulus =
            witness_options(arena, replay_options(arena, &settings, handle->language),
                            outcome->stimulus, outcome->ticks);
    }
    if (finding) {
        size_t width = output_width(finding->playback->program->graph, finding->output);
        mrsem_difference difference = {finding->output, (int64_t)(finding->index / width),
                                       finding->index % width, finding->expected, finding->actual};
        record->difference = arena_copy(arena, &difference, sizeof difference);
    }
}

static const mrsem_proof *proof_record(const mrsem_program *handle, const Proof *proof,
                                       const Outcome *outcome) {
    Arena *arena = handle->home->arena;
    const GArray *rates = proof->sample_rates;
    mrsem_proof record = {.verdict = proof_verdict_name(proof->verdict),
                          .message = proof->message ? arena_strdup(arena, proof->message) : NULL,
                          .place = place_record(arena, proof->places[0]),
                          .other_place = place_record(arena, proof->places[1]),
                          .sample_rates =
                              rates->len ? arena_copy(arena, rates->data, rates->len * sizeof(int))
                                         : NULL,
                          .sample_rate_count = rates->len,
                          .block_size = proof->block_size,
                          .bound_db = proof->verdict == PROOF_PROVED ? proof->bound_db : NAN,
                          .remarks = remark_records(arena, proof->remarks),
                          .exceptions = exception_records(arena, proof),
                          .needs_fwrapv = proof->needs_fwrapv};
    if (proof->verdict == PROOF_PROVED && proof->obligations) {
        record.certificate = smt_script_text(arena, proof->obligations);
    }
    if (proof->verdict == PROOF_REFUTED) {
        record_refutation(handle, outcome, &record);
    }
    return arena_copy(arena, &record, sizeof record);
}

const mrsem_proof *mrsem_prove(mrsem_program *program, const char *other_name,
                               const char *other_text, const char *const *options) {
    Context *context = call_begin(program);
    if (language_of_path(other_name) == LANGUAGE_C) {
        report_usage(context, "%s is generated code, which only the command compiles and runs",
                     other_name);
    }
    const char *format = option_value(options, "certificate");
    if (!can_answer(program, options, NAMES("against-process", "pair", "certificate")) ||
        (format && parse_choice(context, "certificate", format, NAMES("smt-lib")) < 0)) {
        call_end(program);
        return NULL;
    }
    const Program *ours = program->program;
    CompareRequest request = request_against(OTHER_PROGRAM, &context->settings);
    request.engine = program->engine;
    request.against = other_name;
    request.against_text = other_text;
    request.language = language_of_path(other_name) ? language_of_path(other_name) : ours->language;
    request.against_process = option_value(options, "against-process");
    request.pairs = option_values(context->arena, options, "pair");
    request.certifies = format != NULL;
    request.sample_rates = program->sample_rates;
    request.sample_rate_count = program->sample_rate_count;

    // The runs take much memory, so they have a context of their own.
    g_autoptr(Context) work = context_new(&context->settings);
    ProgramText text = {ours->source->file, ours->source->text, ours->language};
    const Outcome *outcome = NULL;
    const Proof *proof =
        prove(work->arena, reference_read(work, &request, text, work->settings.precision), NULL,
              work->arena, &outcome);
    if (!proof) {
        g_ptr_array_extend(context->diagnostics, work->diagnostics, NULL, NULL);
    }
    return call_end(program) && proof ? proof_record(program, proof, outcome) : NULL;
}
