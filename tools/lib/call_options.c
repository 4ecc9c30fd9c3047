#include "tools/lib/call_options.h"

#include "interp/stimuli/run_length.h"
#include "semantics/base/words.h"

#include <string.h>

char *split_option(Context *context, const char *option, const char **value) {
    const char *sign = strchr(option, '=');
    if (!sign) {
        report_usage(context, "the option `%s` is not NAME=VALUE", option);
        return NULL;
    }
    *value = sign + 1;
    return g_strndup(option, (gsize)(sign - option));
}

bool can_answer(mrsem_program *handle, const char *const *options, const char *const *names) {
    Context *context = handle->context;
    for (; options && *options; options++) {
        const char *value = NULL;
        g_autofree char *name = split_option(context, *options, &value);
        if (!name || parse_choice(context, "an option of this call", name, names) < 0) {
            return false;
        }
    }
    return !context_failed(context) &&
           (handle->program || report_usage(context, "no program has been accepted"));
}

static const char *value_if_named(const char *option, const char *name) {
    return g_str_has_prefix(option, name) && option[strlen(name)] == '=' ? option + strlen(name) + 1
                                                                         : NULL;
}

const char *option_value(const char *const *options, const char *name) {
    const char *value = NULL;
    for (; options && *options; options++) {
        value = value_if_named(*options, name) ? value_if_named(*options, name) : value;
    }
    return value;
}

const char *const *option_values(Arena *arena, const char *const *options, const char *name) {
    GPtrArray *values = arena_pointers(arena);
    for (; options && *options; options++) {
        if (value_if_named(*options, name)) {
            words_add(values, value_if_named(*options, name));
        }
    }
    return words_finish(values);
}

int64_t option_whole(Context *context, const char *const *options, const char *name,
                     int64_t otherwise) {
    const char *value = option_value(options, name);
    return value ? parse_whole(context, name, value, 0, MOST_RUN_TICKS) : otherwise;
}

StimulusSpec option_stimulus(Arena *arena, Context *context, const char *const *options) {
    return (StimulusSpec){option_values(arena, options, "input"),
                          option_values(arena, options, "set"),
                          option_whole(context, options, "press", 0)};
}
