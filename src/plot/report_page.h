/* What the pages report.html have in common. Such a page stands alone: it has no script, and its
 * pictures are embedded. Write errors are left in the stream. */
#ifndef GW_PLOT_REPORT_PAGE_H
#define GW_PLOT_REPORT_PAGE_H

#include "plot/canvas.h"

/* Adds report.html to the folder, with the style and the heading. */
gw_status gw_report_page_begin(gw_folder *folder, const char *title, FILE **file, gw_error *err);

/* Writes a cell of a table with a verdict, and a remark below it. On a phone the column's name
 * stands before it. */
void gw_report_page_verdict(const char *column, const char *verdict, const char *remark,
                            FILE *file);

/* Embeds a PNG file, which a click enlarges. The description is for those who cannot see it. */
gw_status gw_report_page_picture(const char *path, const char *description, FILE *file,
                                 gw_error *err);

/* Embeds a figure likewise. */
gw_status gw_report_page_figure(const gw_figure *figure, const char *description, FILE *file,
                                gw_error *err);

#endif
