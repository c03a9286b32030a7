/* Putting text, data and files into HTML so that they stay what they are. Write errors are left in
 * the stream. */
#ifndef GW_PLOT_HTML_H
#define GW_PLOT_HTML_H

#include "core/error.h"

#include <jansson.h>
#include <stdio.h>

extern const char gw_base64_digits[];

/* printf, but every %s is escaped, and there is no other conversion. It serves in text and in
 * quoted attributes. */
void gw_html_print(FILE *file, const char *format, ...) GW_FORMAT(2, 3);

/* A script element of the type application/json. False if memory runs out. */
bool gw_html_json(const json_t *data, const char *id, FILE *file);

/* The file at that path as a data: URL. */
gw_status gw_html_embed(const char *path, const char *media_type, FILE *file, gw_error *err);

#endif
