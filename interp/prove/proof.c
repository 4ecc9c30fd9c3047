#include "interp/prove/proof.h"

#include "interp/compare/pairing.h"
#include "interp/prove/contract.h"
#include "typing/smt/export.h"

#include <string.h>

enum { MOST_QUOTED = 100 };

const char *proof_verdict_name(ProofVerdict verdict) {
    static const char *const NAMES[] = {"proved", "open", "unsupported", "refuted", NULL};
    return NAMES[verdict];
}

static Place quoted_place(Arena *arena, const Origin *origin) {
    const Origin *own = origin ? origin_in_user_code(origin) : NULL;
    const Source *source = own ? own->span.source : NULL;
    if (!source) {
        return (Place){0};
    }
    Position position = span_position(own->span);
    const char *line = source->text + source->line_starts[position.line - 1];
    const char *start = line + strspn(line, " \t");
    const char *at = source->text + own->span.start;
    bool is_cut = at - start > MOST_QUOTED * 3 / 4;
    start = is_cut ? at - MOST_QUOTED / 2 : start;
    size_t length = strcspn(start, "\n");
    g_autofree char *part =
        g_strdup_printf("%s%.*s%s", is_cut ? "..." : "", (int)MIN(length, MOST_QUOTED), start,
                        length > MOST_QUOTED ? "..." : "");
    return (Place){arena_strdup(arena, source->path), position,
                   arena_own(arena, g_utf8_make_valid(part, -1), g_free)};
}

static bool either_reads_block_size(const Program *const programs[2]) {
    return programs[0]->reads_block_size || programs[1]->reads_block_size;
}

// Those that are given, or else the usual ones, after that of the settings.
static GArray *rates_of(Arena *arena, const CompareRequest *request) {
    static const int USUAL[] = {44100, 48000, 88200, 96000, 176400, 192000};
    GArray *rates = arena_array(arena, sizeof(int));
    const int *others = request->sample_rate_count ? request->sample_rates : USUAL;
    size_t count = request->sample_rate_count ? request->sample_rate_count : G_N_ELEMENTS(USUAL);
    g_array_append_val(rates, request->settings.sample_rate);
    for (size_t i = 0; i < count; i++) {
        if (others[i] != request->settings.sample_rate) {
            g_array_append_val(rates, others[i]);
        }
    }
    return rates;
}

typedef struct {
    Arena *arena;
    const CompiledSide *compiled;
    ProgramText other;
    Proof *proof;
    bool reads_rate;     // so the proof is of one rate only
    bool is_in_doubt;    // of the controls, which is the same at every rate
    Reference *unproved; // at the rate at which the proof has failed; or NULL
} Attempt;

static void note_conditions(const Program *const programs[2], const Pairing *pairing,
                            const GPtrArray *exceptions, Proof *proof) {
    const Settings *settings = &programs[1]->context->settings;
    if (!settings->host.varies_count && either_reads_block_size(programs)) {
        proof->block_size = settings->block_size;
    }
    proof->needs_fwrapv = proof->needs_fwrapv || needs_fwrapv(programs, pairing);
    for (guint i = 0; i < exceptions->len; i++) {
        if (!g_ptr_array_find_with_equal_func(proof->exceptions, exceptions->pdata[i], g_str_equal,
                                              NULL)) {
            g_ptr_array_add(proof->exceptions, exceptions->pdata[i]);
        }
    }
}

// The programs have been loaded at the reference's rate.
static void prove_pair(Attempt *attempt, const Reference *reference,
                       const Program *const programs[2]) {
    const CompareRequest *request = reference->request;
    Arena *arena = attempt->arena;
    Proof *proof = attempt->proof;
    ControlSide sides[] = {controls_of_program(programs[0]), controls_of_program(programs[1])};
    const Pairing *pairing =
        pair_controls(arena, reference->context, sides, request->pairs, PAIRING_FOR_PROOF);
    if (!pairing) {
        return;
    }
    proof->remarks = places_of(arena, pairing->remarks);
    // An earlier comparison may have left it at another rate.
    programs[0]->context->settings.sample_rate = request->settings.sample_rate;
    GPtrArray *exceptions = arena_pointers(arena);
    g_autoptr(Arena) scratch = arena_new();
    SmtScript *obligations = smt_script_new(scratch);
    ProofObserver observer = smt_observer(obligations);
    Equality equality = prove_with_contract(arena, programs, pairing,
                                            proof->obligations ? &observer : NULL, exceptions);
    if (equality.is_proved && proof->obligations) {
        smt_script_extend(proof->obligations,
                          arena_printf(scratch, "at %d Hz", request->settings.sample_rate),
                          obligations);
    }
    if (equality.is_proved) {
        proof->bound_db = fmax(proof->bound_db, equality.bound_db);
        note_conditions(programs, pairing, exceptions, proof);
    }
    attempt->reads_rate |= programs[0]->reads_sample_rate || programs[1]->reads_sample_rate;
    // A control without a partner is free, so a proof holds whichever partner it has.
    attempt->is_in_doubt = !equality.is_proved && pairing->doubt;
    proof->verdict = equality.is_proved ? PROOF_PROVED : PROOF_OPEN;
    proof->message = attempt->is_in_doubt ? pairing->doubt : equality.reason;
    proof->op = equality.op;
    for (size_t side = 0; side < 2 && !attempt->is_in_doubt; side++) {
        proof->places[side] = quoted_place(arena, equality.places[side]);
    }
}

