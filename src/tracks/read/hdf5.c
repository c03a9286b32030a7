/* Reads the HDF5 files of the Juelich archive.
 *
 * The HDF5 library may crash on a damaged file, so a child process calls it and sends what it
 * finds through a pipe. The library is loaded only when needed, since linking it adds 7 ms to
 * every start. */
#include "tracks/read/hdf5.h"

#ifndef GW_HDF5_LIBRARY

gw_status gw_read_hdf5_tracks(gw_raw_tracks *raw, gw_error *err)
{
    return GW_BAD_INPUT(
        err, ((gw_place){raw->path, 0}),
        "this giveway was built without HDF5; install libhdf5-dev, and build it again");
}

#else

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    BLOCK_ROWS = 4096,      /* the rows that are read at a time */
    LONGEST_WKT = 64 << 20, /* bytes */
    TIME_LIMIT = 5,         /* s of processor time for one block of rows, which needs far less */
    MAX_ROWS_PER_BYTE = 4   /* a file that claims more rows than this is taken to be damaged */
};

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

/* The pipe carries this header, then the text of the walkable area, and then the rows. */
typedef struct pipe_header {
    enum { READABLE, NO_DATASET, NO_FIELDS, CANNOT_OPEN } verdict;
    bool has_z, unsigned_ids;
    double fps;
    size_t rows, wkt_length;
    int missing_filter; /* the number of a filter of the dataset that HDF5 lacks, or 0 */
    char filter_name[32];
} pipe_header;

typedef struct record {
    int64_t id;
    double value[4]; /* frame, x, y, z */
} record;

static bool load_library(hdf5 *h5)
{
    void *library = dlopen(GW_HDF5_LIBRARY, RTLD_LAZY | RTLD_NODELETE);
    bool found = library;
    if (!found)
        return false;
    SYMBOLS(FIND)
    (void)dlclose(library);
    return found;
}

/* Nothing is closed or freed in the child, which ends at once. */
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
        h5->H5Aread(attribute, *h5->H5T_NATIVE_DOUBLE_g, &fps) < 0)
        (void)gw_parse_number(text_attribute(h5, dataset, "fps"), &fps);
    return gw_fps_is_valid(fps) ? fps : 0;
}

static hid_t record_type(const hdf5 *h5, hid_t stored, pipe_header *head)
{
    static const char *const fields[] = {"id", "frame", "x", "y", "z"};
    const hid_t type = h5->H5Tcreate(H5T_COMPOUND, sizeof(record));
    for (size_t k = 0; k < GW_COUNT(fields); k++) {
        const int member = h5->H5Tget_member_index(stored, fields[k]);
        head->verdict = member < 0 && k < GW_EXTRAS ? NO_FIELDS : head->verdict;
        head->has_z = member >= 0;
        hid_t native = *h5->H5T_NATIVE_DOUBLE_g;
        if (k == GW_ID) {
            head->unsigned_ids =
                h5->H5Tget_sign(h5->H5Tget_member_type(stored, (unsigned)member)) == H5T_SGN_NONE;
            native = head->unsigned_ids ? *h5->H5T_NATIVE_UINT64_g : *h5->H5T_NATIVE_INT64_g;
        }
        if (member >= 0)
            (void)h5->H5Tinsert(type, fields[k], k * sizeof(double), native);
    }
    return type;
}

static void find_missing_filter(const hdf5 *h5, hid_t dataset, pipe_header *head)
{
    const hid_t properties = h5->H5Dget_create_plist(dataset);
    for (int k = 0; k < h5->H5Pget_nfilters(properties) && !head->missing_filter; k++) {
        const H5Z_filter_t filter =
            h5->H5Pget_filter2(properties, (unsigned)k, NULL, NULL, NULL, sizeof head->filter_name,
                               head->filter_name, NULL);
        head->missing_filter = filter > 0 && h5->H5Zfilter_avail(filter) <= 0 ? filter : 0;
    }
}

/* A damaged file can send HDF5 into an endless loop, so a timer ends the child. It counts
 * processor time, so a slow disk does not trigger it. */
static void limit_work(void)
{
    (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {TIME_LIMIT, 0}}, NULL);
}

