/* Looks for the journals of an SQLite database. */
#include "tracks/sqlite_journal.h"

#include "core/text.h"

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
