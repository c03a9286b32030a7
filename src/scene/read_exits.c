/* Reading a scenario's `exits`, and the goals that choose among them. */
#include "scene/read_exits.h"

#include "geometry/region_overlay.h"
#include "geometry/region_read.h"
#include "io/params.h"
#include "scene/exit_line.h"
#include "scene/plan_files.h"

#include <stdlib.h>
#include <string.h>

/* In bytes. A name must fit into a message, a label and the name of a sweep's column. */
enum { MAX_NAME_LENGTH = 64 };

static bool is_wkt(const gw_node *node, const char *type)
{
    return strcasestr(node->text, type) && strchr(node->text, '(');
}

static bool is_pair_of_points(const gw_node *node)
{
    return node->kind == GW_NODE_LIST && node->count == 2 && node->item[0]->kind == GW_NODE_LIST;
}

/* Whether it is a line or a region, in any form. */
static bool is_shape(const gw_node *node)
{
    if (node->kind == GW_NODE_LIST)
        return node->count > 1 && node->item[0]->kind == GW_NODE_LIST;
    return node->kind == GW_NODE_MAP || is_wkt(node, "POLYGON") || is_wkt(node, "LINESTRING");
}

static gw_status read_line(gw_arena *arena, const gw_node *node, const char *label,
                           gw_segment *line, gw_error *err)
{
    size_t count = 1;
    if (node->kind == GW_NODE_TEXT) {
        gw_segment *segment = NULL;
        GW_TRY(gw_segments_read(arena, node, label, &segment, &count, err));
        *line = segment[0];
    } else {
        double end[2][2];
        for (int k = 0; k < 2; k++)
            GW_TRY(gw_read_numbers(node->item[k], "an end of a line", "[x, y]", 2, end[k], err));
        *line = (gw_segment){{end[0][0], end[0][1]}, {end[1][0], end[1][1]}};
    }
    if (count == 1 && isnormal(gw_distance(line->from, line->to)))
        return GW_OK;
    return GW_BAD_INPUT(
        err, node->place,
        "%s = %s is not one line; give two different points, as in [[0, 2], [0, 3]]", label,
        gw_node_quote(node).text);
}

static gw_status read_shape(const gw_exit_reader *reader, gw_exit *exit, gw_error *err)
{
    const gw_node *node = exit->node;
    char label[MAX_NAME_LENGTH + 16] = "goal";
    if (exit->is_named)
        gw_format(label, sizeof label, "the exit '%s'", exit->name);
    if (!is_shape(node))
        return GW_BAD_INPUT(err, node->place,
                            "%s = %s is neither a line nor a region; give [[x1, y1], [x2, y2]], or "
                            "{box: [xmin, ymin, xmax, ymax]}",
                            label, gw_node_quote(node).text);
    if (!is_pair_of_points(node) && !is_wkt(node, "LINESTRING"))
        return gw_domain_read_area(reader->arena, reader->domain, node, label, &exit->region, err);
    gw_segment line;
    GW_TRY(read_line(reader->arena, node, label, &line, err));
    GW_TRY(gw_exit_set_line(reader->arena, reader->domain, line, exit, reader->report, err));
    if (exit->region)
        return GW_OK;
    return GW_BAD_INPUT(err, node->place,
                        "%s = %s lies wholly outside the room or inside obstacles; move it into "
                        "the room, or onto its wall",
                        label, gw_node_quote(node).text);
}

/* An exit whose node is null is closed. */
static gw_status add_exit(const gw_exit_reader *reader, gw_exit given, gw_error *err)
{
    gw_exits *exits = reader->exits;
    if (exits->count == exits->capacity) {
        const size_t capacity = 2 * exits->count + 4;
        const gw_exit **grown = GW_NEW(reader->arena, const gw_exit *, capacity);
        if (!grown)
            return GW_NO_MEMORY(err);
        for (size_t k = 0; k < exits->count; k++)
            grown[k] = exits->exit[k];
        exits->exit = grown;
        exits->capacity = capacity;
    }
    gw_exit *exit = GW_NEW(reader->arena, gw_exit, 1);
    given.name = gw_arena_text(reader->arena, given.name, strlen(given.name));
    if (!exit || !given.name)
        return GW_NO_MEMORY(err);
    *exit = given;
    exit->index = exits->count;
    if (exit->node->kind != GW_NODE_NULL)
        GW_TRY(read_shape(reader, exit, err));
    exits->exit[exits->count++] = exit;
    return GW_OK;
}

