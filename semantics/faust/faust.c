#include "semantics/faust/faust.h"

Graph *faust_read(Context *context, const Source *source) {
    g_autoptr(Arena) arena = arena_new();
    const Box *diagram = faust_diagram(context, arena, source);
    return diagram ? faust_propagate(context, diagram) : NULL;
}
