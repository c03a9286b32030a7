/* Which cell of a text file's rows goes to which column of the table, and in what unit. */
#ifndef GW_TRACKS_READ_TEXT_COLUMNS_H
#define GW_TRACKS_READ_TEXT_COLUMNS_H

#include "tracks/read/text_reader.h"

/* Call it once the layout and the cells of the trials are known. */
gw_status gw_text_assign_columns(gw_text_reader *reader, gw_error *err);

#endif
