#include "proofs-tests/unit/support.h"
#include "semantics/base/number_text.h"
#include "semantics/base/text_file.h"

START_TEST(numbers_print_short_and_read_back) {
    ck_assert_str_eq(number_text(0.1).text, "0.1");
    ck_assert_str_eq(number_text(0.1 + 0.2).text, "0.30000000000000004");
    ck_assert_str_eq(number_text(2500000000.0).text, "2500000000");
    ck_assert_str_eq(number_text(5e-324).text, "5e-324");
    ck_assert_str_eq(number_text(-0.0).text, "-0");
    ck_assert_str_eq(number_text(-NAN).text, "nan");
    ck_assert_str_eq(float_literal_text(3).text, "3.0");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < 5000; i++) {
        double value = ldexp(g_rand_double(random), g_rand_int_range(random, -1074, 1024));
        ck_assert(g_ascii_strtod(number_text(value).text, NULL) == value);
    }
}

START_TEST(times_meet_their_domains_exactly) {
    Arena *arena = test_arena();
    mpq_srcptr rate = rational_parse(arena, "3/2");
    int64_t tick = 0;
    ck_assert(tick_of_time(rational_parse(arena, "-4/3"), rate, &tick) && tick == -2);
    ck_assert(!tick_of_time(rational_parse(arena, "1"), rate, &tick));
    ck_assert_int_eq(tick_floor(rational_parse(arena, "-1"), rate), -2);
    ck_assert_int_eq(tick_ceiling(rational_parse(arena, "-1"), rate), -1);
    ck_assert_int_eq(tick_ceiling(rational_parse(arena, "1/100000000000000000000000"), rate), 1);
    ck_assert_int_eq(tick_floor(rational_parse(arena, "6000000000"), rate), 9000000000);
    ck_assert_str_eq(rational_text(arena, rational_parse(arena, "-1.250")), "-5/4");
    ck_assert(!rational_parse(arena, "1/0") && !rational_parse(arena, "1/") &&
              !rational_parse(arena, "1 2"));
}

static const char *decoded(const char *bytes, size_t length) {
    const Source *source = source_from_bytes(test_context(NULL), "a.sig", bytes, length);
    return source ? source->text : "(refused)";
}

START_TEST(text_is_read_as_people_save_it) {
    const char *clean = "// é €\noutput I0↑2;\n";
    const char *encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize length = 0;
        g_autofree char *bytes = g_convert(clean, -1, encodings[i], "UTF-8", NULL, &length, NULL);
        ck_assert_str_eq(decoded(bytes, length), clean);
    }
    const char *variants[] = {"\xEF\xBB\xBF// é €\r\noutput I0↑2;\r\n", "// é €\routput I0↑2;\r",
                              "// \xE9 \x80\noutput I0↑2;\n\x1A"};
    for (size_t i = 0; i < G_N_ELEMENTS(variants); i++) {
        ck_assert_str_eq(decoded(variants[i], strlen(variants[i])), clean);
    }
    ck_assert_str_eq(decoded("RIFF\0\0\0\0", 8), "(refused)");
}

START_TEST(a_diagnostic_shows_the_line_as_text) {
    const Diagnostic *error = refusal_of(NULL, "a.sig", "\n/*é\033*/\toutput nme;");
    GString *text = arena_string(test_arena());
    diagnostic_render(error, false, text);
    ck_assert_str_eq(text->str, "a.sig:2:15: error[undefined-name]: `nme` is not defined\n"
                                "    2 | /*é\uFFFD*/ output nme;\n"
                                "      |               ^~~\n");
}
