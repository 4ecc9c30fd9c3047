// bench [TABLE...] [ROW...]
#include "tools/bench/standalone/reports.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    Report print;
} REPORTS[] = {{"examples", report_examples}, {"moving", report_moving},
               {"diff", report_diff},         {"extensions", report_extensions},
               {"large", report_large},       {"scaling", report_scaling},
               {"memory", report_memory}};

enum { REPORT_COUNT = G_N_ELEMENTS(REPORTS) };

bool is_chosen(const char *const *names, const char *row) {
    for (const char *const *name = names; *name; name++) {
        if (strstr(row, *name)) {
            return true;
        }
    }
    return !*names;
}

// A bit for the report of this name, or 0.
static unsigned report_named(const char *name) {
    for (unsigned i = 0; i < REPORT_COUNT; i++) {
        if (strcmp(REPORTS[i].name, name) == 0) {
            return 1U << i;
        }
    }
    return 0;
}

int main(int count, char **arguments) {
    g_autofree const char **rows = g_new0(const char *, count);
    unsigned wanted = 0;
    for (int i = 1, row_count = 0; i < count; i++) {
        wanted |= report_named(arguments[i]);
        if (!report_named(arguments[i])) {
            rows[row_count++] = arguments[i];
        }
    }
    for (unsigned i = 0; i < REPORT_COUNT; i++) {
        if (!wanted || wanted & 1U << i) {
            printf("<!-- %s -->\n\n", REPORTS[i].name);
            REPORTS[i].print(rows);
            putchar('\n');
        }
    }
    return 0;
}
