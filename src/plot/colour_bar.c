/* Draws a colour bar as a row of narrow rectangles. */
#include "plot/colour_bar.h"

enum { STEPS = 36, GAP = 3 };

double gw_draw_colour_bar(cairo_t *cairo, gw_point end, const gw_colour_bar *bar)
{
    const gw_text_style style = {.size = bar->font_size > 0 ? bar->font_size : GW_FONT_SMALL,
                                 .anchor = {1, 0.5},
                                 .colour = gw_grey(0.2)};
    const double step = style.size / GW_FONT_SMALL;
    const double height = 5 * step;
    const double left =
        end.x - STEPS * step - GAP -
        gw_draw_text(cairo, end, style, "%.3g%s%s%s", bar->high, bar->unit ? " " : "",
                     bar->unit ? bar->unit : "", bar->is_open ? " or more" : "");
    /* Each rectangle lies partly under the next, so that no seam shows. */
    for (int k = 0; k < STEPS; k++) {
        const double fraction = (k + 0.5) / STEPS;
        const gw_colour colour =
            bar->colour_at ? bar->colour_at(fraction) : gw_faded(bar->colour, fraction);
        cairo_rectangle(cairo, left + k * step, end.y - height / 2, step * fmin(2, STEPS - k),
                        height);
        gw_use_colour(cairo, gw_tint(colour, colour.opacity));
        cairo_fill(cairo);
    }
    cairo_rectangle(cairo, left, end.y - height / 2, STEPS * step, height);
    gw_stroke(cairo, (gw_pen){gw_grey(0.5), 0.3, 0});
    return end.x - left + GAP +
           gw_draw_text(cairo, (gw_point){left - GAP, end.y}, style, "%.3g", bar->low);
}
