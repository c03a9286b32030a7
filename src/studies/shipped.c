#include "studies/shipped.h"

#include "core/input.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

gw_status gw_shipped_find(const gw_shipped *list, const char *name, const char *what,
                          const gw_shipped **out, gw_error *err)
{
    gw_speller speller = {.word = name};
    for (*out = list; (*out)->name; ++*out) {
        if (strcmp((*out)->name, name) == 0)
            return GW_OK;
        gw_speller_offer(&speller, (*out)->name);
    }
    if (speller.best)
        return GW_BAD_INPUT(err, GW_NOWHERE, "there is no %s '%.100s'; did you mean '%s'?", what,
                            name, speller.best);
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "there is no %s '%.100s'; 'giveway cases' lists those that ship", what,
                        name);
}

gw_status gw_source_parse(gw_source *source, const char *text, const char *file, gw_error *err)
{
    const char *slash = strrchr(file, '/');
    gw_format(source->name, sizeof source->name, "%s", slash ? slash + 1 : file);
    char *dot = strrchr(source->name, '.');
    if (dot && dot > source->name + strspn(source->name, "."))
        *dot = '\0';
    gw_make_utf8(source->name);
    return gw_document_parse(&source->arena, text, file, &source->root, err);
}

gw_status gw_source_load(gw_source *source, const char *path_or_name, const gw_shipped *list,
                         const char *what, gw_error *err)
{
    const size_t most_bytes = (size_t)64 << 20;
    struct stat found;
    const bool is_file = stat(path_or_name, &found) == 0 && !S_ISDIR(found.st_mode);
    if (!is_file && !strpbrk(path_or_name, "./")) {
        const gw_shipped *shipped = NULL;
        GW_TRY(gw_shipped_find(list, path_or_name, what, &shipped, err));
        return gw_source_parse(source, shipped->text, shipped->name, err);
    }
    char *text = NULL;
    GW_TRY(gw_read_text(path_or_name, most_bytes, &text, err));
    const gw_status status = gw_source_parse(source, text, path_or_name, err);
    free(text);
    return status;
}
