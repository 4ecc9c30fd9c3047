// The productions for patterns and types.
#include "semantics/mmm/reader.h"

static void check_depth(Reader *reader, int depth) {
    if (depth > MMM_TYPE_DEPTH && !reader->failed) {
        report_error(reader->forest.context, ERROR_LIMIT, reader->token.span,
                     "types and patterns nest at most %d deep", MMM_TYPE_DEPTH);
        mmm_give_up(reader);
    }
}

static Annotation *annotation_of(Reader *reader, TypeKind kind, const GPtrArray *parts) {
    Arena *arena = reader->forest.context->arena;
    Annotation *annotation = ARENA_NEW(arena, Annotation, 1);
    annotation->kind = kind;
    annotation->count = parts->len;
    annotation->parts = arena_copy(arena, parts->pdata, parts->len * sizeof(Annotation *));
    return annotation;
}

// "float" | "int" | a lower-case letter
static Annotation *named_type(Reader *reader) {
    Annotation *annotation = ARENA_NEW(reader->forest.context->arena, Annotation, 1);
    Span span = reader->token.span;
    char first = span.source->text[span.start];
    if (reader_at(reader, "string") || reader_at(reader, "{")) {
        mmm_refuse(reader, span, first == '{' ? "records" : "strings");
    } else if (span.end - span.start == 1 && g_ascii_islower(first)) {
        *annotation = (Annotation){.kind = TYPE_VARIABLE, .letter = first};
    } else if (!reader_at(reader, "float") && !reader_at(reader, "int")) {
        mmm_unexpected(reader, "a type");
    }
    mmm_take(reader);
    return annotation;
}

// type = "`" type | (named | "(" type,... ")") ["->" type]
static Annotation *type(Reader *reader, int depth) {
    check_depth(reader, depth);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    if (mmm_accept(reader, "`")) {
        g_ptr_array_add(parts, type(reader, depth + 1));
        return annotation_of(reader, TYPE_CODE, parts);
    }
    if (mmm_accept(reader, "(")) {
        while (mmm_list_continues(reader, ")", parts->len)) {
            g_ptr_array_add(parts, type(reader, depth + 1));
        }
    } else {
        g_ptr_array_add(parts, named_type(reader));
    }
    if (mmm_accept(reader, "->")) {
        g_ptr_array_add(parts, type(reader, depth + 1));
        return annotation_of(reader, TYPE_FUNCTION, parts);
    }
    return parts->len == 1 ? parts->pdata[0] : annotation_of(reader, TYPE_TUPLE, parts);
}

const Annotation *mmm_read_annotation(Reader *reader, const char *introducer) {
    return mmm_accept(reader, introducer) ? type(reader, 0) : NULL;
}

static Term *annotated_pattern(Reader *reader, int depth);

// pattern = name | "_" | "(" pattern,... ")"
static Term *pattern(Reader *reader, int depth) {
    check_depth(reader, depth);
    Span first = reader->token.span;
    if (reader_at(reader, "{")) {
        mmm_refuse(reader, first, "records");
    }
    if (mmm_accept(reader, "_")) {
        return mmm_term(&reader->forest, TERM_HOLE, first, 0, NULL);
    }
    if (!mmm_accept(reader, "(")) {
        return mmm_named(&reader->forest, TERM_BINDER, first, mmm_take_name(reader));
    }
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    while (mmm_list_continues(reader, ")", parts->len)) {
        g_ptr_array_add(parts, annotated_pattern(reader, depth + 1));
    }
    return parts->len == 1 ? parts->pdata[0]
                           : mmm_term(&reader->forest, TERM_TUPLE, mmm_span_from(reader, first),
                                      parts->len, (Term **)parts->pdata);
}

static Term *annotated_pattern(Reader *reader, int depth) {
    Term *term = pattern(reader, depth);
    if (!term->annotation) {
        term->annotation = mmm_read_annotation(reader, ":");
    }
    return term;
}

Term *mmm_read_pattern(Reader *reader) {
    return annotated_pattern(reader, 0);
}
