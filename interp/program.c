#include "interp/program.h"

#include "interp/both.h"
#include "interp/direct/direct.h"
#include "interp/pipeline.h"
#include "interp/program_mmm.h"
#include "interp/recording.h"
#include "interp/stream/stream.h"
#include "interp/work.h"
#include "semantics/base/text_file.h"
#include "semantics/c/c.h"
#include "semantics/faust/faust.h"
#include "semantics/sig/sig.h"

#include <string.h>

Language language_of_path(const char *path) {
    static const struct {
        const char *extension;
        Language language;
    } EXTENSIONS[] = {{".sig", LANGUAGE_SIG},
                      {".dsp", LANGUAGE_FAUST},
                      {".lib", LANGUAGE_FAUST},
                      {".mmm", LANGUAGE_MMM},
                      {".c", LANGUAGE_C}};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < G_N_ELEMENTS(EXTENSIONS); i++) {
        if (g_ascii_strcasecmp(extension, EXTENSIONS[i].extension) == 0) {
            return EXTENSIONS[i].language;
        }
    }
    return LANGUAGE_BY_EXTENSION;
}

const char *language_name(Language language) {
    static const char *const NAMES[] = {NULL, "sig", "faust", "mmm", "c"};
    return NAMES[language];
}

// Generated code is always given the rate and the count, so it takes a node that uses one.
static bool uses_op(const Graph *raw, Op op) {
    bool uses = false;
    for (NodeId id = 0; id < raw->count; id++) {
        const Node *node = graph_node(raw, id);
        for (uint32_t i = 0; i < node->arity; i++) {
            uses |= node->operands[i] != NO_NODE && graph_operand(raw, node, i)->op == op;
        }
    }
    return uses;
}

// An input may change at any tick, so it covers every sequence of counts.
static void make_count_an_input(Graph *raw) {
    Arena *arena = raw->context->arena;
    Origin origin = {context_span(raw->context), NULL, NULL};
    Input input = {.name = "count", .kind = KIND_INT, .has_range = true, .high = MOST_COUNT};
    NodeId count = graph_add_input(raw, input, ARENA_COPY(arena, origin));
    for (NodeId id = 0; id < raw->count; id++) {
        Node *node = graph_node(raw, id);
        if (node->op == OP_BLOCK_SIZE) {
            *node = (Node){.op = OP_ALIAS,
                           .arity = 1,
                           .operands = ARENA_COPY(arena, count),
                           .origin = node->origin};
        }
    }
}

static void elaborate_program(Program *program, Graph *raw) {
    program->reads_sample_rate = uses_op(raw, OP_SAMPLE_RATE);
    program->reads_block_size = uses_op(raw, OP_BLOCK_SIZE);
    if (program->context->settings.host.varies_count) {
        make_count_an_input(raw);
    }
    program->graph = elaborate(raw);
    if (program->graph) {
        program->reads_sample_rate |= graph_has_op(program->graph, OP_SAMPLE_RATE);
        program->reads_block_size |= graph_has_op(program->graph, OP_BLOCK_SIZE);
    }
}

Program *program_of_source(Context *context, const Source *source, Language language) {
    if (!source) {
        return NULL;
    }
    Program *program = ARENA_NEW(context->arena, Program, 1);
    *program = (Program){.context = context, .language = language, .source = source};
    context->settings.is_c_code = language == LANGUAGE_C;
    if (language == LANGUAGE_MMM) {
        program->reads_sample_rate = strstr(source->text, "samplerate") != NULL;
        return program_load_mmm(program) ? program : NULL;
    }
    Graph *raw = language == LANGUAGE_FAUST ? faust_read(context, source)
                 : language == LANGUAGE_C   ? c_read(context, source)
                                            : sig_read(context, source);
    if (!raw && language == LANGUAGE_SIG && context->diagnostics->len &&
        g_regex_match_simple("\\bprocess\\s*[=(]", source->text, G_REGEX_RAW, 0)) {
        add_note(context, context->diagnostics->pdata[0], (Span){0},
                 "this was read as .sig; if it is Faust, add --language faust");
    }
    if (raw) {
        elaborate_program(program, raw);
    }
    bool is_loaded =
        program->graph && (!program->graph->foreigns || !context->settings.load_foreign ||
                           context->settings.load_foreign(program->graph));
    return is_loaded ? program : NULL;
}

