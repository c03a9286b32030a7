/* What the program that calls HDF5 writes to the library. */
#ifndef GW_TRACKS_READ_HDF5_PIPE_H
#define GW_TRACKS_READ_HDF5_PIPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { GW_LONGEST_WKT = 64 << 20 }; /* bytes */

/* The pipe carries this header, then the text of the walkable area, and then the rows. */
typedef struct gw_hdf5_header {
    enum { GW_HDF5_READABLE, GW_HDF5_NO_DATASET, GW_HDF5_NO_FIELDS, GW_HDF5_CANNOT_OPEN } verdict;
    bool has_z, unsigned_ids;
    int version[2]; /* of HDF5: major and minor */
    double fps;
    size_t rows, wkt_length;
    int missing_filter; /* the number of a filter of the dataset that HDF5 lacks, or 0 */
    char filter_name[32];
} gw_hdf5_header;

typedef struct gw_hdf5_record {
    int64_t id;
    double value[4]; /* frame, x, y, z */
} gw_hdf5_record;

#endif
