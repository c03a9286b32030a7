/* Puts the lines' segments into a tree, and tests each against those that share its box. */
#include "geometry/crossings.h"

#include "geometry/edge_tree.h"

static size_t add_segments(GEOSContextHandle_t handle, const GEOSGeometry *line,
                           gw_segment *segment)
{
    const GEOSCoordSequence *corners = GEOSGeom_getCoordSeq_r(handle, line);
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(handle, corners, &count);
    for (unsigned k = 1; k < count; k++, segment++) {
        GEOSCoordSeq_getXY_r(handle, corners, k - 1, &segment->from.x, &segment->from.y);
        GEOSCoordSeq_getXY_r(handle, corners, k, &segment->to.x, &segment->to.y);
    }
    return count > 0 ? count - 1 : 0;
}

static gw_status count_in(gw_arena *arena, GEOSContextHandle_t handle, const gw_geos_list *lines,
                          size_t enough, size_t *count, gw_error *err)
{
    size_t corners = 0;
    for (size_t k = 0; k < lines->count; k++)
        corners += (size_t)GEOSGetNumCoordinates_r(handle, lines->item[k]);
    gw_segment *segment = GW_NEW(arena, gw_segment, corners);
    uint32_t *near = GW_NEW(arena, uint32_t, corners);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    size_t segments = 0;
    for (size_t k = 0; k < lines->count; k++)
        segments += add_segments(handle, lines->item[k], segment + segments);
    gw_edge_tree tree;
    GW_TRY(gw_edge_tree_of_segments(&tree, arena, segment, segments, err));
    for (size_t k = 0; k < segments && *count <= enough; k++) {
        const size_t found = gw_edges_in_box(&tree, gw_box_of(segment[k]), near);
        for (size_t other = 0; other < found; other++)
            *count += near[other] > k && gw_move_crosses(segment[k], segment[near[other]]) &&
                      gw_move_crosses(segment[near[other]], segment[k]);
    }
    return GW_OK;
}

gw_status gw_count_crossings(GEOSContextHandle_t handle, const gw_geos_list *lines, size_t enough,
                             size_t *count, gw_error *err)
{
    gw_arena arena = {0};
    *count = 0;
    const gw_status status = count_in(&arena, handle, lines, enough, count, err);
    gw_arena_free(&arena);
    return status;
}
