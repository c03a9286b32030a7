/* Finds the font among those of the system. The Python package instead has the file GW_FONT_FILE
 * beside its library, and so needs neither fonts nor the files of Fontconfig. */
#include "plot/font.h"

#ifndef GW_FONT_FILE

void gw_use_font(cairo_t *cairo)
{
    cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

#else

#include "core/error.h"

#include <cairo-ft.h>
#include <dlfcn.h>
#include <limits.h>
#include <string.h>

/* Cairo does not search for a pattern that names its file. A failure is left in `cairo`. */
void gw_use_font(cairo_t *cairo)
{
    static const char name[] = GW_FONT_FILE;
    Dl_info library;
    const char *slash = dladdr(name, &library) ? strrchr(library.dli_fname, '/') : NULL;
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - library.dli_fname) : 0,
              slash ? library.dli_fname : "", name);
    FcPattern *pattern =
        FcPatternBuild(NULL, FC_FILE, FcTypeString, path, FC_INDEX, FcTypeInteger, 0, (char *)NULL);
    if (!pattern)
        return;
    cairo_font_face_t *face = cairo_ft_font_face_create_for_pattern(pattern);
    cairo_set_font_face(cairo, face);
    cairo_font_face_destroy(face);
    FcPatternDestroy(pattern);
}

#endif
