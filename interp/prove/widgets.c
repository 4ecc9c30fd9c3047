#include "interp/prove/widgets.h"

#include "interp/compare/control_names.h"
#include "semantics/base/number_text.h"

#include <string.h>

static void fail(Contract *contract, const Origin *ours, const Origin *theirs, const char *reason) {
    if (!contract->failure.reason) {
        contract->failure = (Equality){.reason = reason, .places = {ours, theirs}};
    }
}

void fail_on(Contract *contract, size_t side, const Origin *origin, const char *reason) {
    fail(contract, side ? NULL : origin, side ? origin : NULL, reason);
}

static const char *side_name(const Contract *contract, size_t side) {
    return contract->is_code[0] != contract->is_code[1]
               ? (contract->is_code[side] ? "the code" : "the source")
           : side ? "the other side"
                  : "the first side";
}

// ---- Paths

const char *path_for_host(const Contract *contract, size_t side, const char *path) {
    const char *root = contract->views[side].root;
    const char *below = root ? strchr(path + 1, '/') : NULL;
    if (below) {
        path =
            contract->skip_root[side] ? below : arena_printf(contract->arena, "/%s%s", root, below);
    }
    return plain_path(contract->arena, path, contract->written);
}

// That of its partner, if --pair has named one for a control of the other side.
static const char *path_of_control(const Contract *contract, size_t side, const Control *control) {
    const Pairing *pairing = contract->pairing;
    for (guint i = 0; side && i < contract->graphs[0]->controls->len; i++) {
        if (pairing->is_given[i] &&
            graph_control(contract->graphs[1], pairing->partners[i])->path == control->path) {
            return path_for_host(contract, 0, graph_control(contract->graphs[0], i)->path);
        }
    }
    return path_for_host(contract, side, control->path);
}

static const char *widget_path(const HostView *view, guint index) {
    return index < view->controls->len
               ? g_array_index(view->controls, Control, index).path
               : g_array_index(view->bargraphs, Bargraph, index - view->controls->len).path;
}

static void find_written_labels(Contract *contract) {
    contract->written = arena_table(contract->arena, g_str_hash, g_str_equal);
    for (size_t side = 0; side < 2; side++) {
        const HostView *view = &contract->views[side];
        guint count = contract->is_code[side] ? 0 : view->controls->len + view->bargraphs->len;
        for (guint i = 0; i < count; i++) {
            note_written_labels(contract->arena, widget_path(view, i), contract->written);
        }
    }
}

static GPtrArray *all_paths(const Contract *contract, size_t side) {
    const HostView *view = &contract->views[side];
    GPtrArray *paths = arena_pointers(contract->arena);
    for (guint i = 0; i < view->controls->len + view->bargraphs->len; i++) {
        g_ptr_array_add(paths, (char *)path_for_host(contract, side, widget_path(view, i)));
    }
    return paths;
}

static size_t count_known_paths(const Contract *contract, size_t side) {
    GHashTable *known = arena_table(contract->arena, g_str_hash, g_str_equal);
    const GPtrArray *others = all_paths(contract, !side);
    const GPtrArray *own = all_paths(contract, side);
    size_t count = 0;
    for (guint i = 0; i < others->len; i++) {
        g_hash_table_add(known, others->pdata[i]);
    }
    for (guint i = 0; i < own->len; i++) {
        count += g_hash_table_contains(known, own->pdata[i]);
    }
    return count;
}

// The outermost group of the code is the source's for all its widgets, or for none.
static void find_roots(Contract *contract) {
    size_t side = contract->is_code[1];
    size_t with_root = count_known_paths(contract, side);
    contract->skip_root[side] = true;
    contract->skip_root[!side] = contract->is_code[!side];
    if (count_known_paths(contract, side) <= with_root) {
        contract->skip_root[0] = contract->skip_root[1] = false;
    }
}

// ---- Controls

static NumberText as_sample(const Contract *contract, double value) {
    return number_text(round_to(contract->graphs[0]->context->settings.precision, value) + 0.0);
}

// The program computes with it, so the sign of a zero counts.
static NumberText default_text(const Contract *contract, const Control *control) {
    return number_text(round_to(contract->graphs[0]->context->settings.precision, control->init));
}

// Equal texts for controls that a host cannot tell apart.
static const char *control_text(const Contract *contract, size_t side, const Control *control) {
    GString *text = arena_string(contract->arena);
    if (contract->has_paths) {
        static const char *const KINDS[] = {"slider", "button", "checkbox"};
        g_string_printf(text, "the %s %s", KINDS[control->widget],
                        path_of_control(contract, side, control));
    } else {
        g_string_assign(text, "a control");
    }
    if (control->widget == WIDGET_SLIDER || !contract->has_paths) {
        g_string_append_printf(text, " at %s in [%s, %s]", default_text(contract, control).text,
                               as_sample(contract, control->min).text,
                               as_sample(contract, control->max).text);
    }
    if (control->widget == WIDGET_SLIDER && contract->has_paths) {
        g_string_append_printf(text, " by %s", as_sample(contract, control->step).text);
    }
    return text->str;
}

