/* A .npy file has a magic string, a version, the length of the header, the header as a Python
 * dictionary, and then the elements. */
#include "io/array_read.h"

#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* That of an array of numbers is some 120 bytes long. */
enum { MAX_HEADER = 4096 };

typedef struct npy_file {
    FILE *stream;
    const char *path;
    gw_place place;
    char header[MAX_HEADER + 1];
    char kind; /* 'f', 'i', 'u' or 'b' */
    size_t element_bytes;
    bool is_big_endian;
    int max_rank;
} npy_file;

static gw_status reject(const npy_file *file, const char *problem, gw_error *err)
{
    return GW_BAD_INPUT(err, file->place, "'%.100s' %s", file->path, problem);
}

static gw_status read_header(npy_file *file, gw_error *err)
{
    static const char *const foreign = "is no .npy file; write it with numpy.save";
    unsigned char start[8];
    unsigned char length[4] = {0};
    if (fread(start, 1, sizeof start, file->stream) != sizeof start ||
        memcmp(start, "\x93NUMPY", 6) != 0 || start[6] < 1 || start[6] > 3)
        return reject(file, foreign, err);
    const size_t length_bytes = start[6] == 1 ? 2 : 4;
    if (fread(length, 1, length_bytes, file->stream) != length_bytes)
        return reject(file, foreign, err);
    const size_t bytes = length[0] + ((size_t)length[1] << 8);
    if (length[2] || length[3] || bytes > MAX_HEADER ||
        fread(file->header, 1, bytes, file->stream) != bytes)
        return reject(file, foreign, err);
    return GW_OK;
}

/* The text of a key's value; "" if the header lacks the key. */
static const char *value_of(const npy_file *file, const char *key)
{
    const char *found = strstr(file->header, key);
    const char *colon = found ? strchr(found, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : "";
}

static gw_status read_type(npy_file *file, gw_error *err)
{
    static const char *const types[] = {"f8", "f4", "i8", "i4", "i2", "i1",
                                        "u8", "u4", "u2", "u1", "b1"};
    const char *text = value_of(file, "descr");
    for (size_t k = 0; k < GW_COUNT(types) && strlen(text) >= 5; k++) {
        if (strchr("<>|", text[1]) && strncmp(text + 2, types[k], 2) == 0 && text[4] == text[0]) {
            file->is_big_endian = text[1] == '>';
            file->kind = types[k][0];
            file->element_bytes = (size_t)(types[k][1] - '0');
            return GW_OK;
        }
    }
    return reject(file, "holds no plain real numbers; save array.astype(float)", err);
}

static gw_status read_shape(const npy_file *file, gw_view *array, gw_error *err)
{
    const char *wrong = file->max_rank == 2
                            ? "is no array of rank 1 or 2 with elements; save one that is"
                            : "is not the array that giveway wrote";
    const char *text = value_of(file, "shape");
    if (*text++ != '(')
        return reject(file, wrong, err);
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        char *end = NULL;
        const long long length = strtoll(text, &end, 10);
        if (length <= 0 || array->rank == file->max_rank)
            return reject(file, wrong, err);
        array->shape[array->rank++] = (size_t)length;
        text = end;
    }
    if (array->rank >= 2 && strncmp(value_of(file, "fortran_order"), "True", 4) == 0) {
        if (file->max_rank > 2)
            return reject(file, wrong, err);
        array->strides[0] = 1;
        array->strides[1] = (ptrdiff_t)array->shape[0];
    }
    return array->rank > 0 ? GW_OK : reject(file, wrong, err);
}

static double decode(const npy_file *file, const unsigned char *bytes)
{
    const size_t count = file->element_bytes;
    const bool is_negative = file->kind == 'i' && bytes[file->is_big_endian ? 0 : count - 1] >= 128;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
    } wide = {is_negative ? UINT64_MAX : 0};
    for (size_t k = 0; k < count; k++)
        wide.bits = wide.bits << 8 | bytes[file->is_big_endian ? k : count - 1 - k];
    if (file->kind != 'f')
        return is_negative ? (double)wide.integer : (double)wide.bits;
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    return count == sizeof(double) ? wide.real : narrow.real;
}

static gw_status read_file(npy_file *file, double file_bytes, gw_arena *arena, gw_view *array,
                           gw_error *err)
{
    static const char *const cut_short = "ends before its last element; save it again";
    GW_TRY(read_header(file, err));
    GW_TRY(read_type(file, err));
    GW_TRY(read_shape(file, array, err));
    double count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= (double)array->shape[axis];
    if (count * (double)file->element_bytes > file_bytes)
        return reject(file, cut_short, err);
    GW_TRY(gw_memory_check(sizeof(double) * count, "the array", "give a smaller one", file->place,
                           err));
    double *values = GW_NEW(arena, double, (size_t)count);
    if (!values)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < (size_t)count; k++) {
        unsigned char bytes[sizeof(double)] = {0};
        if (fread(bytes, 1, file->element_bytes, file->stream) != file->element_bytes)
            return reject(file, cut_short, err);
        values[k] = decode(file, bytes);
        if (!isfinite(values[k]))
            return GW_BAD_INPUT(err, file->place,
                                "element %zu of '%.100s', counted from 0, is %g; make it finite", k,
                                file->path, values[k]);
    }
    array->data = values;
    return GW_OK;
}

static gw_status read_array(const char *path, gw_place place, int max_rank, gw_arena *arena,
                            gw_view *array, gw_error *err)
{
    *array = (gw_view){0};
    npy_file file = {.path = path, .place = place, .max_rank = max_rank};
    struct stat found;
    const bool exists = stat(path, &found) == 0;
    if (exists && !S_ISREG(found.st_mode))
        return reject(&file, "is no ordinary file; name a .npy file", err);
    file.stream = exists ? fopen(path, "rb") : NULL;
    if (!file.stream)
        return GW_FAIL(err, GW_ERR_IO, place, "cannot read '%.100s': %s; %s", path, strerror(errno),
                       max_rank == 2 ? "a path counts from the problem file's folder"
                                     : "run the model again");
    const gw_status status = read_file(&file, (double)found.st_size, arena, array, err);
    (void)fclose(file.stream);
    return status;
}

gw_status gw_array_read(const char *path, gw_place place, gw_arena *arena, gw_view *array,
                        gw_error *err)
{
    return read_array(path, place, 2, arena, array, err);
}

gw_status gw_array_read_packed(const char *path, gw_arena *arena, gw_array *array, gw_error *err)
{
    gw_view view;
    GW_TRY(read_array(path, GW_NOWHERE, GW_MAX_RANK, arena, &view, err));
    *array = (gw_array){.value = (double *)view.data};
    memcpy(array->shape, view.shape, sizeof array->shape);
    return GW_OK;
}