Program *program_load(Context *context, const char *path, Language language) {
    language = language ? language : g_str_equal(path, "-") ? LANGUAGE_SIG : language_of_path(path);
    if (!language && g_file_test(path, G_FILE_TEST_EXISTS) &&
        !g_file_test(path, G_FILE_TEST_IS_DIR)) {
        report_usage(
            context,
            "%s does not end in .sig, .dsp, .lib, .mmm or .c: say --language sig, faust, mmm or c",
            path);
        return NULL;
    }
    return program_of_source(context, source_read(context, path), language);
}

Program *program_from_text(Context *context, const char *name, const char *text,
                           Language language) {
    language = language ? language : language_of_path(name);
    return program_of_source(context, source_from_bytes(context, name, text, strlen(text)),
                             language ? language : LANGUAGE_SIG);
}

Program *program_read(Context *context, ProgramText source) {
    return source.text ? program_from_text(context, source.path, source.text, source.language)
                       : program_load(context, source.path, source.language);
}

static bool nodes_are_alike(const Node *a, const Node *b) {
    return a->op == b->op && a->kind == b->kind && a->size == b->size && a->clock == b->clock &&
           a->may_not_delay == b->may_not_delay && a->arity == b->arity &&
           (a->op != OP_LITERAL || same_number(a->value, b->value)) &&
           (!a->arity || memcmp(a->operands, b->operands, a->arity * sizeof(NodeId)) == 0);
}

bool programs_are_alike(const Program *a, const Program *b) {
    bool are =
        a->graph->count == b->graph->count && a->graph->outputs->len == b->graph->outputs->len;
    for (NodeId id = 0; are && id < a->graph->count; id++) {
        are = nodes_are_alike(graph_node(a->graph, id), graph_node(b->graph, id));
    }
    for (size_t i = 0; are && i < a->graph->outputs->len; i++) {
        are = graph_output(a->graph, i)->node == graph_output(b->graph, i)->node;
    }
    return are;
}

bool program_require_signals(const Program *program) {
    const Diagnostic *reason = program->why_no_signals;
    if (reason) {
        report_error(program->context, ERROR_UNSUPPORTED, reason->span, "%s", reason->message)
            ->notes = reason->notes;
    }
    return !reason;
}

static Engine *open_one(const void *data, bool direct, const Run *run) {
    const Program *program = data;
    if (program->open) {
        return program->open(program, direct ? ENGINE_DIRECT : ENGINE_STREAM, run);
    }
    return direct ? direct_open(run) : stream_open(run);
}

Engine *program_open(const Program *program, EngineChoice choice, const Run *run) {
    bool own_arithmetic = program->context->settings.bits != 0;
    if (own_arithmetic && choice != ENGINE_DEFAULT && choice != ENGINE_DIRECT) {
        report_usage(program->context, "only the direct engine computes with a number of bits");
        return NULL;
    }
    if (!check_deadline(program->context) || !check_work(run)) {
        return NULL;
    }
    if (own_arithmetic) {
        return program_require_signals(program) ? direct_open(run) : NULL;
    }
    return choice == ENGINE_BOTH ? both_open(run, open_one, program)
                                 : open_one(program, choice == ENGINE_DIRECT, run);
}

Block *program_record(Arena *arena, const Program *program, EngineChoice choice, const Run *run,
                      int64_t ticks) {
    g_autoptr(Engine) engine = program_open(program, choice, run);
    return engine ? record_engine(arena, engine, run, ticks) : NULL;
}
