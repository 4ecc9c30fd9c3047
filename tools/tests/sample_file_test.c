#include "interp/stimuli/files/sample_file.h"
#include "proofs-tests/unit/support.h"
#include "semantics/base/number_text.h"

// "1 2 | 3 4", or the error.
static const char *columns_of(const char *bytes, gssize length, size_t wanted) {
    Context *context = test_context(NULL);
    SampleFile *file =
        sample_file_open(test_arena(), context, test_file("a.csv", bytes, length), wanted);
    GString *text = arena_string(test_arena());
    for (size_t channel = 0; file && channel < file->channels; channel++) {
        size_t count = 0;
        const double *samples = sample_file_column(file, channel, 1000000, &count);
        g_string_append(text, channel ? " |" : "");
        for (size_t i = 0; samples && i < count; i++) {
            g_string_append_printf(text, "%s%s", text->len ? " " : "",
                                   number_text(samples[i]).text);
        }
    }
    const GPtrArray *found = context->diagnostics;
    return context_failed(context)
               ? ((Diagnostic *)g_ptr_array_index(found, found->len - 1))->message
               : text->str;
}

START_TEST(two_columns_in_any_dress) {
    const char *files[] = {"1,-2\n0.5,3\n",
                           "left,right\r\n1,-2\r\n\r\n0.5,3",
                           "Take 3, 2024\n\n\"a\",\"b\"\n1, -2\n,\n0.5, 3\n",
                           "\uFEFF1;-2\r0,5;3\r",
                           "sep=;\n1;-2;\n0.5;3;\n",
                           "1\t-2\n0,5\t3\n",
                           "# comment\n1  −2\n  5e-1 3\n",
                           "a,b\n1,-2\n\"0,5\",3\n",
                           "Time (s),caf\xE9,b\n0,1,-2\n0.1,0.5,3\n",
                           ",a,b\n0,1,-2\n1,0.5,3\n",
                           "0,1,-2\n1,0.5,3\n",
                           "time,out0,out1\n-1,0,0\n0,1,[-2 3]\n1/2,0.5,\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        const char *got = columns_of(files[i], -1, 2);
        ck_assert_msg(g_str_equal(got, "1 0.5 | -2 3"), "%s gives %s", files[i], got);
    }
}

START_TEST(a_lone_comma_is_settled_by_evidence_or_refused) {
    ck_assert_str_eq(columns_of("1,2\n3,4\n", -1, 2), "1 3 | 2 4");
    ck_assert_str_eq(columns_of("level\n1,2\n3,4\n", -1, 1), "1.2 3.4");
    ck_assert_str_eq(columns_of("1\n0,5\n", -1, 1), "1 0.5");
    ck_assert_str_eq(columns_of("1,5\n-0,25\n", -1, 2), "1.5 -0.25");
    assert_contains(columns_of("1,2\n3,4\n", -1, 1), "a.csv:1:1: `1,2` is ambiguous");
    assert_contains(columns_of("a,b\n\"1,234\",2\n", -1, 2), "or thousands?");
}

START_TEST(a_slip_is_named_with_its_place) {
    assert_contains(columns_of("1.5,2\n3,x\n", -1, 2), "a.csv:2:3: `x` is not a number");
    assert_contains(columns_of("1.5,oops\n3,4\n", -1, 2), "a.csv:1:5: `oops` is not a number");
    assert_contains(columns_of("1.5;2\n3,5;4\n", -1, 2),
                    "a.csv:2:1: `3,5` has another decimal mark");
    assert_contains(columns_of("1.5,2\n3,\n5,6\n", -1, 2),
                    "a.csv:2:3: this column has an empty cell");
    assert_contains(columns_of("n/a\n2\n", -1, 1), "a.csv:1:1: `n/a` is not a number");
    assert_contains(columns_of("1\n#DIV/0!\n2\n", -1, 1), "a.csv:2:1: `#DIV/0!` is not a number");
    assert_contains(columns_of("just words\n", -1, 1), "no row of numbers");
    assert_contains(columns_of("1\n\x01\0\0\x02\n", 7, 1), "neither text nor audio");
}

START_TEST(a_long_wide_file_is_read_across_chunks) {
    GString *file = g_string_append(arena_string(test_arena()), "𝄞\r\n");
    GString *want = arena_string(test_arena());
    for (int i = 0; i < 30000; i++) {
        g_string_append_printf(file, "%d\r\n", i);
        g_string_append_printf(want, "%s%d", i ? " " : "", i);
    }
    gsize length = 0;
    g_autofree char *wide = g_convert(file->str, -1, "UTF-16", "UTF-8", NULL, &length, NULL);
    ck_assert(g_str_equal(columns_of(file->str, -1, 1), want->str));
    ck_assert(g_str_equal(columns_of(wide, (gssize)length, 1), want->str));
}

static const char *warning_about(const char *bytes) {
    Context *context = test_context(NULL);
    ck_assert(sample_file_open(test_arena(), context, test_file("a.csv", bytes, -1), 2));
    return context->diagnostics->len ? ((Diagnostic *)context->diagnostics->pdata[0])->message : "";
}

START_TEST(columns_whose_names_are_out_of_order_get_a_warning) {
    assert_contains(warning_about("out1,out0,time\n1.5,2,0\n"), "`out1` stands before `out0`");
    ck_assert_str_eq(warning_about("time,out9,out10\n0,1.5,2\n"), "");
}
