// Code that computes the right samples after `new` and `init`, but breaks the contract with the
// host.
#include "interp/prove/contract.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/engine/subject.h"

static const char SOURCE[] =
    "process(x, y) = (x * hslider(\"h:top/g\", 0.5, 0, 1, 0.25) : + ~ *(0.5)), "
    "attach(y, abs(y) : hbargraph(\"h:top/v\", 0, 1)) + rdtable(2, 3.0, int(x) & 1);";

static const char CODE[] =
    "/* Compilation options: -lang c -inpl -double */\n"
    "#include <math.h>\n"
    "#include <stdlib.h>\n"
    "typedef struct { int none; } filler;\n"
    "static void fillfiller(filler* f, int count, double* table) {\n"
    "    int i; for (i = 0; i < count; i = i + 1) { table[i] = 3.0; } }\n"
    "static double threes[2];\n"
    "static double shared;\n"
    "typedef struct { double gain; double meter; double half; double last; int rate; double spare;"
    " } P;\n"
    "P* newP() { P* p = (P*)calloc(1, sizeof(P)); return p; }\n"
    "void deleteP(P* p) { free(p); }\n"
    "void metadataP(MetaGlue* m) { m->declare(m->metaInterface, \"name\", \"p\"); }\n"
    "int getSampleRateP(P* p) { return p->rate; }\n"
    "int getNumInputsP(P* p) { return 2; }\n"
    "int getNumOutputsP(P* p) { return (2); }\n"
    "void classInitP(int rate) { filler* f = (filler*)calloc(1, sizeof(filler));\n"
    "    fillfiller(f, 2, threes); free(f); }\n"
    "void instanceResetUserInterfaceP(P* p) { p->gain = 0.5; }\n"
    "void instanceClearP(P* p) { p->last = 0.0; }\n"
    "void instanceConstantsP(P* p, int rate) { p->rate = rate; p->half = 0.5; }\n"
    "void instanceInitP(P* p, int rate) {\n"
    "    instanceConstantsP(p, rate); instanceResetUserInterfaceP(p); instanceClearP(p); }\n"
    "void initP(P* p, int rate) { classInitP(rate); instanceInitP(p, rate); }\n"
    "void buildUserInterfaceP(P* p, UIGlue* ui) { ui->openHorizontalBox(ui->uiInterface, "
    "\"top\");\n"
    "    ui->addHorizontalSlider(ui->uiInterface, \"g\", &p->gain, 0.5, 0.0, 1.0, 0.25);\n"
    "    ui->addHorizontalBargraph(ui->uiInterface, \"v\", &p->meter, 0.0, 1.0);\n"
    "    ui->closeBox(ui->uiInterface); }\n"
    "void computeP(P* p, int count, double** inputs, double** outputs) {\n"
    "    double* in0 = inputs[0]; double* in1 = inputs[1];\n"
    "    double* out0 = outputs[0]; double* out1 = outputs[1];\n"
    "    int i; for (i = 0; i < count; i = i + 1) { double x = in0[i]; double y = in1[i];\n"
    "        p->last = x * p->gain + p->half * p->last; p->meter = fabs(y);\n"
    "        out0[i] = p->last; out1[i] = y + threes[(int)x & 1]; } }\n";

