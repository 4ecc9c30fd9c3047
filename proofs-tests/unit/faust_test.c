// The Faust front end: what the cases in corpus/faust cannot say.
#include "proofs-tests/unit/support.h"

#include "semantics/base/text_file.h"
#include "semantics/faust/faust.h"

#include <sndfile.h>
#include <sys/stat.h>

static const Graph *graph_of(const char *text) {
    return accepted_program(NULL, "test.dsp", text)->graph;
}

static const char *rendered(const Diagnostic *diagnostic) {
    g_autoptr(GString) text = g_string_new(NULL);
    diagnostic_render(diagnostic, false, text);
    return arena_strdup(test_arena(), text->str);
}

static const char *refusal_under(Limit limit, int64_t value, const char *text) {
    Settings settings = settings_default();
    settings.limits[limit] = value;
    return rendered(refusal_of(&settings, "test.dsp", text));
}

static unsigned count_of(const Graph *graph, Op op) {
    unsigned count = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        count += graph_node(graph, id)->op == op;
    }
    return count;
}

static Outcome first_tick(const char *path) {
    return MRSEM("eval", path, "--ticks", "1", "--format", "csv");
}

START_TEST(errors_name_their_place_and_cause) {
    static const char *const CASES[][2] = {
        {"process = 1", "1:12: error[syntax]: expected `;` before the end"},
        {"a = 1\nprocess = a;", "1:6: error[syntax]: expected `;` at the end of this line"},
        {"process(v) = v[0];", "1:15: error[syntax]: `e[...]` replaces definitions"},
        {"process = (1;", "1:13: error[syntax]: expected `)`, found `;`"},
        {"process = 1 $ 2;", "1:13: error[syntax]: this character"},
        {"process = 1; /* open", "1:14: error[syntax]: this comment has no"},
        {"<mdoc><equation>\"</equation></mdoc>", "1:1: error[syntax]: this `<mdoc>` has no"},
        {"process = 1; singleprecision", "error[syntax]: expected a name before the end"},
        {"<mdoc> open", "1:1: error[syntax]: this `<mdoc>` has no"},
        {"process = button(\"a);", "1:18: error[syntax]: this string has no"},
        {"sin = 1;", "1:1: error[syntax]: expected a name, found the reserved word `sin`"},
        {"a = 1; a = 1;", "1:8: error[syntax]: `a` is defined twice"},
        {"f(x) = 1; f(x, y) = 2;", "1:11: error[syntax]: this rule has 2 parameters"},
        {"process = sin(x with { x = 1; });", "1:17: error[syntax]: an argument with `with`"},
        {"process = x with { x = 1; } + 1;", "1:29: error[syntax]: only a composition may follow"},
        {"process = 1 with {}';", "1:20: error[syntax]: expected `;`, found `'`"},
        {"process = x letrec { x = 1; };", "1:22: error[syntax]: expected an equation"},
        {"", "1:1: error[undefined-name]: `process` is not defined"},
        {"gain = 1; process = gian;", "1:21: error[undefined-name]: `gian` is not defined; did"},
        {"process = hslidr;", "did you mean `hslider`?"},
        {"process = environment { one = 1; }.onne;", "did you mean `one`?"},
        {"import(\"none.lib\");", "1:8: error[undefined-name]: cannot find the file \"none.lib\""},
        {"process = _, _, _ : +;", "1:19: error[arity]: `+` has 2 inputs, but is given 3 outputs"},
        {"process = _ : (_, _);", "has 1 output, but the right side has 2 inputs"},
        {"process = _, _ <: _, _, _;", "2 outputs cannot be split evenly into 3 inputs"},
        {"process = _, _, _ :> _, _;", "3 outputs cannot be merged evenly into 2 inputs"},
        {"process = _ ~ +;", "has 2 inputs, but the left side of `~` has only 1 output"},
        {"process = 1 ~ _;", "has 1 output, but the left side of `~` has only 0 inputs"},
        {"process = sin(1, 2);", "they have 2 outputs for a diagram with 1 input"},
        {"process = x letrec { 'x = 1, 2; };", "has 1 equation with 2 outputs"},
        {"process = seq(i, 0, +);", "error[arity]: a `seq` of no iterations"},
        {"process = route(2, 2, 1);", "error[arity]: `route` takes pairs"},
        {"process = ondemand;", "error[arity]: this needs a diagram"},
        {"process = [\"a\": (_, _) -> 1];", "error[arity]: a modulator has"},
        {"process = !;", "error[arity]: `process` has 1 input and no output"},
        {"f(0) = 1; process = f(2.0);", "1:21: error[type]: no rule of `f` matches (2.0)"},
        {"process(n) = par(i, n, 1);", "1:21: error[type]: the number of iterations must be a"},
        {"process = par(i, -1, 1);", "must be at least 0, but is -1"},
        {"process = vectorize;", "error[type]: the size of `vectorize` must be a constant"},
        {"process = up(0);", "the factor of `up` must be at least 1, but is 0"},
        {"process = hslider(\"a\", 5, 0, 1, 1);", "5 of \"/a\" is outside its range [0, 1]"},
        {"e = environment { a = 1; }; process = -e.a;", "write `0 - a.b`"},
        {"process = fconstant(int own, <a.h>);", "1:11: error[unsupported]: `own` is foreign"},
        {"x = x + 1; process = x;", "1:5: error[limit]: this needs its own value"},
        {"process(h, x) = h : ondemand(rdtable(2, control(x, x), 0));", "error[type]"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        assert_contains(rendered(refusal_of(NULL, "test.dsp", CASES[i][0])), CASES[i][1]);
    }
}

// Whatever the text, there is a graph or an error, and never both.
START_TEST(every_truncation_and_deletion_is_handled) {
    const char *text =
        "declare a \"b\"; e = environment { f(0, (x, y)) = x; f(n, z) = \\(w).(w'); };\n"
        "g = case { (1) => ffunction(float sinf|sin(float), <math.h>, \"\"); (n) => -n; };\n"
        "process = [\"s\": + -> par(i, 2, hgroup(\"%i\", hslider(\"s\", 0, 0, 1, .1)))] :\n"
        "  route(2, 2, 1, 2) :> e[k = 1;].f(1, 2) <: ondemand(g(1), v), (vectorize(2) : [0]),\n"
        "  control(waveform { 1, -2 }) letrec { 'v = v + u; where u = inputs(+); };";
    size_t length = strlen(text);
    graph_of(text);
    for (size_t i = 0; i < 2 * length; i++) {
        g_autoptr(Context) context = context_new(NULL);
        g_autoptr(GString) damaged = g_string_new(text);
        g_string_erase(damaged, (gssize)(i / 2), i % 2 ? 1 : -1);
        const Source *source = source_from_bytes(context, "test.dsp", damaged->str, damaged->len);
        const Graph *graph = faust_read(context, source);
        ck_assert_msg(context->error_count == (graph ? 0 : 1), "%s", damaged->str);
    }
}

START_TEST(an_endless_recursion_shows_its_definitions) {
    const char *error = refusal_under(
        LIMIT_DEPTH, 1000, "ping(n) = pong(n + 1);\npong(n) = ping(n + 1);\nprocess = ping(0);");
    assert_contains(error, "error[limit]");
    assert_contains(error, "test.dsp:1:11: note: expanded from `ping`");
    assert_contains(error, "test.dsp:2:11: note: expanded from `pong`");
    assert_contains(error, "test.dsp:3:11: note: expanded from `process`");
}

START_TEST(each_limit_stops_what_would_pass_it) {
    const char *doubling = "d(0) = +(1); d(n) = d(n - 1) : d(n - 1); process = d(40);";
    assert_contains(refusal_under(LIMIT_NODES, 1000, doubling), "--limit nodes=");
    assert_contains(refusal_under(LIMIT_STEPS, 10000, doubling), "--limit steps=");
    assert_contains(refusal_under(LIMIT_NESTING, 2, "process = (((1)));"), "--limit nesting=");
    assert_contains(
        refusal_under(LIMIT_NODES, 1000, "p(0) = _; p(n) = p(n - 1), p(n - 1); process = p(40);"),
        "the number of wires");
    assert_contains(
        refusal_under(LIMIT_DEPTH, 100, "e = environment { a = e[b = 1;].a; }; process = e.a;"),
        "--limit depth=");
}

START_TEST(long_programs_are_ordinary) {
    enum { LENGTH = 20000 };
    ck_assert_uint_eq(count_of(graph_of(repeated("process(x) = x", "+x", LENGTH, ";")), OP_ADD),
                      LENGTH);
    ck_assert_uint_eq(count_of(graph_of(repeated("process = ", "sin:", LENGTH, "_;")), OP_SIN),
                      LENGTH);
    Settings shallow = settings_default();
    shallow.limits[LIMIT_DEPTH] = 2;
    accepted_program(&shallow, "test.dsp", "a = b; b = c; c = d; d = e; e = 1; process = a;");
}

START_TEST(equal_loops_are_one_however_they_are_written) {
    const Graph *graph = graph_of("process(x) = (x : + ~ _), (+(x) : _) ~ _, \\(y).(y + x) ~ _,\n"
                                  "             (z letrec { 'z = z + x; }), (x : - ~ _);");
    ck_assert_uint_eq(count_of(graph, OP_MEM), 2);
}

START_TEST(sharing_survives_changes_of_rate) {
    const char *square = "f(0, x) = x; f(n, x) = f(n - 1, x) * f(n - 1, x);";
    const char *uses[] = {"process = f(60, +(1) ~ _) : up(2);", "process(x) = f(60, up(x, 2));"};
    for (size_t i = 0; i < G_N_ELEMENTS(uses); i++) {
        const Graph *graph = graph_of(arena_printf(test_arena(), "%s%s", square, uses[i]));
        ck_assert_uint_eq(count_of(graph, OP_MUL), 60);
    }
    // One wire is one signal, so it cannot have two rates.
    const Diagnostic *error = refusal_of(NULL, "test.dsp", "process = +(1) ~ _ <: up(2), _ : +;");
    ck_assert_str_eq(error->code, "rate");
}

START_TEST(labels_become_paths) {
    static const char *const CASES[][2] = {
        {"x", "/a/b/x"},
        {"../x", "/a/x"},
        {"../../../x", "/x"},
        {"/h:c/./x", "/c/x"},
        {"T:c[k:v]/x/y", "/a/b/c/x/y"},
        {" [1] x y [k:[v/w]] ", "/a/b/x y"},
        {"x\\[0\\]", "/a/b/x[0]"},
        {"%i,%2i,%{i}th", "/a/b/7, 7,7th"},
        {"100% %% %5", "/a/b/100% % %5"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        const Graph *graph = graph_of(arena_printf(
            test_arena(), "i = 7.9; process = hgroup(\"a[k:v]\", vgroup(\"b\", button(\"%s\")));",
            CASES[i][0]));
        ck_assert_str_eq(graph_control(graph, 0)->path, CASES[i][1]);
    }
}

START_TEST(signals_keep_the_names_of_their_definitions) {
    const Graph *graph = graph_of("process(x) = half + 1 with { half = x / 2; };");
    const Node *output = graph_node(graph, graph_output(graph, 0)->node);
    ck_assert_str_eq(graph_name_of(graph, output->operands[0]), "half");
}

START_TEST(each_use_of_a_library_points_at_its_own_line) {
    test_file("own.lib", "root = sqrt;\nouter = root;", -1);
    const char *text = "import(\"own.lib\");\nprocess = (_ : outer),\n(_ : outer);";
    const Graph *graph = accepted_program(NULL, test_path("main.dsp"), text)->graph;
    for (unsigned i = 0; i < 2; i++) {
        const Origin *origin = graph_node(graph, graph_output(graph, i)->node)->origin;
        ck_assert_str_eq(origin->definition, "root");
        ck_assert_str_eq(origin->caller->definition, "outer");
        ck_assert_uint_eq(span_position(origin_in_user_code(origin)->span).line, 2 + i);
    }
}

START_TEST(an_error_in_a_library_points_at_the_call) {
    test_file("own.lib", "scale(k) = _ : *(k);", -1);
    const char *text = "import(\"own.lib\");\nprocess = 1,\nscale(_, 2);";
    const char *error = rendered(refusal_of(NULL, test_path("main.dsp"), text));
    assert_contains(error, "own.lib:1:14: error[arity]");
    assert_contains(error, "main.dsp:3:1: note: that is in scale, used here");
}

START_TEST(files_are_imported_once_and_may_be_customised) {
    test_file("a.lib", "import(\"b.lib\"); one = 1; same = 5;", -1);
    test_file("b.lib", "import(\"a.lib\"); two = one + 1; same = /* alike */ 5;", -1);
    test_file("part.dsp", "gain = 3; process = 10 * gain;", -1);
    const char *path =
        test_file("main.dsp",
                  "import(\"a.lib\"); import(\"./b.lib\"); part = component(\"part.dsp\");\n"
                  "process = two, same, library(\"b.lib\")[one = 7;].two, part, part[gain = 4;];",
                  -1);
    assert_contains(first_tick(path).out, "0,2,5,8,30,40\n");
    Outcome clash = first_tick(test_file("clash.dsp", "import(\"a.lib\"); one = 2;", -1));
    assert_contains(clash.err, "clash.dsp:1:18: error[syntax]: `one` is defined twice");
    assert_contains(clash.err, "a.lib:1:18: note");
    Outcome cycle = first_tick(test_file("cycle.dsp", "process = component(\"cycle.dsp\");", -1));
    assert_contains(cycle.err, "error[limit]");
}

START_TEST(the_search_path_has_its_order) {
    mkdir(test_path("included"), 0777);
    mkdir(test_path("nested"), 0777);
    test_file("near.lib", "v = 1;", -1);
    test_file("included/near.lib", "v = 2;", -1);
    test_file("included/maths.lib", "v = 3;", -1);
    test_file("nested/near.lib", "v = 4;", -1);
    test_file("nested/entry.lib", "import(\"near.lib\");", -1);
    const char *path = test_file("main.dsp",
                                 "process = library(\"near.lib\").v, library(\"maths.lib\").v, "
                                 "library(\"nested/entry.lib\").v;",
                                 -1);
    Outcome outcome =
        MRSEM("eval", path, "-I", test_path("included"), "--ticks", "1", "--format", "csv");
    assert_contains(outcome.out, "0,1,3,4\n");
}

static void write_sound(const char *name, int channels, int rate, const double *samples,
                        sf_count_t frames) {
    SF_INFO info = {
        .samplerate = rate, .channels = channels, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(test_path(name), SFM_WRITE, &info);
    ck_assert_int_eq(sf_writef_double(file, samples, frames), frames);
    sf_close(file);
}

START_TEST(soundfiles_clamp_repeat_channels_and_fall_silent) {
    write_sound("stereo.wav", 2, 8000, (double[]){0.5, -0.5, 0.25, -0.25}, 2);
    write_sound("mono.wav", 1, 22050, (double[]){0.125, 0.375, 0.75}, 3);
    const char *path = test_file(
        "main.dsp", "process = soundfile(\"s[url:{'stereo.wav';'mono.wav';'none.wav'}]\", 3);", -1);
    Outcome outcome = MRSEM("eval", path, "--input", "0,0,1,1,2,200", "--input", "0,9,-4,1.5,0,0",
                            "--ticks", "6", "--format", "csv");
    assert_contains(outcome.out, "0,2,8000,0.5,-0.5,0.5\n"
                                 "1,2,8000,0.25,-0.25,0.25\n"
                                 "2,3,22050,0.125,0.125,0.125\n"
                                 "3,3,22050,0.375,0.375,0.375\n"
                                 "4,1024,44100,0,0,0\n"
                                 "5,1024,44100,0,0,0\n");
    assert_contains(outcome.err, "cannot find the sound \"none.wav\"");
    path = test_file("plain.dsp", "process = 0, 2 : soundfile(\"mono.wav\", 1);", -1);
    assert_contains(first_tick(path).out, "0,3,22050,0.75\n");
}
