/* Keeps the recent positions of a panel's walkers, and paints their trails and bodies. */
#include "plot/animation/panel.h"

/* s. The trails of a crowd are short, so that they show the velocities and hide little. */
static const double crowd_trail = 1;
static const double long_trail = 10;

/* s, between the points of a trail, unless it would have too many. */
static const double trail_step = 0.1;
enum { MAX_TRAIL_POINTS = 200 };

/* Pixels. A body is never smaller than the first. Below the second it has no white rim, and by
 * default no trail. */
static const double least_radius = 1.2;
static const double least_detailed_radius = 2.5;

/* As fractions of the body's radius: the rim's width, half of the trail's where it begins, and the
 * hole of a body that is drawn as a ring. */
static const double hole_fraction = 0.75;
static const double rim_fraction = 0.12;
static const double trail_fraction = 0.3;

/* The trail's colour is that of the body, with this opacity over white. */
static const uint32_t trail_opacity = 128;

static const uint32_t white = 0xFFFFFF;

static double radius_of(const gw_panel *panel, size_t walker)
{
    const gw_axes *axes = &panel->axes;
    const double pixels_per_metre =
        (axes->frame.high.x - axes->frame.low.x) / (axes->range.high.x - axes->range.low.x);
    return fmax(pixels_per_metre * panel->content->view->scene->walker[walker].radius,
                least_radius);
}

gw_status gw_panel_init(gw_panel *panel, const gw_panel_content *content, gw_axes axes,
                        double trail, double interval, gw_arena *arena, gw_error *err)
{
    const size_t walkers = content->view->scene->walker_count;
    *panel = (gw_panel){.content = content, .axes = axes};
    if (trail == GW_AUTO && !content->view->crowd)
        trail = long_trail;
    else if (trail == GW_AUTO)
        trail = radius_of(panel, 0) < least_detailed_radius ? 0 : crowd_trail;
    panel->trail_points = lround(fmin(trail / trail_step, MAX_TRAIL_POINTS));
    panel->trail_step = trail / fmax((double)panel->trail_points, 1);
    const size_t points = walkers * (size_t)panel->trail_points;
    GW_TRY(gw_memory_check((double)points * sizeof(gw_presence), "keeping the trails",
                           "give a shorter --trail", GW_NOWHERE, err));
    panel->now = GW_NEW(arena, gw_presence, walkers);
    panel->past = GW_NEW(arena, gw_presence, points);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    return gw_playback_init(&panel->playback, content->source, walkers, interval, arena, err);
}

static gw_presence *past_row(const gw_panel *panel, long point)
{
    return panel->past + (size_t)(point % panel->trail_points) * panel->playback.walkers;
}

static gw_status advance(gw_panel *panel, double time, gw_error *err)
{
    if (panel->trail_points > 0) {
        const long end = (long)(time / panel->trail_step) + 1;
        panel->first_point = end > panel->trail_points ? end - panel->trail_points : 0;
        if (panel->next_point < panel->first_point)
            panel->next_point = panel->first_point;
        for (; panel->next_point < end; panel->next_point++)
            GW_TRY(gw_playback_at(&panel->playback, (double)panel->next_point * panel->trail_step,
                                  past_row(panel, panel->next_point), err));
    }
    return gw_playback_at(&panel->playback, time, panel->now, err);
}

/* A trail gets thinner with age. It outlasts its walker, and is broken at a gap. */
static void paint_trail(const gw_panel *panel, const gw_raster *raster, size_t walker, double time)
{
    const double length = (double)panel->trail_points * panel->trail_step;
    const double thickest = trail_fraction * radius_of(panel, walker);
    uint32_t colour = 0;
    gw_presence later = panel->now[walker];
    for (long point = panel->next_point - 1; point >= panel->first_point; point--) {
        const gw_presence earlier = past_row(panel, point)[walker];
        if (earlier.since == later.since) {
            if (colour == 0)
                colour =
                    gw_blend(white, gw_pixel_of(gw_walker_colour(panel->content->view, walker)),
                             trail_opacity);
            const double age = time - (double)point * panel->trail_step;
            gw_paint_capsule(raster,
                             (gw_segment){gw_axes_place(&panel->axes, earlier.position),
                                          gw_axes_place(&panel->axes, later.position)},
                             thickest * (1 - age / length), colour);
        }
        later = earlier;
    }
}

/* A body that would hide its density is a ring, and the density is painted after it. */
static bool is_ring(const gw_panel *panel, size_t walker)
{
    return gw_density_is_within(&panel->content->densities, walker,
                                panel->content->view->scene->walker[walker].radius);
}

static void paint_body(const gw_panel *panel, const gw_raster *raster, size_t walker)
{
    const gw_point centre = gw_axes_place(&panel->axes, panel->now[walker].position);
    const double radius = radius_of(panel, walker);
    if (radius >= least_detailed_radius)
        gw_paint_capsule(raster, (gw_segment){centre, centre}, (1 + rim_fraction) * radius, white);
    gw_paint_capsule(raster, (gw_segment){centre, centre}, radius,
                     gw_pixel_of(gw_walker_colour(panel->content->view, walker)));
    if (is_ring(panel, walker))
        gw_paint_capsule(raster, (gw_segment){centre, centre}, hole_fraction * radius, white);
}

/* Beside a longer run, a panel keeps its last frame, unless that shows those who were last to
 * leave. */
static bool is_empty_after_end(const gw_run_view *view)
{
    return view->scene->model->kind == GW_MODEL_CROWD && view->report->outcome == GW_ARRIVED;
}

gw_status gw_panel_paint(gw_panel *panel, gw_density_canvas canvas, double time, gw_error *err)
{
    const gw_run_view *view = panel->content->view;
    if (panel->content->source.spool && time >= view->duration) {
        if (is_empty_after_end(view))
            return GW_OK;
        time = view->duration;
    }
    GW_TRY(advance(panel, time, err));
    gw_raster raster = *canvas.raster;
    raster.clip = panel->axes.frame;
    canvas.raster = &raster;
    canvas.axes = &panel->axes;
    const gw_densities *densities = &panel->content->densities;
    for (size_t k = 0; k < densities->count; k++)
        if (!is_ring(panel, k))
            gw_paint_density(&canvas, densities, k, time, panel->now);
    for (size_t i = 0; i < panel->playback.walkers && panel->trail_points > 0; i++)
        paint_trail(panel, &raster, i, time);
    for (size_t i = 0; i < panel->playback.walkers; i++)
        if (!isnan(panel->now[i].since))
            paint_body(panel, &raster, i);
    for (size_t k = 0; k < densities->count; k++)
        if (is_ring(panel, k))
            gw_paint_density(&canvas, densities, k, time, panel->now);
    return GW_OK;
}
