/* Writes a region as WKT. The writer of GEOS is not used, since it rounds the coordinates. */

#include "geometry/region_text.h"
#include <string.h>

/* The outer ring of a polygon runs anticlockwise, and so has a positive area. That is summed from
 * the ring's own first corner, so that rounding does not change the sign of a sliver. */
static bool is_shell(const gw_region *region, size_t first)
{
    const gw_point corner = region->edge[first].from;
    return gw_region_area(&(gw_region){.edge = region->edge + first,
                                       .edge_count = gw_region_ring_end(region, first) - first,
                                       .box = {corner, corner}}) > 0;
}

/* Each shell is followed by its holes. */
gw_status gw_region_text(gw_arena *arena, const gw_region *region, const char **text, gw_error *err)
{
    /* A ring repeats its first corner, so two corners of two numbers per edge are room enough. */
    char *end = GW_NEW(arena, char, 32 + region->edge_count * 4 * GW_NUMBER_SIZE);
    if (!end)
        return GW_NO_MEMORY(err);
    size_t shells = 0;
    for (size_t first = 0; first < region->edge_count; first = gw_region_ring_end(region, first))
        shells += is_shell(region, first);
    *text = end;
    end = stpcpy(end, shells > 1 ? "MULTIPOLYGON (((" : "POLYGON ((");
    for (size_t first = 0, past = 0; first < region->edge_count; first = past) {
        past = gw_region_ring_end(region, first);
        if (first > 0)
            end = stpcpy(end, is_shell(region, first) ? ")), ((" : "), (");
        for (size_t k = first; k <= past; k++) {
            const gw_point corner = region->edge[k < past ? k : first].from;
            end += gw_print_lossless(end, corner.x);
            *end++ = ' ';
            end += gw_print_lossless(end, corner.y);
            end = stpcpy(end, k < past ? ", " : "");
        }
    }
    (void)stpcpy(end, shells > 1 ? ")))" : "))");
    return GW_OK;
}

const char *gw_points_text(gw_arena *arena, const gw_point *point, size_t count, bool is_polygon)
{
    char *text = GW_NEW(arena, char, (count + 2) * 2 * GW_NUMBER_SIZE);
    if (!text)
        return NULL;
    char *end = stpcpy(text, is_polygon ? "POLYGON ((" : "LINESTRING (");
    for (size_t k = 0; k < count + is_polygon; k++) {
        const gw_point corner = point[k < count ? k : 0];
        end = stpcpy(end, k > 0 ? ", " : "");
        end += gw_print_rounded(end, corner.x);
        *end++ = ' ';
        end += gw_print_rounded(end, corner.y);
    }
    (void)stpcpy(end, is_polygon ? "))" : ")");
    return text;
}