static bool is_valid_name(const char *name)
{
    for (const char *c = name; *c; c++)
        if ((unsigned char)*c < ' ')
            return false;
    return name[0] && strlen(name) <= MAX_NAME_LENGTH;
}

gw_status gw_exits_read(const gw_exit_reader *reader, const gw_node *section, gw_error *err)
{
    if (section && section->kind != GW_NODE_MAP)
        return GW_BAD_INPUT(err, section->place,
                            "exits = %s is not allowed; give each exit a name, as in exits: {west: "
                            "[[0, 2], [0, 3]]}",
                            gw_node_quote(section).text);
    for (size_t k = 0; section && k < section->count; k++) {
        const gw_node *key = section->key[k];
        if (!is_valid_name(key->text))
            return GW_BAD_INPUT(err, key->place,
                                "'%s' cannot name an exit; give one line of 1 to %d bytes",
                                gw_node_quote(key).text, MAX_NAME_LENGTH);
        GW_TRY(add_exit(
            reader, (gw_exit){.name = key->text, .node = section->item[k], .is_named = true}, err));
    }
    return GW_OK;
}

bool gw_is_exit_name(const gw_node *section, const char *text)
{
    return gw_node_has_key(section, text);
}

/* The list [1, 2] is a point, unless both numbers are the names of exits. */
bool gw_goal_is_exits(const gw_node *section, const gw_node *goal)
{
    if (goal->kind != GW_NODE_LIST)
        return gw_is_exit_name(section, goal->text) || is_wkt(goal, "LINESTRING");
    size_t names = 0;
    for (size_t k = 0; k < goal->count; k++) {
        const gw_node *item = goal->item[k];
        const bool is_name = gw_is_exit_name(section, item->text);
        double number = 0;
        if (is_shape(item) || (is_name && !gw_parse_number(item->text, &number)))
            return true;
        names += is_name;
    }
    if (goal->count == 2)
        return names == 2 && strcmp(goal->item[0]->text, goal->item[1]->text) != 0;
    return names > 0;
}

/* The parser bounds the depth of the trees. */
static bool is_same_node(const gw_node *a, const gw_node *b)
{
    if (a->kind != b->kind || a->count != b->count || strcmp(a->text, b->text) != 0)
        return false;
    for (size_t k = 0; k < a->count; k++)
        if (!is_same_node(a->item[k], b->item[k]))
            return false;
    return true;
}

static const gw_exit *find_named(const gw_exits *exits, const char *name)
{
    for (size_t k = 0; k < exits->count; k++)
        if (strcmp(exits->exit[k]->name, name) == 0)
            return exits->exit[k];
    return NULL;
}

/* A line or a region that stands in a goal is the exit that was written in the same way, or else a
 * new one with a name such as "exit 2". */
static gw_status find_or_add_shape(const gw_exit_reader *reader, const gw_node *node,
                                   const gw_exit **out, gw_error *err)
{
    const gw_exits *exits = reader->exits;
    for (size_t k = 0; k < exits->count; k++) {
        *out = exits->exit[k];
        if (is_same_node((*out)->node, node))
            return GW_OK;
    }
    char name[32];
    size_t number = exits->count;
    do {
        gw_format(name, sizeof name, "exit %zu", ++number);
    } while (find_named(exits, name));
    GW_TRY(add_exit(reader, (gw_exit){.name = name, .node = node}, err));
    *out = exits->exit[exits->count - 1];
    return GW_OK;
}

