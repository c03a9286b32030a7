/* One file that appears whole or not at all. It is written under a hidden name, then renamed.
 *
 * Another file of that name is kept as NAME.kept-N, unless it has the same bytes as the new one or
 * is still as giveway wrote it. The checksum that shows this is an extended attribute of the file.
 */
#ifndef GW_IO_OUTPUT_H
#define GW_IO_OUTPUT_H

#include "core/error.h"

#include <jansson.h>
#include <limits.h>
#include <stdio.h>

/* It decides what becomes of a file that already has the name. */
typedef enum gw_output_kind {
    GW_OUTPUT_PICTURE, /* giveway's own unchanged file is replaced; this is the default */
    GW_OUTPUT_DATA,    /* that one is kept too, as NAME.earlier */
    GW_OUTPUT_IF_NEW,  /* any file stays, and the new one is dropped */
    GW_OUTPUT_UPDATE   /* any file is replaced, since the new one holds all that it did */
} gw_output_kind;

typedef struct gw_output {
    const char *path;
    char hidden[PATH_MAX];
    FILE *stream;
    json_t *warnings;
    gw_output_kind kind; /* the caller may change it before the end */
} gw_output;

/* `warnings` is a list that learns what has been kept; it may be NULL if the kind keeps nothing.
 * Whatever happens, the caller ends with gw_output_end. */
gw_status gw_output_begin(gw_output *output, const char *path, json_t *warnings, gw_error *err);

/* Makes the file appear if `status` is GW_OK and every write has worked, and else discards it. */
gw_status gw_output_end(gw_output *output, gw_status status, gw_error *err);

#endif
