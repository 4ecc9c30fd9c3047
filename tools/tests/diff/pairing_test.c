// Which controls `diff` and `prove` take to be the same.
#include "tools/tests/diff/diff_support.h"

#define SLIDER(label) "hslider(\"" label "\", 0, 0, 1, 0.1)"
#define WIDE(label) "hslider(\"" label "\", 0, 0, 2, 0.1)"

#define RUN(command, ours, ...)                                                                    \
    MRSEM(command, "--language=faust", "-e", "process = " ours ";", "--against-expression",        \
          __VA_ARGS__)
#define THEIRS(text) "process = " text ";"

static void assert_says(Outcome run, int status, const char *verdict, const char *detail) {
    assert_prints(run, status, arena_printf(test_arena(), ": %s (", verdict));
    if (detail) {
        assert_contains(run.out, detail);
    } else {
        ck_assert_msg(!strstr(run.out, "note: "), "%s", run.out);
    }
}

START_TEST(a_tail_pairs_and_is_reported) {
    const char *note = "/m/L/g is paired with /L/g of <against>, by the tail";
#define BOTH SLIDER("h:m/h:L/g") "," SLIDER("h:m/h:R/g")
    const char *same = THEIRS(SLIDER("h:R/g") "," SLIDER("h:L/g") ": swap with {"
                                                                  "swap(a, b) = b, a; }");
    const char *swapped = THEIRS(SLIDER("h:R/g") "," SLIDER("h:L/g"));
    assert_says(RUN("prove", BOTH, same), 0, "proved", note);
    assert_contains(RUN("prove", BOTH, same, "--format=json").out, note);
    assert_says(RUN("diff", BOTH, same, "--ticks=99"), 0, "agree", note);
    assert_says(RUN("prove", BOTH, swapped), 1, "refuted", note);
    assert_says(RUN("prove", SLIDER("g") "-" SLIDER("h:A/g"),
                    THEIRS(SLIDER("h:m/g") "-" SLIDER("h:m/h:A/g"))),
                0, "proved", "/g is paired with /m/g");
}

START_TEST(a_guess_gives_no_verdict) {
    const char *const pairs[][2] = {
        {THEIRS(SLIDER("gain")), THEIRS(SLIDER("volume"))},
        {THEIRS(SLIDER("h:L/g") "-" SLIDER("h:R/g")), THEIRS(SLIDER("h:A/g") "-" SLIDER("h:B/g"))},
        {THEIRS(SLIDER("h:L/g") "-" SLIDER("h:R/g")), THEIRS(SLIDER("h:L/g") "-" SLIDER("h:B/g"))}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        const char *ours = dsp_file("a.dsp", pairs[i][0]);
        const char *theirs = dsp_file("b.dsp", pairs[i][1]);
        assert_says(MRSEM("prove", ours, "--against", theirs), 2, "open", "--pair NAME=OTHER");
        assert_says(MRSEM("diff", ours, "--against", theirs, "--ticks=99"), 2, "unsupported",
                    "--pair NAME=OTHER");
    }
}

START_TEST(what_holds_under_every_pairing_is_no_guess) {
    assert_says(RUN("prove", SLIDER("gain"), THEIRS(SLIDER("volume") "+ 1")), 1, "refuted", NULL);
    assert_says(RUN("prove", "attach(_, " SLIDER("a") ")", THEIRS("attach(_, " SLIDER("b") ")")), 0,
                "proved", NULL);
}

START_TEST(a_control_of_one_side_is_free) {
    assert_says(RUN("prove", "_", THEIRS("+(" SLIDER("g") ")")), 2, "open",
                "only <against> has the control /g");
    assert_says(RUN("prove", "+(" SLIDER("g") ")", THEIRS("_")), 1, "refuted",
                "only <inline> has the control /g");
}

