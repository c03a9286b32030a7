#include "scene/parts.h"

#include <math.h>
#include <stdlib.h>

static int by_start(const void *first, const void *second)
{
    const gw_walker *a = *(const gw_walker *const *)first;
    const gw_walker *b = *(const gw_walker *const *)second;
    if (a->start.x != b->start.x)
        return a->start.x < b->start.x ? -1 : 1;
    return (a > b) - (a < b);
}

static gw_status check_pair(const gw_scene *scene, const gw_walker *a, const gw_walker *b,
                            gw_report *report, gw_error *err)
{
    const gw_walker *first = a < b ? a : b;
    const gw_walker *second = a < b ? b : a;
    const double distance = gw_distance(a->start, b->start);
    if (distance == 0)
        return GW_BAD_INPUT(
            err, second->node->place,
            "walker %td starts at (%g, %g), as does walker %td on line %d; move one",
            second - scene->walker + 1, a->start.x, a->start.y, first - scene->walker + 1,
            first->node->place.line);
    if (distance < a->radius + b->radius - 1e-9)
        gw_report_warn(report, second->node->place,
                       "the bodies of walkers %td and %td overlap at the start, by %.3g m",
                       first - scene->walker + 1, second - scene->walker + 1,
                       a->radius + b->radius - distance);
    return GW_OK;
}

gw_status gw_walkers_check_starts(const gw_scene *scene, gw_report *report, gw_error *err)
{
    const size_t count = scene->walker_count;
    const gw_walker **sorted = calloc(count, sizeof(gw_walker *));
    if (!sorted)
        return GW_NO_MEMORY(err);
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        const gw_walker *walker = sorted[i] = &scene->walker[i];
        widest = fmax(widest, walker->radius);
        const double depth = gw_region_depth(&scene->domain.walkable, walker->start);
        if (depth < walker->radius - 1e-9)
            gw_report_warn(report, walker->node->place,
                           "the body of walker %zu overlaps a wall at the start, by %.3g m", i + 1,
                           walker->radius - depth);
    }
    qsort((void *)sorted, count, sizeof(gw_walker *), by_start);
    gw_status status = GW_OK;
    for (size_t i = 0; i < count; i++) {
        const double reach = sorted[i]->start.x + sorted[i]->radius + widest;
        for (size_t j = i + 1; status == GW_OK && j < count && sorted[j]->start.x <= reach; j++)
            status = check_pair(scene, sorted[i], sorted[j], report, err);
    }
    free((void *)sorted);
    return status;
}
