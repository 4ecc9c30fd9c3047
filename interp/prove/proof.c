#include "interp/prove/proof.h"

#include "interp/compare/pairing.h"
#include "typing/equality.h"

#include <string.h>

enum { HIGH_RATE = 192000, MOST_QUOTED = 100 };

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

static bool either_has(const Program *const programs[2], Op op) {
    return graph_has_op(programs[0]->graph, op) || graph_has_op(programs[1]->graph, op);
}

// As `diff` does, it adds a high rate unless one is given. A .mmm program has its rate built in.
static GArray *rates_of(Arena *arena, const CompareRequest *request,
                        const Program *const programs[2]) {
    GArray *rates = arena_array(arena, sizeof(int));
    bool is_fixed = programs[0]->language == LANGUAGE_MMM || programs[1]->language == LANGUAGE_MMM;
    if (is_fixed || !request->sample_rate_count) {
        g_array_append_val(rates, request->settings.sample_rate);
        if (!is_fixed) {
            g_array_append_val(rates, (int){HIGH_RATE});
        }
    } else {
        g_array_append_vals(rates, request->sample_rates, (guint)request->sample_rate_count);
    }
    return is_fixed || either_has(programs, OP_SAMPLE_RATE) ? rates : g_array_set_size(rates, 0);
}

// Returns whether the proof rests on transfer functions.
static bool prove_pair(Arena *arena, const Reference *reference, const Program *const programs[2],
                       Proof *proof) {
    const CompareRequest *request = reference->request;
    ControlSide sides[] = {controls_of_program(programs[0]), controls_of_program(programs[1])};
    const Pairing *pairing =
        pair_controls(arena, reference->context, sides, request->pairs, PAIRING_FOR_PROOF);
    if (!pairing) {
        return false;
    }
    proof->remarks = places_of(arena, pairing->remarks);
    proof->sample_rates = rates_of(arena, request, programs);
    proof->block_size = either_has(programs, OP_BLOCK_SIZE) ? request->settings.block_size : 0;
    Equality equality = {.is_proved = true};
    bool used_transfer_functions = false;
    guint count = 0;
    for (; equality.is_proved && count < MAX(proof->sample_rates->len, 1); count++) {
        int rate = proof->sample_rates->len ? g_array_index(proof->sample_rates, int, count)
                                            : request->settings.sample_rate;
        programs[0]->context->settings.sample_rate = programs[1]->context->settings.sample_rate =
            rate;
        equality = prove_equality(arena, programs[0]->graph, programs[1]->graph, pairing->partners,
                                  programs[1]->language == LANGUAGE_C);
        used_transfer_functions |= equality.used_transfer_functions;
        proof->message = equality.reason && proof->sample_rates->len
                             ? arena_printf(arena, "at %d Hz, %s", rate, equality.reason)
                             : equality.reason;
    }
    programs[0]->context->settings.sample_rate = programs[1]->context->settings.sample_rate =
        request->settings.sample_rate;
    g_array_set_size(proof->sample_rates,
                     MIN(proof->sample_rates->len, count - !equality.is_proved));
    proof->op = equality.op;
    proof->verdict = equality.is_proved ? PROOF_PROVED : PROOF_OPEN;
    for (size_t side = 0; side < 2; side++) {
        proof->places[side] = quoted_place(arena, equality.places[side]);
    }
    // A control without a partner is free, so a proof holds whichever partner it has.
    if (!equality.is_proved && pairing->doubt) {
        proof->message = pairing->doubt;
        proof->places[0] = proof->places[1] = (Place){0};
    }
    return used_transfer_functions;
}

// `*has_code` is whether there is generated code, even if it cannot be read.
static Failure read_other_side(Arena *arena, const Reference *reference,
                               const CompiledSide *compiled, const Program **program,
                               bool *has_code) {
    const CompareRequest *request = reference->request;
    ProgramText other =
        request->other_side == OTHER_PROGRAM
            ? reference_other_program(reference)
            : (ProgramText){request->against ? request->against : "<generated>", NULL, LANGUAGE_C};
    Failure failure = request->other_side == OTHER_COMPILER
                          ? compiled->generate(compiled->data, &other.text)
                          : NO_FAILURE;
    if (failure.verdict) {
        return failure;
    }
    Settings settings = reference_other_settings(reference);
    LoadedProgram theirs =
        load_side(arena, reference->context, &settings, other, VERDICT_COMPILER_REJECTS);
    *has_code = other.language == LANGUAGE_C;
    *program = theirs.program;
    if (theirs.program && theirs.context->settings.precision != reference->precision) {
        return (Failure){VERDICT_UNSUPPORTED,
                         "the code is of another precision than the one asked for"};
    }
    return theirs.program ? NO_FAILURE : theirs.rejection;
}

// Returns whether the two sides must also be run.
static bool attempt_proof(Arena *arena, Reference *reference, const CompiledSide *compiled,
                          Proof *proof) {
    g_autoptr(Arena) scratch = arena_new();
    const Program *programs[2] = {reference->ours.program, NULL};
    bool has_code = false;
    reference->has_reached_other_side = programs[0] != NULL;
    Failure failure = programs[0]
                          ? read_other_side(scratch, reference, compiled, &programs[1], &has_code)
                          : reference->ours.rejection;
    proof->is_rejected = failure.verdict == VERDICT_REFERENCE_REJECTS;
    if (!programs[0] || !programs[1] || failure.verdict || reference->context->misused) {
        proof->message = failure.message ? arena_strdup(arena, failure.message) : NULL;
        return has_code;
    }
    if (programs[0]->why_no_signals || programs[1]->why_no_signals) {
        proof->message =
            arena_strdup(arena, programs[!programs[0]->why_no_signals]->why_no_signals->message);
        return has_code;
    }
    bool used_transfer_functions = prove_pair(arena, reference, programs, proof);
    return used_transfer_functions || (has_code && compiled && compiled->reuses_buffers) ||
           proof->verdict != PROOF_PROVED;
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
                         .message = arena_strdup(arena, outcome->message),
                         .sample_rates = g_array_set_size(proof->sample_rates, 0)};
    } else if (proof->verdict == PROOF_PROVED &&
               !comparison_is_clear(outcome->verdict, &outcome->extent)) {
        proof->verdict = PROOF_OPEN;
        proof->message = "the proof must be confirmed by a comparison, and none was completed";
        g_array_set_size(proof->sample_rates, 0);
    }
}

const Proof *prove(Arena *arena, Reference *reference, const CompiledSide *compiled,
                   Arena *run_arena, const Outcome **outcome) {
    Proof *proof = ARENA_NEW(arena, Proof, 1);
    *proof = (Proof){.verdict = PROOF_UNSUPPORTED, .sample_rates = arena_array(arena, sizeof(int))};
    bool needs_run = attempt_proof(arena, reference, compiled, proof);
    bool was_interrupted = proof->verdict == PROOF_UNSUPPORTED && !proof->message;
    if (reference->context->misused || was_interrupted || !check_deadline(reference->context)) {
        return NULL;
    }
    if (!outcome) {
        proof->verdict = needs_run ? MAX(proof->verdict, PROOF_OPEN) : proof->verdict;
        return proof;
    }
    *outcome = needs_run ? compare(run_arena, reference, compiled) : NULL;
    if (*outcome) {
        weigh_comparison(arena, compiled, *outcome, proof);
    }
    return *outcome || !needs_run ? proof : NULL;
}
