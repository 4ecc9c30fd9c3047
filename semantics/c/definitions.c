// The rules for names, which hold for the whole file, whether its code runs or not. A name is
// defined before it is used and hides no other, so it means the same to the reader and to a
// compiler. An expression has no effects, so the order of its operands does not matter.
#include "semantics/c/library.h"
#include "semantics/c/syntax.h"

#include <string.h>

enum { MOST_BLOCK_DEPTH = 200 };

static void refuse(const CUnit *unit, const Syntax *syntax, const char *what) {
    if (!context_failed(unit->context)) {
        report_error(unit->context, ERROR_UNSUPPORTED, syntax->span,
                     "%s `%.60s` is not supported in generated C", what, syntax->text);
    }
}

// ---- New names

// A header may define these as `(f())`. A declaration of one then compiles, but declares `f`.
static bool expands_to_call(const char *name) {
    static const char *const MACROS[] = {"DEC_INFINITY", "FLT_ROUNDS",       "MB_CUR_MAX",
                                         "errno",        "math_errhandling", NULL};
    return g_str_has_prefix(name, "HUGE_VAL") || g_strv_contains(MACROS, name);
}

// A keyword, a macro that the reader knows, or perhaps one of the compiler's.
static bool is_reserved(const char *name) {
    static const char *const WORDS[] = {
        "alignas",  "alignof", "asm",       "auto",     "bool",       "break",     "case",
        "char",     "const",   "constexpr", "continue", "default",    "do",        "double",
        "else",     "enum",    "extern",    "false",    "float",      "for",       "goto",
        "if",       "inline",  "int",       "long",     "nullptr",    "register",  "restrict",
        "return",   "short",   "signed",    "sizeof",   "static",     "struct",    "switch",
        "true",     "typedef", "typeof",    "union",    "unsigned",   "void",      "volatile",
        "while",    "i386",    "linux",     "unix",     "FAUSTCLASS", "FAUSTMAXI", "INFINITY",
        "MetaGlue", "NAN",     "NULL",      "RESTRICT", "Soundfile",  "UIGlue",    NULL};
    return *name == '_' || g_strv_contains(WORDS, name) || expands_to_call(name);
}

static void check_is_new(const CUnit *unit, const Syntax *name) {
    if (is_reserved(name->text)) {
        refuse(unit, name, "a definition of the reserved name");
    } else if (g_hash_table_contains(unit->visible, name->text) ||
               g_hash_table_contains(unit->structs, name->text) ||
               g_hash_table_contains(unit->functions, name->text)) {
        refuse(unit, name, "a second definition of");
    }
}

// A compiler knows these, and calls some where the code does not.
static bool is_of_library(const char *name) {
    static const char *const NAMES[] = {"bzero",  "cexp",    "cexpf",   "isinf",
                                        "malloc", "memcpy",  "memmove", "memset",
                                        "sincos", "sincosf", NULL};
    return c_is_library_function(name) || g_strv_contains(NAMES, name);
}

// In lower case, any other stem might spell a compiler's built-in, as `toasc` and `ii` do.
static gboolean is_method_of(void *struct_name, void *fields, void *name) {
    static const char *const METHODS[] = {"allocate",      "buildUserInterface",
                                          "classDestroy",  "classInit",
                                          "compute",       "control",
                                          "delete",        "destroy",
                                          "fill",          "frame",
                                          "getInputRate",  "getNumInputs",
                                          "getNumOutputs", "getOutputRate",
                                          "getSampleRate", "init",
                                          "instanceClear", "instanceConstants",
                                          "instanceInit",  "instanceResetUserInterface",
                                          "metadata",      "new",
                                          "staticInit",    NULL};
    (void)fields;
    if (!g_str_has_suffix(name, struct_name)) {
        return false;
    }
    g_autofree char *stem = g_strndup(name, strlen(name) - strlen(struct_name));
    return g_strv_contains(METHODS, stem) || strpbrk(name, G_CSET_A_2_Z);
}

