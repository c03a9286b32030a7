/* Writes a single file atomically, and takes file names apart. */
#include "io/output.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *name_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *gw_extension_of(const char *path)
{
    const char *dot = strrchr(name_of(path), '.');
    return dot ? dot + 1 : "";
}

void gw_stem_of(const char *path, char *stem, size_t size)
{
    gw_format(stem, size, "%s", name_of(path));
    /* A compressed file has two extensions, as in walk.csv.gz. */
    const int extensions = strcasecmp(gw_extension_of(path), "gz") == 0 ? 2 : 1;
    for (int k = 0; k < extensions; k++) {
        char *dot = strrchr(stem, '.');
        if (dot && dot > stem + strspn(stem, "."))
            *dot = '\0';
    }
    gw_make_utf8(stem);
}

static gw_status cannot_write(const gw_output *output, gw_error *err)
{
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){output->path, 0}), "cannot write it: %s",
                   strerror(errno ? errno : EIO));
}

static void make_parents(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(path, 0777);
        *slash = '/';
    }
}

gw_status gw_output_begin(gw_output *output, const char *path, gw_error *err)
{
    *output = (gw_output){.path = path};
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}),
                       "it is not a plain file, so it cannot be replaced; choose another name");
    gw_format(output->hidden, sizeof output->hidden, "%.*s.%.200s.%d-%x.giveway-part",
              (int)(name_of(path) - path), path, name_of(path), (int)getpid(),
              (unsigned)(uintptr_t)output);
    make_parents(output->hidden);
    output->stream = fopen(output->hidden, "wbxe");
    return output->stream ? GW_OK : cannot_write(output, err);
}

gw_status gw_output_end(gw_output *output, gw_status status, gw_error *err)
{
    if (!output->stream)
        return status;
    bool failed = ferror(output->stream);
    failed |= fclose(output->stream) != 0;
    if (status == GW_OK && failed)
        status = cannot_write(output, err);
    if (status == GW_OK) {
        /* Unlike rename, link never replaces a file. Where there are no links, rename must do. */
        const bool is_in_place =
            output->yields && (link(output->hidden, output->path) == 0 || errno == EEXIST);
        if (!is_in_place && rename(output->hidden, output->path) == 0)
            return GW_OK;
        if (!is_in_place)
            status = cannot_write(output, err);
    }
    (void)unlink(output->hidden);
    return status;
}
