#include "semantics/mmm/syntax.h"

#include <string.h>

Term *mmm_term(Forest *forest, TermKind kind, Span span, size_t count, Term *const *parts) {
    Context *context = forest->context;
    if (++forest->count > context_limit(context, LIMIT_NODES) && !forest->full) {
        forest->full = true;
        report_limit(context, LIMIT_NODES, span, "the program");
    }
    Term *term = ARENA_NEW(context->arena, Term, 1);
    *term = (Term){.kind = kind, .count = (uint32_t)count, .span = span};
    term->parts = ARENA_NEW(context->arena, Term *, count);
    if (parts && count > 0) {
        memcpy(term->parts, parts, count * sizeof *parts);
    }
    return term;
}

Term *mmm_term_like(Forest *forest, const Term *term) {
    Term *copy = mmm_term(forest, term->kind, term->span, term->count, NULL);
    Term **parts = copy->parts;
    *copy = *term;
    copy->parts = parts;
    copy->variable = NULL;
    copy->type = NULL;
    return copy;
}

Term *mmm_number(Forest *forest, Span span, double number) {
    Term *term = mmm_term(forest, TERM_NUMBER, span, 0, NULL);
    term->number = number;
    return term;
}

Term *mmm_named(Forest *forest, TermKind kind, Span span, const char *name) {
    Term *term = mmm_term(forest, kind, span, 0, NULL);
    term->name = name;
    return term;
}

Term *mmm_primitive(Forest *forest, Span span, Op op, Term *const *operands) {
    Term *term = mmm_term(forest, TERM_PRIMITIVE, span, operator_of(op)->arity, operands);
    term->op = op;
    return term;
}

Term *mmm_truth(Forest *forest, Term *x) {
    return mmm_primitive(forest, x->span, OP_GT, (Term *[]){x, mmm_number(forest, x->span, 0)});
}

Term *mmm_abstract_holes(Forest *forest, Term *term) {
    size_t holes = 0;
    for (uint32_t i = 0; i < term->count; i++) {
        holes += term->parts[i]->kind == TERM_HOLE;
    }
    if (holes == 0) {
        return term;
    }
    Term *lambda = mmm_term(forest, TERM_LAMBDA, term->span, holes + 1, NULL);
    Term **parameter = lambda->parts;
    for (uint32_t i = 0; i < term->count; i++) {
        Term *part = term->parts[i];
        if (part->kind == TERM_HOLE) {
            part->kind = TERM_NAME;
            part->name = arena_strdup(forest->context->arena, "_");
            *parameter++ = mmm_named(forest, TERM_BINDER, part->span, part->name);
        }
    }
    *parameter = term;
    return lambda;
}

typedef struct {
    Visitor visit;
    void *pass;
    const Term *term;
} Visit;

static void *resume(void *data) {
    const Visit *visit = data;
    return visit->visit(visit->pass, visit->term);
}

void *mmm_visit_deeper(DeepStack *stack, Visitor visit, void *pass, const Term *term) {
    return deep_stack_extend(stack, term->span, resume, &(Visit){visit, pass, term});
}
