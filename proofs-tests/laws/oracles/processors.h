// A random block diagram as a whole program, for mrsem and for the denotational oracle alike.
#pragma once

#include "proofs-tests/laws/engine/subject.h"
#include "proofs-tests/laws/oracles/denotation.h"

enum { HORIZON = 24, MOST_DIAGRAM_INPUTS = 3 };

extern const DiagramStyle ANY_DIAGRAM;

const Diagram *choose_processor(Trial *trial, DiagramStyle style);
// Small whole numbers for its inputs.
Setup choose_data(Trial *trial, const Diagram *diagram);

const Subject *load_diagram(Trial *trial, const Diagram *diagram, VectorizeMode mode);
// Faust demands an output. A loop that looks ahead may have no meaning: the law lookahead-loop says
// which of those are refused.
bool cannot_run(const Subject *subject, const Diagram *diagram);

// The denotation, up to the horizon.
Sheaf denote_on(Trial *trial, const Diagram *diagram, Setup setup);
History history_of(Arena *arena, Samples samples, size_t support);
Trace trace_of_history(Arena *arena, History s);
