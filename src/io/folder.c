/* Creates and locks a run's folder, stages its files under hidden names, and commits them. */
#include "io/folder.h"

#include "core/memory.h"
#include "io/earlier.h"
#include "io/manifest.h"
#include "io/path.h"
#include "io/sqlite_journal.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_SIZE = 128 };

typedef struct staged_file {
    char name[NAME_SIZE];
    char hidden[NAME_SIZE + 16];
    FILE *stream;
} staged_file;

struct gw_folder {
    char path[PATH_MAX];
    /* The length of the shortest prefix of the path that this run created; 0 if it created none. */
    size_t created_from;
    int descriptor;
    gw_earlier earlier;
    staged_file *file;
    size_t count, capacity;
    bool has_pdf;
};

static gw_status io_error(const gw_folder *folder, const char *name, const char *action,
                          gw_error *err)
{
    const int cause = errno ? errno : EIO;
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s%s%s", folder->path, *name ? "/" : "", name);
    const bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}), "cannot %s: %s; %schoose another folder",
                   action, strerror(cause), full ? "free some space or " : "");
}

static gw_status make_folders(gw_folder *folder, gw_error *err)
{
    const size_t length = strlen(folder->path);
    for (size_t end = 1; end <= length; end++) {
        const char after = folder->path[end];
        if (after != '/' && after != '\0')
            continue;
        folder->path[end] = '\0';
        const bool made = mkdir(folder->path, 0777) == 0;
        folder->path[end] = after;
        if (!made && errno != EEXIST)
            return io_error(folder, "", "create the folder", err);
        if (made && folder->created_from == 0)
            folder->created_from = end;
    }
    return GW_OK;
}

/* rmdir leaves any folder that is not empty. */
static void remove_made_folders(gw_folder *folder)
{
    if (folder->created_from == 0)
        return;
    for (size_t end = strlen(folder->path); end >= folder->created_from; end--) {
        if (folder->path[end] == '/' || folder->path[end] == '\0') {
            folder->path[end] = '\0';
            (void)rmdir(folder->path);
        }
    }
}

static gw_status check_journal(const gw_folder *folder, const char *name, gw_error *err)
{
    if (strcmp(gw_extension_of(name), "sqlite") != 0)
        return GW_OK;
    char path[PATH_MAX];
    gw_format(path, sizeof path, "%s/%s", folder->path, name);
    return gw_check_no_journal(path, err);
}

/* The commit replaces, moves or removes every earlier file, which would part it from its journal.
 */
static gw_status check_earlier_journals(const gw_folder *folder, gw_error *err)
{
    json_t *names = folder->earlier.names;
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at))
        GW_TRY(check_journal(folder, json_object_iter_key(at), err));
    return GW_OK;
}

gw_status gw_folder_check_name(const gw_folder *folder, const char *name, gw_error *err)
{
    GW_TRY(check_journal(folder, name, err));
    struct stat found;
    if (fstatat(folder->descriptor, name, &found, AT_SYMLINK_NOFOLLOW) != 0 ||
        (!S_ISDIR(found.st_mode) && json_object_get(folder->earlier.names, name)))
        return GW_OK;
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){folder->path, 0}),
                   "%s is in the way, and no summary.json here lists it as giveway's; move it or "
                   "choose another folder",
                   name);
}

static gw_status open_and_lock(gw_folder *folder, gw_error *err)
{
    GW_TRY(make_folders(folder, err));
    folder->descriptor = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->descriptor < 0)
        return io_error(folder, "", "open the folder", err);
    /* Some network file systems have no locks. They give another error, which is ignored. */
    if (flock(folder->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        folder->created_from = 0;
        return GW_FAIL(err, GW_ERR_IO, ((gw_place){folder->path, 0}),
                       "another run is writing here; wait for it or choose another folder");
    }
    if (faccessat(folder->descriptor, ".", W_OK, AT_EACCESS) != 0 &&
        (errno == EACCES || errno == EROFS))
        return io_error(folder, "", "write in the folder", err);
    GW_TRY(gw_earlier_read(&folder->earlier, folder->descriptor, folder->path, err));
    GW_TRY(check_earlier_journals(folder, err));
    return gw_folder_check_name(folder, GW_SUMMARY_NAME, err);
}

gw_status gw_folder_open(const char *path, gw_folder **out, gw_error *err)
{
    *out = NULL;
    if (path[0] == '\0' || strlen(path) >= PATH_MAX)
        return GW_BAD_INPUT(err, GW_NOWHERE, "the folder's name is empty or too long");
    gw_folder *folder = calloc(1, sizeof *folder);
    if (!folder)
        return GW_NO_MEMORY(err);
    folder->descriptor = -1;
    gw_format(folder->path, sizeof folder->path, "%s", path);
    const gw_status status = open_and_lock(folder, err);
    if (status == GW_OK)
        *out = folder;
    else
        gw_folder_close(folder);
    return status;
}

void gw_folder_set_pdf(gw_folder *folder, bool has_pdf)
{
    folder->has_pdf = has_pdf;
}

bool gw_folder_has_pdf(const gw_folder *folder)
{
    return folder->has_pdf;
}