// The program that is run has no outputs for its bargraphs, so a proof may need its own.
static Failure read_first_side(Arena *arena, const Reference *reference, HostSettings host,
                               const Program **program) {
    const Program *plain = *program = reference->ours.program;
    if (!plain || !(host.varies_count || needs_reading_for_host(plain))) {
        return reference->ours.rejection;
    }
    Settings settings = plain->context->settings;
    settings.sample_rate = reference->request->settings.sample_rate;
    settings.host = host;
    ProgramText text = {plain->source->path, plain->source->text, plain->language};
    LoadedProgram again =
        load_side(arena, reference->context, &settings, text, VERDICT_UNSUPPORTED);
    *program = again.program;
    return again.rejection;
}

// Reads both sides at the reference's rate.
static Failure read_pair(Arena *arena, const Attempt *attempt, const Reference *reference,
                         bool varies_count, const Program *programs[2]) {
    HostSettings host = {.is_modelled = true, .varies_count = varies_count};
    Failure failure = read_first_side(arena, reference, host, &programs[0]);
    if (!programs[0]) {
        return failure;
    }
    Settings settings = reference_other_settings(reference);
    settings.host = host;
    settings.host.shares_buffers = attempt->compiled && attempt->compiled->shares_buffers;
    LoadedProgram theirs =
        load_side(arena, reference->context, &settings, attempt->other, VERDICT_COMPILER_REJECTS);
    programs[1] = theirs.program;
    if (!theirs.program) {
        return theirs.rejection;
    }
    if (theirs.context->settings.precision != reference->precision) {
        return (Failure){VERDICT_UNSUPPORTED,
                         "the code is of another precision than the one asked for"};
    }
    // Code that does add to them cannot be read, so this code does not do what it should.
    if (theirs.program->language == LANGUAGE_C && attempt->compiled &&
        attempt->compiled->adds_to_outputs) {
        return (Failure){VERDICT_UNSUPPORTED, "under -cm, the code should add to its outputs"};
    }
    const Diagnostic *reason = programs[!programs[0]->why_no_signals]->why_no_signals;
    return reason ? (Failure){VERDICT_UNSUPPORTED, reason->message} : NO_FAILURE;
}

// If this fails, the block size of the settings is tried alone.
static bool prove_for_every_count(Attempt *attempt, const Reference *reference) {
    g_autoptr(Arena) scratch = arena_new();
    const Program *programs[2] = {NULL};
    if (!read_pair(scratch, attempt, reference, true, programs).verdict) {
        prove_pair(attempt, reference, programs);
    }
    return attempt->proof->verdict == PROOF_PROVED;
}

// A side that cannot be read has this verdict.
static void prove_at_rate(Attempt *attempt, const Reference *reference, ProofVerdict unread) {
    g_autoptr(Arena) scratch = arena_new();
    const Program *programs[2] = {NULL};
    Failure failure = read_pair(scratch, attempt, reference, false, programs);
    attempt->proof->verdict = unread;
    if (failure.verdict) {
        attempt->proof->message = arena_strdup(attempt->arena, failure.message);
    } else if (!either_reads_block_size(programs) || !prove_for_every_count(attempt, reference)) {
        prove_pair(attempt, reference, programs);
    }
}

