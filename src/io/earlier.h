/* The result that a folder already holds, and what becomes of it when a new one is committed.
 *
 * A whole result moves into the subfolder earlier-COMMAND if the new one is of another command, or
 * is interrupted where the earlier one was not. A result without checksums, which may hold edits
 * that nobody can see, moves into earlier-result. Otherwise the files are replaced, and only those
 * that have been changed move, to NAME.kept-N. */
#ifndef GW_IO_EARLIER_H
#define GW_IO_EARLIER_H

#include "core/error.h"

#include <jansson.h>

typedef struct gw_earlier {
    int folder;       /* its descriptor */
    const char *path; /* of the folder, for messages */
    /* Either may be NULL. The second is that of a run which was killed during its commit. */
    json_t *manifest[2];
    json_t *names;      /* an object with the files of both; a value is where that file moves to */
    char subfolder[64]; /* "" unless the whole result moves */
} gw_earlier;

/* Whatever happens, the caller ends with gw_earlier_free, which also accepts {0}. */
gw_status gw_earlier_read(gw_earlier *earlier, int folder, const char *path, gw_error *err);
void gw_earlier_free(gw_earlier *earlier);

/* Decides what must be kept, and says so in the warnings of the new summary. Changes no file. */
gw_status gw_earlier_plan(gw_earlier *earlier, json_t *summary, gw_error *err);

/* Makes the moves of the plan. */
gw_status gw_earlier_move(const gw_earlier *earlier, gw_error *err);

/* Removes the files that have not moved, and that the new summary does not list. */
void gw_earlier_remove_stale(const gw_earlier *earlier, const json_t *summary);

#endif
