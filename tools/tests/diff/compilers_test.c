// Compilers other than Debian's. Each is played by a script that hands out a small sample of our
// own, in that compiler's style.
#include "tools/tests/diff/diff_support.h"

// Today's style: `inline` helpers without `static`, and clocks as conditionals and loops.
static const char *const CLOCKED_CODE =
    "#ifndef FAUSTFLOAT\n#define FAUSTFLOAT float\n#endif\n"
    "#include <math.h>\n#include <stdint.h>\n#include <stdlib.h>\n"
    "inline int faustmini(int a, int b) { return (a < b) ? a : b; }\n"
    "typedef struct { int fSampleRate; int IOTA0; double fRing[4]; double fHeld; } mydsp;\n"
    "mydsp* newmydsp() { mydsp* dsp = (mydsp*)calloc(1, sizeof(mydsp)); return dsp; }\n"
    "void deletemydsp(mydsp* dsp) { free(dsp); }\n"
    "int getNumInputsmydsp(mydsp* dsp) { return 2; }\n"
    "int getNumOutputsmydsp(mydsp* dsp) { return 1; }\n"
    "void buildUserInterfacemydsp(mydsp* dsp, UIGlue* ui_interface) {}\n"
    "void initmydsp(mydsp* dsp, int sample_rate) {\n"
    "  int l0;\n"
    "  dsp->fSampleRate = sample_rate; dsp->IOTA0 = 0; dsp->fHeld = 0.0;\n"
    "  for (l0 = 0; l0 < 4; l0 = l0 + 1) { dsp->fRing[l0] = 0.0; }\n"
    "}\n"
    "void computemydsp(mydsp* dsp, int count, FAUSTFLOAT** inputs, FAUSTFLOAT** outputs) {\n"
    "  FAUSTFLOAT* input0 = inputs[0]; FAUSTFLOAT* input1 = inputs[1];\n"
    "  FAUSTFLOAT* output0 = outputs[0];\n"
    "  int i0;\n"
    "  for (i0 = 0; i0 < count; i0 = i0 + 1) {\n"
    "    int iRuns = faustmini(1, (double)(input0[i0]) > 0.0);\n"
    "    double fNow = (double)(input1[i0]);\n"
    "    %s {\n"
    "      dsp->fRing[dsp->IOTA0 & 3] = fNow;\n"
    "      dsp->fHeld = dsp->fRing[(dsp->IOTA0 - 2) & 3];\n"
    "      %s\n"
    "    }\n"
    "    output0[i0] = (FAUSTFLOAT)(dsp->fHeld);\n"
    "    %s\n"
    "  }\n"
    "}\n";

#define STEP "dsp->IOTA0 = dsp->IOTA0 + 1;"
#define CLOCKED_PROGRAM "process(h, x) = min(1, h > 0), x : ondemand(@(2));"

static const char *clocked_compiler(const char *clock, const char *inside, const char *outside) {
    g_auto(GStrv) parts = g_strsplit(CLOCKED_CODE, "%s", -1);
    const char *code = arena_printf(test_arena(), "%s%s%s%s%s%s%s", parts[0], clock, parts[1],
                                    inside, parts[2], outside, parts[3]);
    return compiler_script(arena_printf(
        test_arena(), "case \"$*\" in *' -o '*) cp '%s' \"$out\" ;; *) exec faust \"$@\" ;; esac",
        dsp_file("sample.c", code)));
}

START_TEST(clocks_as_conditionals_and_loops_are_run_and_proved) {
    const char *const clocks[] = {"if (iRuns != 0)",
                                  "int od0; for (od0 = 0; od0 < iRuns; od0 = od0 + 1)"};
    const char *program = dsp_file("p.dsp", CLOCKED_PROGRAM);
    for (size_t i = 0; i < G_N_ELEMENTS(clocks); i++) {
        const char *compiler = clocked_compiler(clocks[i], STEP, "");
        const json_t *results = DIFF(0, program, "--faust", compiler, "--ticks=500");
        assert_verdict(results, "agree");
        ck_assert_ptr_null(json_object_get(json_array_get(results, 0), "exported"));
        assert_contains(MRSEM("prove", program, "--faust", compiler).out, ": proved");
    }
}

START_TEST(a_ring_on_the_outer_time_is_caught_and_reported) {
    const char *program = dsp_file("p.dsp", CLOCKED_PROGRAM);
    const char *compiler = clocked_compiler("if (iRuns != 0)", "", STEP);
    assert_contains(MRSEM("prove", program, "--faust", compiler).out, ": refuted");
    Outcome report = MRSEM("diff", program, "--faust", compiler, "--format=md");
    ck_assert_int_eq(report.status, 1);
    const char *const parts[] = {"FAUST Version", "c -double", CLOCKED_PROGRAM, "expected",
                                 "On-demand computations"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        assert_contains(report.out, parts[i]);
    }
}

