// The reader of generated C, on code that is made to mislead it.
#include "tools/tests/diff/diff_support.h"

#include <string.h>

// The least that a host needs. The comments mark places for edits.
static const char FRAME[] =
    "/* Compilation options: -lang c -double */\n"
    "#include <math.h>\n"
    "#include <stdlib.h>\n"
    "/*top*/\n"
    "typedef struct { double s; double a[8]; int n; int idx; int save; int rate; /*field*/ } "
    "mydsp;\n"
    "/*helper*/\n"
    "mydsp* newmydsp() { return (mydsp*)calloc(1, sizeof(mydsp)); }\n"
    "void deletemydsp(mydsp* dsp) { free(dsp); }\n"
    "void metadatamydsp(MetaGlue* m) { /*unused*/ }\n"
    "int getSampleRatemydsp(mydsp* dsp) { return dsp->rate; }\n"
    "int getNumInputsmydsp(mydsp* dsp) { return 1; }\n"
    "int getNumOutputsmydsp(mydsp* dsp) { return 1; }\n"
    "void classInitmydsp(int rate) {}\n"
    "void instanceConstantsmydsp(mydsp* dsp, int rate) { dsp->rate = rate; }\n"
    "void instanceResetUserInterfacemydsp(mydsp* dsp) {}\n"
    "void instanceClearmydsp(mydsp* dsp) {}\n"
    "void instanceInitmydsp(mydsp* dsp, int rate) {\n"
    "  instanceConstantsmydsp(dsp, rate); instanceClearmydsp(dsp); }\n"
    "void initmydsp(mydsp* dsp, int sample_rate) { /*init*/ }\n"
    "void buildUserInterfacemydsp(mydsp* dsp, UIGlue* ui) { /*ui*/ }\n"
    "void computemydsp(mydsp* dsp, int count, FAUSTFLOAT** inputs, FAUSTFLOAT** outputs) {\n"
    "  double* in = inputs[0]; double* out = outputs[0]; /*before*/\n"
    "  LOOPS /*after*/\n"
    "}\n";
static const char SCALAR[] =
    "{ int i; for (i = 0; i < count; i = i + 1) { double y = in[i]; /*tick*/ out[i] = y; } }";
static const char VECTORS[] =
    "double h[12]; double* p = &h[4]; int v = 0;\n"
    "  /*open*/ for (v = 0; v <= count - 8; v = v + 8) { int vsize = 8; VECTOR } /*close*/\n"
    "  if (v < count) { int vsize = count - v; VECTOR }";
static const char VECTOR[] =
    "/*pre*/ { int j; for (j = 0; j < 4; j = j + 1) { h[j] = dsp->a[j]; } }\n"
    "  { int i; for (i = 0; i < vsize; i = i + 1) { p[i] = in[v + i]; /*first*/ } }\n"
    "  { int j; for (j = 0; j < 4; j = j + 1) { dsp->a[j] = h[vsize + j]; } }\n"
    "  { int i; for (i = 0; i < vsize; i = i + 1) { double y = p[i - 1]; /*tick*/ out[v + i] = y; "
    "} } /*post*/\n";
static const char GENERATOR[] = "typedef struct { int k; int r[2]; } gen; "
                                "static double t[4]; "
                                "static void fillgen(gen* g, int count, double* table) { int i; "
                                "for (i = 0; i < count; i = i + 1) { /*fill*/ table[i] = 1.0; } }";
static const char FILL[] = "gen* g = (gen*)calloc(1, sizeof(gen)); fillgen(g, 4, t); /*filled*/";
static const char CLEAR[] = "Clearmydsp(mydsp* dsp) { int j; dsp->n = 0;"
                            " for (j = 0; j < 8; j = j + 1) { dsp->a[j] = 0.0; }";

#define TICK "/*tick*/"
#define BEFORE "/*before*/"
#define HELPER "/*helper*/"
#define INIT "/*init*/"
#define TOP "/*top*/"
#define UNUSED "/*unused*/"

typedef struct {
    const char *loops;
    const char *expected;  // in what the command prints
    const char *edits[12]; // each text, and then what replaces it
} Case;

