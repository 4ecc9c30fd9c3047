#include "tools/draw/png.h"

#include <dlfcn.h>
#include <glib-object.h>

// The little that is needed of librsvg and of gdk-pixbuf, which it brings along.
typedef struct {
    GObject *(*parse)(const char *bytes, gsize length, GError **error);
    GObject *(*draw)(GObject *document);
    gboolean (*save)(GObject *pixels, char **bytes, gsize *length, const char *type, char **keys,
                     char **values, GError **error);
} Rasterizer;

bool svg_to_png(Context *context, GString *picture) {
    // It has threads and types of its own, so it is never unloaded.
    void *library = dlopen("librsvg-2.so.2", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    Rasterizer rasterizer = {0};
    if (library) {
        *(void **)&rasterizer.parse = dlsym(library, "rsvg_handle_new_from_data");
        *(void **)&rasterizer.draw = dlsym(library, "rsvg_handle_get_pixbuf");
        *(void **)&rasterizer.save = dlsym(library, "gdk_pixbuf_save_to_bufferv");
    }
    if (!rasterizer.parse || !rasterizer.draw || !rasterizer.save) {
        return report_usage(
            context, "PNG needs librsvg (Debian: apt install librsvg2-2); SVG needs nothing");
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(GObject) document = rasterizer.parse(picture->str, picture->len, &error);
    g_autoptr(GObject) pixels = document ? rasterizer.draw(document) : NULL;
    g_autofree char *bytes = NULL;
    gsize length = 0;
    if (!pixels || !rasterizer.save(pixels, &bytes, &length, "png", NULL, NULL, &error)) {
        return report_usage(context, "cannot draw the PNG: %s",
                            error ? error->message : "it is too large");
    }
    g_string_append_len(g_string_truncate(picture, 0), bytes, (gssize)length);
    return true;
}