static gw_status refuse_unknown_name(const gw_exits *exits, const gw_node *node, gw_error *err)
{
    gw_spell_checker spell_checker = {.word = node->text};
    char names[128] = "";
    for (size_t k = 0; k < exits->count; k++) {
        gw_spell_checker_add(&spell_checker, exits->exit[k]->name);
        gw_append(names, sizeof names, "%s'%s'", k ? ", " : "", exits->exit[k]->name);
    }
    if (spell_checker.best)
        return GW_BAD_INPUT(err, node->place, "there is no exit '%s'; did you mean '%s'?",
                            gw_node_quote(node).text, spell_checker.best);
    return GW_BAD_INPUT(err, node->place, "there is no exit '%s'; %s%s", gw_node_quote(node).text,
                        exits->count ? "choose among " : "name it under 'exits:' in the scenario",
                        names);
}

static int by_index(const void *first, const void *second)
{
    const gw_exit *a = *(const gw_exit *const *)first;
    const gw_exit *b = *(const gw_exit *const *)second;
    return (a->index > b->index) - (a->index < b->index);
}

/* Lists the goal's open exits, each once. `chosen` has room for all of its items. */
static gw_status list_exits(const gw_exit_reader *reader, const gw_node *goal, gw_exit_set *chosen,
                            gw_error *err)
{
    const bool is_list = goal->kind == GW_NODE_LIST;
    for (size_t k = 0; k < (is_list ? goal->count : 1); k++) {
        const gw_node *item = is_list ? goal->item[k] : goal;
        const gw_exit *exit = find_named(reader->exits, item->text);
        if (!exit && reader->domain && is_shape(item))
            GW_TRY(find_or_add_shape(reader, item, &exit, err));
        if (!exit)
            return refuse_unknown_name(reader->exits, item, err);
        bool is_listed = false;
        for (size_t i = 0; i < chosen->count; i++)
            is_listed |= chosen->exit[i] == exit;
        if (exit->region && !is_listed)
            chosen->exit[chosen->count++] = exit;
    }
    if (chosen->count == 0)
        return GW_BAD_INPUT(err, goal->place,
                            "goal = %s has no open exit, since an exit that is null is closed; "
                            "give one a line or a region, or add another",
                            gw_node_quote(goal).text);
    qsort((void *)chosen->exit, chosen->count, sizeof(gw_exit *), by_index);
    return GW_OK;
}

/* Gives the scene's set of these exits, which is made if there is none yet. */
static gw_status share_set(const gw_exit_reader *reader, const gw_exit_set *chosen,
                           const gw_exit_set **out, gw_error *err)
{
    const size_t bytes = chosen->count * sizeof(gw_exit *);
    for (*out = reader->exits->sets; *out; *out = (*out)->next)
        if ((*out)->count == chosen->count &&
            memcmp((const void *)(*out)->exit, (const void *)chosen->exit, bytes) == 0)
            return GW_OK;
    gw_exit_set *set = GW_NEW(reader->arena, gw_exit_set, 1);
    const gw_exit **exit = GW_NEW(reader->arena, const gw_exit *, chosen->count);
    gw_region *part = GW_NEW(reader->arena, gw_region, chosen->count);
    if (!set || !exit || !part)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < chosen->count; k++) {
        exit[k] = chosen->exit[k];
        part[k] = *exit[k]->region;
    }
    *set = (gw_exit_set){exit, chosen->count, part[0], reader->exits->sets};
    if (set->count > 1)
        GW_TRY(gw_region_unite(reader->arena, part, set->count, &set->region, err));
    *out = reader->exits->sets = set;
    return GW_OK;
}

gw_status gw_exit_set_read(const gw_exit_reader *reader, const gw_node *goal,
                           const gw_exit_set **out, gw_error *err)
{
    gw_exit_set chosen = {.exit = (const gw_exit **)calloc(goal->count + 1, sizeof(gw_exit *))};
    gw_status status = chosen.exit ? list_exits(reader, goal, &chosen, err) : GW_NO_MEMORY(err);
    if (status == GW_OK)
        status = share_set(reader, &chosen, out, err);
    free((void *)chosen.exit);
    return status;
}