gw_status gw_folder_add(gw_folder *folder, const char *name, FILE **file, gw_error *err)
{
    GW_TRY(gw_folder_check(folder, err));
    GW_TRY(gw_folder_check_name(folder, name, err));
    staged_file *grown = gw_grow(folder->file, &folder->capacity, folder->count + 1, sizeof *grown);
    if (!grown)
        return GW_NO_MEMORY(err);
    folder->file = grown;
    staged_file *staged = &folder->file[folder->count++];
    *staged = (staged_file){0};
    gw_format(staged->name, sizeof staged->name, "%s", name);
    gw_format(staged->hidden, sizeof staged->hidden, ".%s.giveway-part", name);

    (void)unlinkat(folder->descriptor, staged->hidden, 0); /* left by a run that was killed */
    const int descriptor =
        openat(folder->descriptor, staged->hidden, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return io_error(folder, name, "write it", err);
    *file = staged->stream = fdopen(descriptor, "wb");
    if (staged->stream)
        return GW_OK;
    (void)close(descriptor);
    return GW_NO_MEMORY(err);
}

void gw_folder_last_path(const gw_folder *folder, char *path, size_t size)
{
    gw_format(path, size, "%s/%s", folder->path, folder->file[folder->count - 1].hidden);
}

gw_status gw_folder_protect_input(const gw_folder *folder, const char *path, gw_error *err)
{
    struct stat input;
    struct stat found;
    if (stat(path, &input) != 0)
        return GW_OK;
    json_t *names = folder->earlier.names;
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at)) {
        const char *name = json_object_iter_key(at);
        if (fstatat(folder->descriptor, name, &found, 0) == 0 && found.st_dev == input.st_dev &&
            found.st_ino == input.st_ino)
            return GW_BAD_INPUT(err, ((gw_place){folder->path, 0}),
                                "writing here would replace the run that %s belongs to; choose "
                                "another folder with -o",
                                name);
    }
    return GW_OK;
}

gw_status gw_folder_check(const gw_folder *folder, gw_error *err)
{
    for (size_t i = 0; i < folder->count; i++) {
        FILE *stream = folder->file[i].stream;
        if (stream && ferror(stream)) {
            /* Writing again brings the cause back into errno. */
            (void)fputc('\n', stream);
            (void)fflush(stream);
            return io_error(folder, folder->file[i].name, "write it", err);
        }
    }
    return GW_OK;
}

gw_status gw_folder_close_files(gw_folder *folder, gw_error *err)
{
    GW_TRY(gw_folder_check(folder, err));
    for (size_t i = 0; i < folder->count; i++) {
        staged_file *staged = &folder->file[i];
        const bool failed = staged->stream && fclose(staged->stream) != 0;
        staged->stream = NULL;
        if (failed)
            return io_error(folder, staged->name, "write it", err);
    }
    return GW_OK;
}

/* The last file is the summary, whose checksum is zeros for now. */
static gw_status list_files(const gw_folder *folder, json_t *summary, gw_error *err)
{
    if (json_object_set_new(summary, "files", json_array()) != 0 ||
        json_object_set_new(json_object_get(summary, "timing"), "checksums", json_object()) != 0)
        return GW_NO_MEMORY(err);
    for (size_t i = 0; i < folder->count; i++) {
        const staged_file *staged = &folder->file[i];
        const gw_checksum checksum = i + 1 < folder->count
                                         ? gw_checksum_of(folder->descriptor, staged->hidden)
                                         : (gw_checksum){"00000000"};
        if (json_array_append_new(json_object_get(summary, "files"), json_string(staged->name)) !=
                0 ||
            json_object_set_new(gw_manifest_checksums(summary), staged->name,
                                json_string(checksum.text)) != 0)
            return GW_NO_MEMORY(err);
    }
    return GW_OK;
}

static gw_status write_summary(gw_folder *folder, json_t *summary, gw_error *err)
{
    FILE *stream = NULL;
    GW_TRY(gw_folder_add(folder, GW_SUMMARY_NAME, &stream, err));
    GW_TRY(list_files(folder, summary, err));
    if (json_dumpf(summary, stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) != 0 &&
        !ferror(stream))
        return GW_NO_MEMORY(err);
    (void)fputc('\n', stream);
    GW_TRY(gw_folder_close_files(folder, err));
    gw_checksum checksum;
    if (!gw_manifest_seal(folder->descriptor, folder->file[folder->count - 1].hidden, &checksum))
        return io_error(folder, GW_SUMMARY_NAME, "write it", err);
    json_t *recorded = json_object_get(gw_manifest_checksums(summary), GW_SUMMARY_NAME);
    return json_string_set(recorded, checksum.text) == 0 ? GW_OK : GW_NO_MEMORY(err);
}

gw_status gw_folder_commit(gw_folder *folder, json_t *summary, gw_error *err)
{
    GW_TRY(gw_folder_close_files(folder, err));
    GW_TRY(check_earlier_journals(folder, err));
    GW_TRY(gw_earlier_plan(&folder->earlier, summary, err));
    GW_TRY(write_summary(folder, summary, err));
    GW_TRY(gw_earlier_move(&folder->earlier, err));

    /* The summary comes last, so whoever sees it can read the rest. */
    for (size_t i = 0; i < folder->count; i++) {
        const staged_file *staged = &folder->file[i];
        if (renameat(folder->descriptor, staged->hidden, folder->descriptor, staged->name) != 0)
            return io_error(folder, staged->name, "replace it", err);
    }
    gw_earlier_remove_stale(&folder->earlier, summary);
    folder->count = 0;
    folder->created_from = 0;
    return GW_OK;
}

void gw_folder_close(gw_folder *folder)
{
    if (!folder)
        return;
    for (size_t i = 0; i < folder->count; i++) {
        if (folder->file[i].stream)
            (void)fclose(folder->file[i].stream);
        (void)unlinkat(folder->descriptor, folder->file[i].hidden, 0);
    }
    if (folder->descriptor >= 0)
        (void)close(folder->descriptor);
    remove_made_folders(folder);
    gw_earlier_free(&folder->earlier);
    free(folder->file);
    free(folder);
}
