// The names of a .sig program.
#include "semantics/base/number_text.h"
#include "semantics/base/suggestion.h"
#include "semantics/sig/parser.h"

// Each undefined name costs a search for a suggestion.
enum { MOST_REPORTED = 10 };

static const struct {
    const char *name;
    Op op;
    double value;
} PREDEFINED[] = {{"samplerate", OP_SAMPLE_RATE, 0},
                  {"blocksize", OP_BLOCK_SIZE, 0},
                  {"inf", OP_LITERAL, INFINITY},
                  {"nan", OP_LITERAL, NAN}};

static SigName *entry_for(SigParser *parser, SigToken token) {
    SigName *name = g_hash_table_lookup(parser->by_name, token.text);
    if (!name) {
        name = ARENA_NEW(parser->context->arena, SigName, 1);
        *name = (SigName){.name = token.text,
                          .alias = graph_alias(parser->graph, sig_origin(parser, token.span)),
                          .first_use = token.span};
        g_hash_table_insert(parser->by_name, (char *)token.text, name);
        g_ptr_array_add(parser->names, name);
    }
    return name;
}

static void bind(SigParser *parser, const SigName *name, NodeId signal) {
    graph_node(parser->graph, name->alias)->operands[0] = signal;
}

NodeId sig_use_name(SigParser *parser, SigToken name) {
    return entry_for(parser, name)->alias;
}

void sig_define_name(SigParser *parser, SigToken name, NodeId signal) {
    Context *context = parser->context;
    if (context_failed(context)) {
        return;
    }
    SigName *entry = entry_for(parser, name);
    if (entry->definition.source) {
        Diagnostic *error =
            report_error(context, ERROR_SYNTAX, name.span, "`%s` is defined twice", name.text);
        add_note(context, error, entry->definition, "first here");
        sig_stop(parser);
        return;
    }
    entry->definition = name.span;
    bind(parser, entry, signal);
    Op op = graph_node(parser->graph, signal)->op;
    graph_add_name(parser->graph, name.text, signal, op != OP_INPUT);
}

static bool bind_predefined(SigParser *parser, const SigName *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(PREDEFINED); i++) {
        if (g_str_equal(name->name, PREDEFINED[i].name)) {
            Node node = {.op = PREDEFINED[i].op,
                         .kind = KIND_FLOAT,
                         .value = PREDEFINED[i].value,
                         .origin = sig_origin(parser, name->first_use)};
            bind(parser, name, graph_add(parser->graph, node));
            return true;
        }
    }
    return false;
}

// I0, I1...: naming one makes all before it inputs too.
static bool bind_numbered_input(SigParser *parser, const SigName *name) {
    Context *context = parser->context;
    Graph *graph = parser->graph;
    int64_t index = 0;
    if (name->name[0] != 'I' || (name->name[1] == '0' && name->name[2]) ||
        !parse_integer(name->name + 1, 0, INT64_MAX, &index)) {
        return false;
    }
    if (index >= context_limit(context, LIMIT_NODES)) {
        report_limit(context, LIMIT_NODES, name->first_use, "the number of inputs");
        return true;
    }
    const Origin *origin = sig_origin(parser, name->first_use);
    while (graph->inputs->len <= index) {
        const char *text = arena_printf(context->arena, "I%u", graph->inputs->len);
        graph_add_input(graph, (Input){.name = text, .kind = KIND_FLOAT}, origin);
    }
    graph_node(graph, graph_input(graph, index)->node)->origin = origin;
    bind(parser, name, graph_input(graph, index)->node);
    return true;
}

static void report_undefined(SigParser *parser, const SigName *name) {
    Suggestion suggestion = {.wanted = name->name};
    for (size_t i = 0; i < parser->graph->names->len; i++) {
        suggestion_offer(&suggestion, graph_name(parser->graph, i)->name);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(PREDEFINED); i++) {
        suggestion_offer(&suggestion, PREDEFINED[i].name);
    }
    report_error(parser->context, ERROR_UNDEFINED_NAME, name->first_use, "`%s` is not defined%s",
                 name->name, suggestion_text(&suggestion, parser->context->arena));
}

void sig_resolve_names(SigParser *parser) {
    bool declares_inputs = parser->graph->inputs->len > 0;
    for (size_t i = 0; i < parser->names->len && parser->context->error_count < MOST_REPORTED;
         i++) {
        const SigName *name = g_ptr_array_index(parser->names, i);
        if (!name->definition.source && !bind_predefined(parser, name) &&
            (declares_inputs || !bind_numbered_input(parser, name))) {
            report_undefined(parser, name);
        }
    }
}