// What is not static might take the place of something in the host or in a library.
static bool may_be_exported(const CUnit *unit, const char *name, Linkage linkage) {
    return linkage == LINKAGE_STATIC || g_str_has_prefix(name, "faust") ||
           (linkage == LINKAGE_EXTERNAL &&
            g_hash_table_find(unit->structs, is_method_of, (char *)name));
}

// ---- Uses

static bool is_member(const Syntax *syntax, const Syntax *object, const char *field) {
    return syntax->form == FORM_MEMBER && syntax_equal(syntax->parts[0], object) &&
           g_str_equal(syntax->parts[1]->text, field);
}

// `ui->method(ui->uiInterface, ...)`
static bool calls_host(const CUnit *unit, const Syntax *call) {
    const Syntax *object = call->parts[0]->parts[0];
    const Syntax *declared =
        object->form == FORM_NAME ? g_hash_table_lookup(unit->visible, object->text) : NULL;
    const char *type = declared && call->count > 1 ? declared->type.base : "";
    return (g_str_equal(type, "UIGlue") && is_member(call->parts[1], object, "uiInterface")) ||
           (g_str_equal(type, "MetaGlue") && is_member(call->parts[1], object, "metaInterface"));
}

// Returns the first of its parts that is an expression.
static size_t check_call(const CUnit *unit, const Syntax *call, bool is_statement) {
    const Syntax *callee = call->parts[0];
    const CFunction *function = g_hash_table_lookup(unit->functions, callee->text);
    if (g_str_equal(callee->text, "sizeof") && call->count == 2 &&
        g_hash_table_contains(unit->structs, call->parts[1]->text)) {
        return call->count;
    }
    bool is_method = callee->form == FORM_MEMBER;
    if (is_method ? !calls_host(unit, call)
                  : g_hash_table_contains(unit->visible, callee->text) ||
                        !(function || c_is_library_function(callee->text))) {
        refuse(unit, is_method ? callee->parts[1] : callee, "a call of");
    } else if (!is_statement && (is_method || g_str_equal(callee->text, "free") ||
                                 (function && !c_is_formula(function)))) {
        refuse(unit, is_method ? callee->parts[1] : callee, "inside an expression, a call of");
    }
    return 1;
}

static void check_expression(const CUnit *unit, const Syntax *root, bool is_statement) {
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    g_ptr_array_add(pending, (Syntax *)root);
    while (pending->len && !context_failed(unit->context)) {
        const Syntax *tree = g_ptr_array_steal_index_fast(pending, pending->len - 1);
        if (tree->form == FORM_NAME && !g_hash_table_contains(unit->visible, tree->text) &&
            !g_str_equal(tree->text, "INFINITY") && !g_str_equal(tree->text, "NAN")) {
            refuse(unit, tree, "the name");
        }
        size_t first =
            tree->form == FORM_CALL ? check_call(unit, tree, is_statement && tree == root) : 0;
        for (size_t i = tree->form == FORM_MEMBER ? 1 : tree->count; i-- > first;) {
            g_ptr_array_add(pending, (Syntax *)tree->parts[i]);
        }
    }
}

// A struct takes stack even where it is never reached, and returning one moves the arguments.
static void check_is_no_struct(const CUnit *unit, const Syntax *declaration) {
    static const char *const PLAIN[] = {"double", "float", "int", "void", NULL};
    if (!declaration->type.stars && !g_strv_contains(PLAIN, declaration->type.base)) {
        refuse(unit, declaration->parts[0], "a struct by value in");
    }
}

// Its first value may not read it.
static void add_variable(CUnit *unit, const Syntax *declaration) {
    const Syntax *name = declaration->parts[0];
    check_is_new(unit, name);
    check_is_no_struct(unit, declaration);
    if (declaration->count > 1) {
        check_expression(unit, declaration->parts[1], false);
    }
    g_hash_table_insert(unit->visible, (char *)name->text, (Syntax *)declaration);
}

