/* Builds the WKT and the exits of a floor plan. */
#include "geometry/plans/floor_plan.h"

#include "geometry/region_text.h"

gw_status gw_plan_add_ground(gw_plan_builder *builder, const gw_region *ground, gw_error *err)
{
    if (ground->edge_count == 0)
        return GW_BAD_INPUT(err, builder->file,
                            "the plan has no ground to walk on; check its rooms and obstacles");
    const char *text = NULL;
    GW_TRY(gw_region_text(builder->arena, ground, &text, err));
    (void)fprintf(builder->wkt, "%s ", text);
    return GW_OK;
}

static bool make_room_for_exit(gw_plan_builder *builder)
{
    gw_node *exits = &builder->plan->exits;
    if (exits->count < builder->exit_capacity)
        return true;
    builder->exit_capacity = 2 * exits->count + 4;
    const gw_node **key = GW_NEW(builder->arena, const gw_node *, builder->exit_capacity);
    const gw_node **item = GW_NEW(builder->arena, const gw_node *, builder->exit_capacity);
    if (!key || !item)
        return false;
    for (size_t k = 0; k < exits->count; k++) {
        key[k] = exits->key[k];
        item[k] = exits->item[k];
    }
    exits->key = key;
    exits->item = item;
    return true;
}

gw_status gw_plan_add_exit(gw_plan_builder *builder, const char *kind, long id, const char *wkt,
                           gw_error *err)
{
    enum { NAME_SIZE = 64 };
    gw_node *exits = &builder->plan->exits;
    gw_node *pair = GW_NEW(builder->arena, gw_node, 2);
    char *name = GW_NEW(builder->arena, char, NAME_SIZE);
    if (!wkt || !pair || !name || !make_room_for_exit(builder))
        return GW_NO_MEMORY(err);
    gw_format(name, NAME_SIZE, "%s_%ld", kind, id);
    if (gw_node_get(exits, name))
        gw_append(name, NAME_SIZE, "_%zu", exits->count + 1);
    pair[0] = (gw_node){GW_NODE_TEXT, builder->file, .text = name};
    pair[1] = (gw_node){GW_NODE_TEXT, builder->file, .text = wkt};
    exits->key[exits->count] = &pair[0];
    exits->item[exits->count++] = &pair[1];
    return GW_OK;
}
