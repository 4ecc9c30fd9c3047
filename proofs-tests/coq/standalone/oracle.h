// The definitions extracted from Coq, in a process of their own. oracle.ml lists the questions.
#pragma once

#include "proofs-tests/laws/engine/subject.h"
#include "proofs-tests/laws/generators/equations.h"

// Appends a program of the 2016 paper's language to a question.
void question_add_program(GString *question, const Equations *equations);
void question_add_list(GString *question, const double *values, size_t count);

// False after derailing the trial.
bool oracle_ask(Trial *trial, const GString *question, Trace *answer);
