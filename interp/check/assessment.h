// All that `mrsem check` finds out about one program.
#pragma once

#include "interp/check/findings.h"
#include "interp/check/memory.h"
#include "interp/check/stability.h"
#include "interp/check/verify.h"
#include "typing/diagrams/boxes.h"

typedef struct {
    const char *inline_text; // the program of -e, or NULL
    Language language;
    bool lists_names;           // --all
    bool types_boxes;           // --boxes
    bool only_hazards;          // no warnings, and the stability is left open
    const char *const *allowed; // codes of hazards; ends with NULL
    const char *const *denied;  // codes of warnings; likewise
    const int *sample_rates;    // one at least
    size_t sample_rate_count;
    double witness_seconds; // 0 for no search
    bool verifies;
    Verification verification;
} CheckRequest;

// From best to worst.
typedef enum {
    STANDING_TOTAL,
    STANDING_NO_INTERVALS, // well typed, but it has no signal graph to find hazards in
    STANDING_OPEN,         // it has hazards, and none has a witness
    STANDING_WITNESSED,
    STANDING_REJECTED,
    STANDING_COUNT
} Standing;

typedef struct {
    const CheckRequest *request;
    const char *path;
    Context *context;   // has the diagnostics
    Program *program;   // NULL if it is rejected
    const char **names; // by node; NULL where the source has none
    Standing standing;
    Claims claims;              // with no intervals if the program has no signal graph
    StabilityFinding stability; // the worst at any of the sample rates
    MemoryNeed memory;
    const BoxTyping *boxes; // NULL unless asked for, of a Faust program
    size_t hazards, witnessed, allowed, denied;
    uint64_t verified; // numbers
} Assessment;

// `program` is what was read from `path`, or NULL. Its context, which must have no diagnostics but
// those of that reading, owns the result.
Assessment assess(Context *context, const CheckRequest *request, const char *path,
                  Program *program);

const char *standing_name(Standing standing);
bool is_allowed(const CheckRequest *request, const Diagnostic *diagnostic);
// Whether the program is accepted, so that `stability` has a meaning.
bool has_stability(const Assessment *assessment);
bool signal_may_be_nan(const Assessment *assessment, NodeId id);
const char *signal_type(const Assessment *assessment, NodeId id);
// The name or the place of the node's clock; NULL for the base clock.
const char *signal_clock(const Assessment *assessment, NodeId id);
const char *widget_name(Widget widget);

// Over many programs.
typedef struct {
    size_t standings[STANDING_COUNT];
    size_t stabilities[STABILITY_COUNT];
    size_t programs, hazards, witnessed;
    MemoryNeed memory; // its counts alone
    uint64_t verified;
} Tally;

void tally_add(Tally *tally, const Assessment *assessment);
