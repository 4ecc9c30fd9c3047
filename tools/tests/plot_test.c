#include "proofs-tests/unit/support.h"

#include "tools/draw/plot.h"

#include <float.h>

static mpq_srcptr ratio(long numerator, unsigned long denominator) {
    return rational_of(test_arena(), numerator, denominator);
}

static Plot *plot_until(long until, PlotSeries series) {
    Plot *plot = plot_new("<title>\x01\xff", ratio(0, 1), ratio(until, 1));
    plot_add_series(plot, series);
    return arena_own(test_arena(), plot, (GDestroyNotify)plot_free);
}

static PlotSeries scalar(void) {
    return (PlotSeries){"a & b", .rate = ratio(1, 1), .width = 1};
}

// Also asserts that the document is well formed, with numbers for coordinates.
static const char *rendered(const Plot *plot) {
    GString *svg = arena_string(test_arena());
    plot_render(plot, svg);
    static const GMarkupParser PARSER = {0};
    g_autoptr(GMarkupParseContext) parser = g_markup_parse_context_new(&PARSER, 0, NULL, NULL);
    ck_assert(g_markup_parse_context_parse(parser, svg->str, -1, NULL));
    ck_assert(g_markup_parse_context_end_parse(parser, NULL));
    ck_assert(!g_regex_match_simple("=\"[^\"]*(nan|inf)", svg->str, 0, 0));
    return svg->str;
}

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part)) {
        count++;
    }
    return count;
}

START_TEST(a_short_run_has_a_stem_at_each_time) {
    Plot *plot = plot_until(2, (PlotSeries){"a & b", .rate = ratio(3, 2), .width = 1});
    for (long tick = 0; tick < 4; tick++) {
        plot_add_sample(plot, 0, ratio(2 * tick, 3), &(double){(double)tick});
    }
    const char *svg = rendered(plot);
    ck_assert_uint_eq(count_of(svg, "<circle"), 3);
    assert_contains(svg, "<circle cx=\"443.3\" cy=\"93\"");
    assert_contains(svg, "x=\"443.3\" y=\"164\">2/3</text>");
    assert_contains(svg, "a &amp; b");
}

START_TEST(a_long_run_is_an_envelope_that_keeps_its_peak) {
    Plot *plot = plot_until(100000, scalar());
    mpq_ptr time = rational_new(test_arena());
    for (long tick = 0; tick < 100000; tick++) {
        mpq_set_si(time, tick, 1);
        plot_add_sample(plot, 0, time, &(double){tick == 50001 ? 77 : (double)(tick % 2)});
    }
    const char *svg = rendered(plot);
    ck_assert_uint_eq(count_of(svg, "class=\"envelope\""), 1);
    assert_contains(svg, " 570 55 ");
    assert_contains(svg, ">77</text>");
    ck_assert_uint_lt(strlen(svg), 30000);
}

START_TEST(gaps_of_a_clock_stay_open) {
    Plot *plot =
        plot_until(1000, (PlotSeries){"x", .rate = ratio(1, 1), .width = 1, .is_clocked = true});
    for (long tick = 0; tick < 1000; tick += tick % 400 == 199 ? 201 : 1) {
        plot_add_sample(plot, 0, ratio(tick, 1), &(double){1});
    }
    ck_assert_uint_eq(count_of(rendered(plot), "class=\"envelope\""), 3);
}

START_TEST(extreme_numbers_are_marked_or_scaled) {
    const double vectors[][3] = {
        {NAN, INFINITY, -INFINITY}, {DBL_MAX, -DBL_MAX, 0}, {DBL_TRUE_MIN, 0, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(vectors); i++) {
        Plot *plot = plot_until(1, (PlotSeries){"v", .rate = ratio(1, 1), .width = 3});
        plot_add_sample(plot, 0, ratio(0, 1), vectors[i]);
        const char *svg = rendered(plot);
        ck_assert_uint_eq(count_of(svg, "class=\"non-finite\""), i ? 0 : 3);
        ck_assert_uint_eq(count_of(svg, "<circle"), i ? 3 : 0);
    }
}

START_TEST(an_overlay_shares_its_panel) {
    Plot *plot = plot_until(4, scalar());
    plot_add_series(plot,
                    (PlotSeries){"other", .rate = ratio(1, 1), .width = 1, .is_overlay = true});
    plot_mark(plot, ratio(1, 1), "here");
    const char *svg = rendered(plot);
    ck_assert_uint_eq(count_of(svg, "class=\"panel\""), 1);
    assert_contains(svg, "class=\"mark\" d=\"M380 ");
}

START_TEST(too_many_series_are_counted) {
    Plot *plot = plot_until(0, scalar());
    for (size_t i = 1; i < 70; i++) {
        plot_add_sample(plot, plot_add_series(plot, scalar()), ratio(0, 1), &(double){1});
    }
    assert_contains(rendered(plot), "6 more signals");
}
