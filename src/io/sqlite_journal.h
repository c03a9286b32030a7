/* The files in which SQLite holds changes that are not yet in a database. */
#ifndef GW_IO_SQLITE_JOURNAL_H
#define GW_IO_SQLITE_JOURNAL_H

#include "core/error.h"

/* "-wal" or "-journal", if the database has such a file that is not empty; otherwise NULL. */
const char *gw_pending_journal(const char *database);

/* Fails if there is one. SQLite would apply it to a new database of that name, and then delete it.
 */
gw_status gw_check_no_journal(const char *path, gw_error *err);

#endif