// The prototype has no -lang, and its channels have rates of their own.
static const char *multirate_compiler(const char *gain) {
    const char *code =
        arena_printf(test_arena(),
                     "class mydsp : public dsp {\n public:\n"
                     "  virtual int getNumInputs() { return 1; }\n"
                     "  virtual int getNumOutputs() { return 1; }\n"
                     "  virtual int getInputRate(int i) { return 1; }\n"
                     "  virtual int getOutputRate(int i) { return 2; }\n"
                     "  static void classInit(int rate) {}\n"
                     "  virtual void instanceInit(int rate) { fSamplingFreq = rate; }\n"
                     "  virtual void init(int rate) { instanceInit(rate); }\n"
                     "  virtual void buildUserInterface(UI* ui) {}\n"
                     "  virtual void compute(int count, FAUSTFLOAT** in, FAUSTFLOAT** out) {\n"
                     "    for (int k = 0; k < 2 * count; k++) { out[0][k] = %s * in[0][k / 2]; }\n"
                     "  }\n};\n",
                     gain);
    return compiler_script(arena_printf(
        test_arena(),
        "case \"$*\" in *-lang*) echo 'faust: unrecognized option \"-lang\"' >&2; exit 1 ;;\n"
        "*' -o '*) cp '%s' \"$out\" ;; *) exec faust \"$@\" ;; esac",
        dsp_file("sample.cpp", code)));
}

START_TEST(a_multirate_compiler_gets_the_multirate_program) {
    const char *program = dsp_file("p.dsp", "process = up(2) : *(3);");
    const json_t *results = DIFF(0, program, "--faust", multirate_compiler("3"), "--ticks=200");
    assert_verdict(results, "agree");
    ck_assert_str_eq(text_field(results, 0, "config"), "ocpp -double");
    assert_verdict(DIFF(1, program, "--faust", multirate_compiler("2"), "--ticks=200"), "mismatch");
}

START_TEST(a_compiler_without_clocks_is_said_to_get_the_export) {
    const char *program =
        dsp_file("p.dsp", "// diff: --ticks 9\n// verdict: agree\n" CLOCKED_PROGRAM);
    assert_contains(MRSEM("diff", program, "--ticks=9").out, "translation into plain Faust");
    const char *faulty = clocked_compiler("if (iRuns != 0)", "", "");
    Outcome table = MRSEM("test", "--table", program, "--faust=faust", "--faust", faulty);
    assert_contains(table.out, "p.dsp | agree (export) | mismatch |");
}

START_TEST(the_old_back_end_runs) {
    assert_verdict(DIFF(0, dsp_file("p.dsp", "process = + ~ @(hslider(\"d\", 3, 0, 9, 1));"),
                        "--backend=ocpp", "--ticks=300"),
                   "agree");
}

START_TEST(what_a_compiler_does_not_offer_is_no_finding) {
    const char *compiler = compiler_script(
        "case \"$*\" in *-vec*) echo 'ERROR : -vec is not yet supported' >&2; exit 1 ;; esac\n"
        "exec faust \"$@\"");
    const char *program = dsp_file("p.dsp", "process = mem;");
    assert_verdict(DIFF(2, program, "--faust", compiler, "--faust-flags=-vec"), "unsupported");
    assert_reports(MRSEM("diff", program, "--faust-flags=-mem1"), 2, "-mem1");
}

START_TEST(code_that_leaves_its_own_symbol_undefined_is_a_crash) {
    const char *compiler = compiler_script(
        "faust \"$@\" && sed -i 's/0.25/({ extern double mydsp_lost; mydsp_lost; })/' \"$out\"");
    assert_verdict(DIFF(1, dsp_file("p.dsp", "process = *(0.25);"), "--faust", compiler),
                   "compiler-crash");
}

START_TEST(only_a_new_fault_fails_a_run) {
    const char *old = dsp_file("old.dsp", "process(x) = 2 ^ int(x);");
    const char *fresh = dsp_file("fresh.dsp", "process(x) = 3 ^ int(x);");
    const char *known = dsp_file("known.txt", "# reported\nold.dsp\n");
    assert_verdict(DIFF(0, old, "--known", known, "--input=-1"), "mismatch");
    DIFF(1, old, fresh, "--known", known, "--input=-1");
    ck_assert_int_eq(MRSEM("prove", old, "--known", known).status, 0);
    ck_assert_int_eq(MRSEM("prove", fresh, "--known", known).status, 1);
}