static void compare_paired_controls(Contract *contract) {
    const size_t *partners = contract->pairing->partners;
    for (guint i = 0; i < contract->graphs[0]->controls->len; i++) {
        if (partners[i] == NO_PARTNER) {
            continue;
        }
        const Control *ours = graph_control(contract->graphs[0], i);
        const Control *theirs = graph_control(contract->graphs[1], partners[i]);
        const char *texts[] = {control_text(contract, 0, ours), control_text(contract, 1, theirs)};
        if (!g_str_equal(texts[0], texts[1])) {
            fail(contract, ours->origin, theirs->origin,
                 arena_printf(contract->arena, "%s has %s, but %s has %s", side_name(contract, 0),
                              texts[0], side_name(contract, 1), texts[1]));
        }
    }
}

// Those of `controls` that the other side does not declare as often.
static GPtrArray *controls_in_excess(const Contract *contract, size_t side, GArray *controls) {
    GHashTable *counts = arena_table(contract->arena, g_str_hash, g_str_equal);
    const GArray *others = contract->views[!side].controls;
    for (guint i = 0; i < others->len; i++) {
        char *text = (char *)control_text(contract, !side, &g_array_index(others, Control, i));
        g_hash_table_insert(
            counts, text,
            GUINT_TO_POINTER(GPOINTER_TO_UINT(g_hash_table_lookup(counts, text)) + 1));
    }
    GPtrArray *excess = arena_pointers(contract->arena);
    for (guint i = 0; i < controls->len; i++) {
        Control *control = &g_array_index(controls, Control, i);
        char *text = (char *)control_text(contract, side, control);
        guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, text));
        if (count) {
            g_hash_table_insert(counts, text, GUINT_TO_POINTER(count - 1));
        } else {
            g_ptr_array_add(excess, control);
        }
    }
    return excess;
}

// A compiler drops a control that has no effect, which the equality of the outputs then shows.
static void compare_declared_controls(Contract *contract, size_t side) {
    bool is_code = contract->is_code[side];
    const GPtrArray *excess = controls_in_excess(contract, side,
                                                 is_code ? contract->views[side].controls
                                                         : contract->graphs[side]->controls);
    GString *paths = arena_string(contract->arena);
    for (guint i = 0; i < excess->len; i++) {
        const Control *control = excess->pdata[i];
        g_string_append_printf(paths, "%s%s", i ? ", " : "", control->path);
        if (is_code) {
            fail_on(contract, side, control->origin,
                    arena_printf(contract->arena, "only %s has %s", side_name(contract, side),
                                 control_text(contract, side, control)));
        }
    }
    if (excess->len) {
        g_ptr_array_add(contract->exceptions,
                        (char *)arena_printf(contract->arena,
                                             "the code leaves out controls that have no effect: %s",
                                             paths->str));
    }
}

// ---- Bargraphs

static const char *range_text(const Contract *contract, const Bargraph *bargraph) {
    return arena_printf(contract->arena, "[%s, %s]", as_sample(contract, bargraph->min).text,
                        as_sample(contract, bargraph->max).text);
}

// A path to the queue of its bargraphs. A source that writes one twice has it once.
static GHashTable *bargraphs_by_path(const Contract *contract, size_t side, GPtrArray *paths) {
    GHashTable *queues = arena_table(contract->arena, g_str_hash, g_str_equal);
    GHashTable *seen = arena_table(contract->arena, g_str_hash, g_str_equal);
    for (size_t i = 0; i < contract->views[side].bargraphs->len; i++) {
        const Bargraph *bargraph = bargraph_at(contract, side, i);
        char *path = (char *)path_for_host(contract, side, bargraph->path);
        if (!g_hash_table_contains(queues, path)) {
            g_hash_table_insert(queues, path, arena_array(contract->arena, sizeof(size_t)));
            g_ptr_array_add(paths, path);
        }
        if (!bargraph->label ||
            g_hash_table_add(seen, (char *)arena_printf(contract->arena, "%u %s %s",
                                                        shown_signal(contract, side, i)->node,
                                                        range_text(contract, bargraph),
                                                        bargraph->label))) {
            g_array_append_val((GArray *)g_hash_table_lookup(queues, path), i);
        }
    }
    return queues;
}

// Compilers differ in the order of bargraphs whose labels are the same to the letter.
static void order_twins(Contract *contract, size_t side, GArray *queue) {
    size_t *indexes = (size_t *)(void *)queue->data;
    for (guint first = 0, end = 1; first < queue->len; first = end++) {
        const char *label = bargraph_at(contract, side, indexes[first])->label;
        while (label && end < queue->len &&
               g_str_equal(label, bargraph_at(contract, side, indexes[end])->label)) {
            end++;
        }
        contract->has_twins |= end - first > 1;
        for (guint a = first, b = end - 1; contract->reverses_twins && a < b; a++, b--) {
            size_t index = indexes[a];
            indexes[a] = indexes[b];
            indexes[b] = index;
        }
    }
}

static void add_exception(const Contract *contract, const char *text) {
    g_ptr_array_add(contract->exceptions, (char *)text);
}

