/* Decides which files of an earlier result must be kept, and moves them out of the way. */
#include "io/earlier.h"

#include "io/kept.h"
#include "io/manifest.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

gw_status gw_earlier_read(gw_earlier *earlier, int folder, const char *path, gw_error *err)
{
    *earlier =
        (gw_earlier){.folder = folder,
                     .path = path,
                     .manifest = {gw_manifest_read(folder, GW_SUMMARY_NAME),
                                  gw_manifest_read(folder, "." GW_SUMMARY_NAME ".giveway-part")},
                     .names = json_object()};
    if (!earlier->names)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < GW_COUNT(earlier->manifest); k++) {
        for (size_t i = 0; i < gw_manifest_count(earlier->manifest[k]); i++) {
            const char *name = gw_manifest_name(earlier->manifest[k], i);
            if (name && json_object_set_new(earlier->names, name, json_null()) != 0)
                return GW_NO_MEMORY(err);
        }
    }
    return GW_OK;
}

void gw_earlier_free(gw_earlier *earlier)
{
    json_decref(earlier->manifest[0]);
    json_decref(earlier->manifest[1]);
    json_decref(earlier->names);
}

static bool is_file(int folder, const char *name)
{
    struct stat found;
    return fstatat(folder, name, &found, AT_SYMLINK_NOFOLLOW) == 0 && !S_ISDIR(found.st_mode);
}

static bool is_unchanged(const gw_earlier *earlier, const char *name)
{
    return gw_manifest_vouches_for(earlier->manifest[0], earlier->folder, name) ||
           gw_manifest_vouches_for(earlier->manifest[1], earlier->folder, name);
}

/* Names the subfolder if the whole result must move, and returns the reason; else NULL. */
static const char *choose_subfolder(gw_earlier *earlier, const json_t *summary)
{
    const json_t *manifest = earlier->manifest[0];
    const json_t *command = json_object_get(manifest, "command");
    const char *name = json_string_value(command);
    const bool was_partial = json_is_true(json_object_get(manifest, "partial"));
    const char *reason = NULL;
    if (!manifest)
        return NULL;
    if (!gw_manifest_checksums(manifest) || !name ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyz")]) {
        name = "result";
        reason = "the earlier result has no checksums that would show your edits, so it";
    } else if (!json_equal(command, json_object_get(summary, "command"))) {
        reason = "the earlier result is of another command, so it";
    } else if (!was_partial && json_is_true(json_object_get(summary, "partial"))) {
        reason = "this result is partial, so the whole one that was here";
    }
    if (reason)
        gw_format(earlier->subfolder, sizeof earlier->subfolder, "earlier-%s%s",
                  was_partial ? "partial-" : "", name);
    return reason;
}

/* Whether the folder holds nothing but the unchanged files of a result. */
static bool holds_plain_result(DIR *listing)
{
    json_t *manifest = gw_manifest_read(dirfd(listing), GW_SUMMARY_NAME);
    bool is_plain = true;
    for (const struct dirent *entry = readdir(listing); entry && is_plain; entry = readdir(listing))
        is_plain = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
                   gw_manifest_vouches_for(manifest, dirfd(listing), entry->d_name);
    json_decref(manifest);
    return is_plain;
}

static DIR *open_subfolder(const gw_earlier *earlier)
{
    const int descriptor = openat(earlier->folder, earlier->subfolder,
                                  O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!listing && descriptor >= 0)
        (void)close(descriptor);
    return listing;
}

/* A result of the same command replaces that in the subfolder, as it would have in the folder. So
 * commands that take turns pile nothing up. A subfolder with anything else in it is passed over. */
static void find_free_subfolder(gw_earlier *earlier)
{
    const size_t length = strlen(earlier->subfolder);
    struct stat found;
    for (unsigned number = 2;
         fstatat(earlier->folder, earlier->subfolder, &found, AT_SYMLINK_NOFOLLOW) == 0; number++) {
        DIR *listing = open_subfolder(earlier);
        const bool is_free = listing && holds_plain_result(listing);
        if (listing)
            (void)closedir(listing);
        if (is_free)
            return;
        gw_format(earlier->subfolder + length, sizeof earlier->subfolder - length, "-%u", number);
    }
}

gw_status gw_earlier_plan(gw_earlier *earlier, json_t *summary, gw_error *err)
{
    json_t *warnings = json_object_get(summary, "warnings");
    const char *reason = choose_subfolder(earlier, summary);
    char target[PATH_MAX];
    char shown[PATH_MAX];
    if (reason) {
        find_free_subfolder(earlier);
        gw_format(target, sizeof target, "%s/", earlier->subfolder);
        if (!gw_warn_of_kept(warnings, earlier->path, reason, target))
            return GW_NO_MEMORY(err);
    }
    for (void *at = json_object_iter(earlier->names); at;
         at = json_object_iter_next(earlier->names, at)) {
        const char *name = json_object_iter_key(at);
        if (!is_file(earlier->folder, name) || (!reason && is_unchanged(earlier, name)))
            continue;
        if (reason) {
            gw_format(target, sizeof target, "%s/%s", earlier->subfolder, name);
        } else {
            gw_kept_name(earlier->folder, name, target);
            gw_format(shown, sizeof shown, "%s/%s", earlier->path, name);
            if (!gw_warn_of_kept(warnings, shown, "this was changed since giveway wrote it, so it",
                                 target))
                return GW_NO_MEMORY(err);
        }
        if (json_object_iter_set_new(earlier->names, at, json_string(target)) != 0)
            return GW_NO_MEMORY(err);
    }
    return GW_OK;
}

static gw_status cannot_keep(const gw_earlier *earlier, const char *target, gw_error *err)
{
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){earlier->path, 0}),
                   "cannot keep the earlier result as %s: %s; choose another folder", target,
                   strerror(errno));
}

static gw_status make_empty_subfolder(const gw_earlier *earlier, gw_error *err)
{
    if (mkdirat(earlier->folder, earlier->subfolder, 0777) == 0)
        return GW_OK;
    DIR *listing = errno == EEXIST ? open_subfolder(earlier) : NULL;
    if (!listing)
        return cannot_keep(earlier, earlier->subfolder, err);
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
        (void)unlinkat(dirfd(listing), entry->d_name, 0);
    (void)closedir(listing);
    return GW_OK;
}

/* The summary is the last of its list, so it vouches for whatever a kill would leave behind. */
gw_status gw_earlier_move(const gw_earlier *earlier, gw_error *err)
{
    if (earlier->subfolder[0])
        GW_TRY(make_empty_subfolder(earlier, err));
    for (void *at = json_object_iter(earlier->names); at;
         at = json_object_iter_next(earlier->names, at)) {
        const char *target = json_string_value(json_object_iter_value(at));
        if (target &&
            renameat(earlier->folder, json_object_iter_key(at), earlier->folder, target) != 0)
            return cannot_keep(earlier, target, err);
    }
    return GW_OK;
}

void gw_earlier_remove_stale(const gw_earlier *earlier, const json_t *summary)
{
    for (void *at = json_object_iter(earlier->names); at;
         at = json_object_iter_next(earlier->names, at))
        if (!json_object_get(gw_manifest_checksums(summary), json_object_iter_key(at)))
            (void)unlinkat(earlier->folder, json_object_iter_key(at), 0);
}