static void forget_variables(CUnit *unit, const Syntax *block) {
    for (size_t i = 0; i < block->count; i++) {
        if (block->parts[i]->form == FORM_DECLARATION) {
            g_hash_table_remove(unit->visible, block->parts[i]->parts[0]->text);
        }
    }
}

static void check_statement(CUnit *unit, const Syntax *statement, size_t depth) {
    if (depth > MOST_BLOCK_DEPTH) {
        refuse(unit, statement, "so deeply nested a");
        return;
    }
    if (statement->form == FORM_DECLARATION) {
        add_variable(unit, statement);
        if (statement->type.is_restrict) {
            refuse(unit, statement->parts[0], "`restrict` on");
        }
    } else if (statement->form == FORM_BLOCK) {
        for (size_t i = 0; i < statement->count; i++) {
            check_statement(unit, statement->parts[i], depth + 1);
        }
        forget_variables(unit, statement);
    } else if (statement->form == FORM_IF || statement->form == FORM_FOR) {
        for (size_t i = 0; i + 1 < statement->count; i++) {
            check_expression(unit, statement->parts[i], false);
        }
        check_statement(unit, statement->parts[statement->count - 1], depth);
    } else {
        check_expression(unit, statement, true);
    }
}

// ---- Definitions

void c_define_struct(CUnit *unit, const Syntax *name, const Syntax *fields) {
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < fields->count; i++) {
        const Syntax *field = fields->parts[i];
        bool is_declaration = field->form == FORM_DECLARATION;
        const Syntax *own = is_declaration ? field->parts[0] : field;
        if (!is_declaration || field->count > 1 || is_reserved(own->text) ||
            !g_hash_table_add(names, (char *)own->text)) {
            refuse(unit, own, "in a struct, this");
        }
    }
    check_is_new(unit, name);
    if (c_is_library_function(name->text)) {
        refuse(unit, name, "a definition of the library's");
    }
    g_hash_table_insert(unit->structs, (char *)name->text, (Syntax *)fields);
}

void c_define_global(CUnit *unit, const Syntax *declaration, Linkage linkage) {
    const Syntax *name = declaration->parts[0];
    if (is_of_library(name->text)) {
        refuse(unit, name, "a definition of the library's");
    } else if (linkage != LINKAGE_STATIC) {
        refuse(unit, name, "without `static`, the variable");
    }
    add_variable(unit, declaration);
    g_ptr_array_add(unit->globals, (Syntax *)declaration);
}

void c_define_function(CUnit *unit, CFunction function, Linkage linkage) {
    const Syntax *name = function.head->parts[0];
    check_is_new(unit, name);
    check_is_no_struct(unit, function.head);
    if (is_of_library(name->text)) {
        refuse(unit, name, "a definition of the library's");
    } else if (!may_be_exported(unit, name->text, linkage)) {
        refuse(unit, name, "without `static`, the function");
    } else if (function.head->count > 1 || function.head->type.length) {
        refuse(unit, name, "this definition of");
    }
    for (size_t i = 0; i < function.parameters->count; i++) {
        const Syntax *parameter = function.parameters->parts[i];
        add_variable(unit, parameter);
        // The buffers' lists are only read, and an instance is never passed twice.
        bool may_restrict = parameter->type.stars == 2 ||
                            g_hash_table_contains(unit->structs, parameter->type.base);
        if (parameter->count > 1 || parameter->type.length ||
            (parameter->type.is_restrict && !may_restrict)) {
            refuse(unit, parameter->parts[0], "this form of the parameter");
        }
    }
    check_statement(unit, function.body, 0);
    forget_variables(unit, function.parameters);
    g_hash_table_insert(unit->functions, (char *)name->text, ARENA_COPY(unit->arena, function));
}
