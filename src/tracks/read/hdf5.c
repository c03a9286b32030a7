/* Reads the HDF5 files of the Juelich archive, by way of another process. */
#include "tracks/read/hdf5.h"

#include "tracks/read/hdf5_pipe.h"
#include "tracks/read/hdf5_process.h"

#include <inttypes.h>
#include <math.h>
#include <sys/stat.h>

enum { MAX_ROWS_PER_BYTE = 4 }; /* a file that claims more rows than this is taken to be damaged */

static gw_status damaged(const gw_raw_tracks *raw, gw_error *err)
{
    return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                        "the HDF5 file is damaged, cut off or in use; copy it again");
}

static gw_status lacks_filter(const gw_raw_tracks *raw, const gw_hdf5_header *head, gw_error *err)
{
    return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                        "it is compressed with the filter %d (%.31s), which this HDF5 library "
                        "lacks; save it with gzip compression or none, or set HDF5_PLUGIN_PATH to "
                        "the folder of that filter",
                        head->missing_filter, *head->filter_name ? head->filter_name : "unnamed");
}

static gw_status receive(gw_raw_tracks *raw, FILE *pipe, gw_error *err)
{
    gw_hdf5_header head;
    struct stat found;
    if (fread(&head, sizeof head, 1, pipe) != 1 || head.wkt_length > GW_LONGEST_WKT ||
        stat(raw->path, &found) != 0)
        return damaged(raw, err);
    if (head.verdict == GW_HDF5_CANNOT_OPEN)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "its dataset 'trajectory' is damaged, or too new for HDF5 %d.%d; save "
                            "it in an older format, as h5py does with libver='earliest'",
                            head.version[0], head.version[1]);
    if (head.verdict != GW_HDF5_READABLE)
        return GW_BAD_INPUT(
            err, ((gw_place){raw->path, 0}),
            "it has no dataset 'trajectory'%s, as the files of the Juelich archive "
            "have; is it the right file?",
            head.verdict == GW_HDF5_NO_FIELDS ? " with the fields id, frame, x and y" : "");
    char *wkt = GW_NEW(&raw->recording->arena, char, head.wkt_length + 1);
    if (!wkt)
        return GW_NO_MEMORY(err);
    /* Rows that were never written read as zeros, so a damaged count could give endless rows. */
    if (fread(wkt, 1, head.wkt_length, pipe) != head.wkt_length ||
        head.rows / MAX_ROWS_PER_BYTE > (size_t)found.st_size)
        return damaged(raw, err);
    if (*wkt)
        GW_TRY(gw_raw_add_domain(raw, wkt, 0, err));
    if (head.has_z && raw->options->extras)
        (void)gw_raw_add_column(raw, "z");
    raw->fps = gw_fps_is_valid(head.fps) ? head.fps : 0;
    const double scale = gw_raw_units_per_metre(raw, GW_METRES);
    for (size_t k = 0; k < head.rows; k++) {
        gw_hdf5_record got;
        char id[GW_NUMBER_SIZE];
        if (fread(&got, sizeof got, 1, pipe) != 1)
            return head.missing_filter ? lacks_filter(raw, &head, err) : damaged(raw, err);
        (void)snprintf(id, sizeof id, head.unsigned_ids ? "%" PRIu64 : "%" PRId64, got.id);
        double row[] = {0, got.value[0], got.value[1] / scale, got.value[2] / scale,
                        isfinite(got.value[3]) ? got.value[3] / scale : NAN};
        GW_TRY(gw_raw_add_row(raw, id, row, 0, err));
    }
    return GW_OK;
}

gw_status gw_read_hdf5_tracks(gw_raw_tracks *raw, gw_error *err)
{
    gw_hdf5_process process;
    raw->recording->format = "juelich-hdf5";
    GW_TRY(gw_hdf5_process_start(raw->path, &process, err));
    const gw_status status = receive(raw, process.output, err);
    gw_hdf5_process_end(&process);
    return status;
}
