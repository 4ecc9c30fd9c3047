#include "interp/program_mmm.h"

#include "interp/direct/direct.h"
#include "interp/mmm/bytecode.h"
#include "interp/mmm/engine.h"
#include "interp/mmm/lower/lower.h"

typedef struct {
    const Unit *unit;
    const Lowering *lowering;
} FrontEnd;

static Engine *open_engine(const Program *program, EngineChoice choice, const Run *run) {
    const FrontEnd *front_end = program->front_end;
    if (!mmm_engine_can_record(run)) {
        return program_require_signals(program) ? direct_open(run) : NULL;
    }
    Interpreter interpreter = choice == ENGINE_DIRECT ? MMM_BIG_STEP : MMM_VM;
    return mmm_engine_open(front_end->unit, interpreter, front_end->lowering->blame, run);
}

bool program_load_mmm(Program *program) {
    Context *context = program->context;
    const Unit *unit = mmm_load(context, program->source);
    const Lowering *lowering = unit ? mmm_lower(unit) : NULL;
    if (!lowering) {
        return false;
    }
    program->graph = lowering->graph;
    program->why_no_signals = lowering->refusal;
    program->open = open_engine;
    program->front_end = arena_copy(context->arena, &(FrontEnd){unit, lowering}, sizeof(FrontEnd));
    return true;
}

const Bytecode *program_mmm_compile(const Program *program) {
    if (program->language != LANGUAGE_MMM) {
        report_usage(program->context, "only a .mmm program has bytecode");
        return NULL;
    }
    const FrontEnd *front_end = program->front_end;
    return mmm_compile(front_end->unit);
}

bool program_mmm_bytecode(const Program *program, GString *out) {
    const Bytecode *bytecode = program_mmm_compile(program);
    if (bytecode) {
        mmm_list_bytecode(bytecode, out);
    }
    return bytecode != NULL;
}
