#include "tools/prove/proof.h"

#include "tools/diff/sides/flag_effects.h"
#include "tools/diff/sides/pairing.h"
#include "tools/diff/survey.h"
#include "tools/prove/baseline.h"
#include "typing/equality.h"

#include <string.h>

enum { HIGH_RATE = 192000, MOST_QUOTED = 100 };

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
static GArray *rates_of(Arena *arena, const DiffOptions *options,
                        const Program *const programs[2]) {
    GArray *rates = arena_array(arena, sizeof(int));
    bool is_fixed = programs[0]->language == LANGUAGE_MMM || programs[1]->language == LANGUAGE_MMM;
    if (is_fixed || !options->sample_rate_count) {
        g_array_append_val(rates, options->settings.sample_rate);
        g_array_append_vals(rates, &(int){HIGH_RATE}, !is_fixed);
    } else {
        g_array_append_vals(rates, options->sample_rates, (guint)options->sample_rate_count);
    }
    return is_fixed || either_has(programs, OP_SAMPLE_RATE) ? rates : g_array_set_size(rates, 0);
}

static void prove_pair(Arena *arena, const DiffOptions *options, const Program *const programs[2],
                       Proof *proof) {
    const size_t *partners =
        pair_controls(arena, programs[0]->graph->controls, programs[1]->graph->controls);
    proof->sample_rates = rates_of(arena, options, programs);
    proof->block_size = either_has(programs, OP_BLOCK_SIZE) ? options->settings.block_size : 0;
    Equality equality = {.is_proved = true};
    guint count = 0;
    for (; equality.is_proved && count < MAX(proof->sample_rates->len, 1); count++) {
        int rate = proof->sample_rates->len ? g_array_index(proof->sample_rates, int, count)
                                            : options->settings.sample_rate;
        programs[0]->context->settings.sample_rate = programs[1]->context->settings.sample_rate =
            rate;
        equality = prove_equality(arena, programs[0]->graph, programs[1]->graph, partners,
                                  programs[1]->language == LANGUAGE_C);
        proof->needs_hearing |= equality.used_transfer_functions;
        proof->message = equality.reason && proof->sample_rates->len
                             ? arena_printf(arena, "at %d Hz, %s", rate, equality.reason)
                             : equality.reason;
    }
    programs[0]->context->settings.sample_rate = programs[1]->context->settings.sample_rate =
        options->settings.sample_rate;
    g_array_set_size(proof->sample_rates,
                     MIN(proof->sample_rates->len, count - !equality.is_proved));
    proof->op = equality.op;
    proof->verdict = equality.is_proved ? PROOF_PROVED : PROOF_OPEN;
    for (size_t side = 0; side < 2; side++) {
        proof->places[side] = quoted_place(arena, equality.places[side]);
    }
}

Proof *attempt_proof(Arena *arena, Comparison *comparison, const Config *config) {
    const Program *programs[2] = {NULL, NULL};
    Setback setback = comparison_read_both(comparison, config, programs);
    if (comparison_context(comparison)->misused || (setback.verdict && !setback.message)) {
        return NULL;
    }
    Proof *proof = ARENA_NEW(arena, Proof, 1);
    *proof = (Proof){.verdict = PROOF_UNSUPPORTED,
                     .sample_rates = arena_array(arena, sizeof(int)),
                     .is_rejected = setback.verdict == VERDICT_REFERENCE_REJECTS};
    if (setback.verdict) {
        proof->message = arena_strdup(arena, setback.message);
    } else if (programs[0]->why_no_signals || programs[1]->why_no_signals) {
        proof->message =
            arena_strdup(arena, programs[!programs[0]->why_no_signals]->why_no_signals->message);
    } else {
        prove_pair(arena, comparison_options(comparison), programs, proof);
    }
    return proof;
}

Result *examine_by_proof(Arena *arena, Comparison *comparison, const Config *config,
                         const char *const *operands) {
    Proof *proof = attempt_proof(arena, comparison, config);
    if (!proof) {
        return NULL;
    }
    const DiffOptions *options = comparison_options(comparison);
    Result *result = ARENA_NEW(arena, Result, 1);
    *result = (Result){.file = comparison_candidate(comparison).path,
                       .config = options->against ? options->against : config_text(arena, config)};
    result->is_known = known_faults_has(options->known, result->file);
    bool has_two_sides = comparison_program(comparison, config->precision) &&
                         (proof->verdict != PROOF_UNSUPPORTED || comparison_has_code(comparison));
    if (has_two_sides && (proof->verdict != PROOF_PROVED || proof->needs_hearing)) {
        result = examine_by_comparison(arena, comparison, config, operands);
    }
    if (result) {
        result->proof = proof;
    }
    if (result && result->verdict == VERDICT_UNSUPPORTED && result->message &&
        strstr(result->message, "error[foreign]")) {
        *proof = (Proof){.verdict = PROOF_UNSUPPORTED,
                         .message = result->message,
                         .sample_rates = arena_array(arena, sizeof(int))};
    }
    // Code that does not build or link has not been shown to compute something else.
    if (result && (result->verdict == VERDICT_MISMATCH ||
                   (result->verdict == VERDICT_COMPILER_CRASH && result->stimulus &&
                    strstr(result->message, "by signal")))) {
        proof->verdict = PROOF_REFUTED;
        proof->message = NULL;
    }
    if (result && result->verdict == VERDICT_UNSUPPORTED && flags_change_meaning(config->flags)) {
        proof->verdict = PROOF_UNSUPPORTED;
        proof->message = result->message;
    }
    if (result && proof->verdict != PROOF_PROVED) {
        result->has_regressed = baseline_has_proved(options->baseline, result);
        result->is_allowed = options->allows_open && proof->verdict == PROOF_OPEN &&
                             !result->has_regressed && !verdict_is_finding(result->verdict);
    }
    return result;
}
