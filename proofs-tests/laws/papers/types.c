// Sample types and intervals: section 4 of the 2016 paper.
#include "typing/types.h"
#include "interp/direct/direct.h"
#include "interp/soundness.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/idioms.h"
#include "proofs-tests/laws/generators/setups.h"
#include "proofs-tests/laws/oracles/judgement.h"

enum { MOST_TICKS = 24 };

static Interval output_interval(Trial *trial, const Subject *subject, size_t index) {
    const Graph *graph = subject->graph;
    return infer_types(trial->arena, graph, NULL, 0).intervals[graph_output(graph, index)->node];
}

static const char *output_type(Trial *trial, const Subject *subject, size_t index) {
    return type_text(trial->arena, output_node(subject->graph, index),
                     output_interval(trial, subject, index));
}

static bool output_has_type(Trial *trial, const Subject *subject, size_t index, Trace trace,
                            Interval interval) {
    return trace_within(trace, interval) ||
           trial_refute(trial, "out%zu should have the type %s", index,
                        type_text(trial->arena, output_node(subject->graph, index), interval));
}

// ---- Proposition 21

// Whether the output has a sample at each time of its Tr in the span of the run, and at no other.
static bool fills_its_domain(Trial *trial, const Subject *subject, size_t index, Trace trace,
                             int64_t ticks) {
    mpq_ptr samples = rational_of(trial->arena, ticks, 1);
    mpq_div(samples, samples, graph_tick_rate(subject->graph));
    mpq_mul(samples, samples, output_node(subject->graph, index)->rate);
    return (mpq_cmp_ui(samples, trace.count, 1) <= 0 &&
            mpq_cmp_si(samples, (long)trace.count - 1, 1) > 0) ||
           trial_refute(trial, "out%zu has %zu samples in %s of its periods", index, trace.count,
                        rational_text(trial->arena, samples));
}

static bool subject_reduction(Trial *trial) {
    const Equations *equations =
        choose_program(trial, (Dialect){.paper_only = true, .depth = 3, .most_outputs = 2});
    const Subject *subject =
        load_sig(trial, with_rates(trial, RATES_STRICT), equations_text(trial->arena, equations));
    if (!subject_accepted(trial, subject)) {
        return false;
    }
    Setup setup = choose_inputs(trial, subject->graph, MOST_TICKS);
    const Trace *out = subject_run(trial, subject, setup);
    bool holds = out != NULL;
    for (size_t i = 0; holds && i < equations->output_count; i++) {
        Interval interval = output_interval(trial, subject, i);
        trial->nontrivial |= trace_varies(out[i]) && interval_is_finite(interval);
        holds = fills_its_domain(trial, subject, i, out[i], setup.ticks) &&
                output_has_type(trial, subject, i, out[i], interval);
    }
    return holds;
}

// ---- The zeros that the printed rules forget

// A run of e, and of a use of it.
typedef struct {
    const Subject *subject;
    Trace use;
    Interval of_e, of_use;
} Use;

static bool run_use(Trial *trial, const char *use_text, Use *use) {
    const char *outputs = arena_printf(trial->arena, "e, %s", use_text);
    const Subject *subject = load_sig(trial, NULL, choose_program_about_e(trial, outputs));
    const Trace *out = run_on_random_inputs(trial, subject, MOST_TICKS);
    if (out) {
        *use = (Use){subject, out[1], output_interval(trial, subject, 0),
                     output_interval(trial, subject, 1)};
        trial->nontrivial = !interval_contains(use->of_e, 0) || trace_varies(use->use);
    }
    return out != NULL;
}

static bool vectorize_as_printed(Trial *trial) {
    Use use = {0};
    int n = choose_between(trial->choices, 1, 3);
    return run_use(trial, arena_printf(trial->arena, "vectorize(e, %d)", n), &use) &&
           output_has_type(trial, use.subject, 1, use.use, use.of_e);
}

// The rule is sound, and the checker's type is no wider.
static bool vectorize_corrected(Trial *trial) {
    Use use = {0};
    int n = choose_between(trial->choices, 1, 3);
    if (!run_use(trial, arena_printf(trial->arena, "vectorize(e, %d)", n), &use)) {
        return false;
    }
    Interval ruled = n > 1 ? interval_join(use.of_e, interval_point(0)) : use.of_e;
    return output_has_type(trial, use.subject, 1, use.use, ruled) &&
           (interval_includes(ruled, use.of_use) ||
            trial_refute(trial, "the checker gives out1 the type %s",
                         output_type(trial, use.subject, 1)));
}

// e@1 starts with e's last sample before time 0.
static bool signal_type_as_printed(Trial *trial) {
    Use use = {0};
    return run_use(trial, "e@1", &use) &&
           (trace_within(use.use, use.of_e) ||
            trial_refute(trial, "e has the type %s, but out1 shows e from one tick before time 0",
                         output_type(trial, use.subject, 0)));
}

static bool signal_type(Trial *trial) {
    Use use = {0};
    if (!run_use(trial, "e@1", &use)) {
        return false;
    }
    Trace from_zero = trace_from(use.use, 1);
    return trace_within(from_zero, use.of_e) &&
           output_has_type(trial, use.subject, 1, use.use, use.of_use);
}

// ---- Lemma 22

static bool has_judged_shape(const Shape *shape, Judgement judgement) {
    for (; shape && judgement.dimensions > 0; shape = shape->element) {
        if (shape->length != judgement.lengths[--judgement.dimensions]) {
            return false;
        }
    }
    return !shape && judgement.dimensions == 0;
}

