// Random numbers, sliders and inputs. Most values are short binary fractions, whose sums and
// products are exact in any order.
#pragma once

#include "tools/fuzz/generating/batch_weights.h"
#include "tools/fuzz/generating/observe.h"

// What every part of the generator works with.
typedef struct {
    Lab lab;
    Choices *choices;
    const BatchWeights *batch_weights;
} Generator;

Kind random_kind(const Generator *generator);
const Expression *random_literal(const Generator *generator, Kind kind);
// Some back ends keep a control in a float at any precision.
bool is_fit_for_slider(double value);
// Its values are mostly the ends of its range.
const Expression *random_slider(const Generator *generator, Kind kind);
const Expression *random_input(const Generator *generator, Kind kind);
// A signal with no input: a counter or a waveform.
const Expression *random_source(const Generator *generator, Kind kind);
const Expression *counter_expression(Arena *arena);
const Expression *sample_rate_expression(Arena *arena);
// The size of a table, a delay or an iteration.
int random_count(const Generator *generator, const Form *form);
