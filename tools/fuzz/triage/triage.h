// Decides which suspects are worth shrinking. Each kind of suspect has a triage of its own, which
// takes them strictly in order, so that what it finds does not depend on timing.
#pragma once

#include "tools/fuzz/triage/discoveries.h"

typedef enum {
    TRIAGE_VALUES,
    TRIAGE_INTERVALS,
    TRIAGE_CRASHES,
    TRIAGE_SYNTAX,
    TRIAGE_KINDS
} TriageKind;

typedef enum {
    FATE_SHRUNK,       // to a case file, or to another example of a cause that has one
    FATE_PRESUMED,     // it has all that is left in a known cause's case, so it was not shrunk
    FATE_UNREPEATABLE, // it does not fail in a program of its own
    FATE_COUNT
} Fate;

typedef struct Triage Triage;

TriageKind triage_kind_of(const Suspect *suspect);

// `arena` owns the result.
Triage *triage_new(Arena *arena, const Plan *plan, Discoveries *discoveries);
// The answer means nothing if the examiner has stopped meanwhile.
// If it has shrunk the suspect, `*telltales` is what marks such a case; it lasts as long as the
// triage.
Fate triage_take(Triage *triage, const Examiner *examiner, Suspect suspect,
                 const GPtrArray **telltales);
