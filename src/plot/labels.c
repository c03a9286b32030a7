/* Tries places for a label at growing distances, one line of text at a time. */
#include "plot/labels.h"

enum { MAX_TRIES = 25 };

/* The height of a line of text, per unit of the font's size. */
static const double line_height = 1.2;

static bool is_free(const gw_labels *labels, gw_box box, gw_box frame)
{
    const gw_point space = {box.high.y - box.low.y, 0}; /* two labels must not read as one */
    const gw_box spaced = {gw_sub(box.low, space), gw_add(box.high, space)};
    for (size_t k = 0; k < labels->count; k++)
        if (gw_boxes_intersect(spaced, labels->box[k]))
            return false;
    return box.low.y >= frame.low.y && box.high.y <= frame.high.y;
}

void gw_draw_label(const gw_axes *axes, gw_labels *labels, gw_point at, gw_text_style style,
                   const char *text)
{
    const gw_point size = {gw_text_width(axes->cairo, style.size, text), style.size};
    const double left = fmax(fmin(at.x - style.anchor.x * size.x, axes->frame.high.x - size.x - 1),
                             axes->frame.low.x + 1);
    const double top = at.y - style.anchor.y * size.y;
    style.anchor = (gw_point){0, 0.5};
    for (int k = 0; k < MAX_TRIES && labels->count < GW_MAX_LABELS; k++) {
        const int lines = k % 2 ? (k + 1) / 2 : -k / 2;
        const gw_point corner = {left, top + lines * line_height * size.y};
        const gw_box box = {corner, gw_add(corner, size)};
        if (!is_free(labels, box, axes->frame))
            continue;
        labels->box[labels->count++] = box;
        if (lines != 0)
            gw_draw_line(axes->cairo, at, gw_box_nearest(box, at), (gw_pen){gw_grey(0.3), 0.3, 0});
        gw_draw_text(axes->cairo, (gw_point){left, corner.y + size.y / 2}, style, "%s", text);
        return;
    }
}
