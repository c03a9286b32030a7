/* Takes the path of a file apart. */
#include "io/path.h"

#include "core/text.h"

#include <string.h>
#include <strings.h>

const char *gw_name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *gw_extension_of(const char *path)
{
    const char *dot = strrchr(gw_name_of(path), '.');
    return dot ? dot + 1 : "";
}

void gw_stem_of(const char *path, char *stem, size_t size)
{
    gw_format(stem, size, "%s", gw_name_of(path));
    /* A compressed file has two extensions, as in walk.csv.gz. */
    const int extensions = strcasecmp(gw_extension_of(path), "gz") == 0 ? 2 : 1;
    for (int k = 0; k < extensions; k++) {
        char *dot = strrchr(stem, '.');
        if (dot && dot > stem + strspn(stem, "."))
            *dot = '\0';
    }
    gw_make_utf8(stem);
}
