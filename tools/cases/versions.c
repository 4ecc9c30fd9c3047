#include "tools/cases/versions.h"

#include <glib.h>

#define VERSION "\\d{1,6}(?:\\.\\d{1,6}){0,2}"
#define RANGE "(?:" VERSION "\\.\\.(?:" VERSION ")?|(?:\\.\\.)?" VERSION ")"

// As strcmp, over as many numbers as `bound` has.
static int compare_versions(const char *version, const char *bound) {
    while (*bound) {
        char *version_end = NULL;
        char *bound_end = NULL;
        guint64 left = g_ascii_strtoull(version, &version_end, 10);
        guint64 right = g_ascii_strtoull(bound, &bound_end, 10);
        if (left != right) {
            return left < right ? -1 : 1;
        }
        version = version_end + (*version_end == '.');
        bound = bound_end + (*bound_end == '.');
    }
    return 0;
}

bool versions_are_valid(const char *list) {
    if (!g_regex_match_simple("^" RANGE "(?: *, *" RANGE ")*+$", list, G_REGEX_RAW, 0)) {
        return false;
    }
    // A range that runs backwards would skip the run for ever.
    bool is_valid = true;
    g_auto(GStrv) ranges = g_strsplit(list, ",", -1);
    for (char **range = ranges; *range; range++) {
        g_auto(GStrv) ends = g_strsplit(g_strstrip(*range), "..", 2);
        is_valid &= !ends[1] || compare_versions(ends[0], ends[1]) <= 0;
    }
    return is_valid;
}

bool versions_include(const char *list, const char *version) {
    bool includes = false;
    g_auto(GStrv) ranges = g_strsplit(list, ",", -1);
    for (char **range = ranges; *range; range++) {
        g_auto(GStrv) ends = g_strsplit(g_strstrip(*range), "..", 2);
        includes |= compare_versions(version, ends[0]) >= 0 &&
                    compare_versions(version, ends[1] ? ends[1] : ends[0]) <= 0;
    }
    return includes;
}
