// Checks a Faust program, runs it in blocks as a compiler's test suite would, and examines a
// filter.
//   cc example.c $(pkg-config --cflags --libs mrsem)
#include <mrsem.h>
#include <stdio.h>

enum { BLOCK = 4 };

static const char SOURCE[] = "gain = hslider(\"gain\", 1, 0, 4, 0.1);\n"
                             "process = /(gain) : + ~ _;\n";

static int run_block(mrsem_run *run, double gain) {
    const double input[BLOCK] = {1, 2, 3, 4};
    if (!mrsem_run_set(run, "gain", gain) || !mrsem_run_feed(run, 0, input, BLOCK) ||
        !mrsem_run_advance(run, BLOCK)) {
        return 0;
    }
    size_t count = 0;
    const double *samples = mrsem_run_output(run, 0, &count);
    printf("gain %g:", gain);
    for (size_t i = 0; i < count; i++) {
        printf(" %g", samples[i]);
    }
    const char *undefined = mrsem_run_undefined(run, 0, 0);
    printf(" (%s)\n", undefined ? undefined : "defined");
    return 1;
}

static int examine_filter(void) {
    mrsem_program *filter = mrsem_new(NULL);
    mrsem_set_timeout(filter, 60);
    mrsem_add_text(filter, "poles.lib", "pole(p) = + ~ *(p);");
    mrsem_load(filter, "filter.dsp", "import(\"poles.lib\"); process = pole(0.5);");

    const char *options[] = {"hz=22050", NULL};
    const mrsem_assessment *assessment = mrsem_assess(filter, NULL);
    const mrsem_response *response = mrsem_measure_response(filter, options);
    const mrsem_proof *proof = mrsem_prove(filter, "rewritten.dsp", "process = + ~ /(2);", NULL);
    int answered = assessment && response && proof;
    if (answered) {
        printf("filter: %s, %.2f dB at %g Hz, rewriting %s\n", assessment->stability,
               response->decibels[0][0], response->hertz[0], proof->verdict);
    }
    mrsem_free(filter);
    return answered;
}

int main(void) {
    const char *options[] = {"precision=double", "input-range=-4,4", NULL};
    mrsem_program *program = mrsem_load_text("sum.dsp", SOURCE, options);
    printf("total: %s\n", mrsem_check(program) ? "yes" : "no");

    mrsem_run *run = mrsem_run_new(program);
    int ran = run && run_block(run, 1) && run_block(run, 2) && run_block(run, 0);

    for (size_t i = 0; i < mrsem_diagnostic_count(program); i++) {
        const mrsem_diagnostic *found = mrsem_diagnostic_at(program, i);
        printf("%s:%u: %s %s\n", found->file, found->line, found->severity, found->code);
    }
    mrsem_run_free(run);
    mrsem_free(program);
    return ran && examine_filter() ? 0 : 1;
}
