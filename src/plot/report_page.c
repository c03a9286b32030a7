/* Writes the head of a report, its verdicts and its figures. The style is in report.html. */
#include "plot/report_page.h"

#include "plot/html.h"

#include <stdlib.h>

extern const char gw_file_report_html[];

gw_status gw_report_page_begin(gw_folder *folder, const char *title, FILE **file, gw_error *err)
{
    GW_TRY(gw_folder_add(folder, "report.html", file, err));
    (void)fputs(gw_file_report_html, *file);
    gw_html_print(*file, "<title>%s by giveway</title>\n<h1>%s</h1>\n", title, title);
    return GW_OK;
}

void gw_report_page_verdict(const char *column, const char *verdict, const char *remark, FILE *file)
{
    gw_html_print(file, "<td data-label=\"%s\"><b data-verdict=\"%s\">%s</b><small>%s</small>\n",
                  column, verdict, verdict, remark);
}

/* The picture's URL and then picture_end must follow. */
static void begin_picture(const char *description, FILE *file)
{
    gw_html_print(file,
                  "<label class=\"picture\"><input type=\"checkbox\" aria-label=\"Enlarge: %s\">"
                  "<span><img alt=\"%s\" src=\"",
                  description, description);
}

static const char picture_end[] = "\"></span></label>\n";

gw_status gw_report_page_picture(const char *path, const char *description, FILE *file,
                                 gw_error *err)
{
    begin_picture(description, file);
    GW_TRY(gw_html_embed(path, "image/png", file, err));
    (void)fputs(picture_end, file);
    return GW_OK;
}

gw_status gw_report_page_figure(const gw_figure *figure, const char *description, FILE *file,
                                gw_error *err)
{
    char *bytes = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&bytes, &length);
    if (!memory)
        return GW_NO_MEMORY(err);
    gw_status status = gw_figure_stream(figure, memory, err);
    const bool is_cut = ferror(memory);
    if ((fclose(memory) != 0 || is_cut) && status == GW_OK)
        status = GW_NO_MEMORY(err);
    if (status == GW_OK) {
        begin_picture(description, file);
        gw_html_embed_bytes(bytes, length, "image/png", file);
        (void)fputs(picture_end, file);
    }
    free(bytes);
    return status;
}