// Between two sources, a range that differs is only reported, as for a control.
static void join_bargraphs(Contract *contract, const size_t indexes[2]) {
    const Bargraph *ours = bargraph_at(contract, 0, indexes[0]);
    const Bargraph *theirs = bargraph_at(contract, 1, indexes[1]);
    const char *ranges[] = {range_text(contract, ours), range_text(contract, theirs)};
    if (!g_str_equal(ranges[0], ranges[1])) {
        const char *text = arena_printf(
            contract->arena, "the bargraph %s has the range %s in %s, but %s in %s", ours->path,
            ranges[0], side_name(contract, 0), ranges[1], side_name(contract, 1));
        if (contract->is_strict) {
            fail(contract, ours->origin, theirs->origin, text);
        } else {
            add_exception(contract, text);
        }
    }
    for (size_t side = 0; side < 2; side++) {
        g_array_append_val(contract->shown[side], indexes[side]);
    }
}

// Bargraphs of one path pair in the order in which the host gets them. Either queue may be NULL.
static void pair_queues(Contract *contract, GArray *const queues[2], GArray *const left[2]) {
    guint lengths[] = {queues[0] ? queues[0]->len : 0, queues[1] ? queues[1]->len : 0};
    guint common = MIN(lengths[0], lengths[1]);
    for (size_t side = 0; side < 2; side++) {
        if (common && contract->is_strict) {
            order_twins(contract, side, queues[side]);
        }
        for (guint i = common; i < lengths[side]; i++) {
            g_array_append_val(left[side], g_array_index(queues[side], size_t, i));
        }
    }
    for (guint i = 0; i < common; i++) {
        join_bargraphs(contract, (size_t[]){g_array_index(queues[0], size_t, i),
                                            g_array_index(queues[1], size_t, i)});
    }
}

// As controls do. Those that pair become NO_PARTNER in `left`.
static void pair_by_tail(Contract *contract, GArray *const left[2]) {
    ControlSide sides[2];
    for (size_t side = 0; side < 2; side++) {
        GArray *controls = arena_array(contract->arena, sizeof(Control));
        for (guint i = 0; i < left[side]->len; i++) {
            Control control = {
                .path = bargraph_at(contract, side, g_array_index(left[side], size_t, i))->path};
            g_array_append_val(controls, control);
        }
        sides[side] = (ControlSide){controls, side_name(contract, side), false};
    }
    const size_t *partners =
        pair_controls(contract->arena, NULL, sides, NULL, PAIRING_FOR_PROOF)->partners;
    for (guint i = 0; i < left[0]->len; i++) {
        if (partners[i] == NO_PARTNER) {
            continue;
        }
        size_t *ours = &g_array_index(left[0], size_t, i);
        size_t *theirs = &g_array_index(left[1], size_t, partners[i]);
        add_exception(contract,
                      arena_printf(contract->arena, "the bargraph %s is %s on the other side",
                                   bargraph_at(contract, 0, *ours)->path,
                                   bargraph_at(contract, 1, *theirs)->path));
        join_bargraphs(contract, (size_t[]){*ours, *theirs});
        *ours = *theirs = NO_PARTNER;
    }
}

// It is an output that the other side lacks, unless that is in a language without bargraphs.
static void note_lone_bargraph(Contract *contract, size_t side, const Bargraph *bargraph) {
    const char *text = arena_printf(contract->arena, "only %s has the bargraph %s",
                                    side_name(contract, side), bargraph->path);
    if (contract->has_paths) {
        fail_on(contract, side, bargraph->origin, text);
    } else {
        add_exception(contract, text);
    }
}

static void pair_bargraphs(Contract *contract) {
    Arena *arena = contract->arena;
    GPtrArray *paths = arena_pointers(arena);
    GHashTable *ours = bargraphs_by_path(contract, 0, paths);
    GHashTable *theirs = bargraphs_by_path(contract, 1, paths);
    GHashTable *done = arena_table(arena, g_str_hash, g_str_equal);
    GArray *left[] = {arena_array(arena, sizeof(size_t)), arena_array(arena, sizeof(size_t))};
    for (guint i = 0; i < paths->len; i++) {
        if (g_hash_table_add(done, paths->pdata[i])) {
            pair_queues(contract,
                        (GArray *[]){g_hash_table_lookup(ours, paths->pdata[i]),
                                     g_hash_table_lookup(theirs, paths->pdata[i])},
                        left);
        }
    }
    if (!contract->is_strict) {
        pair_by_tail(contract, left);
    }
    for (size_t side = 0; side < 2; side++) {
        for (guint i = 0; i < left[side]->len; i++) {
            size_t index = g_array_index(left[side], size_t, i);
            if (index != NO_PARTNER) {
                note_lone_bargraph(contract, side, bargraph_at(contract, side, index));
            }
        }
    }
}

void compare_widgets(Contract *contract) {
    find_written_labels(contract);
    if (contract->is_strict) {
        find_roots(contract);
        compare_paired_controls(contract);
        compare_declared_controls(contract, 0);
        compare_declared_controls(contract, 1);
    }
    pair_bargraphs(contract);
}
