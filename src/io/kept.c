/* Chooses the names of files that are moved aside, and words the warnings about them. */
#include "io/kept.h"

#include "core/locks.h"
#include "core/text.h"
#include "io/checksum.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

static const char kept_as[] = " is kept as ";

void gw_kept_name(int folder, const char *name, char kept[PATH_MAX])
{
    struct stat found;
    unsigned number = 0;
    do
        gw_format(kept, PATH_MAX, "%s.kept-%u", name, ++number);
    while (fstatat(folder, kept, &found, AT_SYMLINK_NOFOLLOW) == 0 &&
           !gw_same_bytes(folder, name, kept));
}

bool gw_warn_of_kept(json_t *warnings, const char *path, const char *what, const char *kept)
{
    char text[2 * PATH_MAX];
    gw_format(text, sizeof text, "%s: %s%s%s", path, what, kept_as, kept);
    gw_make_utf8(text);
    return json_array_append_new(warnings, json_string(text)) == 0;
}

bool gw_pass_on_kept(json_t *warnings, const json_t *from)
{
    bool passed = true;
    for (size_t i = 0; i < json_array_size(from); i++) {
        const char *text = json_string_value(json_array_get(from, i));
        if (!strstr(text, kept_as))
            continue;
        gw_lock(GW_LOCK_BRIEF);
        passed &= json_array_append_new(warnings, json_string(text)) == 0;
        gw_unlock(GW_LOCK_BRIEF);
    }
    return passed;
}