// Both sides are loaded anew at each rate, unless neither reads it.
static void prove_at_rates(Attempt *attempt, Reference *reference) {
    Proof *proof = attempt->proof;
    const GArray *rates = rates_of(attempt->arena, reference->request);
    for (guint i = 0; i < rates->len && !attempt->unproved && (i == 0 || attempt->reads_rate);
         i++) {
        int rate = g_array_index(rates, int, i);
        Reference *loaded = i ? reference_at_rate(reference, rate) : reference;
        prove_at_rate(attempt, loaded, i ? PROOF_OPEN : PROOF_UNSUPPORTED);
        attempt->unproved = proof->verdict == PROOF_PROVED ? NULL : loaded;
        if (attempt->reads_rate && !attempt->unproved) {
            g_array_append_val(proof->sample_rates, rate);
        }
        if (proof->message && attempt->reads_rate && !attempt->is_in_doubt) {
            proof->message = arena_printf(attempt->arena, "at %d Hz, %s", rate, proof->message);
        }
    }
}

// Returns whether the two sides must also be run.
static bool attempt_proof(Attempt *attempt, Reference *reference) {
    const CompareRequest *request = reference->request;
    Proof *proof = attempt->proof;
    attempt->other =
        request->other_side == OTHER_PROGRAM
            ? reference_other_program(reference)
            : (ProgramText){request->against ? request->against : "<generated>", NULL, LANGUAGE_C};
    reference->has_reached_other_side = reference->ours.program != NULL;
    Failure failure =
        !reference->ours.program ? reference->ours.rejection
        : request->other_side == OTHER_COMPILER
            ? attempt->compiled->generate(attempt->compiled->data, &attempt->other.text)
            : NO_FAILURE;
    proof->is_rejected = failure.verdict == VERDICT_REFERENCE_REJECTS;
    if (failure.verdict) {
        proof->message = failure.message ? arena_strdup(attempt->arena, failure.message) : NULL;
        return false;
    }
    // Generated code can be run even if it cannot be read.
    bool has_code = attempt->other.language == LANGUAGE_C;
    prove_at_rates(attempt, reference);
    return proof->verdict == PROOF_UNSUPPORTED ? has_code : proof->verdict != PROOF_PROVED;
}

// Code that does not build or link has not been shown to compute something else.
static bool refutes(const Outcome *outcome) {
    return outcome->verdict == VERDICT_MISMATCH ||
           (outcome->verdict == VERDICT_COMPILER_CRASH && outcome->stimulus &&
            strstr(outcome->message, "by signal"));
}

static void weigh_comparison(Arena *arena, const CompiledSide *compiled, const Outcome *outcome,
                             Proof *proof) {
    bool is_unsupported = outcome->verdict == VERDICT_UNSUPPORTED && outcome->message;
    if (refutes(outcome)) {
        proof->verdict = PROOF_REFUTED;
        proof->message = NULL;
    } else if (is_unsupported && (strstr(outcome->message, "error[foreign]") ||
                                  (compiled && compiled->changes_meaning))) {
        *proof = (Proof){.verdict = PROOF_UNSUPPORTED,
                         .bound_db = NAN,
                         .message = arena_strdup(arena, outcome->message),
                         .sample_rates = g_array_set_size(proof->sample_rates, 0),
                         .exceptions = proof->exceptions};
    }
}

// First at the rate at which the proof has failed, which `diff` might not try.
static const Outcome *seek_refutation(Arena *arena, const Attempt *attempt, Reference *reference) {
    if (attempt->unproved && attempt->unproved != reference) {
        const Outcome *outcome = compare(arena, attempt->unproved, attempt->compiled);
        if (!outcome || verdict_is_finding(outcome->verdict)) {
            return outcome;
        }
    }
    return compare(arena, reference, attempt->compiled);
}

const Proof *prove(Arena *arena, Reference *reference, const CompiledSide *compiled,
                   Arena *run_arena, const Outcome **outcome) {
    Proof *proof = ARENA_NEW(arena, Proof, 1);
    *proof = (Proof){.verdict = PROOF_UNSUPPORTED,
                     .bound_db = NAN,
                     .sample_rates = arena_array(arena, sizeof(int)),
                     .exceptions = arena_pointers(arena),
                     .obligations = reference->request->certifies ? smt_script_new(arena) : NULL};
    Attempt attempt = {.arena = arena, .compiled = compiled, .proof = proof};
    bool needs_run = attempt_proof(&attempt, reference);
    bool was_interrupted = proof->verdict == PROOF_UNSUPPORTED && !proof->message;
    if (reference->context->misused || was_interrupted || !check_deadline(reference->context)) {
        return NULL;
    }
    if (!outcome) {
        return proof;
    }
    *outcome = needs_run ? seek_refutation(run_arena, &attempt, reference) : NULL;
    if (*outcome) {
        weigh_comparison(arena, compiled, *outcome, proof);
    }
    return *outcome || !needs_run ? proof : NULL;
}