START_TEST(the_user_may_say_which_correspond) {
#define DIFFERENCE SLIDER("a") "-" SLIDER("b=c")
    const char *other = THEIRS(SLIDER("h:m/x") "-" SLIDER("y"));
    assert_says(RUN("prove", DIFFERENCE, other, "--pair=a=x", "--pair=/b=c=y"), 0, "proved",
                "/a is paired with /m/x of <against>, as --pair says");
    assert_says(RUN("prove", DIFFERENCE, other, "--pair=a=y", "--pair=b=c=x"), 1, "refuted",
                "--pair a=y --pair b=c=x");
    assert_says(RUN("prove", DIFFERENCE, other, "--pair=a=x"), 2, "open", "has /b=c, and");
    assert_says(RUN("diff", SLIDER("a"), THEIRS(SLIDER("a")), "--pair=a=", "--ticks=99"), 1,
                "mismatch", "only <inline> has the control /a");
    const char *const wrong[][3] = {{"--pair=a", "--pair=a=x", "expected NAME=OTHER"},
                                    {"--pair==", "--pair=a=x", "expected NAME=OTHER"},
                                    {"--pair=a=z", "--pair=a=x", "no control `z`; it has /m/x, /y"},
                                    {"--pair=a=x", "--pair=a=y", "another --pair has named /a"}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(wrong); i++) {
        const char *const *words = wrong[i / 2];
        assert_usage_error(RUN(i % 2 ? "diff" : "prove", DIFFERENCE, other, words[0], words[1]),
                           words[2]);
    }
    assert_contains(MRSEM("diff", "-e", "output 1;", "--against=exact", "--pair=a=b").err,
                    "--pair does not go with");
}

START_TEST(controls_of_one_path_are_not_paired_by_order) {
#define TWINS SLIDER("a[0]") "- 2 *" SLIDER("a[1]")
    assert_says(RUN("prove", TWINS, THEIRS(TWINS)), 2, "open", "has /a#1, /a#2");
    assert_says(RUN("prove", TWINS, THEIRS(TWINS), "--pair=a#1=a#1", "--pair=a#2=a#2"), 0, "proved",
                "as --pair says");
    assert_contains(RUN("prove", TWINS, THEIRS(TWINS), "--pair=a=a").err, "is ambiguous");
    assert_says(RUN("diff", TWINS, THEIRS(TWINS), "--ticks=99"), 0, "agree", NULL);
    assert_says(RUN("diff", SLIDER("a"), THEIRS(TWINS), "--set=a=1", "--ticks=9"), 2, "unsupported",
                "--pair");
    assert_says(RUN("prove", SLIDER("a") "-" WIDE("a"), THEIRS("0 -" WIDE("a") "+" SLIDER("a"))), 0,
                "proved", "/a#1 is paired with /a#2 of <against>, by range");
}

START_TEST(another_range_is_reported) {
    assert_says(RUN("prove", SLIDER("a"), THEIRS(WIDE("a"))), 0, "proved",
                "/a is 0 in [0, 1] in <inline>, but 0 in [0, 2] in <against>");
}

START_TEST(the_spellings_of_a_compiler_are_exact) {
    const char *const programs[] = {
        THEIRS(SLIDER("") "," SLIDER("h:/e[unit:dB]") "," SLIDER(" a\tb ") "," SLIDER("ab")),
        THEIRS(SLIDER("g") "," SLIDER("h:p/g")),
        THEIRS(SLIDER("h:p/g") "," SLIDER("h:p/h:p/g")),
        THEIRS("hgroup(\"\", " SLIDER("g") "," SLIDER("h:m/g") ")"),
        THEIRS("hgroup(\"w/v\", " SLIDER("g") ")"),
        THEIRS("0 *" SLIDER("dropped") "+" SLIDER("h:m/g")),
        "declare name \"A/B\";" THEIRS(SLIDER("h:L/g") "," SLIDER("h:R/g"))};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        const char *program = dsp_file("p.dsp", programs[i]);
        assert_says(MRSEM("prove", program), 0, "proved", NULL);
        assert_says(MRSEM("diff", program, "--ticks=300"), 0, "agree", NULL);
    }
}
