/* Tells where a key comes from by its place. A setting has no line, and a key from a file of
 * parameters has a line in another file than the scenario's. */
#include "studies/idle_settings.h"

#include <string.h>

static bool is_running(gw_running_models running, const gw_model *model)
{
    for (size_t k = 0; k < running.count; k++)
        if (gw_same_model(running.model[k], model))
            return true;
    return false;
}

/* Whether the file has set a key of a model that runs. */
static bool has_effect(const gw_node *root, gw_running_models running, const char *file)
{
    for (size_t m = 0; m < running.count; m++) {
        const gw_node *section = gw_node_get(root, running.model[m]->name);
        for (size_t k = 0; section && k < section->count; k++)
            if (section->item[k]->place.file && strcmp(section->item[k]->place.file, file) == 0)
                return true;
    }
    return false;
}

/* The first key of the section that is from a file of parameters without effect; NULL if none is.
 */
static const gw_node *key_of_idle_file(const gw_node *root, const gw_node *section,
                                       gw_running_models running)
{
    for (size_t k = 0; root->place.file && k < section->count; k++) {
        const gw_place place = section->item[k]->place;
        if (place.line > 0 && strcmp(place.file, root->place.file) != 0 &&
            !has_effect(root, running, place.file))
            return section->item[k];
    }
    return NULL;
}

static void warn(gw_report *report, gw_place place, const char *opening, const gw_model *idle,
                 gw_running_models running)
{
    if (running.participle)
        gw_report_warn(report, place, "%s nothing, since %s is not %s; add it to --models", opening,
                       idle->name, running.participle);
    else
        gw_report_warn(report, place, "%s nothing, since the model is %s; add --model %s", opening,
                       running.model[0]->name, idle->name);
}

void gw_warn_of_idle_settings(const gw_node *root, const gw_model *const *known,
                              gw_running_models running, gw_report *report)
{
    for (; *known; known++) {
        const gw_node *section = gw_node_get(root, (*known)->name);
        if (!section || is_running(running, *known))
            continue;
        const gw_node *from_file = key_of_idle_file(root, section, running);
        if (from_file)
            warn(report, from_file->place, "these parameters change", *known, running);
        for (size_t k = 0; k < section->count; k++)
            if (section->item[k]->place.line == 0)
                warn(report, section->item[k]->place, "this changes", *known, running);
    }
}
