/* Opens the font by its file, since Fontconfig's search would take a tenth of a short command.
 * GW_FONT_FILE is where the build found it. The Python package has a bare name there, for the copy
 * beside its library, and so needs neither fonts nor the files of Fontconfig. */
#include "plot/font.h"

#include "core/error.h"

#include <cairo-ft.h>
#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* Cairo does not search for a pattern that names its file. A failure is left in `cairo`. */
void gw_use_font(cairo_t *cairo)
{
    static const char name[] = GW_FONT_FILE;
    Dl_info library;
    const char *slash =
        !strchr(name, '/') && dladdr(name, &library) ? strrchr(library.dli_fname, '/') : NULL;
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - library.dli_fname) : 0,
              slash ? library.dli_fname : "", name);
    if (access(path, R_OK) != 0) {
        cairo_select_font_face(cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                               CAIRO_FONT_WEIGHT_NORMAL);
        return;
    }
    FcPattern *pattern =
        FcPatternBuild(NULL, FC_FILE, FcTypeString, path, FC_INDEX, FcTypeInteger, 0, FC_HINT_STYLE,
                       FcTypeInteger, FC_HINT_SLIGHT, (char *)NULL);
    if (!pattern)
        return;
    cairo_font_face_t *face = cairo_ft_font_face_create_for_pattern(pattern);
    cairo_set_font_face(cairo, face);
    cairo_font_face_destroy(face);
    FcPatternDestroy(pattern);
}
