#include "proofs-tests/coq/standalone/oracle.h"

#include <gio/gio.h>
#include <string.h>

static void add_term(GString *question, const Term *term) {
    if (term->op == OP_LITERAL) {
        g_string_append_printf(question, " %s %s", strchr(term->text, '.') ? "float" : "int",
                               term->text);
        return;
    }
    g_string_append_printf(question, " %s",
                           term->op == OP_ALIAS   ? "name"
                           : term->op == OP_MEM   ? "mem"
                           : term->op == OP_INDEX ? "index"
                                                  : operator_of(term->op)->name);
    if (term->op == OP_ALIAS || operator_of(term->op)->traits & SIZED) {
        g_string_append_printf(question, " %d", term->size);
    }
    for (size_t i = 0; i < term->arity; i++) {
        add_term(question, term->operands[i]);
    }
}

void question_add_program(GString *question, const Equations *equations) {
    g_string_append_printf(question, " %zu", equations->identifier_count);
    for (size_t i = 0; i < equations->identifier_count; i++) {
        const Identifier *identifier = &equations->identifiers[i];
        if (identifier->definition) {
            g_string_append(question, " =");
            add_term(question, identifier->definition);
        } else {
            bool is_int = identifier->type && g_str_has_prefix(identifier->type, "int");
            g_string_append(question, is_int ? " int" : " float");
        }
    }
    g_string_append_printf(question, " %zu", equations->output_count);
    for (size_t i = 0; i < equations->output_count; i++) {
        add_term(question, equations->outputs[i]);
    }
}

void question_add_list(GString *question, const double *values, size_t count) {
    g_string_append_printf(question, " %zu", count);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(question, " %a", values[i]);
    }
}

typedef struct {
    GOutputStream *questions;
    GDataInputStream *answers;
} Oracle;

// One process serves all the cases of a law, and ends when its input is closed.
static Oracle *oracle_of(Trial *trial, GError **error) {
    if (!*trial->memo) {
        const char *command[] = {ORACLE_PATH, NULL};
        GSubprocess *process = g_subprocess_newv(
            command, G_SUBPROCESS_FLAGS_STDIN_PIPE | G_SUBPROCESS_FLAGS_STDOUT_PIPE, error);
        if (!process) {
            return NULL;
        }
        arena_own(trial->lasting, process, g_object_unref);
        GDataInputStream *answers = g_data_input_stream_new(g_subprocess_get_stdout_pipe(process));
        Oracle oracle = {g_subprocess_get_stdin_pipe(process),
                         arena_own(trial->lasting, answers, g_object_unref)};
        *trial->memo = ARENA_COPY(trial->lasting, oracle);
    }
    return *trial->memo;
}

bool oracle_ask(Trial *trial, const GString *question, Trace *answer) {
    g_autoptr(GError) error = NULL;
    const Oracle *oracle = oracle_of(trial, &error);
    bool asked = oracle && g_output_stream_printf(oracle->questions, NULL, NULL, &error, "%s\n",
                                                  question->str);
    g_autofree char *line =
        asked ? g_data_input_stream_read_line(oracle->answers, NULL, NULL, &error) : NULL;
    if (!line) {
        return trial_derail(trial, "the extracted code gave no answer to `%s`: %s", question->str,
                            error ? error->message : "it ended");
    }
    GArray *numbers = arena_array(trial->arena, sizeof(double));
    for (char *next = line, *end = NULL;; next = end) {
        double value = g_ascii_strtod(next, &end);
        if (end == next) {
            break;
        }
        g_array_append_val(numbers, value);
    }
    *answer = (Trace){numbers->len, 1, (const double *)numbers->data, NULL};
    return true;
}