// Each has one or two replacements.
static const char *const EDITS[][4] = {
    // init
    {"p->half = 0.5;", "p->half = p->half + 0.5;"},
    {"instanceInitP(p, rate); }", "instanceConstantsP(p, rate); instanceResetUserInterfaceP(p); }"},
    {" instanceClearP(p); }", " }", "instanceInitP(p, rate); }",
     "instanceInitP(p, rate); instanceClearP(p); }"},
    {"p->half = 0.5; }", "}", "instanceClearP(p); }", "instanceClearP(p); p->half = 0.5; }"},
    {"void instanceConstantsP", "void setP", "instanceConstantsP(p,", "setP(p,"},
    // instanceClear
    {"{ p->last = 0.0; }", "{ }", "p->half = 0.5;", "p->half = 0.5; p->last = 0.0;"},
    {"p->last = 0.0;", "p->last = 0.0; p->gain = 0.5;"},
    {"p->last = 0.0;", "p->last = 0.0; int trap = 1 % (int)(p->gain + 0.5);"},
    // instanceResetUserInterface
    {"{ p->gain = 0.5; }", "{ }", "p->half = 0.5;", "p->half = 0.5; p->gain = 0.5;"},
    {"p->gain = 0.5;", "p->gain = 0.5; p->last = 0.0;"},
    // Two instances
    {"p->meter = fabs(y);", "p->meter = fabs(y); shared = x;"},
    {"double shared", "double pfPerm0", "p->meter = fabs(y);", "p->meter = fabs(y); pfPerm0 = x;"},
    {"p->half = 0.5;", "p->half = 0.5; shared = 0.0;"},
    {"free(f);", "free(f); shared = (double)rate;"},
    {"free(f);", "free(f); shared = shared + 1.0;"},
    {"{ free(p); }", "{ free(p); shared = 1.0; }"},
    {"return p; }", "shared = 1.0; return p; }"},
    // Queries
    {"return p->rate;", "return 44100;"},
    {"return 2;", "return (int)(p->half) + 2;"},
    {"return (2);", "return (int)(p->half) + 2;"},
    {"ui->closeBox(", "p->spare = 0.0; ui->closeBox("},
    {"1.0, 0.25)", "(double)((int)(p->half) + 1), 0.25)"},
    // count, and -inpl
    {"out0[i] = p->last;", "out0[i] = count == 1 ? 0.0 : p->last;"},
    {"out1[i] = y", "out1[i] = in1[i]"},
    // Controls
    {"&p->gain, 0.5", "&p->gain, 0.75"},
    {"0.0, 1.0, 0.25", "0.0, 1000.0, 0.25"},
    {"1.0, 0.25)", "1.0, 0.5)"},
    {"\"g\"", "\"gain\""},
    {"\"top\"", "\"side\""},
    {"\"g\"", "\"\\g\""},
    {"ui->addHorizontalBargraph(",
     "ui->closeBox(ui->uiInterface); ui->openTabBox(ui->uiInterface, \"top\"); "
     "ui->addHorizontalBargraph(",
     "ui->openHorizontalBox(ui->uiInterface, \"top\"",
     "ui->openHorizontalBox(ui->uiInterface, \"side\""},
    {"\"g\"", "\"inner/g\""},
    {"ui->closeBox(ui->uiInterface);", ""},
    {"ui->closeBox(", "ui->addButton(ui->uiInterface, \"b\", &p->spare); ui->closeBox(",
     "p->gain = 0.5;", "p->gain = 0.5; p->spare = 0.0;"},
    // Bargraphs
    {"fabs(y)", "y"},
    {"p->meter = fabs(y);", ""},
    {"&p->meter, 0.0", "&p->meter, -1.0"},
    {"\"v\"", "\"w\""},
    {"ui->addHorizontalBargraph(ui->uiInterface, \"v\", &p->meter, 0.0, 1.0);", ""},
};

static const Program *read_for_host(Trial *trial, const char *name, const char *text) {
    Settings settings = settings_default();
    settings.host.is_modelled = true;
    return program_from_text(trial_context(trial, &settings), name, text, LANGUAGE_BY_EXTENSION);
}

// An edit of NULL leaves the code as it is.
static bool has_verdict(Trial *trial, const Program *source, const char *const *edit) {
    GString *code = g_string_append(arena_string(trial->arena), CODE);
    for (size_t i = 0; edit && i < G_N_ELEMENTS(*EDITS) && edit[i]; i += 2) {
        if (g_string_replace(code, edit[i], edit[i + 1], 0) != 1) {
            return trial_derail(trial, "the code does not have `%s` once", edit[i]);
        }
    }
    const Program *programs[] = {source, read_for_host(trial, "p.c", code->str)};
    if (!programs[0] || !programs[1]) {
        return trial_derail(trial, "this is not read:\n%s", code->str);
    }
    ControlSide sides[] = {controls_of_program(programs[0]), controls_of_program(programs[1])};
    const Pairing *pairing = pair_controls(trial->arena, NULL, sides, NULL, PAIRING_FOR_PROOF);
    Equality equality =
        prove_with_contract(trial->arena, programs, pairing, NULL, arena_pointers(trial->arena));
    return equality.is_proved == !edit ||
           trial_refute(trial, "%s:\n%s\n%s", edit ? "this is proved" : equality.reason, SOURCE,
                        code->str);
}

static bool broken_contracts_stay_open(Trial *trial) {
    const Program *source = read_for_host(trial, "p.dsp", SOURCE);
    bool holds = has_verdict(trial, source, NULL);
    for (size_t i = 0; holds && i < G_N_ELEMENTS(EDITS); i++) {
        holds = has_verdict(trial, source, EDITS[i]);
    }
    trial->nontrivial = true;
    return holds;
}

const Law CONTRACT_LAWS[] = {
    {"broken-contracts-stay-open", "ruling on proofs",
     "code is proved, but not after an edit that breaks its contract with the host",
     broken_contracts_stay_open, .exhaustive = G_N_ELEMENTS(EDITS) + 1},
    {0},
};
