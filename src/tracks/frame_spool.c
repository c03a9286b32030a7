/* Creates the temporary file of frames, and writes to it. */
#include "tracks/frame_spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static gw_status cannot_write(gw_error *err)
{
    return GW_FAIL(
        err, GW_ERR_IO, ((gw_place){temporary_folder(), 0}),
        "cannot keep the frames for the animation here: %s; set TMPDIR to another folder",
        strerror(errno ? errno : EIO));
}

gw_status gw_spool_open(FILE **spool, gw_error *err)
{
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s/giveway-XXXXXX", temporary_folder());
    const int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor < 0)
        return cannot_write(err);
    (void)unlink(path);
    *spool = fdopen(descriptor, "w+b");
    if (*spool)
        return GW_OK;
    (void)close(descriptor);
    return GW_NO_MEMORY(err);
}

gw_status gw_spool_write(FILE *spool, const gw_frame *frame, gw_error *err)
{
    const gw_spool_header header = {frame->time, frame->count, frame->continues};
    (void)fwrite(&header, sizeof header, 1, spool);
    for (size_t i = 0; i < frame->count; i++) {
        const gw_spool_row row = {frame->id[i], frame->position[i]};
        (void)fwrite(&row, sizeof row, 1, spool);
    }
    return ferror(spool) ? cannot_write(err) : GW_OK;
}

gw_status gw_spool_rewind(FILE *spool, gw_error *err)
{
    return fseek(spool, 0, SEEK_SET) == 0 ? GW_OK : cannot_write(err);
}
