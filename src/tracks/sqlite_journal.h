/* The files in which SQLite holds changes that are not yet in a database. */
#ifndef GW_TRACKS_SQLITE_JOURNAL_H
#define GW_TRACKS_SQLITE_JOURNAL_H

/* "-wal" or "-journal", if the database has such a file that is not empty; otherwise NULL. */
const char *gw_pending_journal(const char *database);

#endif
