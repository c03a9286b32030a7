/* Loads UMFPACK and calls it. It takes compressed columns, so it is given the transpose, and is
 * asked for the transposed solve. */
#include "solvers/sparse/pivoted_lu.h"

#include <dlfcn.h>
#include <omp.h>
#include <stdlib.h>
#include <umfpack.h>

typedef SuiteSparse_long umfpack_index;
_Static_assert(sizeof(umfpack_index) == sizeof(size_t), "UMFPACK reads our indices in place");

/* The peak of a factorisation, per entry of L and U. Measured on five-point matrices. */
static const double bytes_per_entry = 16;

// clang-format off
#define SYMBOLS(X) \
    X(umfpack_dl_defaults) X(umfpack_dl_symbolic) X(umfpack_dl_numeric) X(umfpack_dl_solve) \
    X(umfpack_dl_free_symbolic) X(umfpack_dl_free_numeric)
#define DECLARE(name) __typeof__(name) *name; // NOLINT(bugprone-macro-parentheses): it declares
#define FIND(name) found &= (*(void **)&lu->name = dlsym(library, #name)) != NULL;
// clang-format on

struct gw_pivoted_lu {
    SYMBOLS(DECLARE)
    void *factors;
};

static gw_status load_library(gw_pivoted_lu *lu, gw_error *err)
{
    void *library = dlopen(GW_UMFPACK_LIBRARY, RTLD_LAZY | RTLD_NODELETE);
    bool found = library;
    if (library) {
        SYMBOLS(FIND)
        (void)dlclose(library);
    }
    return found ? GW_OK
                 : GW_FAIL(err, GW_ERR_IO, GW_NOWHERE,
                           "a sparse solve needs %s, which cannot be loaded; install SuiteSparse "
                           "(on Debian, libsuitesparse-dev)",
                           GW_UMFPACK_LIBRARY);
}

static gw_status status_of(umfpack_index code, gw_error *err)
{
    if (code == UMFPACK_OK)
        return GW_OK;
    if (code == UMFPACK_ERROR_out_of_memory)
        return GW_NO_MEMORY(err);
    if (code == UMFPACK_WARNING_singular_matrix)
        return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE, "the discrete equations are singular");
    return GW_FAIL(err, GW_ERR_NUMERIC, GW_NOWHERE, "UMFPACK failed with the status %ld",
                   (long)code);
}

/* The symmetric strategy prefers pivots on the diagonal, which suits discrete differential
 * operators, and it predicts the size of the factors closely. */
static gw_status factorise(gw_pivoted_lu *lu, const gw_sparse *matrix, gw_error *err)
{
    double control[UMFPACK_CONTROL];
    double info[UMFPACK_INFO];
    lu->umfpack_dl_defaults(control);
    control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD;
    const umfpack_index rows = (umfpack_index)matrix->rows;
    const umfpack_index *start = (const umfpack_index *)matrix->row_start;
    const umfpack_index *index = (const umfpack_index *)matrix->column;
    void *ordering = NULL;
    GW_TRY(status_of(
        lu->umfpack_dl_symbolic(rows, rows, start, index, matrix->value, &ordering, control, info),
        err));
    const double entries = info[UMFPACK_SYMMETRIC_LUNZ];
    gw_status status = gw_memory_check(bytes_per_entry * entries, "the sparse factorisation",
                                       "use fewer cells", GW_NOWHERE, err);
    if (status == GW_OK)
        status = status_of(lu->umfpack_dl_numeric(start, index, matrix->value, ordering,
                                                  &lu->factors, control, info),
                           err);
    lu->umfpack_dl_free_symbolic(&ordering);
    return status;
}

gw_status gw_pivoted_lu_create(const gw_sparse *matrix, gw_pivoted_lu **out, gw_error *err)
{
    *out = NULL;
    gw_pivoted_lu *lu = calloc(1, sizeof *lu);
    if (!lu)
        return GW_NO_MEMORY(err);
    gw_status status = load_library(lu, err);
    /* OpenBLAS follows this setting, which belongs to the calling thread alone. */
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    if (status == GW_OK)
        status = factorise(lu, matrix, err);
    omp_set_num_threads(threads);
    if (status == GW_OK)
        *out = lu;
    else
        gw_pivoted_lu_destroy(lu);
    return status;
}

gw_status gw_pivoted_lu_solve(const gw_pivoted_lu *lu, const double *b, double *x, gw_error *err)
{
    double control[UMFPACK_CONTROL];
    lu->umfpack_dl_defaults(control);
    control[UMFPACK_IRSTEP] = 0;
    return status_of(
        lu->umfpack_dl_solve(UMFPACK_At, NULL, NULL, NULL, x, b, lu->factors, control, NULL), err);
}

void gw_pivoted_lu_destroy(gw_pivoted_lu *lu)
{
    if (lu && lu->factors)
        lu->umfpack_dl_free_numeric(&lu->factors);
    free(lu);
}
