/* Building a scene from structs, and adding walkers to any scene. */
#include "scene/build.h"

#include "geometry/region_text.h"
#include "scene/entry.h"
#include "scene/starts.h"
#include "scene/timing.h"

#include <string.h>

/* Stands in for the text of whatever was built. It has no keys and no place. */
static const gw_node no_text = {.kind = GW_NODE_MAP, .text = ""};

/* Checks the doubles among the first `count` parameters of a table against their ranges. */
static gw_status check_ranges(const gw_param *table, size_t count, const void *values,
                              gw_error *err)
{
    for (const gw_param *param = table; param < table + count; param++) {
        if (param->type != GW_PARAM_NUMBER)
            continue;
        const double value = *(const double *)((const char *)values + param->offset);
        if ((value >= param->min && value <= param->max) || gw_param_is_auto(param, value))
            continue;
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "%s = %g is not allowed; give a number from %g to %g, in %s",
                            param->name, value, param->min, param->max, param->unit);
    }
    return GW_OK;
}

static gw_status check_vector(gw_point vector, const char *name, gw_error *err)
{
    if (fabs(vector.x) <= GW_MAX_COORDINATE && fabs(vector.y) <= GW_MAX_COORDINATE)
        return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "%s = [%g, %g] is not allowed; give [x, y], each within +-%g", name,
                        vector.x, vector.y, GW_MAX_COORDINATE);
}

static gw_status check_point(const gw_scene *scene, gw_point point, const char *name, gw_error *err)
{
    GW_TRY(check_vector(point, name, err));
    return gw_domain_check_point(&scene->domain, point, name, GW_NOWHERE, err);
}

static gw_status check_direction(gw_point vector, const char *name, bool has_goal, gw_error *err)
{
    GW_TRY(check_vector(vector, name, err));
    if (!has_goal && (vector.x != 0 || vector.y != 0))
        return gw_entry_lacks_goal(name, GW_NOWHERE, err);
    return GW_OK;
}

static gw_status check_walker(const gw_scene *scene, const gw_walker_spec *spec, gw_error *err)
{
    const gw_entry_values values = {.speed = spec->speed,
                                    .radius = spec->radius,
                                    .delay = spec->delay,
                                    .max_speed = spec->max_speed};
    GW_TRY(check_ranges(gw_entry_params, GW_ENTRY_MAX_SPEED + 1, &values, err));
    GW_TRY(check_point(scene, spec->start, "start", err));
    for (size_t k = 0; k < spec->targets; k++)
        if (!spec->target[k].region)
            GW_TRY(check_point(scene, spec->target[k].point,
                               k + 1 < spec->targets ? "a waypoint" : "goal", err));
    GW_TRY(check_direction(spec->velocity, "velocity", spec->targets > 0, err));
    return check_direction(spec->heading, "heading", spec->targets > 0, err);
}

gw_status gw_scene_begin(gw_scene *scene, const gw_scene_spec *spec, gw_error *err)
{
    *scene = (gw_scene){.root = spec->sections ? spec->sections : &no_text,
                        .models = spec->models,
                        .model = spec->model,
                        .params = spec->params,
                        .horizon = spec->horizon,
                        .time_limit = spec->time_limit,
                        .frame_interval = spec->frame_interval,
                        .has_horizon = spec->horizon != GW_AUTO,
                        .seed = spec->seed};
    GW_TRY(check_ranges(gw_scene_params, GW_SCENE_TIMES, scene, err));
    if (spec->seed < 0)
        return GW_BAD_INPUT(err, GW_NOWHERE, "seed = %d is not allowed; give 0 or more",
                            spec->seed);
    if (!spec->params) {
        void *defaults = NULL;
        GW_TRY(gw_model_read(spec->model, NULL, &scene->arena, &defaults, err));
        scene->params = defaults;
    }
    if (!spec->domain)
        return gw_domain_read(&scene->arena, NULL, false, &scene->domain, NULL, err);
    scene->domain = *spec->domain;
    return GW_OK;
}

gw_walker_spec gw_walker_spec_at(gw_point start)
{
    gw_entry_values defaults;
    gw_params_defaults(gw_entry_params, &defaults);
    return (gw_walker_spec){.start = start,
                            .speed = defaults.speed,
                            .max_speed = defaults.max_speed,
                            .radius = defaults.radius,
                            .delay = defaults.delay,
                            .reactive = defaults.reactive};
}

