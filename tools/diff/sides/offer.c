#include "tools/diff/sides/offer.h"

#include "tools/diff/faust_flags.h"

static bool says(Failure failure, const char *pattern) {
    return g_regex_match_simple(pattern, failure.message, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

// A frozen slider is a constant, so a division by it, say, may be refused.
static bool has_strict_option(const char *const *words) {
    bool has = flags_have(words, "-fui");
    for (Flag flag; flags_next(&words, &flag);) {
        has |= flag.option && flag.option->treatment == FLAG_STRICT;
    }
    return has;
}

static Failure unsupported(const Site *site, const char *what, Failure failure) {
    return (Failure){
        VERDICT_UNSUPPORTED,
        arena_printf(site->arena, "this compiler does not offer %s: %s", what, failure.message)};
}

Failure unless_not_offered(Failure failure, Attempt attempt, const Site *site,
                           const DiffOptions *options, const Config *config,
                           const FaustText *program) {
    bool is_rejected = failure.verdict == VERDICT_COMPILER_REJECTS;
    if (!is_rejected &&
        !(failure.verdict == VERDICT_COMPILER_CRASH && flags_first_unlisted(config->flags))) {
        return failure;
    }
    bool has_flags = config->flags && *config->flags;
    bool speaks_of_options =
        is_rejected &&
        says(failure,
             "unrecognized|not (yet )?supported|backend|(can|cannot) (only )?be used|option");
    if (!has_flags && !speaks_of_options) {
        return failure;
    }
    Config plain = {config->backend, config->precision, NULL};
    FaustText wire = WIRE_PROGRAM;
    Failure probe = attempt(site, options, config, &wire);
    if (probe.verdict == failure.verdict &&
        ((speaks_of_options && g_str_equal(probe.message, failure.message)) ||
         (has_flags && !attempt(site, options, &plain, &wire).verdict))) {
        return unsupported(site, "this configuration", probe);
    }
    bool blames_flags = is_rejected && has_flags &&
                        (has_strict_option(config->flags) ||
                         says(failure, "only be used|cannot be used|not (yet )?supported"));
    return blames_flags && attempt(site, options, &plain, program).verdict != failure.verdict
               ? unsupported(site, "these flags for this program", failure)
               : failure;
}
