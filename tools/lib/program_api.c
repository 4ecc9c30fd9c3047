#include "tools/lib/call_options.h"
#include "typing/types.h"

const char *mrsem_version(void) {
    return MRSEM_VERSION;
}

static void apply_option(mrsem_program *handle, const char *name, const char *value) {
    Context *context = handle->home;
    if (g_str_equal(name, "language")) {
        handle->language = parse_language(context, value);
    } else if (g_str_equal(name, "engine")) {
        handle->engine = parse_engine(context, value);
    } else if (g_str_equal(name, "sample-rate")) {
        handle->sample_rates =
            parse_sample_rates(context, &context->settings, value, &handle->sample_rate_count);
    } else {
        setting_apply(context, &context->settings, name, value);
    }
}

mrsem_program *mrsem_new(const char *const *options) {
    Context *home = context_new(NULL);
    mrsem_program *handle = ARENA_NEW(home->arena, mrsem_program, 1);
    *handle = (mrsem_program){.home = home,
                              .context = home,
                              .diagnostics = arena_pointers(home->arena),
                              .described = arena_table(home->arena, NULL, NULL)};
    for (; options && *options; options++) {
        const char *value = NULL;
        g_autofree char *name = split_option(home, *options, &value);
        if (name) {
            apply_option(handle, name, value);
        }
    }
    handle->has_wrong_options = !call_end(handle);
    return handle;
}

static bool require_no_program(mrsem_program *handle) {
    if (handle->program) {
        report_usage(handle->context, "a program has been loaded already");
    }
    return call_end(handle);
}

int mrsem_add_text(mrsem_program *program, const char *path, const char *text) {
    if (!require_no_program(program)) {
        return false;
    }
    Arena *arena = program->home->arena;
    GHashTable **texts = &program->home->settings.texts;
    *texts = *texts ? *texts : arena_table(arena, g_str_hash, g_str_equal);
    g_hash_table_insert(*texts, arena_own(arena, g_canonicalize_filename(path, NULL), g_free),
                        arena_strdup(arena, text));
    return true;
}

int mrsem_load(mrsem_program *program, const char *name, const char *text) {
    if (program->has_wrong_options || !require_no_program(program)) {
        return false;
    }
    program->context = context_new(&program->home->settings);
    Context *context = call_begin(program);
    Program *read = program_read(context, (ProgramText){name, text, program->language});
    g_autoptr(GPtrArray) findings = g_ptr_array_new();
    g_ptr_array_extend(findings, context->diagnostics, NULL, NULL);
    if (!call_end(program) || !read) {
        context_free(context);
        program->context = program->home;
        return false;
    }
    g_ptr_array_extend(context->diagnostics, findings, NULL, NULL);
    program->standing_count = findings->len;
    program->program = read;
    arena_own(program->home->arena, context, (GDestroyNotify)context_free);
    return true;
}

mrsem_program *mrsem_load_file(const char *path, const char *const *options) {
    return mrsem_load_text(path, NULL, options);
}

mrsem_program *mrsem_load_text(const char *name, const char *text, const char *const *options) {
    mrsem_program *handle = mrsem_new(options);
    mrsem_load(handle, name, text);
    return handle;
}

void mrsem_free(mrsem_program *program) {
    if (program) {
        context_free(program->home);
    }
}

int mrsem_is_well_typed(const mrsem_program *program) {
    return program->program != NULL;
}

// NULL for a program that has no signal graph. Between calls there is no deadline, so they are
// whole.
static const Claims *claims_for(mrsem_program *handle) {
    if (!handle->claims && handle->program && !handle->program->why_no_signals) {
        Claims claims = claims_of(handle->context->arena, handle->program->graph);
        handle->claims = arena_copy(handle->context->arena, &claims, sizeof claims);
    }
    return handle->claims;
}

// Files a copy of `record` under `subject`, so that asking again allocates nothing.
static const void *record_of(mrsem_program *handle, const void *subject, const void *record,
                             size_t size) {
    void *copy = arena_copy(handle->context->arena, record, size);
    g_hash_table_insert(handle->described, (void *)subject, copy);
    return copy;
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
