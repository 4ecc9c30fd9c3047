#include "tools/diff/comparison.h"

#include "semantics/base/text_file.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/sides/flag_effects.h"
#include "tools/diff/sides/installation.h"
#include "tools/diff/sides/opponent_compiler.h"
#include "tools/diff/sides/toolchain.h"

struct Comparison {
    Workspace *workspace;
    const DiffOptions *options; // with the compiler's libraries, once the program is read
    const DiffOptions *given_options;
    ProgramText candidate;
    Context *context;
    Reference *references[PRECISION_SINGLE + 1]; // NULL until needed

    // Of the last run.
    Arena *arena;
    Reference *reference;
    const Config *config;
    const char *faust_text;
};

Comparison *comparison_new(Workspace *workspace, const DiffOptions *options,
                           ProgramText candidate) {
    Comparison *comparison = g_new0(Comparison, 1);
    *comparison = (Comparison){.workspace = workspace,
                               .options = options,
                               .given_options = options,
                               .candidate = candidate,
                               .context = context_new(&options->request.settings),
                               .arena = arena_new()};
    return comparison;
}

void comparison_free(Comparison *comparison) {
    if (comparison) {
        arena_free(comparison->arena);
        context_free(comparison->context);
        g_free(comparison);
    }
}

ProgramText comparison_candidate(const Comparison *comparison) {
    return comparison->candidate;
}

Context *comparison_context(Comparison *comparison) {
    return comparison->context;
}

static Site *site_new(Comparison *comparison, Arena *arena) {
    Site site = {comparison->workspace, comparison->context, arena,
                 workspace_folder(comparison->workspace, comparison->context, arena),
                 comparison->options->request.timeout};
    return site.folder ? ARENA_COPY(arena, site) : NULL;
}

static bool uses_libraries(const Comparison *comparison) {
    ProgramText candidate = comparison->candidate;
    g_autoptr(Context) context = context_new(&comparison->options->request.settings);
    const Source *source = candidate.text ? NULL : source_read(context, candidate.path);
    return imports_a_file(source ? source->text : candidate.text ? candidate.text : "");
}

static void adopt_compiler_libraries(Comparison *comparison) {
    Arena *arena = comparison->context->arena;
    DiffOptions options = *comparison->options;
    const Site *site =
        !options.request.against && uses_libraries(comparison) ? site_new(comparison, arena) : NULL;
    if (site) {
        options.request.settings.include_folders =
            include_folders_for(site, &options, options.configs->backend);
        comparison->options = ARENA_COPY(arena, options);
    }
}

const DiffOptions *comparison_options(const Comparison *comparison) {
    return comparison->options;
}

const DiffOptions *comparison_given_options(const Comparison *comparison) {
    return comparison->given_options;
}

static Reference *reference_at(Comparison *comparison, Precision precision) {
    Reference **references = comparison->references;
    if (!references[PRECISION_DOUBLE] && !references[PRECISION_SINGLE]) {
        adopt_compiler_libraries(comparison);
    }
    if (!references[precision]) {
        references[precision] = reference_read(comparison->context, &comparison->options->request,
                                               comparison->candidate, precision);
    }
    return references[precision];
}

const Program *comparison_program(Comparison *comparison, Precision precision) {
    return reference_at(comparison, precision)->ours.program;
}

static Failure open_compiled(void *data, const Match *match, Opponent **opponent) {
    Comparison *comparison = data;
    CompilerJob job = {site_new(comparison, match->arena),
                       comparison->options,
                       comparison->config,
                       match->program,
                       match->playbacks,
                       &comparison->faust_text};
    return job.site ? compiler_opponent(&job, comparison->candidate.path,
                                        reference_faust_source(comparison->reference), opponent)
                    : MISUSE;
}

static Failure generate_code(void *data, const char **code) {
    Comparison *comparison = data;
    const DiffOptions *options = comparison->options;
    const char *source = reference_faust_source(comparison->reference);
    if (!source) {
        return (Failure){VERDICT_UNSUPPORTED,
                         "a compiler is given only Faust; name the other side with --against"};
    }
    const Site *site = site_new(comparison, comparison->arena);
    FaustText text = {comparison->candidate.path, source, options->request.settings.process,
                      comparison->reference->ours.context->files};
    return site ? toolchain_generate(site, options, comparison->config, &text, code) : MISUSE;
}

static CompiledSide start_run(Comparison *comparison, const Config *config) {
    arena_free(comparison->arena);
    comparison->arena = arena_new();
    comparison->reference = reference_at(comparison, config->precision);
    comparison->config = config;
    comparison->faust_text = NULL;
    return (CompiledSide){config_text(comparison->arena, config),
                          open_compiled,
                          generate_code,
                          comparison,
                          .changes_meaning = flags_change_meaning(config->flags),
                          .shares_buffers = config_has_flag(config, "-inpl"),
                          .adds_to_outputs = config_has_flag(config, "-cm")};
}

const Outcome *comparison_run(Comparison *comparison, const Config *config) {
    CompiledSide compiled = start_run(comparison, config);
    const Outcome *outcome = compare(comparison->arena, comparison->reference, &compiled);
    return workspace_interrupted(comparison->workspace) ? NULL : outcome;
}

const Proof *comparison_prove(Arena *arena, Comparison *comparison, const Config *config,
                              const Outcome **outcome) {
    CompiledSide compiled = start_run(comparison, config);
    const Proof *proof = prove(arena, comparison->reference, &compiled, comparison->arena, outcome);
    return workspace_interrupted(comparison->workspace) ? NULL : proof;
}

bool comparison_reached_other_side(const Comparison *comparison) {
    return comparison->reference->has_reached_other_side;
}

const char *comparison_faust_text(const Comparison *comparison) {
    return comparison->options->request.other_side == OTHER_COMPILER ? comparison->faust_text
                                                                     : NULL;
}

bool comparison_used_export(const Comparison *comparison) {
    const char *text = comparison_faust_text(comparison);
    return text && text != reference_faust_source(comparison->reference);
}
