/* Fills the outside of a region by the even-odd rule, and outlines its rings. */
#include "plot/walls.h"

static void trace_edges(const gw_axes *axes, const gw_region *region)
{
    for (size_t first = 0, end = 0; first < region->edge_count; first = end) {
        end = gw_region_ring_end(region, first);
        cairo_new_sub_path(axes->cairo);
        for (size_t i = first; i < end; i++) {
            const gw_point at = gw_axes_place(axes, region->edge[i].from);
            cairo_line_to(axes->cairo, at.x, at.y);
        }
        cairo_close_path(axes->cairo);
    }
}

void gw_draw_walls(const gw_axes *axes, const gw_region *region)
{
    cairo_t *cairo = axes->cairo;
    trace_edges(axes, region);
    if (!region->unbounded)
        cairo_rectangle(cairo, 0, 0, axes->frame.high.x + 1, axes->frame.high.y + 1);
    cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
    gw_use_colour(cairo, gw_grey(0.88));
    cairo_fill(cairo);
    trace_edges(axes, region);
    gw_stroke(cairo, (gw_pen){gw_grey(0.25), 1, 0});
}

void gw_fill_region(const gw_axes *axes, const gw_region *region, gw_colour colour)
{
    trace_edges(axes, region);
    cairo_set_fill_rule(axes->cairo, CAIRO_FILL_RULE_EVEN_ODD);
    gw_use_colour(axes->cairo, colour);
    cairo_fill(axes->cairo);
}
