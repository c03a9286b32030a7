/* The cells of a text file that name each row's trial. */
#ifndef GW_TRACKS_READ_TEXT_TRIALS_H
#define GW_TRACKS_READ_TEXT_TRIALS_H

#include "tracks/read/text_reader.h"

/* Takes the columns that the user names, or else all that have a usual name. */
gw_status gw_text_find_trial_cells(gw_text_reader *reader, gw_error *err);

/* Sets the trial of the latest row. Its name joins the cells with slashes. */
gw_status gw_text_set_trial(gw_text_reader *reader, gw_error *err);

/* After the last row, notes the further columns that would divide the trials. */
void gw_text_suggest_trial_columns(const gw_text_reader *reader);

#endif
