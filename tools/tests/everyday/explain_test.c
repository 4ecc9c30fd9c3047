// `mrsem explain`, and the hints of errors.
#include "proofs-tests/unit/support.h"

#define EXPLAIN(program, ...) MRSEM("explain", "--language=faust", "-e", program, __VA_ARGS__)

START_TEST(a_sample_is_derived_to_the_depth_asked) {
    const char *text = EXPLAIN("process = + ~ *(0.9);", "--at=2").out;
    assert_contains(text, "out0 at time 2 = 0.81");
    assert_contains(text, "`*` at time 2 = 0.81  (0.9 * 0.9)  <inline>:1:15");
    assert_contains(text, "out0 at time 0 = 1");
    ck_assert_ptr_null(
        strstr(EXPLAIN("process = + ~ *(0.9);", "--at=2", "--depth=1").out, "time 1"));
}

START_TEST(a_derivation_crosses_clocks_and_time_zero) {
    const char *text =
        EXPLAIN("process(h) = h, (+(1) ~ _) : ondemand(mem);", "--at=3", "--input=1,0,0,1").out;
    assert_contains(text, "`mem` at inner time 1 = 1");
    assert_contains(text, "at time -1 = 0  (every signal is 0 before time 0)");
}

START_TEST(a_nan_is_followed_to_its_origin) {
    const char *text =
        EXPLAIN("process = sqrt : + ~ _;", "--at=500", "--input=1,-1", "--depth=2").out;
    assert_contains(text, "out0 at time 500 = nan");
    assert_contains(text, "`sqrt` at time 1");
}

START_TEST(a_rate_names_the_operators_that_force_it) {
    const char *text = MRSEM("explain", "-e", "input x rate 1; output up(down(x, 2), 3);").out;
    assert_contains(text, "out0 has rate 3/2");
    assert_contains(text, "`down` multiplies a rate by 1/2");
    assert_contains(text, "`up` multiplies a rate by 3");
}

START_TEST(a_time_with_no_sample_is_refused) {
    ck_assert_int_eq(EXPLAIN("process = _;", "--at=1/2").status, 2);
    ck_assert_int_eq(EXPLAIN("process = _;", "--at=1", "--signal=nothing").status, 2);
}

START_TEST(common_slips_get_a_hint) {
    const char *const slips[][3] = {
        {"faust", "process = os.osc(440);", "import(\"stdfaust.lib\")"},
        {"sig", "process = 1;", "--language faust"},
        {"faust", "process = hslider(\"a\", 1);", "hslider(\"label\", init, min, max, step)"},
        {"sig", "input x; input h; output x↓h;", "sample(x, h)"},
        {"sig", "input a; input b; input c; output (a ⊗ b) ⊗ c == a ⊗ (b ⊗ c);", "`⊗` needs"},
        {"mmm", "use osc::sin\nfn dsp() { 1 }", "error[unsupported]"}};
    for (size_t i = 0; i < G_N_ELEMENTS(slips); i++) {
        assert_contains(MRSEM("eval", "--language", slips[i][0], "-e", slips[i][1]).err,
                        slips[i][2]);
    }
    assert_contains(MRSEM("laws", "associativity").err, "`clock-associativity`");
}
