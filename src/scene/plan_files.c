/* Puts the content of the floor plans and WKT files that a scenario names into its document. */
#include "scene/plan_files.h"

#include "geometry/plans/load.h"
#include "io/path.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

typedef struct expansion {
    gw_arena *arena;
    const gw_node *exits; /* the scenario's section, or NULL */
    gw_report *report;
    gw_error *err;
} expansion;

const char *gw_path_of_node(gw_arena *arena, const gw_node *node)
{
    const char *slash =
        node->place.line && node->text[0] != '/' ? strrchr(node->place.file, '/') : NULL;
    char *path = GW_NEW(arena, char, PATH_MAX);
    if (path)
        gw_format(path, PATH_MAX, "%.*s%s", slash ? (int)(slash + 1 - node->place.file) : 0,
                  node->place.file, node->text);
    return path;
}

static gw_status load(const expansion *work, const gw_node *name, gw_floor_plan **plan)
{
    const char *path = gw_path_of_node(work->arena, name);
    *plan = GW_NEW(work->arena, gw_floor_plan, 1);
    if (!path || !*plan)
        return GW_NO_MEMORY(work->err);
    return gw_floor_plan_load(work->arena, path, work->report, *plan, work->err);
}

/* A copy of a list or a map, with room for further items. NULL if memory runs out. */
static gw_node *copy_of(gw_arena *arena, const gw_node *node, size_t more)
{
    gw_node *copy = GW_NEW(arena, gw_node, 1);
    const gw_node **item = GW_NEW(arena, const gw_node *, 2 * (node->count + more));
    if (!copy || !item)
        return NULL;
    *copy = *node;
    copy->item = item;
    copy->key = node->kind == GW_NODE_MAP ? item + node->count + more : NULL;
    for (size_t k = 0; k < node->count; k++) {
        copy->item[k] = node->item[k];
        if (copy->key)
            copy->key[k] = node->key[k];
    }
    return copy;
}

/* Replaces each name of a .wkt file below the node. The parser bounds the depth of the tree. */
static gw_status expand_shapes(const expansion *work, const gw_node **slot)
{
    const gw_node *node = *slot;
    if (gw_is_plan_name(node->text) && strcasecmp(gw_extension_of(node->text), "wkt") == 0 &&
        !gw_node_has_key(work->exits, node->text)) {
        gw_floor_plan *plan = NULL;
        GW_TRY(load(work, node, &plan));
        *slot = &plan->wkt;
    }
    for (size_t k = 0; k < node->count; k++) {
        const gw_node *item = node->item[k];
        GW_TRY(expand_shapes(work, &item));
        if (item == node->item[k])
            continue;
        const gw_node *copy = *slot == node ? copy_of(work->arena, node, 0) : *slot;
        if (!copy)
            return GW_NO_MEMORY(work->err);
        copy->item[k] = item;
        *slot = copy;
    }
    return GW_OK;
}

/* The scenario's own exits come first, and replace or close the plan's of the same name. */
static gw_status add_exits(const expansion *work, const gw_node *added, const gw_node **root)
{
    const gw_node *given = work->exits;
    if (added->count == 0 || (given && given->kind != GW_NODE_MAP))
        return GW_OK;
    gw_node *all = copy_of(work->arena, given ? given : added, added->count);
    if (!all)
        return GW_NO_MEMORY(work->err);
    for (size_t k = 0; given && k < added->count; k++) {
        if (gw_node_has_key(given, added->key[k]->text))
            continue;
        all->key[all->count] = added->key[k];
        all->item[all->count++] = added->item[k];
    }
    return gw_document_put(work->arena, root, "exits", all, work->err);
}

/* The plan is named by `domain` itself, or by its key `file` or `wkt`. */
static gw_status expand_domain(const expansion *work, const gw_node **root)
{
    const gw_node *domain = gw_node_get(*root, "domain");
    const gw_node *file = gw_node_get(domain, "file");
    const gw_node *wkt = gw_node_get(domain, "wkt");
    const gw_node *name = file ? file : wkt ? wkt : domain;
    if (!name || !(file || gw_is_plan_name(name->text)))
        return GW_OK;
    if (name->kind != GW_NODE_TEXT || strchr(name->text, '\n'))
        return GW_BAD_INPUT(work->err, name->place,
                            "file = %s is no file's name; give one, as in 'file: hall.wkt'",
                            gw_node_quote(name).text);
    if ((file && wkt) || gw_node_get(domain, "box") || gw_node_get(domain, "map") ||
        gw_node_get(domain, "drawing"))
        return GW_BAD_INPUT(work->err, name->place,
                            "the domain has both a file and another room; keep one");
    gw_floor_plan *plan = NULL;
    GW_TRY(load(work, name, &plan));
    const gw_node empty = {GW_NODE_MAP, name->place, .text = ""};
    gw_node *rest = copy_of(work->arena, name == domain ? &empty : domain, 0);
    if (!rest)
        return GW_NO_MEMORY(work->err);
    rest->count = 0;
    for (size_t k = 0; k < domain->count; k++) {
        if (strcmp(domain->key[k]->text, "file") == 0)
            continue;
        rest->key[rest->count] = domain->key[k];
        rest->item[rest->count++] = domain->item[k];
    }
    GW_TRY(gw_document_put(work->arena, root, "domain", rest, work->err));
    GW_TRY(gw_document_put(work->arena, root, "domain.wkt", &plan->wkt, work->err));
    return add_exits(work, &plan->exits, root);
}

static gw_status expand(const expansion *work, const gw_node **root)
{
    static const char *const sections[] = {"domain", "exits", "walkers"};
    GW_TRY(expand_domain(work, root));
    for (size_t k = 0; k < GW_COUNT(sections); k++) {
        const gw_node *given = gw_node_get(*root, sections[k]);
        const gw_node *section = given;
        if (given)
            GW_TRY(expand_shapes(work, &section));
        if (section != given)
            GW_TRY(gw_document_put(work->arena, root, sections[k], section, work->err));
    }
    return GW_OK;
}

gw_status gw_plan_files_expand(gw_arena *arena, const gw_node **root, gw_report *report,
                               gw_error *err)
{
    expansion work = {arena, gw_node_get(*root, "exits"), report, err};
    if (report)
        return expand(&work, root);
    gw_report unread;
    gw_report_init(&unread);
    work.report = &unread;
    const gw_status status = expand(&work, root);
    gw_report_free(&unread);
    return status;
}
