#include "interp/check/assessment.h"
#include "semantics/base/number_text.h"
#include "tools/lib/call_options.h"

static CheckRequest check_request(const mrsem_program *handle) {
    static const char *const NO_CODES[] = {NULL};
    return (CheckRequest){.language = handle->language,
                          .allowed = NO_CODES,
                          .denied = NO_CODES,
                          .sample_rates = handle->sample_rates
                                              ? handle->sample_rates
                                              : &handle->home->settings.sample_rate,
                          .sample_rate_count = MAX(handle->sample_rate_count, 1)};
}

static Assessment assess_loaded(const mrsem_program *handle, const CheckRequest *request) {
    return assess(handle->context, request, handle->program->source->file, handle->program);
}

// Those of several sample rates are wider than the ones that mrsem_output_at shows.
static void keep_claims(mrsem_program *handle, const Claims *claims) {
    if (!handle->claims && claims->risks && handle->sample_rate_count <= 1) {
        handle->claims = arena_copy(handle->context->arena, claims, sizeof *claims);
    }
}

int mrsem_check(mrsem_program *program) {
    if (program->checked || !program->program) {
        return program->total;
    }
    if (!program_require_signals(program->program)) {
        program->checked = true;
        return call_end(program);
    }
    CheckRequest request = check_request(program);
    request.only_hazards = true;
    call_begin(program);
    Assessment assessment = assess_loaded(program, &request);
    if (call_end(program)) {
        keep_claims(program, &assessment.claims);
        program->checked = true;
        program->total = assessment.standing == STANDING_TOTAL;
    }
    return program->total;
}

const mrsem_assessment *mrsem_assess(mrsem_program *program, const char *const *options) {
    Context *context = call_begin(program);
    CheckRequest request = check_request(program);
    const char *seconds = option_value(options, "witness-seconds");
    if (seconds &&
        !(parse_double(seconds, &request.witness_seconds) && request.witness_seconds > 0)) {
        report_usage(context, "witness-seconds takes a positive number, not `%s`", seconds);
    }
    if (!can_answer(program, options, NAMES("witness-seconds"))) {
        call_end(program);
        return NULL;
    }
    Assessment assessment = assess_loaded(program, &request);
    const StabilityFinding *finding = &assessment.stability;
    mrsem_assessment record = {standing_name(assessment.standing),
                               stability_name(finding->stability),
                               .diagnostics = call_end_with_list(program, 0)};
    if (!record.diagnostics) {
        return NULL;
    }
    keep_claims(program, &assessment.claims);
    if (finding->reason) {
        record.why_open =
            note_record(program, finding->reason,
                        finding->origin ? origin_in_user_code(finding->origin)->span : (Span){0});
    }
    return arena_copy(program->home->arena, &record, sizeof record);
}