/* Copies a full array into one of twice the size. The old one stays in the arena, so that pointers
 * into it remain valid. Returns NULL if memory runs out. */
static void *doubled(gw_arena *arena, const void *array, size_t count, size_t item_size,
                     size_t *capacity)
{
    const size_t larger = count > 0 ? 2 * count : 1;
    void *copy = gw_arena_alloc(arena, larger, item_size);
    if (!copy)
        return NULL;
    if (count > 0)
        memcpy(copy, array, count * item_size);
    *capacity = larger;
    return copy;
}

/* Makes room for one more walker and one more entry. */
static gw_status reserve(gw_scene *scene, gw_error *err)
{
    if (scene->walker_count >= scene->walker_capacity) {
        GW_TRY(gw_walkers_check_count(2 * scene->walker_count, GW_NOWHERE, err));
        gw_walker *walker = doubled(&scene->arena, scene->walker, scene->walker_count,
                                    sizeof *walker, &scene->walker_capacity);
        if (!walker)
            return GW_NO_MEMORY(err);
        scene->walker = walker;
    }
    if (scene->entry_count >= scene->entry_capacity) {
        gw_entry *entry = doubled(&scene->arena, scene->entry, scene->entry_count, sizeof *entry,
                                  &scene->entry_capacity);
        if (!entry)
            return GW_NO_MEMORY(err);
        scene->entry = entry;
        for (size_t i = 0; i < scene->walker_count; i++)
            scene->walker[i].entry = &entry[scene->walker[i].entry->index];
    }
    return GW_OK;
}

/* Regions are turned into text here, so that gw_scene_write needs no memory. */
static gw_status copy_targets(gw_arena *arena, const gw_walker_spec *spec, gw_entry *entry,
                              gw_error *err)
{
    if (spec->targets == 0)
        return GW_OK;
    entry->target = GW_NEW(arena, gw_target, spec->targets);
    entry->target_wkt = GW_NEW(arena, const char *, spec->targets);
    if (!entry->target || !entry->target_wkt)
        return GW_NO_MEMORY(err);
    entry->targets = spec->targets;
    for (size_t k = 0; k < spec->targets; k++) {
        entry->target[k] = spec->target[k];
        if (spec->target[k].region)
            GW_TRY(gw_region_text(arena, spec->target[k].region, &entry->target_wkt[k], err));
    }
    return GW_OK;
}

gw_status gw_scene_add_walker(gw_scene *scene, const gw_walker_spec *spec, gw_error *err)
{
    const bool has_goal = spec->targets > 0;
    GW_TRY(check_walker(scene, spec, err));
    const gw_point heading = gw_heading_of(spec->heading);
    gw_entry entry = {.node = &no_text,
                      .index = scene->entry_count,
                      .first = scene->walker_count,
                      .count = 1,
                      .velocity = spec->velocity,
                      .max_speed = spec->max_speed,
                      .rate = spec->is_emitted ? 1 : 0,
                      .has_speed = spec->speed != GW_AUTO,
                      .has_velocity =
                          has_goal && (spec->has_velocity || gw_length(spec->velocity) > 0),
                      .has_heading = gw_length(heading) > 0,
                      .max_radius = spec->radius};
    GW_TRY(gw_entry_check_source(&entry, has_goal, err));
    GW_TRY(copy_targets(&scene->arena, spec, &entry, err));
    GW_TRY(reserve(scene, err));
    scene->entry[scene->entry_count] = entry;
    gw_walker *walker = &scene->walker[scene->walker_count];
    *walker = (gw_walker){.start = spec->start,
                          .heading = heading,
                          .has_goal = has_goal,
                          .reactive = spec->reactive && has_goal,
                          .reacts_given_goal = spec->reactive,
                          .speed = spec->speed,
                          .radius = spec->radius,
                          .delay = spec->delay,
                          .params = scene->params,
                          .entry = &scene->entry[entry.index]};
    GW_TRY(gw_walker_resolve(scene, walker, err));
    scene->entry_count++;
    scene->walker_count++;
    return GW_OK;
}

gw_status gw_scene_finish(gw_scene *scene, gw_report *report, gw_error *err)
{
    if (scene->walker_count == 0)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the scene has no walker; add one");
    GW_TRY(gw_walkers_place(scene, report, err));
    return gw_scene_resolve_times(scene, report, err);
}
