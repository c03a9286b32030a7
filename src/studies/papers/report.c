/* Writes the claims and the experiments as one HTML page, with its pictures and tables embedded. */
#include "studies/papers/report.h"

#include "io/path.h"
#include "plot/html.h"
#include "plot/report_page.h"

#include <fnmatch.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_EMBEDDED_TABLE = 500000 }; /* bytes; larger ones would make the page slow to open */

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

/* Whether the experiment's name matches one of the patterns, which are separated by spaces. */
static bool is_among(const json_t *exhibit, const char *patterns)
{
    const char *name = strchr(text_of(exhibit, "folder"), '/') + 1;
    char pattern[NAME_MAX];
    while (gw_next_word(&patterns, " ", pattern, sizeof pattern))
        if (fnmatch(pattern, name, 0) == 0)
            return true;
    return false;
}

/* Figures are numbered through the whole report. */
static void write_links(const gw_reproduction *repro, const gw_paper *paper, const char *patterns,
                        FILE *file)
{
    for (size_t k = 0; k < json_array_size(repro->exhibits); k++) {
        const json_t *exhibit = json_array_get(repro->exhibits, k);
        char number[GW_NUMBER_SIZE];
        gw_format(number, sizeof number, "%zu", k + 1);
        if (strcmp(text_of(exhibit, "paper"), paper->name) == 0 && is_among(exhibit, patterns))
            gw_html_print(file, "<a class=\"figure\" href=\"#%s\" title=\"%s\">Figure %s</a>",
                          text_of(exhibit, "folder"), text_of(exhibit, "caption"), number);
    }
}

static void write_claims(const gw_reproduction *repro, const gw_paper *paper, FILE *file)
{
    (void)fputs("<table>\n<tr class=\"head\"><th>Where<th>The paper's claim<th>Measured, and the "
                "test<th>Verdict\n",
                file);
    for (size_t k = 0; k < json_array_size(repro->claims); k++) {
        const json_t *claim = json_array_get(repro->claims, k);
        if (strcmp(text_of(claim, "paper"), paper->name) != 0)
            continue;
        gw_html_print(file, "<tr><td>%s<td>%s<td data-label=\"Measured\">%s<small>Test: %s</small>",
                      text_of(claim, "where"), text_of(claim, "claim"), text_of(claim, "measured"),
                      text_of(claim, "test"));
        write_links(repro, paper, json_string_value(json_array_get(repro->claim_figures, k)), file);
        gw_report_page_verdict("Verdict", text_of(claim, "verdict"), text_of(claim, "why"), file);
    }
    (void)fputs("</table>\n", file);
}

typedef gw_status embed_fn(const json_t *exhibit, const char *name, const char *path, FILE *file,
                           gw_error *err);

static gw_status embed_picture(const json_t *exhibit, const char *name, const char *path,
                               FILE *file, gw_error *err)
{
    (void)name;
    return gw_report_page_picture(path, text_of(exhibit, "caption"), file, err);
}

/* A table becomes a link that downloads it as EXPERIMENT-NAME. */
static gw_status embed_table(const json_t *exhibit, const char *name, const char *path, FILE *file,
                             gw_error *err)
{
    const char *folder = text_of(exhibit, "folder");
    struct stat found;
    if (stat(path, &found) == 0 && found.st_size > MAX_EMBEDDED_TABLE) {
        gw_html_print(file, "%s is large, and only in the folder %s.\n", name, folder);
        return GW_OK;
    }
    gw_html_print(file, "<a download=\"%s-%s\" href=\"", strchr(folder, '/') + 1, name);
    GW_TRY(gw_html_embed(path, "text/csv", file, err));
    gw_html_print(file, "\">%s</a>\n", name);
    return GW_OK;
}

/* Embeds those of the experiment's files that have the extension. */
static gw_status embed_files(const gw_reproduction *repro, const json_t *exhibit,
                             const char *extension, embed_fn *embed, FILE *file, gw_error *err)
{
    const json_t *files = json_object_get(exhibit, "files");
    for (size_t k = 0; k < json_array_size(files); k++) {
        const char *name = json_string_value(json_array_get(files, k));
        if (strcmp(gw_extension_of(name), extension) != 0)
            continue;
        char path[PATH_MAX];
        gw_format(path, sizeof path, "%s/%s/%s", repro->study.options.folder,
                  text_of(exhibit, "folder"), name);
        GW_TRY(embed(exhibit, name, path, file, err));
    }
    return GW_OK;
}

static gw_status write_paper(const gw_reproduction *repro, const gw_paper *paper, FILE *file,
                             gw_error *err)
{
    gw_html_print(file, "<h2 id=\"%s\">%s</h2>\n<p>%s. %s.\n<p>%s\n", paper->name, paper->title,
                  paper->authors, paper->source, paper->caveat);
    write_claims(repro, paper, file);
    (void)fputs("<div class=\"exhibits\">\n", file);
    for (size_t k = 0; k < json_array_size(repro->exhibits); k++) {
        const json_t *exhibit = json_array_get(repro->exhibits, k);
        if (strcmp(text_of(exhibit, "paper"), paper->name) != 0)
            continue;
        gw_html_print(file, "<figure id=\"%s\">\n", text_of(exhibit, "folder"));
        (void)fprintf(file, "<figcaption><b>Figure %zu. ", k + 1);
        gw_html_print(file, "%s</b>\n", text_of(exhibit, "caption"));
        if (text_of(exhibit, "command"))
            gw_html_print(file, "<code>%s</code>\n", text_of(exhibit, "command"));
        GW_TRY(embed_files(repro, exhibit, "csv", embed_table, file, err));
        (void)fputs("</figcaption>\n", file);
        GW_TRY(embed_files(repro, exhibit, "png", embed_picture, file, err));
        (void)fputs("</figure>\n", file);
    }
    (void)fputs("</div>\n", file);
    return GW_OK;
}

gw_status gw_write_papers_report(const gw_reproduction *repro, const gw_paper *const *papers,
                                 gw_error *err)
{
    const json_t *counts = repro->study.report->blocks;
    FILE *file = NULL;
    GW_TRY(gw_report_page_begin(repro->study.folder, "The papers, rerun", &file, err));
    (void)fprintf(
        file,
        "<p>Of %zu claims, giveway %s reproduces %lld; %lld differ, and %lld need data.%s Each "
        "verdict is computed from the test beside it. The tests are ours, since most claims are in "
        "words or pictures. Click or tap a figure to enlarge it.\n<nav>\n",
        json_array_size(repro->claims), gw_version(),
        json_integer_value(json_object_get(counts, "reproduced")),
        json_integer_value(json_object_get(counts, "differs")),
        json_integer_value(json_object_get(counts, "needs_data")),
        repro->study.monitor.stopped ? " <b>It was interrupted, so claims are missing.</b>" : "");
    for (const gw_paper *const *paper = papers; *paper; paper++)
        gw_html_print(file, "<a href=\"#%s\">%s</a>\n", (*paper)->name, (*paper)->name);
    (void)fputs("</nav>\n", file);
    for (; *papers; papers++)
        GW_TRY(write_paper(repro, *papers, file, err));
    return GW_OK;
}
