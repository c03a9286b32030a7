/* The version, and how calls fail. */
#ifndef GIVEWAY_BASE_H
#define GIVEWAY_BASE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
#define GW_API extern "C" __attribute__((visibility("default")))
#else
#define GW_API __attribute__((visibility("default")))
#endif

/* Later versions may add codes. */
typedef enum gw_status {
    GW_OK,
    GW_ERR_INPUT,  /* the input is wrong */
    GW_ERR_IO,     /* a file could not be read or written */
    GW_ERR_MEMORY, /* the work does not fit in memory */
    GW_ERR_NUMERIC /* a value turned non-finite */
} gw_status;

/* Filled in by a call that fails. Every call accepts NULL in its place. Its layout will not change.
 */
typedef struct gw_error {
    gw_status code;
    int line;          /* counted from 1; 0 if unknown */
    char file[1024];   /* or the setting at fault; "" if there is neither */
    char message[512]; /* the value at fault, and the remedy */
} gw_error;

/* A function of yours that takes many points at once, as suits a language such as Python. There are
 * `count` values of the first argument, then those of the second, and so on, and the results are
 * laid out alike. The field that takes the function names both. It may be called from several
 * threads at once, and is also asked for points whose values are then not used. */
typedef void (*gw_batch_fn)(size_t count, const double *arguments, double *results, void *user);

/* "major.minor.patch" of the library in use. */
GW_API const char *gw_version(void);

/* The vector kernels chosen for this processor: "avx512", "avx2" or "plain". */
GW_API const char *gw_kernels(void);

#endif
