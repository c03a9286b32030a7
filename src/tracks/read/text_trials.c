/* Finds the columns of a text file that name the trials, and reads them. */
#include "tracks/read/text_trials.h"

#include <string.h>
#include <strings.h>

static gw_status add_trial_cell(gw_text_reader *reader, size_t cell, gw_error *err)
{
    if (reader->trial_cells == GW_MAX_TRIAL_COLUMNS)
        return GW_BAD_INPUT(err, ((gw_place){reader->raw->path, reader->layout.names_line}),
                            "over %d columns name the trial; choose fewer with --trial-column",
                            GW_MAX_TRIAL_COLUMNS);
    reader->trial_cell[reader->trial_cells++] = cell;
    return GW_OK;
}

gw_status gw_text_find_trial_cells(gw_text_reader *reader, gw_error *err)
{
    const gw_cells *names = &reader->layout.names;
    const char *list = reader->raw->options->trial_column;
    for (size_t cell = 0; !list && cell < names->count; cell++)
        if (gw_name_means_trial(names->text[cell]))
            GW_TRY(add_trial_cell(reader, cell, err));
    for (size_t cell = 0; !list && cell < names->count; cell++)
        if (gw_name_groups_trials(names->text[cell]) && reader->group_cells < GW_MAX_TRIAL_COLUMNS)
            reader->group_cell[reader->group_cells++] = cell;
    while (list && *list) {
        const size_t length = strcspn(list, ",");
        size_t cell = 0;
        while (cell < names->count && (strlen(names->text[cell]) != length ||
                                       strncasecmp(names->text[cell], list, length) != 0))
            cell++;
        if (cell == names->count)
            return GW_BAD_INPUT(err, ((gw_place){reader->raw->path, reader->layout.names_line}),
                                "no column is named '%.*s'; correct --trial-column, or name the "
                                "columns with --columns",
                                (int)length, list);
        GW_TRY(add_trial_cell(reader, cell, err));
        list += length + strspn(list + length, ", ");
    }
    return GW_OK;
}

gw_status gw_text_set_trial(gw_text_reader *reader, gw_error *err)
{
    const gw_cells *cells = &reader->layout.cells;
    char name[200] = "";
    for (size_t k = 0; k < reader->trial_cells; k++) {
        const size_t cell = reader->trial_cell[k];
        if (cell >= cells->count || !*cells->text[cell])
            return GW_BAD_INPUT(err, reader->lines->place,
                                "this row has no %.40s, so its trial is unknown; fill it in, or "
                                "remove the row",
                                reader->layout.names.text[cell]);
        gw_append(name, sizeof name, "%s%s", k > 0 ? "/" : "", cells->text[cell]);
    }
    GW_TRY(gw_raw_set_trial(reader->raw, name, err));
    if (reader->group_cells == 0)
        return GW_OK;
    for (size_t k = 0; k < reader->group_cells; k++)
        if (reader->group_cell[k] < cells->count)
            gw_append(name, sizeof name, "/%s", cells->text[reader->group_cell[k]]);
    size_t index = 0;
    return gw_id_table_find(&reader->finer_trials, name, reader->lines->place, &index, err);
}

void gw_text_suggest_trial_columns(const gw_text_reader *reader)
{
    gw_raw_tracks *raw = reader->raw;
    const gw_cells *names = &reader->layout.names;
    if (reader->finer_trials.count <= raw->trial_names.count)
        return;
    for (size_t k = 0; k < reader->group_cells; k++)
        gw_append(raw->finer_trial_columns, sizeof raw->finer_trial_columns, "%s,",
                  names->text[reader->group_cell[k]]);
    for (size_t k = 0; k < reader->trial_cells; k++)
        gw_append(raw->finer_trial_columns, sizeof raw->finer_trial_columns, "%s%s",
                  k > 0 ? "," : "", names->text[reader->trial_cell[k]]);
}
