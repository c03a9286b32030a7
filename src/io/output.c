/* Writes a single file atomically, and takes file names apart. */
#include "io/output.h"

#include "io/checksum.h"
#include "io/kept.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char checksum_attribute[] = "user.giveway.checksum";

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

/* Returns false, with the cause in errno, if a missing folder cannot be made. */
static bool make_parents(char *path)
{
    bool exists = true;
    for (char *slash = strchr(path + 1, '/'); slash && exists; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        exists = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    return exists;
}

gw_status gw_output_begin(gw_output *output, const char *path, json_t *warnings, gw_error *err)
{
    *output = (gw_output){.path = path, .warnings = warnings};
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}),
                       "it is not a plain file, so it cannot be replaced; choose another name");
    gw_format(output->hidden, sizeof output->hidden, "%.*s.%.200s.%d-%x.giveway-part",
              (int)(name_of(path) - path), path, name_of(path), (int)getpid(),
              (unsigned)(uintptr_t)output);
    if (make_parents(output->hidden))
        output->stream = fopen(output->hidden, "wbxe");
    return output->stream ? GW_OK : cannot_write(output, err);
}

static bool is_as_written(const char *path)
{
    char recorded[GW_CHECKSUM_DIGITS + 1] = "";
    return lgetxattr(path, checksum_attribute, recorded, GW_CHECKSUM_DIGITS) > 0 &&
           gw_checksum_matches(gw_checksum_of(AT_FDCWD, path), recorded);
}

/* Gives the file a second name NAME.kept-N, unless one has its bytes already. Unlike rename, link
 * cannot replace what another writer of the same file has just kept under that name. Where there
 * are no links, rename must do. Returns false with the cause in errno. */
static bool keep_numbered(const char *path, char kept[PATH_MAX])
{
    do {
        gw_kept_name(AT_FDCWD, path, kept);
        if (link(path, kept) == 0)
            return true;
        if (errno != EEXIST)
            return errno != ENOENT && rename(path, kept) == 0;
    } while (!gw_same_bytes(AT_FDCWD, path, kept));
    return true;
}

/* Moves aside the file that has the name, if replacing it would lose something. */
static gw_status keep_earlier(const gw_output *output, gw_error *err)
{
    const char *path = output->path;
    if (access(path, F_OK) != 0 || gw_same_bytes(AT_FDCWD, path, output->hidden))
        return GW_OK;
    const bool is_ours = is_as_written(path);
    if (is_ours && output->kind == GW_OUTPUT_PICTURE)
        return GW_OK;
    char kept[PATH_MAX];
    gw_format(kept, sizeof kept, "%s.earlier", path);
    const bool is_numbered = !is_ours || (access(kept, F_OK) == 0 && !is_as_written(kept));
    if (is_numbered ? keep_numbered(path, kept) : rename(path, kept) == 0)
        return gw_warn_of_kept(output->warnings, path, "the file that had this name", name_of(kept))
                   ? GW_OK
                   : GW_NO_MEMORY(err);
    if (errno == ENOENT) /* another writer has moved it */
        return GW_OK;
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}),
                   "cannot move aside the file that has this name: %s; choose another name",
                   strerror(errno));
}

static gw_status put_in_place(const gw_output *output, gw_error *err)
{
    if (output->kind == GW_OUTPUT_IF_NEW) {
        /* Unlike rename, link never replaces a file. Where there are no links, rename must do. */
        if (link(output->hidden, output->path) == 0 || errno == EEXIST)
            return GW_OK;
    } else if (output->kind != GW_OUTPUT_UPDATE) {
        /* Where this fails, a later output takes the file for the user's, and keeps it. */
        const gw_checksum checksum = gw_checksum_of(AT_FDCWD, output->hidden);
        (void)setxattr(output->hidden, checksum_attribute, checksum.text, strlen(checksum.text), 0);
        GW_TRY(keep_earlier(output, err));
    }
    return rename(output->hidden, output->path) == 0 ? GW_OK : cannot_write(output, err);
}

gw_status gw_output_end(gw_output *output, gw_status status, gw_error *err)
{
    if (!output->stream)
        return status;
    bool failed = ferror(output->stream);
    failed |= fclose(output->stream) != 0;
    if (status == GW_OK)
        status = failed ? cannot_write(output, err) : put_in_place(output, err);
    (void)unlink(output->hidden);
    return status;
}
