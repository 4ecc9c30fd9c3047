// The proofs of stability against runs of random filters, on both sides of their edges.
#include "typing/stability.h"
#include "interp/recording.h"
#include "interp/soundness.h"
#include "interp/stream/stream.h"
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"

enum { TICKS = 3000, NETWORK_TICKS = 12000, SETTINGS = 4 };

// G, H and K are coefficients, and D and E are delays.
static const char *const LOOPS[] = {
    "y = x + G * y' + H * y'';",
    "y = x + G * y' + H * y'' + K * y@3;",
    "y = x + G * y' - y'';",
    "y = x + G * y@D + H * y@E;",
    "u = u' * G + y@D; y = x + H * u;",
    "u = y@40 + G * u' + H * u''; y = x + K * 0.5 * u;",
    "a = x - G * b'; u = a - H * u'; b = H * u + u'; y = G * a + b';",
    "a = x + G * a@D + H * y@E; y = G * y@E - H * a@D;",
    "a = x + G * (a@D + y@E); y = H * (a@D - y@E);",
    "y = x + G * abs(y') + H * max(y@D, 0);",
    "y = x + select2(x > 0, G * y', H * y'');",
    "y = x + (G + x * H) * y@(1 + 3 * (x > 0));",
    "y = x + G * 3 * tanh(y') + H * y';",
    "y = x + G * y' / (0.5 + abs(y'));",
    "v = (a' + G * (x - y')) / (1 + G * (G + H)); a = 2 * v - a'; y = y' + 2 * G * v;",
    "a = a' * cos(G) - y' * sin(H) + (1 - 1'); y = a' * sin(G) + y' * cos(H);",
    "y = G * 2 * y' + H * y'' + (1 - 1');",
    "u = x + (1 - 1') + G * u'; y = u * u + H * y';",
    "m = G + 2; y = x + (sqrt(m * m + 1) - m + H) * y';",
    "m = G; y = x + (max(m, m - 0.4) + H) * y';",
};

// Filters between long delays, which only the criterion for networks can take. N is a long delay.
static const char *const NETWORKS[] = {
    "u = y@N + G * u'; v = u@19 - 0.5 * v@17; y = x + H * (1 - G) * (0.5 * v + v@17);",
    "u = y@N - G * u@17; v = H * u + u@17; y = x + K * (0.75 * v@19 - 0.25 * v@20);",
    "u = y@N + G * u' - 0.7 * u''; v = u - u''; y = x + H * 0.3 * v@19;",
    "u = G * y@N + H * y@(N + 1) - 0.5 * y@(N + 2); y = x + K * u@19;",
    "u = y@N - y@max(N - 4, 18) + 0.3 * y@max(N - 5, 18); y = x + G * u@19;",
    "u = y@max(N - 1, 22) + y@max(N, 22) - y@max(N + 1, 22); y = x + G * (u + u')@19 / 2;",
    "u = y@N + G * u@N + 0.2 * u'; y = x + H * u@19;",
    "u = G * y@N + H * y'; v = u@19; y = x + K * (v - v') / 2;",
    "u = a@N + 0.5 * u'; v = y@19 - 0.5 * v'; a = x + G * (u + v) / 2; y = H * (u - v) / 2;",
    "u = y@N + 0.5 * u'; v = u@19; y = x + (G + x * H) * 0.5 * v;",
    "u = 1.1 * u' + y@N; v = u - 1.1 * u'; y = x + G * v@19;",
};

static const char *choose_coefficient(Trial *trial) {
    static const char *const FIXED[] = {"0.5", "(-0.5)", "0.9", "(-0.9)", "0.7", "0.3",
                                        "1.0", "(-1.0)", "1.1", "(-1.1)", "1.6", "(-1.6)"};
    static const char *const FORMS[] = {"p",
                                        "q",
                                        "(-p)",
                                        "smooth",
                                        "held",
                                        "(1 - p)",
                                        "(p * q)",
                                        "(p * (1 - p) * 4)",
                                        "sin(3 * q)",
                                        "select2(c, p, q)",
                                        "(p / (1 + q * q))",
                                        "sqrt(abs(p))",
                                        "max(0, 1.2 - 8 * abs(p - 0.675))"};
    return choose_chance(trial->choices, 45) ? CHOOSE_FROM(trial->choices, FORMS)
                                             : CHOOSE_FROM(trial->choices, FIXED);
}

