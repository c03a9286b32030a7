/* A program of its own, which hdf5_process.c runs as `program LIBRARY FILE`. It reads the file with
 * that HDF5 library, and writes what it finds to its standard output. */
#include "tracks/read/hdf5_pipe.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <hdf5.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    BLOCK_ROWS = 4096, /* the rows that are read at a time */
    TIME_LIMIT = 5     /* s of processor time for one block of rows, which needs far less */
};

enum { FIELD_ID, FIELD_FRAME, FIELD_X, FIELD_Y, FIELD_Z, FIELDS };

// clang-format off
#define SYMBOLS(X) \
    X(H5open) X(H5Fopen) X(H5Dopen2) X(H5Dget_space) X(H5Dget_type) X(H5Dread) X(H5Aopen) X(H5Aread) \
    X(H5Aget_type) X(H5Aget_space) X(H5Tcreate) X(H5Tinsert) X(H5Tget_member_index) X(H5Tget_class) \
    X(H5Tget_member_type) X(H5Tget_sign) X(H5Tget_size) X(H5Tis_variable_str) X(H5Screate_simple) \
    X(H5Sclose) X(H5Sselect_hyperslab) X(H5Sget_simple_extent_ndims) X(H5Sget_simple_extent_npoints) \
    X(H5Dget_create_plist) X(H5Pget_nfilters) X(H5Pget_filter2) X(H5Zfilter_avail) X(H5Lexists) \
    X(H5T_NATIVE_DOUBLE_g) X(H5T_NATIVE_INT64_g) X(H5T_NATIVE_UINT64_g)
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): it declares
#define FIND(name) found &= (*(void **)&h5->name = dlsym(library, #name)) != NULL;
// clang-format on

typedef struct hdf5 {
    SYMBOLS(DECLARE)
} hdf5;

static bool load_library(const char *path, hdf5 *h5)
{
    void *library = dlopen(path, RTLD_LAZY);
    bool found = library;
    if (!found)
        return false;
    SYMBOLS(FIND)
    return found;
}

/* Nothing is closed or freed, since the program ends at once. */
static const char *text_attribute(const hdf5 *h5, hid_t owner, const char *name)
{
    const hid_t attribute = h5->H5Aopen(owner, name, H5P_DEFAULT);
    const hid_t type = h5->H5Aget_type(attribute);
    if (h5->H5Tget_class(type) != H5T_STRING ||
        h5->H5Sget_simple_extent_npoints(h5->H5Aget_space(attribute)) != 1)
        return "";
    const bool variable = h5->H5Tis_variable_str(type) > 0;
    char *text = variable ? NULL : calloc(h5->H5Tget_size(type) + 1, 1);
    (void)h5->H5Aread(attribute, type, variable ? (void *)&text : text);
    return text ? text : "";
}

static double rate_of(const hdf5 *h5, hid_t dataset)
{
    double fps = 0;
    const hid_t attribute = h5->H5Aopen(dataset, "fps", H5P_DEFAULT);
    if (h5->H5Sget_simple_extent_npoints(h5->H5Aget_space(attribute)) == 1 &&
        h5->H5Aread(attribute, *h5->H5T_NATIVE_DOUBLE_g, &fps) < 0) {
        char *end = NULL;
        fps = strtod(text_attribute(h5, dataset, "fps"), &end);
        return *end ? 0 : fps;
    }
    return fps;
}

static hid_t record_type(const hdf5 *h5, hid_t stored, gw_hdf5_header *head)
{
    static const char *const fields[FIELDS] = {"id", "frame", "x", "y", "z"};
    const hid_t type = h5->H5Tcreate(H5T_COMPOUND, sizeof(gw_hdf5_record));
    for (size_t k = 0; k < FIELDS; k++) {
        const int member = h5->H5Tget_member_index(stored, fields[k]);
        head->verdict = member < 0 && k < FIELD_Z ? GW_HDF5_NO_FIELDS : head->verdict;
        head->has_z = member >= 0;
        hid_t native = *h5->H5T_NATIVE_DOUBLE_g;
        if (k == FIELD_ID) {
            head->unsigned_ids =
                h5->H5Tget_sign(h5->H5Tget_member_type(stored, (unsigned)member)) == H5T_SGN_NONE;
            native = head->unsigned_ids ? *h5->H5T_NATIVE_UINT64_g : *h5->H5T_NATIVE_INT64_g;
        }
        if (member >= 0)
            (void)h5->H5Tinsert(type, fields[k], k * sizeof(double), native);
    }
    return type;
}

