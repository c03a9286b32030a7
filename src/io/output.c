/* Writes a single file atomically, and keeps the file that had its name. */
#include "io/output.h"

#include "io/checksum.h"
#include "io/kept.h"
#include "io/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char checksum_attribute[] = "user.giveway.checksum";
static const char hidden_suffix[] = ".giveway-part";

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

/* Whether the text is "PROCESS-ADDRESS.giveway-part", and that process has ended. */
static bool is_abandoned(const char *text)
{
    char *end = NULL;
    const long process = strtol(text, &end, 10);
    if (process <= 0 || process > INT_MAX || *end != '-')
        return false;
    const char *suffix = end + 1 + strspn(end + 1, "0123456789abcdef");
    return strcmp(suffix, hidden_suffix) == 0 && kill((pid_t)process, 0) != 0 && errno == ESRCH;
}

/* Removes the hidden files that killed writers have left. Their paths begin with `start`. That
 * includes this machine's name, since a process on another one cannot be seen from here. */
static void remove_abandoned(const char *start)
{
    const char *prefix = gw_name_of(start);
    char folder[PATH_MAX];
    gw_format(folder, sizeof folder, "%.*s.", (int)(prefix - start), start);
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        if (strncmp(entry->d_name, prefix, strlen(prefix)) == 0 &&
            is_abandoned(entry->d_name + strlen(prefix)))
            (void)unlinkat(dirfd(listing), entry->d_name, 0);
    (void)closedir(listing);
}

gw_status gw_output_begin(gw_output *output, const char *path, json_t *warnings, gw_error *err)
{
    *output = (gw_output){.path = path, .warnings = warnings};
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISREG(found.st_mode))
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}),
                       "it is not a plain file, so it cannot be replaced; choose another name");
    /* The name is cut so that the hidden one has no more than NAME_MAX bytes. */
    char host[HOST_NAME_MAX + 1] = "";
    (void)gethostname(host, HOST_NAME_MAX);
    gw_format(output->hidden, sizeof output->hidden, "%.*s.%.150s.%s-",
              (int)(gw_name_of(path) - path), path, gw_name_of(path), host);
    remove_abandoned(output->hidden);
    gw_append(output->hidden, sizeof output->hidden, "%d-%x%s", (int)getpid(),
              (unsigned)(uintptr_t)output, hidden_suffix);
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
        return gw_warn_of_kept(output->warnings, path, "the file that had this name",
                               gw_name_of(kept))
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
