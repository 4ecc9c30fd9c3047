#include "semantics/c/library.h"

#include <glib.h>
#include <string.h>

static Op operator_on_doubles(const char *name) {
    static const struct {
        const char *name;
        Op op;
    } RENAMED[] = {{"fabs", OP_ABS}, {"fmin", OP_MIN}, {"fmax", OP_MAX}, {"pow", OP_POW}};
    for (size_t i = 0; i < G_N_ELEMENTS(RENAMED); i++) {
        if (g_str_equal(name, RENAMED[i].name)) {
            return RENAMED[i].op;
        }
    }
    // C's isinf gives -1 for minus infinity, and ours 1.
    Op op = operator_named(name);
    return op_has(op, MATH_H | FFUNCTION) && op != OP_ISINF ? op : OP_COUNT;
}

Op c_math_operator(const char *name, bool *is_single) {
    *is_single = operator_on_doubles(name) == OP_COUNT && g_str_has_suffix(name, "f");
    g_autofree char *stem = g_strndup(name, strlen(name) - *is_single);
    return operator_on_doubles(stem);
}

bool c_is_library_function(const char *name) {
    static const char *const OTHERS[] = {"abs", "min", "max", "calloc", "free", NULL};
    return g_strv_contains(OTHERS, name) || c_math_operator(name, &(bool){false}) != OP_COUNT;
}