static void find_missing_filter(const hdf5 *h5, hid_t dataset, gw_hdf5_header *head)
{
    const hid_t properties = h5->H5Dget_create_plist(dataset);
    for (int k = 0; k < h5->H5Pget_nfilters(properties) && !head->missing_filter; k++) {
        const H5Z_filter_t filter =
            h5->H5Pget_filter2(properties, (unsigned)k, NULL, NULL, NULL, sizeof head->filter_name,
                               head->filter_name, NULL);
        head->missing_filter = filter > 0 && h5->H5Zfilter_avail(filter) <= 0 ? filter : 0;
    }
}

/* A damaged file can send HDF5 into an endless loop, so a timer ends the program. It counts
 * processor time, so a slow disk does not trigger it. */
static void limit_work(void)
{
    (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {TIME_LIMIT, 0}}, NULL);
}

static void send_file(const hdf5 *h5, const char *path, FILE *pipe, gw_hdf5_record *block)
{
    (void)h5->H5open();
    const hid_t file = h5->H5Fopen(path, 0 /* read only */, H5P_DEFAULT);
    if (file < 0)
        return;
    const hid_t dataset = h5->H5Dopen2(file, "trajectory", H5P_DEFAULT);
    const hid_t space = h5->H5Dget_space(dataset);
    const char *wkt = text_attribute(h5, file, "wkt_geometry");
    gw_hdf5_header head = {.version = {H5_VERS_MAJOR, H5_VERS_MINOR},
                           .fps = rate_of(h5, dataset),
                           .rows = (size_t)h5->H5Sget_simple_extent_npoints(space),
                           .wkt_length = strnlen(wkt, GW_LONGEST_WKT)};
    const hid_t type = record_type(h5, h5->H5Dget_type(dataset), &head);
    head.verdict = h5->H5Sget_simple_extent_ndims(space) != 1 ? GW_HDF5_NO_DATASET : head.verdict;
    if (dataset < 0 && h5->H5Lexists(file, "trajectory", H5P_DEFAULT) > 0)
        head.verdict = GW_HDF5_CANNOT_OPEN;
    find_missing_filter(h5, dataset, &head);
    (void)fwrite(&head, sizeof head, 1, pipe);
    (void)fwrite(wkt, 1, head.wkt_length, pipe);
    if (head.verdict != GW_HDF5_READABLE)
        return;
    for (hsize_t first = 0; first < head.rows; first += BLOCK_ROWS) {
        const hsize_t count = head.rows - first < BLOCK_ROWS ? head.rows - first : BLOCK_ROWS;
        const hid_t part = h5->H5Screate_simple(1, &count, NULL);
        limit_work();
        if (h5->H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, NULL, &count, NULL) < 0 ||
            h5->H5Dread(dataset, type, part, space, H5P_DEFAULT, block) < 0)
            return;
        (void)h5->H5Sclose(part);
        (void)fwrite(block, sizeof *block, count, pipe);
    }
}

int main(int argc, char **argv)
{
    static gw_hdf5_record block[BLOCK_ROWS];
    sigset_t none;
    (void)sigemptyset(&none);
    (void)sigprocmask(SIG_SETMASK, &none, NULL);
    (void)signal(SIGPROF, SIG_DFL);
    (void)signal(SIGINT, SIG_IGN); /* the host decides what Ctrl-C means */
    (void)dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    limit_work();
    hdf5 h5;
    if (argc == 3 && load_library(argv[1], &h5))
        send_file(&h5, argv[2], stdout, block);
    (void)fflush(stdout);
    _exit(0);
}
