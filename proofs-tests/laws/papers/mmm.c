// The laws of λmmm, on random well-typed programs.
#include "proofs-tests/laws/catalogue.h"

#include "interp/direct/direct.h"
#include "interp/mmm/bytecode.h"
#include "interp/mmm/runtime.h"
#include "interp/program_mmm.h"
#include "interp/recording.h"
#include "proofs-tests/laws/engine/subject.h"
#include "proofs-tests/laws/generators/mmm_programs.h"
#include "semantics/base/number_text.h"

#include <inttypes.h>

// A program that ties a knot recurses for ever, and these limits end it soon.
enum { TICKS = 12, DEPTH_LIMIT = 60, WORK_LIMIT = 200000 };

typedef enum { BY_RULES, BY_VM, BY_SIGNALS } Way;
static const char *const WAY_NAMES[] = {"the rules", "the VM", "the signals"};

typedef struct {
    Trial *trial;
    Context *context;
    const Program *program; // NULL when it is refused
    double inputs[MMM_PROGRAM_INPUTS][TICKS];
} Case;

static void choose_inputs(Case *subject) {
    static const double SAMPLES[] = {0, 1, -1, 2, 0.5, 3, 0.1};
    for (int i = 0; i < MMM_PROGRAM_INPUTS; i++) {
        GString *text = arena_string(subject->trial->arena);
        for (int tick = 0; tick < TICKS; tick++) {
            double sample = subject->inputs[i][tick] =
                CHOOSE_FROM(subject->trial->choices, SAMPLES);
            g_string_append_printf(text, "%s%s", tick ? "," : "", number_text(sample).text);
        }
        trial_show(subject->trial, "// --input %s", text->str);
    }
}

static Case random_case(Trial *trial) {
    Settings settings = settings_default();
    settings.limits[LIMIT_DEPTH] = DEPTH_LIMIT;
    settings.limits[LIMIT_STEPS] = settings.limits[LIMIT_WORK] = WORK_LIMIT;
    bool previous = choose_chance(trial->choices, 30);
    bool single = choose_chance(trial->choices, 30);
    settings.self = previous ? SELF_PREVIOUS : SELF_NEW;
    settings.precision = single ? PRECISION_SINGLE : PRECISION_DOUBLE;
    trial_show(trial, "// --self %s --precision %s", previous ? "previous" : "new",
               single ? "single" : "double");
    Case subject = {trial, .context = trial_context(trial, &settings)};
    choose_inputs(&subject);
    const char *text = mmm_random_program(trial->arena, trial->choices);
    trial_show(trial, "%s", text);
    subject.program = program_from_text(subject.context, "law.mmm", text, LANGUAGE_MMM);
    return subject;
}

// The outputs, or NULL after an error.
static const Block *run_case(const Case *subject, Way way) {
    Arena *arena = subject->trial->arena;
    Samples inputs[MMM_PROGRAM_INPUTS];
    for (int i = 0; i < MMM_PROGRAM_INPUTS; i++) {
        inputs[i] = (Samples){subject->inputs[i], TICKS, false};
    }
    Run run = setup_run(subject->trial, subject->program->graph, (Setup){inputs, .ticks = TICKS});
    EngineChoice choice = way == BY_RULES ? ENGINE_DIRECT : ENGINE_STREAM;
    return way == BY_SIGNALS ? record_run(arena, direct_open, &run, TICKS)
                             : program_record(arena, subject->program, choice, &run, TICKS);
}

// After an error: a program need not end, but nothing else may go wrong with it.
static bool only_diverges(const Case *subject, bool (*fail)(Trial *, const char *, ...)) {
    const GPtrArray *diagnostics = subject->context->diagnostics;
    for (guint i = 0; i < diagnostics->len; i++) {
        const Diagnostic *diagnostic = diagnostics->pdata[i];
        if (diagnostic->severity == SEVERITY_ERROR &&
            !g_str_equal(diagnostic->code, error_code_name(ERROR_LIMIT))) {
            return fail(subject->trial, "%s: %s", diagnostic->code, diagnostic->message);
        }
    }
    return true;
}

// Taints are compared with the VM's only. In the graph, an undefined condition also taints what its
// arms assign.
static bool same_sample(const Block *a, const Block *b, int tick, Way way) {
    return same_number(a->values[tick], b->values[tick]) &&
           (way != BY_VM || a->taints[tick] == b->taints[tick]);
}

static bool agrees_with_rules(const Case *subject, Way way) {
    const Block *expected = run_case(subject, BY_RULES);
    if (!expected) {
        return only_diverges(subject, trial_derail);
    }
    const Block *actual = run_case(subject, way);
    if (!actual) {
        return trial_refute(subject->trial, "only the rules run it");
    }
    for (guint i = 0; i < subject->program->graph->outputs->len; i++) {
        for (int tick = 0; tick < TICKS; tick++) {
            subject->trial->nontrivial |=
                !same_number(expected[i].values[tick], expected[i].values[0]);
            if (!same_sample(&expected[i], &actual[i], tick, way)) {
                return trial_refute(subject->trial,
                                    "out%u at tick %d: the rules give %s%s, %s %s%s", i, tick,
                                    number_text(expected[i].values[tick]).text,
                                    expected[i].taints[tick] ? " (undefined)" : "", WAY_NAMES[way],
                                    number_text(actual[i].values[tick]).text,
                                    actual[i].taints[tick] ? " (undefined)" : "");
            }
        }
    }
    return true;
}