// The types found with the rates are those found before any rate is known, and the erased rules'.
static bool sample_type_consistency(Trial *trial) {
    const Equations *equations = choose_program(
        trial, (Dialect){.paper_only = true, .near_misses = true, .depth = 3, .most_outputs = 2});
    const char *text = equations_text(trial->arena, equations);
    const Subject *erased = load_sig_without_rates(trial, text);
    const Subject *rated = load_sig(trial, with_rates(trial, RATES_STRICT), text);
    show_check(trial, rated);
    if (!has_sample_types(equations)) {
        return subject_refused_for(rated, ERROR_TYPE) ||
               trial_refute(trial, "the rules give it no sample type");
    }
    bool holds = subject_accepted(trial, erased);
    for (size_t i = 0; holds && rated->graph && i < equations->output_count; i++) {
        trial->nontrivial = equations_change_rate(equations);
        trial_show(trial, "out%zu: %s, and without rates %s", i, output_type(trial, rated, i),
                   output_type(trial, erased, i));
        holds = g_str_equal(output_type(trial, rated, i), output_type(trial, erased, i)) &&
                has_judged_shape(output_node(rated->graph, i)->shape,
                                 judge_term(equations->outputs[i], &(Assumptions){0}));
    }
    return holds;
}

// ---- Every operator

static bool stays_in_its_intervals(Trial *trial, const Subject *subject) {
    // A loop may take a while to reach its bounds.
    int most_ticks = choose_chance(trial->choices, 10) ? 20 * MOST_TICKS : MOST_TICKS;
    Setup setup = choose_inputs_and_controls(trial, subject->graph, most_ticks);
    show_eval(trial, subject, setup, "");
    Claims claims = claims_of(trial->arena, subject->graph);
    Soundness result = {0};
    if (!test_soundness(trial->arena, &claims, direct_open,
                        setup_run(trial, subject->graph, setup).stimulus, setup.ticks, &result)) {
        return subject_failed(trial, subject);
    }
    trial->nontrivial = result.compared >= 100;
    return !result.violation || trial_refute(trial, "%s", result.violation);
}

static bool intervals_are_sound(Trial *trial) {
    const Subject *subject = choose_subject(trial, 3);
    return !subject || stays_in_its_intervals(trial, subject);
}

static bool idioms_are_sound(Trial *trial) {
    Settings settings = settings_default();
    settings.precision = choose_chance(trial->choices, 50) ? PRECISION_SINGLE : PRECISION_DOUBLE;
    GString *text = arena_string(trial->arena);
    append_idioms(text, trial->choices);
    const Subject *subject = load_sig(trial, &settings, text->str);
    return subject_accepted(trial, subject) && stays_in_its_intervals(trial, subject);
}

static bool has_partial_operator(const Graph *graph) {
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        bool is_partial = operator_of(node->op)->hazard != HAZARD_NONE || node->op == OP_INDEX ||
                          node->op == OP_DELAY;
        if (is_partial && !node_is_constant(node)) {
            return true;
        }
    }
    return false;
}

static bool total_programs_never_fault(Trial *trial) {
    const Subject *subject = choose_subject(trial, 2);
    if (!subject || claims_of(trial->arena, subject->graph).risks->len > 0) {
        return true;
    }
    Setup setup = choose_inputs_and_controls(trial, subject->graph, MOST_TICKS);
    const Trace *out = subject_run(trial, subject, setup);
    trial->nontrivial = has_partial_operator(subject->graph);
    for (size_t i = 0; out && i < subject->graph->outputs->len; i++) {
        for (size_t k = 0; k < out[i].count * out[i].width; k++) {
            if (out[i].taints[k]) {
                return trial_refute(trial, "the checker calls it total, but %s reaches out%zu",
                                    hazard_code(taint_hazard(out[i].taints[k])), i);
            }
        }
    }
    return out != NULL;
}

const Law TYPE_LAWS[] = {
    {"subject-reduction", "2016, Proposition 21",
     "a typed signal has a sample of its type at each time t >= 0 of its Tr", subject_reduction,
     .cases = 1000, .theorem = "subject_reduction"},
    {"vectorize-type-as-printed", "2016, rule (Vectorize)", "a vector's elements keep their type",
     vectorize_as_printed, .expected_false = true, .theorem = "vectorize_type_as_printed_is_false"},
    {"vectorize-type", "2016, rule (Vectorize), corrected",
     "for n > 1 the elements' type is joined with the zero type", vectorize_corrected, .cases = 500,
     .theorem = "subject_reduction"},
    {"signal-type-as-printed", "2016, Definition 20", "a signal's type covers all of Tr",
     signal_type_as_printed, .expected_false = true, .theorem = "signal_type_as_printed_is_false"},
    {"signal-type", "2016, Definition 20, corrected", "a signal's type covers t >= 0", signal_type,
     .cases = 500, .theorem = "subject_reduction"},
    {"sample-type-consistency", "2016, Lemma 22", "sample types do not depend on rates",
     sample_type_consistency, .cases = 1000},
    {"intervals-sound", "2016, Definition 11", "every node's value lies in its interval",
     intervals_are_sound, .cases = 2000},
    {"idioms-sound", "2016, Definition 11",
     "the same, for the idioms that the checker has special rules for", idioms_are_sound,
     .cases = 500},
    {"total-never-faults", "2016, section 4.1",
     "no undefined operation reaches an output of a total program", total_programs_never_fault,
     .cases = 4000},
    {0},
};
