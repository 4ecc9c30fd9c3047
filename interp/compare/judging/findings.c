#include "interp/compare/judging/findings.h"

#include "interp/compare/judging/audibility.h"

size_t largest_difference(const Residual *residual, size_t first, size_t end) {
    size_t largest = first;
    for (size_t i = first; i < end; i++) {
        largest =
            residual_difference(residual, i) > residual_difference(residual, largest) ? i : largest;
    }
    return largest;
}

static double gap_at(const Finding *finding, size_t i) {
    return distance(finding->expected_values[i], finding->actual_values[i]);
}

static void describe(const Residual *residual, Finding *finding) {
    const Playback *playback = residual->request->playback;
    const Samples *samples = &residual->request->samples[residual->output];
    *finding = (Finding){.playback = playback,
                         .other = residual->request->other,
                         .output = residual->output,
                         .count = MIN(samples->count, playback_numbers(playback, residual->output)),
                         .expected_values = playback->outputs[residual->output].values,
                         .actual_values = samples->values};
    finding->cut_by_ties = finding->count - MIN(finding->count, residual->count);
    measure_audibility(residual, finding);
}

static void point_at(const Residual *residual, Verdict verdict, size_t i, Finding *finding) {
    finding->verdict = verdict;
    finding->index = i;
    finding->expected = finding->expected_values[i];
    finding->actual = finding->actual_values[i];
    finding->tolerance = i < residual->count ? residual_tolerance(residual, i) : 0;
    finding->taint = residual_taint(residual, OURS, i);
}

static bool differs_from_record(const Residual *residual, size_t side, const double *recorded,
                                size_t end) {
    for (size_t i = 0; i < MIN(end, residual->count); i++) {
        if (distance(residual->samples[side].values[i], recorded[i]) > 0) {
            return true;
        }
    }
    return false;
}

// Notes the ties that have changed the numbers before `end`.
static void note_ties(Arena *arena, const Residual *residual, size_t end, Finding *finding) {
    const double *recorded[] = {finding->expected_values, finding->actual_values};
    for (size_t side = 0; side < SIDES && residual->sides[side] && !finding->ties; side++) {
        const GArray *ties = residual->sides[side]->ties;
        if (ties->len && differs_from_record(residual, side, recorded[side], end)) {
            finding->ties =
                arena_own(arena, g_array_copy((GArray *)ties), (GDestroyNotify)g_array_unref);
            finding->are_their_ties = side == THEIRS;
        }
    }
}

// The samples are shown as they were compared.
void find_mismatch(Arena *arena, const Residual *residual, size_t i, Finding *finding) {
    describe(residual, finding);
    note_ties(arena, residual, i + 1, finding);
    if (finding->ties) {
        finding->count = residual->count;
        finding->expected_values =
            arena_copy(arena, residual->samples[OURS].values, residual->count * sizeof(double));
        finding->actual_values =
            arena_copy(arena, residual->samples[THEIRS].values, residual->count * sizeof(double));
    }
    point_at(residual, VERDICT_MISMATCH, i, finding);
}

// The first difference of at least `size` that `agree` does not allow, or the count.
static size_t first_difference(const Residual *residual, const Finding *finding, double size) {
    size_t i = residual->start;
    for (; i < finding->count; i++) {
        double gap = gap_at(finding, i);
        if (gap >= size && gap > residual_negligible(residual, finding->expected_values[i])) {
            break;
        }
    }
    return i;
}

// The error leaves out what an undefined operation has made infinite, so no level clears that.
// Against the precise run it is no excuse either: rounding has made the operation undefined.
// An infinite tolerance, the default there, asks only for a measurement.
static void judge_by_level(const Residual *residual, Finding *finding) {
    double allowed = residual->request->tolerance_db;
    if (finding->error_db > allowed) {
        size_t i = first_difference(
            residual, finding,
            MIN(pow(10, allowed / 20) * residual->peak, finding->largest_in_error));
        point_at(
            residual, VERDICT_MISMATCH,
            i < finding->count ? i : largest_difference(residual, residual->start, residual->count),
            finding);
        return;
    }
    size_t unmeasured = first_difference(residual, finding, INFINITY);
    if (unmeasured < finding->count && isfinite(allowed)) {
        point_at(residual, residual->request->is_exact ? VERDICT_MISMATCH : VERDICT_UNDEFINED,
                 unmeasured, finding);
    }
}

void find_verdict(Arena *arena, const Residual *residual, Finding *finding) {
    describe(residual, finding);
    bool is_heard = isnan(residual->request->tolerance_db);
    size_t first = first_difference(residual, finding, 0);
    if (is_heard && residual->doubts->len) {
        point_at(residual, VERDICT_TIMEOUT, residual_doubt(residual, 0), finding);
    } else if (residual->first_excused != SIZE_MAX) {
        point_at(residual, VERDICT_UNDEFINED, residual->first_excused, finding);
    } else if (first < finding->count) {
        point_at(residual, VERDICT_ROUNDING, first, finding);
        note_ties(arena, residual,
                  finding->audible.at == SIZE_MAX ? SIZE_MAX : finding->audible.at + 1, finding);
    }
    if (!is_heard) {
        judge_by_level(residual, finding);
    }
}
