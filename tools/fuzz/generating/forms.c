#include "tools/fuzz/generating/forms.h"

#include <glib.h>
#include <string.h>

enum { INFIX = FORM_INFIX, PLAIN = FORM_PLAIN, STATE = FORM_STATEFUL, BRITTLE = FORM_BRITTLE };

// A variable delay is clamped, since the compiler rejects one whose bounds it cannot find.
// atan2 gets no zero, whose sign it would show and the compiler need not keep.
// clang-format off
static const Form FORMS[] = {
    {"sum",        "$0 + $1",           "AA:n", INFIX | PLAIN, FAMILY_ARITHMETIC, 8},
    {"sum",        "$0 - $1",           "AA:n", INFIX | PLAIN, FAMILY_ARITHMETIC, 8},
    {"product",    "$0 * $1",           "AA:n", INFIX | PLAIN, FAMILY_ARITHMETIC, 10},
    {"division",   "$0 / $1",           "az:f", INFIX,         FAMILY_ARITHMETIC, 6},
    {"modulo",     "$0 % $1",           "AM:n", INFIX,         FAMILY_ARITHMETIC, 4},
    {"power",      "$0 ^ $1",           "PE:n", INFIX,         FAMILY_ARITHMETIC, 2},
    {"power",      "$0 ^ $1",           "ZI:n", INFIX,         FAMILY_ARITHMETIC, 2},
    {"power",      "$0 ^ $1",           "AN:n", INFIX,         FAMILY_ARITHMETIC, 2},
    {"int",        "int($0)",           "a:i",  PLAIN,         FAMILY_ARITHMETIC, 3},
    {"float",      "float($0)",         "a:f",  PLAIN,         FAMILY_ARITHMETIC, 2},

    {"comparison", "$0 < $1",           "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"comparison", "$0 <= $1",          "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"comparison", "$0 > $1",           "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"comparison", "$0 >= $1",          "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"comparison", "$0 == $1",          "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"comparison", "$0 != $1",          "aa:i", INFIX | PLAIN, FAMILY_LOGIC, 1},
    {"and",        "$0 & $1",           "ii:i", INFIX,         FAMILY_LOGIC, 3},
    {"or",         "$0 | $1",           "ii:i", INFIX,         FAMILY_LOGIC, 3},
    {"xor",        "$0 xor $1",         "ii:i", INFIX,         FAMILY_LOGIC, 3},
    {"left-shift", "$0 << $1",          "is:i", INFIX,         FAMILY_LOGIC, 3},
    {"right-shift", "$0 >> $1",         "is:i", INFIX,         FAMILY_LOGIC, 3},
    {"select2",    "select2($0, $1, $2)",     "iAA:n",  0,     FAMILY_LOGIC, 3},
    {"select3",    "select3($0, $1, $2, $3)", "iAAA:n", 0,     FAMILY_LOGIC, 1},

    {"abs",        "abs($0)",           "A:n",  0, FAMILY_MATH, 4},
    {"min",        "min($0, $1)",       "AA:n", 0, FAMILY_MATH, 4},
    {"max",        "max($0, $1)",       "AA:n", 0, FAMILY_MATH, 4},
    {"floor",      "floor($0)",         "a:f",  0, FAMILY_MATH, 3},
    {"ceil",       "ceil($0)",          "a:f",  0, FAMILY_MATH, 3},
    {"rint",       "rint($0)",          "a:f",  0, FAMILY_MATH, 3},
    {"fmod",       "fmod($0, $1)",      "az:f", 0, FAMILY_MATH, 3},
    {"remainder",  "remainder($0, $1)", "az:f", 0, FAMILY_MATH, 3},
    {"sqrt",       "sqrt($0)",          "p:f",  0, FAMILY_MATH, 2},
    {"exp",        "exp($0)",           "e:f",  0, FAMILY_MATH, 2},
    {"log",        "log($0)",           "p:f",  0, FAMILY_MATH, 2},
    {"log10",      "log10($0)",         "p:f",  0, FAMILY_MATH, 2},
    {"sin",        "sin($0)",           "a:f",  0, FAMILY_MATH, 2},
    {"cos",        "cos($0)",           "a:f",  0, FAMILY_MATH, 2},
    {"tan",        "tan($0)",           "a:f",  0, FAMILY_MATH, 2},
    {"asin",       "asin($0)",          "u:f",  0, FAMILY_MATH, 2},
    {"acos",       "acos($0)",          "u:f",  0, FAMILY_MATH, 2},
    {"atan",       "atan($0)",          "a:f",  0, FAMILY_MATH, 2},
    {"atan2",      "atan2($0, $1)",     "zz:f", 0, FAMILY_MATH, 2},
    {"ffunction",  "($0 : ffunction(float tanhf|tanh|tanhl(float), <math.h>, \"\"))",
                                        "a:f",  0, FAMILY_MATH, 1},

    {"delay",          "$0'",                          "A:n",  INFIX | STATE, FAMILY_TIME, 4},
    {"delay",          "$0 @ $n",                      "A:n",  INFIX | STATE, FAMILY_TIME, 4},
    {"variable-delay", "$0 @ max(0, min($n, $1))",     "Ab:n", INFIX | STATE | BRITTLE, FAMILY_TIME, 2},
    {"variable-delay", "$0 @ max(1, min($n, $1))",     "Ab:n", INFIX | STATE, FAMILY_TIME, 2},
    {"prefix",         "prefix($0, $1)",               "CA:n", STATE | BRITTLE, FAMILY_TIME, 3},
    {"recursion",      "(\\($v).($0) ~ _)",            "R:n",  STATE,         FAMILY_TIME, 5},
    {"recursion",      "(+($0) ~ *($1))",              "AA:n", STATE,         FAMILY_TIME, 2},
    {"recursion",      "($v letrec { '$v = $0; })",    "R:n",  STATE,         FAMILY_TIME, 1},
    {"recursion",      "($v letrec { '$v = $0; '$w = $1; })",    "WW:n", STATE, FAMILY_TIME, 2},
    {"recursion",      "(\\($v, $w).($0, $1) ~ (_, _) : !, _)",  "WW:n", STATE, FAMILY_TIME, 1},

    {"rdtable", "rdtable($n, $0, $1)",          "Gb:n",   0,     FAMILY_TABLE, 1},
    {"rwtable", "rwtable($n, $0, $1, $2, $3)",  "GbAb:n", STATE, FAMILY_TABLE, 1},

    {"attach",       "attach($0, $1)",                              "Aa:n",  0, FAMILY_LANGUAGE, 2},
    {"bargraph",     "($0 : hbargraph(\"$l\", 0, $n))",   "A:n", FORM_WIDGET, FAMILY_LANGUAGE, 2},
    {"iterated-sum", "sum(i, $n, $0 * i + $1)",                     "AA:n",  0, FAMILY_LANGUAGE, 1},
    {"iterated-product", "prod(i, $n, $0)",                         "A:n",   0, FAMILY_LANGUAGE, 1},
    {"iterated-seq", "($0 : seq(i, $n, -(i) : max($1)))",           "AA:n",  0, FAMILY_LANGUAGE, 1},
    {"iterated-par", "($0 <: par(i, $n, @(i)) :> _)",           "A:n",   STATE, FAMILY_LANGUAGE, 1},
    {"pattern",      "case { (0) => $1; (1) => $2; (k) => k; }($0)", "KAA:n", 0, FAMILY_LANGUAGE, 2},
    {"pattern",      "case { (p + q) => p - q; (p) => p; }($0)",    "V:n",   0, FAMILY_LANGUAGE, 1},
    {"pattern",      "(f($n) with { f(0) = $0; f(j) = f(j - 1) - $1; })",
                                                                    "AA:n",  0, FAMILY_LANGUAGE, 1},
    {"abstraction",  "\\(p, q).(q - p * q)($0, $1)",                "AA:n",  0, FAMILY_LANGUAGE, 1},
    {"abstraction",  "($0 : \\(p, q).(p, q : /)($1))",              "za:f",  0, FAMILY_LANGUAGE, 1},
    {"environment",  "(environment { p = $0; q = p - 1; }[p = $1;].q)",
                                                                    "aA:n",  0, FAMILY_LANGUAGE, 1},

    {"ondemand", "($0 > 0, $1 : ondemand(\\($v).($2)))", "aaR:n", STATE, FAMILY_CLOCKS, 3},
    {"counted-ondemand", "(int($0) & 3, $1 : ondemand(\\($v).($2)))", "aaR:n", STATE, FAMILY_CLOCKS, 1},
    {"varying-upsampling", "(int($0) & 3, $1 : upsampling(\\($v).($2)))", "aaR:n", STATE, FAMILY_CLOCKS, 1},
    {"varying-downsampling", "(1 + (int($0) & 3), $1 : downsampling(\\($v).($2)))", "aaR:n", STATE, FAMILY_CLOCKS, 1},
    {"constant-ondemand", "(2, $0 : ondemand(\\($v).($1)))", "aR:n", STATE, FAMILY_CLOCKS, 1},
    {"upsampling", "(2, $0 : upsampling(\\($v).($1)))", "aR:n", STATE, FAMILY_CLOCKS, 2},
    {"downsampling", "(2, $0 : downsampling(\\($v).($1)))", "aR:n", STATE, FAMILY_CLOCKS, 2},
    {"clocked-delay", "($0 > 0, $1 : ondemand(@($n)))", "aA:n", STATE, FAMILY_CLOCKS, 1},
    {"clocked-recursion", "($0 > 0, $1 : ondemand(+ ~ *(0.5)))", "aa:f", STATE, FAMILY_CLOCKS, 1},
    {"ondemand-source", "($0 > 0 : ondemand($1))", "aA:n", STATE, FAMILY_CLOCKS, 2},

    {"up-down", "($0 : up(2) : \\($v).($1) : down(2))", "aR:n", STATE, FAMILY_RATES, 3},
    {"down-up", "($0 : down(2) : \\($v).($1) : up(2))", "aR:n", STATE, FAMILY_RATES, 3},
    {"serialize", "($0 : vectorize(2) : serialize)", "A:n", STATE, FAMILY_RATES, 2},
    {"vector-index", "(vectorize(2, $0), (int($1 : down(2)) & 1) : [] : up(2))", "Aa:n", STATE, FAMILY_RATES, 1},
    {"vector-sum", "(vectorize(2, $0) + vectorize(2, $1) : serialize)", "AA:n", STATE, FAMILY_RATES, 1},
    {"concat", "(vectorize(1, $0) # vectorize(1, $1) : serialize : down(2))", "AA:n", STATE, FAMILY_RATES, 1},

    {"control", "control($0, $1 > 0)", "Aa:n", STATE, FAMILY_GATES, 2},
    {"enable", "enable($0, $1 > 0)", "Aa:n", STATE, FAMILY_GATES, 1},

    {"lowpass", "($0 : library(\"filters.lib\").lowpass(2, 2000 + 1000 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"highpass", "($0 : library(\"filters.lib\").highpass(3, 500))", "a:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"resonbp", "($0 : library(\"filters.lib\").resonbp(1000, 2 + $1, 1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"dcblocker", "($0 : library(\"filters.lib\").dcblocker)", "a:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"allpass-comb", "($0 : library(\"filters.lib\").allpass_comb(16, $n, 0.5 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"fdelay", "($0 : library(\"delays.lib\").fdelay(64, 20 + 19 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"sdelay", "($0 : library(\"delays.lib\").sdelay(64, 8, 20 + 19 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"fdelay3", "($0 : library(\"delays.lib\").fdelay3(32, 10 + 7 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"smooth", "($0 : library(\"signals.lib\").smooth(0.5 + 0.25 * $1))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"latch", "($0 : library(\"basics.lib\").latch($1 > 0))", "aa:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"sample-and-hold", "($0 : library(\"basics.lib\").sAndH($1 > 0))", "aa:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"sliding-sum", "($0 : library(\"basics.lib\").slidingSum($n))", "a:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"follower", "($0 : library(\"analyzers.lib\").amp_follower(0.001))", "a:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"cubicnl", "($0 : library(\"misceffects.lib\").cubicnl(0.5 + 0.5 * $1, 0))", "au:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"adsr", "library(\"envelopes.lib\").adsr(0.0002, 0.0003, 0.5, 0.0004, $0 > 0)", "a:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
    {"sawtooth", "library(\"oscillators.lib\").lf_sawpos(3000 + 2000 * $0)", "u:f", STATE | FORM_RATE, FAMILY_LIBRARY, 1},
};
// clang-format on

const Form *all_forms(size_t *count) {
    *count = G_N_ELEMENTS(FORMS);
    return FORMS;
}

const Form *form_named(const char *name) {
    const Form *form = FORMS;
    while (strcmp(form->name, name) != 0) {
        form++;
    }
    return form;
}

size_t form_arity(const Form *form) {
    return strcspn(form->signature, ":");
}

char form_letter(const Form *form, size_t operand) {
    return g_ascii_tolower(form->signature[operand]);
}

int form_binds(const Form *form) {
    return strstr(form->pattern, "$w") ? 2 : strstr(form->pattern, "$v") ? 1 : 0;
}