static const char *code_of(const Case *edited) {
    g_autoptr(GString) text = g_string_new(FRAME);
    g_string_replace(text, "LOOPS", edited->loops, 0);
    g_string_replace(text, "VECTOR", VECTOR, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(edited->edits) && edited->edits[i]; i += 2) {
        ck_assert_msg(g_string_replace(text, edited->edits[i], edited->edits[i + 1], 0),
                      "the code has no `%s`", edited->edits[i]);
    }
    return dsp_file("code.c", text->str);
}

static void assert_errors(const char *command, const Case *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        Outcome run = MRSEM(command, code_of(&cases[i]));
        ck_assert_msg(run.status && strstr(run.err, cases[i].expected),
                      "case %zu: no `%s` in: %.500s", i, cases[i].expected, run.err);
    }
}

START_TEST(the_preprocessor_hides_nothing) {
    const Case cases[] = {
        {SCALAR, "this directive", {TICK, "\n#ifdef __GNUC__\ny = 0;\n#endif\n"}},
        {SCALAR, "this directive", {TOP, "#ifndef __linux__\nstatic int k = 1;\n#endif"}},
        {SCALAR, "this directive", {TOP, "#define sin cos"}},
        {SCALAR, "this directive", {TOP, "#undef FAUSTFLOAT"}},
        {SCALAR, "this directive", {TOP, "#pragma GCC optimize(\"fast-math\")"}},
        {SCALAR, "this directive", {TOP, "#include <tgmath.h>"}},
        {SCALAR, "this directive", {TOP, "#ifdef __APPLE__\n#define sin cos\n#endif"}},
        {SCALAR,
         "this directive",
         {TOP, "#ifndef FAUSTFLOAT\n#define FAUSTFLOAT float int\n#endif"}},
        {SCALAR, "this directive", {TOP, "static int FLT_RADIX = 1;\n#include <float.h>"}},
        {SCALAR,
         "this directive",
         {"#include <math.h>",
          "static double isfinite(double x) { return x; }\n#include <math.h>"}},
        {SCALAR, "this directive", {TOP, "#include <math.h> static int k;"}},
        {SCALAR, "this directive", {TOP, "#ifndef __STDDEF_H__\n#define __STDDEF_H__\n#endif"}},
        {SCALAR,
         "this directive",
         {"#include <math.h>", "#ifndef __GNUC__\n#define __GNUC__\n#endif"}},
        {SCALAR,
         "this directive",
         {"#include <math.h>", "#ifndef __a_H__\n#define __b_H__\n#endif"}},
        {SCALAR,
         "this directive",
         {TICK, "\n#ifndef FAUSTMAXI\n#define FAUSTMAXI\ny = 0;\n#endif\n"}},
        {SCALAR,
         "this directive",
         {TOP, "static int k\n#ifndef FAUSTMAXI\n#define FAUSTMAXI\n= 1\n#endif\n;"}},
        {SCALAR,
         "this directive",
         {TOP, "#ifndef FAUSTMAXI\n#define FAUSTMAXI\n#endif\n#ifndef FAUSTMAXI\n#define "
               "FAUSTMAXI\n#endif"}},
        {SCALAR, "goes on in the next", {TICK, "/* *\\\n/ y = 0; /* */"}},
        {SCALAR, "goes on in the next", {TICK, "// \\ \ny = 0;\n"}},
        {SCALAR, "trigraph", {TICK, "// ?\?/\ny = 0;\n"}},
        {SCALAR, "has no end", {UNUSED, "m->declare(m->metaInterface, \"a\n\", \"b\");"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(code_that_never_runs_is_read_too) {
    const Case cases[] = {
        {SCALAR, "not `'`", {UNUSED, "'}';"}},
        {SCALAR, "a call of `_Pragma`", {UNUSED, "_Pragma(\"GCC optimize 0\");"}},
        {SCALAR, "a call of `asm`", {TICK, "if (0) { asm(\"nop\"); }"}},
        {SCALAR, "the name `nothing`", {UNUSED, "nothing = 1;"}},
        {SCALAR, "a call of `closeBox`", {"/*ui*/", "ui->closeBox(dsp);"}},
        {SCALAR, "is no string", {"/*ui*/", "ui->openTabBox(ui->uiInterface, 0);"}},
        {SCALAR, "in a struct", {"/*field*/", "int z = 1;"}},
        {SCALAR, "in a struct", {"/*field*/", "int s;"}},
        {SCALAR, "has `,` here", {HELPER, "static int f(int a int b) { return a; }"}},
        {SCALAR, "the parameter `a`", {HELPER, "static int f(int a = 1) { return a; }"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(a_name_has_one_meaning) {
    const Case cases[] = {
        {VECTORS,
         "second definition of `k`",
         {BEFORE, "double k = 1;", "/*open*/", "{ double k = 2;", "/*close*/", "}", TICK,
          "y = y * k;"}},
        {VECTORS,
         "the name `k`",
         {"/*open*/", "{ double k = 2;", "/*close*/", "}", TICK, "y = y * k;"}},
        {SCALAR, "the name `z`", {TICK, "double z = z;"}},
        {SCALAR, "a call of `sin`", {TICK, "int sin = 1; y = sin(y);"}},
        {SCALAR,
         "a call of `g`",
         {HELPER,
          "static double f(double x) { return g(x); } static double g(double x) { return x; }"}},
        {SCALAR,
         "library's `cbrt`",
         {HELPER, "static double cbrt(double x) { return x; }", TICK, "y = y + cbrt(8.0);"}},
        {SCALAR, "library's `memset`", {HELPER, "static int memset(int x) { return x; }"}},
        {SCALAR, "library's `min`", {HELPER, "static int min(int a, int b) { return a; }"}},
        {SCALAR, "the function `labs`", {HELPER, "inline int labs(int x) { return x; }"}},
        {SCALAR,
         "the variable `signgam`",
         {TOP, "int signgam;", TICK, "y = lgamma(y); y = signgam;"}},
        {SCALAR, "reserved name `__LINE__`", {TICK, "int __LINE__ = 1;"}},
        {SCALAR, "reserved name `NAN`", {TICK, "double NAN = 1;"}},
        {SCALAR,
         "reserved name `MB_CUR_MAX`",
         {HELPER, "static int same(int MB_CUR_MAX) { return MB_CUR_MAX; }", TICK,
          "y = y + same(0);"}},
        {SCALAR,
         "reserved name `HUGE_VALF`",
         {HELPER, "static double same(double HUGE_VALF) { return HUGE_VALF; }", TICK,
          "y = y + same(0);"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(expressions_have_no_effects) {
    const Case cases[] = {
        {SCALAR,
         "inside an expression",
         {HELPER, "static int f(mydsp* d) { d->n = d->n + 1; return d->n; }", INIT,
          "dsp->s = 0 ? f(dsp) : 1;", TICK, "y = dsp->n;"}},
        {SCALAR,
         "this cast",
         {TICK, "mydsp* o = (mydsp*)calloc(1, sizeof(mydsp)); o->s = o->s + y; y = o->s;"}},
        {SCALAR,
         "a call of `f` for each",
         {HELPER, "static double f(mydsp* d) { return d->s; }", BEFORE, "double s = dsp->s;", TICK,
          "s = s + y; y = f(dsp);", "/*after*/", "dsp->s = s;"}},
        {SCALAR,
         "reading `s` here",
         {BEFORE, "double s = dsp->s; double z = s;", TICK, "s = s + y; y = z;", "/*after*/",
          "dsp->s = s;"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(pointers_have_types) {
    const Case cases[] = {
        {VECTORS, "this value for a pointer", {"double* p", "float* p"}},
        {SCALAR, "this value for a pointer", {"double* in", "int* in"}},
        {SCALAR, "this value for a pointer", {"FAUSTFLOAT** inputs", "float** inputs"}},
        {SCALAR, "this value for a pointer", {"FAUSTFLOAT** inputs", "FAUSTFLOAT* inputs"}},
        {SCALAR,
         "this value for a pointer",
         {TOP, "typedef struct { double x; } other;", INIT, "other* o = dsp;"}},
        {SCALAR,
         "this value for a pointer",
         {HELPER, GENERATOR, INIT, FILL, "double* table", "int* table"}},
        {SCALAR,
         "this value for a pointer",
         {HELPER, GENERATOR, INIT, FILL, "/*filled*/", "int* q = g->r; free(g); q[0] = 1;"}},
        {SCALAR, "this value for a pointer", {INIT, "free(dsp);"}},
        {SCALAR,
         "call of `free`",
         {HELPER, GENERATOR, INIT, FILL, "/*filled*/", "free(g); free(g);"}},
        {SCALAR, "assignment to `q`", {BEFORE, "double* q; q = in;"}},
        {SCALAR,
         "this address",
         {BEFORE, "double* q = &dsp->a[2147483647]; double* r = &q[2147483647];", TICK,
          "y = r[2];"}},
        {SCALAR, "this index", {BEFORE, "double* q = &dsp->s;", TICK, "y = q[(int)y];"}},
        {SCALAR, "`restrict` on", {BEFORE, "double* __restrict__ q = out;"}},
        {SCALAR, "the parameter `q`", {HELPER, "static void f(double* __restrict__ q) {}"}},
        {SCALAR,
         "argument for `b`",
         {HELPER, "static void f(mydsp* __restrict__ a, mydsp* b) {}", INIT, "f(dsp, dsp);"}},
        {SCALAR, "has a type here", {TOP, "static const double t[4];"}},
        {SCALAR, "argument for `sample_rate`", {"int sample_rate", "double sample_rate"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(loops_keep_to_their_counters) {
    const Case cases[] = {
        {VECTORS,
         "this variable of a loop",
         {BEFORE, "int k = 7;", "{ int j; for (j = 0; j < 4; j = j + 1) { h[j] = dsp->a[j]; } }",
          "for (k = 0; k < 4; k = k + 1) { h[k] = dsp->a[k]; }", "/*pre*/", "double* q = &h[k];"}},
        {VECTORS,
         "use of the variable of a loop",
         {BEFORE, "int k = 7;", "{ int j; for (j = 0; j < 4; j = j + 1) { h[j] = dsp->a[j]; } }",
          "for (k = 0; k < 4; k = k + 1) { h[k] = dsp->a[k]; }", "/*post*/",
          "{ int i; for (i = 0; i < vsize; i = i + 1) { out[v + i] = k; } }"}},
        {VECTORS,
         "this variable of a loop",
         {"{ int j; for (j = 0; j < 4; j = j + 1) { dsp->a[j] = h[vsize + j]; } }",
          "for (v = 0; v < 4; v = v + 1) { dsp->a[v] = h[vsize + v]; }"}},
        {SCALAR,
         "this variable of a loop",
         {BEFORE, "int j = 7; int m = 2;", TICK, "y = j; for (j = 0; j < m; j = j + 1) {}"}},
        {SCALAR,
         "this variable of a loop",
         {TICK, "int j = 2; for (j = 0; j < j; j = j + 1) { dsp->s = dsp->s + 1; } y = dsp->s;"}},
        {SCALAR,
         "assignment to `m`",
         {TICK, "int m = 3; int j; for (j = 0; j < m; j = j + 1) { m = 0; dsp->s = dsp->s + 1; } y "
                "= dsp->s;"}},
        {VECTORS, "after the loop", {"count - v; /*pre*/", "count - v; dsp->n = 1;"}},
        {VECTORS,
         "after the loop",
         {"v < count) { int vsize = count - v; /*pre*/ { int j; for (j = 0; j < 4",
          "v < count) { int vsize = count - v; { int j; for (j = 0; j < 3"}},
        {VECTORS, "between the loops", {"/*post*/", "dsp->idx = (dsp->idx + vsize) % 0;"}},
        {VECTORS, "between the loops", {"/*pre*/", "dsp->idx = (dsp->idx + dsp->save) & dsp->n;"}},
        {SCALAR,
         "so long a shifted",
         {"/*field*/", "double b[70000];", TICK,
          "dsp->b[0] = y; y = dsp->b[(int)y & 1]; dsp->b[0] = 0.0;"}},
        {SCALAR,
         "way of indexing `b`",
         {"/*field*/", "double b[5000];", TICK,
          "dsp->b[0] = y; y = dsp->b[(int)y & 1]; dsp->b[0] = 0.0;"}},
        {SCALAR,
         "no one value",
         {HELPER, GENERATOR, INIT, FILL, "fillgen(g,", "g->r[1] = 0; fillgen(g,", "/*fill*/",
          "g->r[g->k & 1] = 5; g->k = g->k + 1;", "/*filled*/", "dsp->s = g->r[1];", TICK,
          "y = dsp->s;"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(numbers_have_the_types_of_c) {
    const Case cases[] = {
        {SCALAR, "the number 1u", {TICK, "y = 1u;"}},
        {SCALAR, "the number 1.0L", {TICK, "y = 1.0L;"}},
        {SCALAR, "`/` on these types", {TICK, "y = (int)y / 2;"}},
        {SCALAR, "a call of `max`", {TICK, "y = max(y, 0.5);"}},
        {SCALAR, "mixing these types", {TICK, "y = -(2147483648 & 4294967295);"}},
        {SCALAR, "mixing these types", {TICK, "y = 4294967295 * 4294967295;"}},
        {SCALAR, "a call of `min`", {TICK, "y = min(4294967295, 1);"}},
        {SCALAR, "a call of `max`", {TICK, "y = max(0, -2147483648 - (y > 0));"}},
        {SCALAR, "no one value", {TICK, "double z; y = z;"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(literals_and_loops_have_the_values_of_c) {
    const Case cases[] = {
        {SCALAR, "1.0000001192092896", {TICK, "y = 1.0000000596046447753906250000001f;"}},
        {SCALAR, "-1", {TICK, "y = max(-2147483648, -1);"}},
        {SCALAR, "-1", {TICK, "y = -2147483648 < 2147483648 ? -1 : 1;"}},
        {VECTORS,
         "5",
         {INIT, "dsp->save = 5;", "/*pre*/", "dsp->idx = (dsp->idx + dsp->save) & 7;", TICK,
          "y = dsp->save;"}},
        {SCALAR,
         "3",
         {TICK,
          "int m = 3; int j; for (j = 0; j < m; j = j + 1) { dsp->s = dsp->s + 1; } y = dsp->s;"}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Outcome run = MRSEM("eval", code_of(&cases[i]), "--ticks=1", "--format=csv");
        assert_contains(run.out, arena_printf(test_arena(), ",%s\n", cases[i].expected));
    }
}

START_TEST(what_may_crash_is_kept) {
    const Case cases[] = {
        {SCALAR, "index-range", {TICK, "y = dsp->a[min(7, (int)fabs(y))];"}},
        {SCALAR, "index-range", {TICK, "y = dsp->a[(int)fabs(7 * sin(y * y))];"}},
        {SCALAR,
         "index-range",
         {TICK, "int k = (int)y; y = k == 3 ? dsp->a[(int)fmin(fabs(y), 99.0)] : 0.0;"}},
        {SCALAR,
         "division-by-zero",
         {TICK, "y = (int)y == 3 ? 5 % (99 - (int)fmin(fabs(y), 99.0)) : 0;"}},
        {SCALAR, "index-range", {TICK, "y = dsp->a[7 >> (int)y];"}},
        {SCALAR, "division-by-zero", {TICK, "y = 5 % (1 + min(7, (int)fabs(y)));"}},
        {SCALAR,
         "division-by-zero",
         {HELPER, GENERATOR, INIT, FILL, "/*fill*/", "int z = 5 % g->k;"}},
        {SCALAR,
         "division-by-zero",
         {TICK, "int z = 5 % (int)y;", " out[i] = y;", "", "double* out = outputs[0];", "",
          "Outputsmydsp(mydsp* dsp) { return 1;", "Outputsmydsp(mydsp* dsp) { return 0;"}},
    };
    assert_errors("check", cases, G_N_ELEMENTS(cases));
    const Case safe = {
        SCALAR,
        "",
        {TICK, "y = dsp->a[(int)fmin(7.0, fabs(y))] + dsp->a[7 >> ((int)fmin(fabs(y), 31.0))];"}};
    ck_assert_int_eq(MRSEM("check", code_of(&safe)).status, 0);
}

START_TEST(a_proof_says_whether_it_needs_wrapping_ints) {
    const struct {
        const char *program, *tick;
        bool needs;
    } cases[] = {{"process = _;", "", false},
                 {"process = >(0) : +(1);", "y = (y > 0) + 1;", false},
                 {"process = >(0) : +(2147483647);", "y = (y > 0) + 2147483647;", true},
                 {"process = !, -2147483647;", "y = 2147483647 + 2;", true},
                 {"process = !, (+(1) ~ _);", "dsp->n = dsp->n + 1; y = dsp->n;", true},
                 {"process = @(3);",
                  "dsp->a[dsp->n & 7] = y; y = dsp->a[(dsp->n - 3) & 7]; dsp->n = dsp->n + 1;",
                  true}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *program = dsp_file("p.dsp", cases[i].program);
        const char *code =
            code_of(&(Case){SCALAR,
                            "",
                            {TICK, cases[i].tick, INIT, "instanceInitmydsp(dsp, sample_rate);",
                             "Clearmydsp(mydsp* dsp) {", CLEAR}});
        Outcome text = MRSEM("prove", program, "--against", code);
        assert_contains(text.out, ": proved (");
        ck_assert_int_eq(strstr(text.out, "-fwrapv") != NULL, cases[i].needs);
        assert_contains(MRSEM("prove", program, "--against", code, "--format=json").out,
                        cases[i].needs ? "\"needs_fwrapv\": true" : "\"needs_fwrapv\": false");
    }
}

// The frame, with an `init` and an `instanceClear` that keep the contract.
static const char *whole_code_of(Case edited) {
    const char *const more[] = {INIT, "instanceInitmydsp(dsp, sample_rate);",
                                "Clearmydsp(mydsp* dsp) {", CLEAR};
    memmove(edited.edits + G_N_ELEMENTS(more), edited.edits, sizeof edited.edits - sizeof more);
    memcpy(edited.edits, more, sizeof more);
    return code_of(&edited);
}

START_TEST(an_int_that_reaches_no_output_may_wrap_too) {
    const char *ring = "dsp->idx = (dsp->idx + dsp->save) & 7; dsp->save = vsize;";
    const Case cases[] = {
        {VECTORS, "false", {0}},
        {VECTORS, "false", {"/*pre*/", ring, "dsp->n = 0;", "dsp->idx = 0; dsp->save = 0;"}},
        {VECTORS,
         "true",
         {"/*pre*/", ring, "dsp->n = 0;", "dsp->idx = 2147483647; dsp->save = 1;"}},
        {VECTORS, "true", {TICK, "int k = i * 1073741824;"}},
        {VECTORS, "true", {"in[v + i]", "in[v + i + 2147483647 - 2147483647]"}},
        {VECTORS, "true", {"in[v + i]", "in[v + v + v + i - v - v]"}},
        {VECTORS, "true", {TICK, "y = y * (int)((dsp->rate > 0) * 4294967295 * 4294967295);"}},
    };
    const char *program = dsp_file("p.dsp", "process = mem;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Case edited = cases[i];
        Outcome run = MRSEM("prove", program, "--against", whole_code_of(edited), "--format=json");
        ck_assert_msg(run.status == 0, "case %zu: %.900s", i, run.out);
        assert_contains(run.out,
                        arena_printf(test_arena(), "\"needs_fwrapv\": %s", edited.expected));
    }
}

START_TEST(what_a_compiler_or_a_host_takes_otherwise_is_not_proved) {
    const Case cases[] = {
        {VECTORS,
         "assignment to `k`",
         {BEFORE, "int k = 4;", "/*pre*/", "double* q = &h[k];", "double y = p[i - 1];",
          "double y = q[i - 1]; k = 3;"}},
        {VECTORS,
         "without `static`, the function `toascii`",
         {HELPER, "typedef struct { int a; } ii; int toascii(int x) { return x; }"}},
        {VECTORS, "between the loops", {"dsp->a[j] = 0.0;", "dsp->a[j] = -0.0;"}},
        {SCALAR,
         "way of indexing",
         {"dsp->a[j] = 0.0;", "dsp->a[j] = -0.0;", TICK,
          "dsp->a[dsp->n & 7] = y; y = dsp->a[(dsp->n - 1) & 7]; dsp->n = dsp->n + 1;"}},
        {VECTORS, "MiB of stack", {"h[12]", "h[600000]"}},
        {VECTORS, "is no string", {UNUSED, "m->declare(m->metaInterface, \"name\", 0);"}},
        {VECTORS,
         "not in the instance",
         {"/*ui*/", "mydsp* other = (mydsp*)calloc(1, sizeof(mydsp)); "
                    "ui->openTabBox(ui->uiInterface, \"p\"); ui->addButton(ui->uiInterface, \"b\", "
                    "&other->s); ui->closeBox(ui->uiInterface); free(other);"}},
    };
    const char *program = dsp_file("p.dsp", "process = mem;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        // With the code first, it is not compiled to seek a refutation.
        Outcome run = MRSEM("prove", whole_code_of(cases[i]), "--against", program);
        ck_assert_msg(run.status && strstr(run.out, cases[i].expected), "case %zu: %.500s", i,
                      run.out);
    }
}

START_TEST(a_struct_is_only_behind_a_pointer) {
    const Case cases[] = {
        {SCALAR, "by value in `computemydsp`", {"void computemydsp", "mydsp computemydsp"}},
        {SCALAR, "by value in `f`", {HELPER, "static mydsp f() {}", INIT, "f();"}},
        {SCALAR, "by value in `b`", {HELPER, "static void f(mydsp b) {}"}},
        {SCALAR, "by value in `b`", {TICK, "if (dsp->n) { mydsp b; }"}},
        {SCALAR, "by value in `b`", {TICK, "if (dsp->n) { UIGlue b[9]; }"}},
    };
    assert_errors("lower", cases, G_N_ELEMENTS(cases));
}

START_TEST(an_int_keeps_its_digits_as_a_long) {
    const struct {
        const char *tick, *program;
    } cases[] = {
        {"y = y * ((int)-(1 ? 16777217 : 3000000000) + 16777220);", "process = *(3);"},
        {"y = y * ((int)(double)(1 ? 16777217 : 3000000000) - 16777214);", "process = *(3);"},
        {"y = y > 0 ? 16777217 : 4294967295;",
         "process = select2(_ > 0, 4294967296.0, 16777216.0);"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *code = whole_code_of(
            (Case){SCALAR, "", {"-double", "-single", "double", "float", TICK, cases[i].tick}});
        Outcome run = MRSEM("prove", dsp_file("p.dsp", cases[i].program), "--against", code);
        ck_assert_msg(strstr(run.out, ": proved"), "case %zu: %.500s", i, run.out);
    }
}

START_TEST(a_proof_says_if_an_instance_may_not_fit_in_memory) {
    const char *program = dsp_file("p.dsp", "process = mem;");
    Outcome small =
        MRSEM("prove", program, "--against",
              whole_code_of((Case){VECTORS, "", {"/*field*/", "double pad[100000000];"}}));
    assert_contains(small.out, ": proved");
    ck_assert_ptr_null(strstr(small.out, "calloc"));
    Outcome large =
        MRSEM("prove", program, "--against",
              whole_code_of((Case){VECTORS, "", {"/*field*/", "double pad[2000000000];"}}));
    assert_contains(large.out,
                    "except: the code crashes if `calloc` fails, and its structs take 14.9 GiB");
}

START_TEST(code_that_comes_first_must_be_safe_too) {
    const Case cases[] = {
        {SCALAR, ": proved", {TICK, "dsp->a[(y > 0) * 7] = y;"}},
        {SCALAR, ": open", {TICK, "dsp->a[(y > 0) * 8] = y;"}},
        {SCALAR, "may trap", {TICK, "int z = 5 % (y > 0);"}},
    };
    const char *program = dsp_file("p.dsp", "process = _;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_contains(MRSEM("prove", whole_code_of(cases[i]), "--against", program).out,
                        cases[i].expected);
    }
}

START_TEST(an_int_may_wrap_in_any_method) {
    const char *table =
        "static int t[4]; typedef struct { int k; } gen; "
        "static void fillgen(gen* g, int count, int* table) { int i; "
        "for (i = 0; i < count; i = i + 1) { table[i] = (g->k & 3) + 1; g->k = 1; } }";
    const Case cases[] = {
        {VECTORS, "true", {UNUSED, "int k = 2147483647 + 1;"}},
        {VECTORS, "true", {"free(dsp);", "int k = dsp->rate - 1; free(dsp);"}},
        {VECTORS, "true", {"return dsp->rate;", "int k = dsp->rate * 100000; return dsp->rate;"}},
        {VECTORS,
         "false",
         {HELPER, table, "classInitmydsp(int rate) {",
          "classInitmydsp(int rate) { gen* g = (gen*)calloc(1, sizeof(gen)); fillgen(g, 4, t);",
          "int sample_rate) {", "int sample_rate) { classInitmydsp(sample_rate);", TICK,
          "int k = t[y > 0];"}},
    };
    const char *program = dsp_file("p.dsp", "process = mem;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Outcome run =
            MRSEM("prove", program, "--against", whole_code_of(cases[i]), "--format=json");
        ck_assert_msg(run.status == 0, "case %zu: %.900s", i, run.out);
        assert_contains(run.out,
                        arena_printf(test_arena(), "\"needs_fwrapv\": %s", cases[i].expected));
    }
}

START_TEST(a_widget_has_the_label_and_the_default_of_the_source) {
    const struct {
        const char *widget, *stored, *method, *label, *numbers, *expected;
    } cases[] = {
        {"button(\"g\")", "0.0", "addButton", "g", "", ": proved"},
        {"button(\"g\")", "-0.0", "addButton", "g", "", "the default that the host is told"},
        {"nentry(\"g\", 0, -1, 1, 1)", "-0.0", "addNumEntry", "g", ", 0.0, -1, 1, 1",
         "the default that the host is told"},
        {"nentry(\"g\", 0, -1, 1, 1)", "-0.0", "addNumEntry", "g", ", -0.0, -1, 1, 1", "/g at -0"},
        {"nentry(\"g\", -0.0, -1, 1, 1)", "-0.0", "addNumEntry", "g", ", -0.0, -1, 1, 1",
         ": proved"},
        {"button(\"\")", "0.0", "addButton", "0x00ff00", "", ": proved"},
        {"button(\"0xff0000\")", "0.0", "addButton", "0xff0000", "", ": proved"},
        {"button(\"0xff0000\")", "0.0", "addButton", "0x00ff00", "", ": open"},
        {"button(\"hbargraph1\")", "0.0", "addButton", "", "", ": open"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Arena *arena = test_arena();
        const char *program =
            dsp_file("p.dsp", arena_printf(arena, "process = *(%s);", cases[i].widget));
        const char *reset =
            arena_printf(arena, "UserInterfacemydsp(mydsp* dsp) { dsp->s = %s;", cases[i].stored);
        const char *widget = arena_printf(
            arena,
            "ui->openTabBox(ui->uiInterface, \"p\"); ui->%s(ui->uiInterface, \"%s\", &dsp->s%s); "
            "ui->closeBox(ui->uiInterface);",
            cases[i].method, cases[i].label, cases[i].numbers);
        const char *code = whole_code_of(
            (Case){SCALAR,
                   "",
                   {"UserInterfacemydsp(mydsp* dsp) {", reset, "rate); instanceClearmydsp(dsp);",
                    "rate); instanceResetUserInterfacemydsp(dsp); instanceClearmydsp(dsp);",
                    "/*ui*/", widget, TICK, "y = y * dsp->s;"}});
        Outcome run = MRSEM("prove", code, "--against", program);
        ck_assert_msg(strstr(run.out, cases[i].expected), "case %zu: %.500s", i, run.out);
    }
}
