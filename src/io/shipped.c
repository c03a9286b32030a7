/* Loads a scenario or a problem from a file, or by name from those that ship with giveway. */
#include "io/shipped.h"

#include "io/input.h"
#include "io/path.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

gw_status gw_no_such_case(const gw_spell_checker *spell_checker, const char *what, gw_error *err)
{
    if (spell_checker->best)
        return GW_BAD_INPUT(err, GW_NOWHERE, "there is no %s '%.100s'; did you mean '%s'?", what,
                            spell_checker->word, spell_checker->best);
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "there is no %s '%.100s'; 'giveway cases' lists those that ship", what,
                        spell_checker->word);
}

gw_status gw_source_parse(gw_source *source, const char *text, const char *file, gw_error *err)
{
    gw_stem_of(file, source->name, sizeof source->name);
    return gw_document_parse(&source->arena, text, file, &source->root, err);
}

static const gw_shipped *find_shipped(const gw_shipped *list, const char *name)
{
    for (; list->name; list++)
        if (strcmp(list->name, name) == 0)
            return list;
    return NULL;
}

static gw_status load_shipped(gw_source *source, const char *name, const gw_shipped *list,
                              const char *what, gw_error *err)
{
    const gw_shipped *found = find_shipped(list, name);
    if (found)
        return gw_source_parse(source, found->text, found->name, err);
    const bool wants_problem = strcmp(what, "problem") == 0;
    if (wants_problem && find_shipped(gw_shipped_scenarios, name))
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s is a scenario, not a problem; use 'giveway run'",
                            name);
    if (!wants_problem && find_shipped(gw_shipped_problems, name))
        return GW_BAD_INPUT(err, GW_NOWHERE, "%s is a problem, not a scenario; use 'giveway solve'",
                            name);
    gw_spell_checker spell_checker = {.word = name};
    for (; list->name; list++)
        gw_spell_checker_add(&spell_checker, list->name);
    return gw_no_such_case(&spell_checker, what, err);
}

gw_status gw_source_load(gw_source *source, const char *path_or_name, const gw_shipped *list,
                         const char *what, gw_error *err)
{
    const size_t max_bytes = (size_t)64 << 20; /* a larger file is taken for a mistake */
    struct stat found;
    const bool is_file = stat(path_or_name, &found) == 0 && !S_ISDIR(found.st_mode);
    char inside[PATH_MAX];
    gw_format(inside, sizeof inside, "%s/%s.yaml", path_or_name, what);
    if (!find_shipped(list, path_or_name) && *path_or_name && stat(inside, &found) == 0)
        return GW_BAD_INPUT(err, ((gw_place){path_or_name, 0}),
                            "this is a folder; name the file %s.yaml in it", what);
    if (!is_file && !strpbrk(path_or_name, "./"))
        return load_shipped(source, path_or_name, list, what, err);
    char *text = NULL;
    GW_TRY(gw_read_text(path_or_name, max_bytes, &text, err));
    const gw_status status = gw_source_parse(source, text, path_or_name, err);
    free(text);
    return status;
}
