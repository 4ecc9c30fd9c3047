#include "interp/check/findings.h"
#include "tools/io/setting_text.h"
#include "tools/lib/handle.h"
#include "typing/types.h"

#include <string.h>

const char *mrsem_version(void) {
    return MRSEM_VERSION;
}

static void apply_option(mrsem_program *handle, const char *option) {
    Context *context = handle->context;
    const char *value = strchr(option, '=');
    if (!value) {
        report_usage(context, "the option `%s` is not NAME=VALUE", option);
        return;
    }
    g_autofree char *name = g_strndup(option, (gsize)(value++ - option));
    if (g_str_equal(name, "language")) {
        handle->language = parse_language(context, value);
    } else if (g_str_equal(name, "engine")) {
        handle->engine = parse_engine(context, value);
    } else {
        setting_apply(context, &context->settings, name, value);
    }
}

static mrsem_program *handle_new(const char *const *options) {
    Context *context = context_new(NULL);
    mrsem_program *handle = ARENA_NEW(context->arena, mrsem_program, 1);
    *handle = (mrsem_program){.context = context,
                              .engine = ENGINE_DIRECT,
                              .described = arena_table(context->arena, NULL, NULL)};
    for (; options && *options; options++) {
        apply_option(handle, *options);
    }
    return handle;
}

mrsem_program *mrsem_load_file(const char *path, const char *const *options) {
    mrsem_program *handle = handle_new(options);
    if (!context_failed(handle->context)) {
        handle->program = program_load(handle->context, path, handle->language);
    }
    return handle;
}

mrsem_program *mrsem_load_text(const char *name, const char *text, const char *const *options) {
    mrsem_program *handle = handle_new(options);
    if (!context_failed(handle->context)) {
        handle->program = program_from_text(handle->context, name, text, handle->language);
    }
    return handle;
}

void mrsem_free(mrsem_program *program) {
    if (program) {
        context_free(program->context);
    }
}

int mrsem_is_well_typed(const mrsem_program *program) {
    return program->program != NULL;
}

// NULL for a program that has no signal graph.
static const Claims *claims_for(mrsem_program *handle) {
    if (!handle->claims && handle->program && !handle->program->why_no_signals) {
        Claims claims = claims_of(handle->context->arena, handle->program->graph);
        handle->claims = arena_copy(handle->context->arena, &claims, sizeof claims);
    }
    return handle->claims;
}

static bool has_hazard(const Context *context) {
    for (size_t i = 0; i < context->diagnostics->len; i++) {
        if (((Diagnostic *)g_ptr_array_index(context->diagnostics, i))->severity ==
            SEVERITY_HAZARD) {
            return true;
        }
    }
    return false;
}

int mrsem_check(mrsem_program *program) {
    if (!program->checked && program->program && program_require_signals(program->program)) {
        Arena *arena = program->context->arena;
        report_findings(claims_for(program), graph_names_by_node(arena, program->program->graph));
        program->total = !has_hazard(program->context);
    }
    program->checked = true;
    return program->total;
}

// Files a copy of `record` under `subject`, so that asking again allocates nothing.
static const void *record_of(mrsem_program *handle, const void *subject, const void *record,
                             size_t size) {
    void *copy = arena_copy(handle->context->arena, record, size);
    g_hash_table_insert(handle->described, (void *)subject, copy);
    return copy;
}

size_t mrsem_diagnostic_count(const mrsem_program *program) {
    return program->context->diagnostics->len;
}

const mrsem_diagnostic *mrsem_diagnostic_at(mrsem_program *program, size_t index) {
    if (index >= mrsem_diagnostic_count(program)) {
        return NULL;
    }
    const Diagnostic *diagnostic = g_ptr_array_index(program->context->diagnostics, index);
    if (g_hash_table_contains(program->described, diagnostic)) {
        return g_hash_table_lookup(program->described, diagnostic);
    }
    GString *text = arena_string(program->context->arena);
    diagnostic_render(diagnostic, false, text);
    Position position = span_position(diagnostic->span);
    mrsem_diagnostic record = {severity_name(diagnostic->severity),
                               diagnostic->code,
                               diagnostic->message,
                               diagnostic->span.source ? diagnostic->span.source->path : "",
                               position.line,
                               position.column,
                               text->str};
    return record_of(program, diagnostic, &record, sizeof record);
}

size_t mrsem_input_count(const mrsem_program *program) {
    return program->program ? program->program->graph->inputs->len : 0;
}

size_t mrsem_output_count(const mrsem_program *program) {
    return program->program ? program->program->graph->outputs->len : 0;
}

size_t mrsem_control_count(const mrsem_program *program) {
    return program->program ? program->program->graph->controls->len : 0;
}

static const mrsem_signal *signal_record(mrsem_program *handle, const void *subject,
                                         const char *name, NodeId id) {
    if (g_hash_table_contains(handle->described, subject)) {
        return g_hash_table_lookup(handle->described, subject);
    }
    Arena *arena = handle->context->arena;
    const Node *node = graph_node(handle->program->graph, id);
    const Claims *claims = claims_for(handle);
    Interval anything = {.low = -INFINITY, .high = INFINITY};
    mrsem_signal record = {name,
                           type_text(arena, node, claims ? claims->typing.intervals[id] : anything),
                           rational_text(arena, node->rate), (size_t)shape_width(node->shape),
                           node->clock != BASE_CLOCK};
    return record_of(handle, subject, &record, sizeof record);
}

const mrsem_signal *mrsem_input_at(mrsem_program *program, size_t index) {
    const Input *input =
        index < mrsem_input_count(program) ? graph_input(program->program->graph, index) : NULL;
    return input ? signal_record(program, input, input->name, input->node) : NULL;
}

const mrsem_signal *mrsem_output_at(mrsem_program *program, size_t index) {
    const NamedSignal *output =
        index < mrsem_output_count(program) ? graph_output(program->program->graph, index) : NULL;
    return output ? signal_record(program, output, output->name, output->node) : NULL;
}

const mrsem_control *mrsem_control_at(mrsem_program *program, size_t index) {
    if (index >= mrsem_control_count(program)) {
        return NULL;
    }
    const Control *control = graph_control(program->program->graph, index);
    const mrsem_control *known = g_hash_table_lookup(program->described, control);
    mrsem_control record = {control->path, control->init, control->min, control->max};
    return known ? known : record_of(program, control, &record, sizeof record);
}
