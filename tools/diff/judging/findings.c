#include "tools/diff/judging/findings.h"

#include "tools/diff/judging/audibility.h"

size_t largest_difference(const Matter *matter, size_t first, size_t end) {
    size_t largest = first;
    for (size_t i = first; i < end; i++) {
        largest = matter_difference(matter, i) > matter_difference(matter, largest) ? i : largest;
    }
    return largest;
}

static double gap_at(const Finding *finding, size_t i) {
    return distance(finding->expected_values[i], finding->actual_values[i]);
}

static void describe(const Matter *matter, Finding *finding) {
    const Playback *playback = matter->hearing->playback;
    const Samples *samples = &matter->hearing->samples[matter->output];
    *finding = (Finding){.playback = playback,
                         .other = matter->hearing->other,
                         .output = matter->output,
                         .count = MIN(samples->count, playback_numbers(playback, matter->output)),
                         .expected_values = playback->outputs[matter->output].values,
                         .actual_values = samples->values};
    measure_audibility(matter, finding);
}

static void point_at(const Matter *matter, Verdict verdict, size_t i, Finding *finding) {
    finding->verdict = verdict;
    finding->index = i;
    finding->expected = finding->expected_values[i];
    finding->actual = finding->actual_values[i];
    finding->tolerance = i < matter->count ? matter_tolerance(matter, i) : 0;
    finding->taint = matter_taint(matter, OURS, i);
}

static bool differs_from_record(const Matter *matter, size_t side, const double *recorded,
                                size_t end) {
    for (size_t i = 0; i < MIN(end, matter->count); i++) {
        if (distance(matter->samples[side].values[i], recorded[i]) > 0) {
            return true;
        }
    }
    return false;
}

// Notes the ties that have changed the numbers before `end`.
static void note_ties(Arena *arena, const Matter *matter, size_t end, Finding *finding) {
    const double *recorded[] = {finding->expected_values, finding->actual_values};
    for (size_t side = 0; side < SIDES && matter->sides[side] && !finding->ties; side++) {
        const GArray *ties = matter->sides[side]->ties;
        if (ties->len && differs_from_record(matter, side, recorded[side], end)) {
            finding->ties =
                arena_own(arena, g_array_copy((GArray *)ties), (GDestroyNotify)g_array_unref);
            finding->are_their_ties = side == THEIRS;
        }
    }
}

// The samples are shown as they were compared.
void find_mismatch(Arena *arena, const Matter *matter, size_t i, Finding *finding) {
    describe(matter, finding);
    note_ties(arena, matter, i + 1, finding);
    if (finding->ties) {
        finding->count = matter->count;
        finding->expected_values =
            arena_copy(arena, matter->samples[OURS].values, matter->count * sizeof(double));
        finding->actual_values =
            arena_copy(arena, matter->samples[THEIRS].values, matter->count * sizeof(double));
    }
    point_at(matter, VERDICT_MISMATCH, i, finding);
}

// The first difference of at least `size` that `agree` does not allow, or the count.
static size_t first_difference(const Matter *matter, const Finding *finding, double size) {
    size_t i = matter->start;
    for (; i < finding->count; i++) {
        double gap = gap_at(finding, i);
        if (gap >= size && gap > matter->unit * matter->peak &&
            gap > matter_negligible(matter, finding->expected_values[i])) {
            break;
        }
    }
    return i;
}

static void judge_by_level(const Matter *matter, Finding *finding) {
    double allowed = matter->hearing->tolerance_db;
    if (finding->error_db > allowed) {
        size_t i = first_difference(matter, finding,
                                    MIN(pow(10, allowed / 20) * matter->peak, finding->largest));
        point_at(matter, VERDICT_MISMATCH,
                 i < finding->count ? i : largest_difference(matter, matter->start, matter->count),
                 finding);
    }
}

void find_verdict(Arena *arena, const Matter *matter, Finding *finding) {
    describe(matter, finding);
    bool is_heard = isnan(matter->hearing->tolerance_db);
    size_t first = first_difference(matter, finding, 0);
    if (is_heard && matter->doubts->len) {
        point_at(matter, VERDICT_TIMEOUT, matter_doubt(matter, 0), finding);
    } else if (matter->first_excused != SIZE_MAX) {
        point_at(matter, VERDICT_UNDEFINED, matter->first_excused, finding);
    } else if (first < finding->count) {
        point_at(matter, VERDICT_ROUNDING, first, finding);
        note_ties(arena, matter,
                  finding->audible.at == SIZE_MAX ? SIZE_MAX : finding->audible.at + 1, finding);
    }
    if (!is_heard) {
        judge_by_level(matter, finding);
    }
}