static void send_file(const hdf5 *h5, const char *path, FILE *pipe, record *block)
{
    (void)h5->H5open();
    const hid_t file = h5->H5Fopen(path, 0 /* read only */, H5P_DEFAULT);
    if (file < 0)
        return;
    const hid_t dataset = h5->H5Dopen2(file, "trajectory", H5P_DEFAULT);
    const hid_t space = h5->H5Dget_space(dataset);
    const char *wkt = text_attribute(h5, file, "wkt_geometry");
    pipe_header head = {.fps = rate_of(h5, dataset),
                        .rows = (size_t)h5->H5Sget_simple_extent_npoints(space),
                        .wkt_length = strnlen(wkt, LONGEST_WKT)};
    const hid_t type = record_type(h5, h5->H5Dget_type(dataset), &head);
    head.verdict = h5->H5Sget_simple_extent_ndims(space) != 1 ? NO_DATASET : head.verdict;
    if (dataset < 0 && h5->H5Lexists(file, "trajectory", H5P_DEFAULT) > 0)
        head.verdict = CANNOT_OPEN;
    find_missing_filter(h5, dataset, &head);
    (void)fwrite(&head, sizeof head, 1, pipe);
    (void)fwrite(wkt, 1, head.wkt_length, pipe);
    if (head.verdict != READABLE)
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

static void run_child(const hdf5 *h5, const char *path, int descriptor)
{
    static const int fatal[] = {SIGPROF, SIGSEGV, SIGBUS, SIGABRT, SIGFPE};
    for (size_t k = 0; k < GW_COUNT(fatal); k++)
        (void)signal(fatal[k], SIG_DFL);
    sigset_t none;
    (void)sigemptyset(&none);
    (void)sigprocmask(SIG_SETMASK, &none, NULL);
    (void)dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
    limit_work();
    FILE *pipe = fdopen(descriptor, "wb");
    record *block = calloc(BLOCK_ROWS, sizeof *block);
    if (pipe && block) {
        send_file(h5, path, pipe, block);
        (void)fflush(pipe);
    }
    _exit(0);
}

static gw_status damaged(const gw_raw_tracks *raw, gw_error *err)
{
    return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                        "the HDF5 file is damaged, cut off or in use; copy it again");
}

static gw_status lacks_filter(const gw_raw_tracks *raw, const pipe_header *head, gw_error *err)
{
    return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                        "it is compressed with the filter %d (%.31s), which this HDF5 library "
                        "lacks; save it with gzip compression or none, or set HDF5_PLUGIN_PATH to "
                        "the folder of that filter",
                        head->missing_filter, *head->filter_name ? head->filter_name : "unnamed");
}

static gw_status receive(gw_raw_tracks *raw, FILE *pipe, gw_error *err)
{
    pipe_header head;
    struct stat found;
    if (fread(&head, sizeof head, 1, pipe) != 1 || head.wkt_length > LONGEST_WKT ||
        stat(raw->path, &found) != 0)
        return damaged(raw, err);
    if (head.verdict == CANNOT_OPEN)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "its dataset 'trajectory' is damaged, or too new for HDF5 %d.%d; save "
                            "it in an older format, as h5py does with libver='earliest'",
                            H5_VERS_MAJOR, H5_VERS_MINOR);
    if (head.verdict != READABLE)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "it has no dataset 'trajectory'%s, as the files of the Juelich archive "
                            "have; is it the right file?",
                            head.verdict == NO_FIELDS ? " with the fields id, frame, x and y" : "");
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
    raw->fps = head.fps;
    const double scale = gw_raw_units_per_metre(raw, GW_METRES);
    for (size_t k = 0; k < head.rows; k++) {
        record got;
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
    const gw_place file = {raw->path, 0};
    hdf5 h5;
    int ends[2];
    raw->recording->format = "juelich-hdf5";
    if (!load_library(&h5))
        return GW_FAIL(err, GW_ERR_IO, file, "reading it needs %s; install HDF5", GW_HDF5_LIBRARY);
    if (pipe2(ends, O_CLOEXEC) != 0)
        return GW_FAIL(err, GW_ERR_IO, file, "cannot read it: %s", strerror(errno));
    const pid_t child = fork();
    if (child == 0) {
        (void)close(ends[0]);
        run_child(&h5, raw->path, ends[1]);
    }
    (void)close(ends[1]);
    FILE *pipe = child > 0 ? fdopen(ends[0], "rb") : NULL;
    const gw_status status = pipe ? receive(raw, pipe, err) : GW_NO_MEMORY(err);
    /* Closing the pipe may not end the child, since another thread's child can hold it open. */
    if (child > 0 && status != GW_OK && waitpid(child, NULL, WNOHANG) == 0)
        (void)kill(child, SIGKILL);
    (void)(pipe ? fclose(pipe) : close(ends[0]));
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

#endif
