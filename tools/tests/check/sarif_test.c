// `mrsem check --format sarif`.
#include "proofs-tests/unit/support.h"
#include "tools/check/code_help.h"

// What the dotted path, such as "results.0.level", leads to.
static const json_t *at(const json_t *json, const char *path) {
    g_auto(GStrv) steps = g_strsplit(path, ".", -1);
    for (char **step = steps; *step; step++) {
        json = json_is_array(json) ? json_array_get(json, g_ascii_strtoull(*step, NULL, 10))
                                   : json_object_get(json, *step);
        ck_assert_msg(json, "no `%s` in %s", *step, path);
    }
    return json;
}

static const char *text_at(const json_t *json, const char *path) {
    return json_string_value(at(json, path));
}

// `other` may be NULL.
static const json_t *run_of(const char *program, const char *other) {
    return at(json_of(MRSEM("check", "--format=sarif", program, other)), "runs.0");
}

// As "a.dsp 1:2-1:5".
static const char *place_at(const json_t *run, const char *path) {
    const json_t *place = at(at(run, path), "physicalLocation");
    return arena_printf(test_arena(), "%s %lld:%lld-%lld:%lld",
                        strrchr(text_at(place, "artifactLocation.uri"), '/') + 1,
                        json_integer_value(at(place, "region.startLine")),
                        json_integer_value(at(place, "region.startColumn")),
                        json_integer_value(at(place, "region.endLine")),
                        json_integer_value(at(place, "region.endColumn")));
}

static const char *fingerprint(const json_t *run, size_t index) {
    return text_at(json_array_get(at(run, "results"), index),
                   "partialFingerprints.primaryLocationLineHash");
}

START_TEST(a_result_has_its_rule_and_its_whole_region) {
    const json_t *run = run_of(test_file("a b.dsp", "\nprocess = /* é */ sqrt;", -1), NULL);
    ck_assert_str_eq(text_at(run, "results.0.ruleId"), "domain");
    ck_assert_str_eq(place_at(run, "results.0.locations.0"), "a%20b.dsp 2:19-2:23");
    const json_t *rule = at(run, "tool.driver.rules.0");
    ck_assert_str_eq(text_at(rule, "id"), "domain");
    assert_contains(text_at(rule, "shortDescription.text"), "domain");
    assert_contains(text_at(rule, "fullDescription.text"), "sqrt");
    assert_contains(text_at(rule, "help.text"), "select2");
}

START_TEST(every_error_and_hazard_has_help) {
    for (ErrorCode code = 0; code <= ERROR_FOREIGN; code++) {
        ck_assert_pstr_eq(code_help(error_code_name(code))->code, error_code_name(code));
    }
    for (Hazard hazard = HAZARD_DIVISION; hazard <= HAZARD_INDEX; hazard++) {
        ck_assert_pstr_eq(code_help(hazard_code(hazard))->code, hazard_code(hazard));
    }
}

START_TEST(a_finding_in_a_library_has_both_places) {
    test_file("mine.lib", "\n\nroot(x) = sqrt(x);", -1);
    const json_t *run =
        run_of(test_file("a.dsp", "import(\"mine.lib\");\nprocess = root;", -1), NULL);
    ck_assert_str_eq(place_at(run, "results.0.locations.0"), "a.dsp 2:11-2:15");
    ck_assert_str_eq(place_at(run, "results.0.relatedLocations.0"), "mine.lib 3:11-3:15");
    assert_contains(text_at(run, "results.0.message.text"), "[mine.lib:3](0)");
}

START_TEST(braces_and_links_stay_text) {
    const json_t *run = run_of(test_file("a.dsp", "process = hslider(\"{0}\", 0, 0, 1, 0);", -1),
                               test_file("b.dsp", "import(\"[a](0)\"); process = f;", -1));
    assert_contains(text_at(run, "results.0.message.text"), "{{0}} ");
    assert_contains(text_at(run, "results.1.message.text"), "\\[a\\](0)");
}

START_TEST(fingerprints_are_distinct_and_survive_edits_elsewhere) {
    const char *lines = "sqrt, sqrt,\nlog,\nlog,\n_;";
    const char *program = arena_printf(test_arena(), "process =\n%s", lines);
    const json_t *before = run_of(test_file("a.dsp", program, -1), test_file("b.dsp", program, -1));
    ck_assert_uint_eq(json_array_size(at(before, "results")), 8);
    for (size_t i = 0; i < 8; i++) {
        for (size_t j = 0; j < i; j++) {
            ck_assert_str_ne(fingerprint(before, i), fingerprint(before, j));
        }
    }
    program = arena_printf(test_arena(), "// New.\n\nprocess =\nasin,\n    %s", lines);
    const json_t *after = run_of(test_file("b.dsp", program, -1), NULL);
    for (size_t i = 0; i < 4; i++) {
        ck_assert_str_eq(fingerprint(before, 4 + i), fingerprint(after, 1 + i));
    }
}
