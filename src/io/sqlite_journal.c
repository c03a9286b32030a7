/* Looks for the journals of an SQLite database. */
#include "io/sqlite_journal.h"

#include "io/path.h"

#include <limits.h>
#include <sys/stat.h>

const char *gw_pending_journal(const char *database)
{
    static const char *const suffixes[] = {"-wal", "-journal"};
    for (size_t k = 0; k < GW_COUNT(suffixes); k++) {
        char journal[PATH_MAX + sizeof "-journal"];
        struct stat found;
        gw_format(journal, sizeof journal, "%s%s", database, suffixes[k]);
        if (stat(journal, &found) == 0 && found.st_size > 0)
            return suffixes[k];
    }
    return NULL;
}

gw_status gw_check_no_journal(const char *path, gw_error *err)
{
    const char *suffix = gw_pending_journal(path);
    if (!suffix)
        return GW_OK;
    return GW_FAIL(err, GW_ERR_IO, ((gw_place){path, 0}),
                   "%.100s%s holds changes to the database of this name; close the program that "
                   "has it open, or write elsewhere",
                   gw_name_of(path), suffix);
}