static bool vm_agrees(Trial *trial) {
    Case subject = random_case(trial);
    return subject.program ? agrees_with_rules(&subject, BY_VM)
                           : only_diverges(&subject, trial_derail);
}

static bool signals_agree(Trial *trial) {
    Case subject = random_case(trial);
    if (!subject.program) {
        return only_diverges(&subject, trial_derail);
    }
    const Diagnostic *refusal = subject.program->why_no_signals;
    if (!refusal) {
        return agrees_with_rules(&subject, BY_SIGNALS);
    }
    return g_str_equal(refusal->code, error_code_name(ERROR_UNSUPPORTED)) ||
           g_str_equal(refusal->code, error_code_name(ERROR_LIMIT)) ||
           trial_refute(trial, "its graph is ill formed: %s", refusal->message);
}

// The rules check the kind of each value that they take apart, and report when none applies.
static bool makes_progress(Trial *trial) {
    Case subject = random_case(trial);
    if (!subject.program) {
        return only_diverges(&subject, trial_derail);
    }
    trial->nontrivial = run_case(&subject, BY_RULES) != NULL;
    return only_diverges(&subject, trial_refute);
}

// The words of state that an instruction uses, from the pointer on. A direct call uses those of
// the function that was last loaded into its register.
static int64_t words_used(const Instruction *instruction, const Prototype *const *loaded) {
    switch (instruction->opcode) {
    case I_GETSTATE:
    case I_SETSTATE:
    case I_CALLREC: return 1;
    case I_DELAY: return RING_HEADER + (int64_t)delay_length(instruction->term);
    case I_CALL: return loaded[instruction->a]->state_size;
    default: return 0;
    }
}

// Whether the pointer is the same on all the paths to an instruction. -1 is "not reached yet".
static bool arrives(int64_t *positions, size_t target, int64_t position) {
    bool consistent = positions[target] == -1 || positions[target] == position;
    positions[target] = position;
    return consistent && position >= 0;
}

// Jumps go forward, so one pass follows every path.
static bool shifts_cancel(Trial *trial, const Bytecode *bytecode, const Prototype *prototype) {
    size_t count = prototype->code->len;
    int64_t *positions = ARENA_NEW(trial->arena, int64_t, count + 1);
    memset(positions + 1, -1, count * sizeof *positions);
    const Prototype **loaded =
        ARENA_NEW(trial->arena, const Prototype *, prototype->register_count);
    for (size_t i = 0; i < count; i++) {
        const Instruction *at = instruction_at(prototype, i);
        int64_t position = positions[i] + (at->opcode == I_SHIFTSTATE ? at->a : 0);
        trial->nontrivial |= at->opcode == I_SHIFTSTATE;
        if (at->opcode == I_MOVECONST) {
            Value constant = g_array_index(bytecode->constants, Value, at->b);
            loaded[at->a] = constant.kind == VALUE_PROTOTYPE
                                ? bytecode->prototypes->pdata[constant.prototype]
                                : NULL;
        }
        bool sound = position + words_used(at, loaded) <= prototype->state_size &&
                     (at->opcode != I_RETURN || position == 0) &&
                     (at->opcode != I_JMPIFNEG || arrives(positions, i + 1 + at->b, position)) &&
                     arrives(positions, i + 1 + (at->opcode == I_JMP ? at->a : 0), position);
        if (!sound) {
            return trial_refute(trial,
                                "function %u, instruction %zu: the state pointer is %" PRId64,
                                prototype->index, i, position);
        }
    }
    return true;
}

static bool shifts_sum_to_zero(Trial *trial) {
    Case subject = random_case(trial);
    const Bytecode *bytecode = subject.program ? program_mmm_compile(subject.program) : NULL;
    bool holds = bytecode || only_diverges(&subject, trial_derail);
    for (guint i = 0; holds && bytecode && i < bytecode->prototypes->len; i++) {
        holds = shifts_cancel(trial, bytecode, bytecode->prototypes->pdata[i]);
    }
    return holds;
}

const Law MMM_LAWS[] = {
    {"mmm-vm", "λmmm slides, sections 3 and 4",
     "the VM computes what the big-step rules do, bit for bit", vm_agrees, .cases = 1000},
    {"mmm-signals", "λmmm slides, section 3",
     "the lowered signals are what the big-step rules compute, bit for bit", signals_agree,
     .cases = 1000},
    {"mmm-progress", "λmmm slides, sections 2 and 3", "a well-typed program does not get stuck",
     makes_progress, .cases = 500},
    {"mmm-state-shifts", "λmmm slides, section 4",
     "on every path, a function's state shifts sum to zero and stay within its state",
     shifts_sum_to_zero, .cases = 500},
    {0}};