static const Subject *choose_filter(Trial *trial, const char *loop) {
    static const char *const RANGES[] = {"0, 0.5", "0, 0.9",    "-0.7, 0.7",
                                         "0, 1.1", "-1.2, 0.3", "0, 0.3"};
    static const char *const DELAYS[] = {"1", "2", "5", "23", "int(1 + 20 * abs(q))"};
    static const char *const LONG_DELAYS[] = {"17", "22", "23", "int(17 + 10 * abs(q))"};
    const char *parts[128] = {NULL};
    GString *text = arena_string(trial->arena);
    g_string_append(
        text, "input x : float[-1, 1]; control c checkbox; smooth = (1 - 0.9) * p + 0.9 * smooth'; "
              "held = select2(c, held', q); ");
    for (const char *name = "pq"; *name; name++) {
        g_string_append_printf(text, "control %c = 0 in [%s]; ", *name,
                               CHOOSE_FROM(trial->choices, RANGES));
    }
    for (const char *at = loop; *at; at++) {
        if (strchr("GHKDEN", *at) && !parts[(int)*at]) {
            parts[(int)*at] = *at == 'N'  ? CHOOSE_FROM(trial->choices, LONG_DELAYS)
                              : *at > 'E' ? choose_coefficient(trial)
                                          : CHOOSE_FROM(trial->choices, DELAYS);
        }
        g_string_append_len(text, parts[(int)*at] ? parts[(int)*at] : at, parts[(int)*at] ? -1 : 1);
    }
    g_string_append(text, " output y;");
    return load_sig(trial, NULL, text->str);
}

static Setup choose_setting(Trial *trial, const Graph *graph, size_t ticks) {
    static const double CYCLE[] = {1, -0.3, 0.8, 1, -1, 0.5, 0.9};
    ControlChange *changes = ARENA_NEW(trial->arena, ControlChange, graph->controls->len);
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        double share = CHOOSE_FROM(trial->choices, ((const double[]){1, 0, 1, 0, 0.5, 0.75}));
        changes[i] = (ControlChange){0, i,
                                     control->widget == WIDGET_SLIDER
                                         ? control->min * (1 - share) + control->max * share
                                         : share == 1};
    }
    Samples input = {CYCLE, (size_t)choose_between(trial->choices, 1, G_N_ELEMENTS(CYCLE)), true};
    return (Setup){ARENA_COPY(trial->arena, input), (int64_t)ticks, changes, graph->controls->len};
}

static double peak_of(const double *values, size_t count) {
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = isnan(values[i]) ? INFINITY : MAX(peak, fabs(values[i]));
    }
    return peak;
}

// The coefficients are a tenth apart, so a stable filter has long settled, and an unstable one
// soars.
static bool never_diverges(Trial *trial, const char *loop, size_t ticks, double effort) {
    const Subject *subject = choose_filter(trial, loop);
    if (!subject_accepted(trial, subject)) {
        return false;
    }
    Claims claims = claims_of(trial->arena, subject->graph);
    StabilityProof proof = prove_stability(trial->arena, subject->graph, claims.risks, effort);
    trial->nontrivial = !first_gap(&proof) || outputs_are_bounded(&claims.typing);
    for (int i = 0; i < SETTINGS && trial->nontrivial; i++) {
        Setup setup = choose_setting(trial, subject->graph, ticks);
        Run run = setup_run(trial, subject->graph, setup);
        const Block *out = record_run(trial->arena, stream_open, &run, (int64_t)ticks);
        if (!out) {
            return subject_failed(trial, subject);
        }
        double late = peak_of(out->values + ticks / 2, ticks / 2);
        if (isinf(late) || (late > 100 && late > 1.95 * peak_of(out->values, ticks / 2))) {
            show_eval(trial, subject, setup, " --format summary");
            return trial_refute(trial, "the checker calls it stable, but it grows to %g", late);
        }
    }
    return true;
}

static bool stable_programs_never_diverge(Trial *trial) {
    return never_diverges(trial, CHOOSE_FROM(trial->choices, LOOPS), TICKS, 0.03);
}

static bool stable_networks_never_diverge(Trial *trial) {
    return never_diverges(trial, CHOOSE_FROM(trial->choices, NETWORKS), NETWORK_TICKS, 0.1);
}

const Law STABILITY_LAWS[] = {
    {"stable-never-diverges", "ruling on stability",
     "no program that is called stable or bounded keeps growing", stable_programs_never_diverge,
     .cases = 1500},
    {"stable-networks-never-diverge", "ruling on stability",
     "no network of filters and long delays that is called stable keeps growing",
     stable_networks_never_diverge, .cases = 800},
    {0},
};
