// A law is a claim about all cases, tested on generated ones.
#pragma once

#include "proofs-tests/laws/engine/choices.h"
#include "semantics/base/arena.h"

// One case of a law.
typedef struct {
    Choices *choices;
    Arena *arena;    // freed after the case
    Arena *lasting;  // freed after the law's last case
    void **memo;     // NULL at first: for what all the cases share, kept in `lasting`
    GString *story;  // the text of a counterexample; NULL unless this case is to be shown
    bool nontrivial; // set by the law when the case really put the claim to the test
    bool derailed;   // see trial_derail
} Trial;

typedef struct {
    const char *name;
    const char *source; // as in "2016, Lemma 33"
    const char *claim;
    // Generates a case from the trial's choices, and says whether the claim is true of it.
    bool (*holds)(Trial *trial);
    int64_t cases; // by default, for a law that is expected to hold
    bool expected_false;
    // When not 0, the law covers this many cases in one call, and makes no choice.
    int64_t exhaustive;
    // The theorem of coq/Statements.v that proves the claim for the core, or refutes it; or NULL.
    const char *theorem;
} Law;

// Adds lines to the story.
void trial_show(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);
// The same, to end a law whose claim is false of this case. Returns false.
bool trial_refute(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);
// The same when the claim could not be tested, say because a well-formed program was refused. It
// breaks any law, so it never passes for an expected counterexample. Returns false.
bool trial_derail(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);