gw_status gw_exit_set_named(gw_arena *arena, gw_exits *exits, const char *const *names,
                            const gw_exit_set **out, gw_error *err)
{
    gw_node list = {.kind = GW_NODE_LIST, .text = ""};
    while (names[list.count])
        list.count++;
    gw_arena scratch = {0};
    gw_node *item = GW_NEW(&scratch, gw_node, list.count);
    list.item = GW_NEW(&scratch, const gw_node *, list.count);
    for (size_t k = 0; k < list.count && !scratch.failed; k++) {
        item[k] = (gw_node){.kind = GW_NODE_TEXT, .text = names[k]};
        list.item[k] = &item[k];
    }
    const gw_status status =
        scratch.failed
            ? GW_NO_MEMORY(err)
            : gw_exit_set_read(&(gw_exit_reader){.arena = arena, .exits = exits}, &list, out, err);
    gw_arena_free(&scratch);
    return status;
}

static bool is_named_in(const gw_node *goal, const char *name)
{
    bool is_named = goal && strcmp(goal->text, name) == 0;
    for (size_t k = 0; goal && goal->kind == GW_NODE_LIST && k < goal->count; k++)
        is_named |= strcmp(goal->item[k]->text, name) == 0;
    return is_named;
}

void gw_exits_warn_of_idle_closures(const gw_exit_reader *reader, const gw_node *walkers)
{
    for (size_t k = 0; k < reader->exits->count; k++) {
        const gw_exit *exit = reader->exits->exit[k];
        bool matters = exit->region != NULL;
        for (size_t i = 0; walkers && i < walkers->count && !matters; i++)
            matters = is_named_in(gw_node_get(walkers->item[i], "goal"), exit->name);
        if (!matters)
            gw_report_warn(
                reader->report, exit->node->place,
                "the exit '%s' is closed, but no goal names it, so that changes nothing; "
                "is its name misspelt?",
                exit->name);
    }
}

gw_status gw_exits_open_doorways(const gw_exit_reader *reader, gw_error *err)
{
    const gw_exits *exits = reader->exits;
    if (exits->count == 0)
        return GW_OK;
    gw_region *doorway = GW_NEW(reader->arena, gw_region, exits->count);
    if (!doorway)
        return GW_NO_MEMORY(err);
    size_t count = 0;
    for (size_t k = 0; k < exits->count; k++)
        if (exits->exit[k]->doorway)
            doorway[count++] = *exits->exit[k]->doorway;
    return count > 0 ? gw_domain_extend(reader->arena, reader->domain, doorway, count, err) : GW_OK;
}

static gw_status read_walls_and_exits(const gw_exit_reader *reader, const gw_node *root,
                                      gw_error *err)
{
    GW_TRY(gw_plan_files_expand(reader->arena, &root, reader->report, err));
    GW_TRY(gw_domain_read(reader->arena, gw_node_get(root, "domain"), false, reader->domain,
                          reader->report, err));
    const gw_node *section = gw_node_get(root, "exits");
    const gw_node *walkers = gw_node_get(root, "walkers");
    GW_TRY(gw_exits_read(reader, section, err));
    for (size_t i = 0; walkers && i < walkers->count; i++) {
        const gw_node *goal = gw_node_get(walkers->item[i], "goal");
        const gw_exit_set *set = NULL;
        if (goal && gw_goal_is_exits(section, goal))
            GW_TRY(gw_exit_set_read(reader, goal, &set, err));
    }
    return gw_exits_open_doorways(reader, err);
}

gw_status gw_domain_read_with_doorways(gw_arena *arena, const gw_node *root, gw_domain *domain,
                                       gw_error *err)
{
    gw_exits exits = {0};
    gw_report unread;
    gw_report_init(&unread);
    const gw_status status =
        read_walls_and_exits(&(gw_exit_reader){arena, domain, &exits, &unread}, root, err);
    gw_report_free(&unread);
    return status;
}
