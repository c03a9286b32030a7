/* Filling in a gw_error. */
#ifndef GW_CORE_ERROR_H
#define GW_CORE_ERROR_H

#include <giveway/base.h>

#include "core/text.h"

/* A place in the user's input. */
typedef struct gw_place {
    const char *file; /* NULL if there is none */
    int line;         /* counted from 1; 0 if unknown */
} gw_place;

#define GW_NOWHERE ((gw_place){NULL, 0})

void gw_error_set(gw_error *err, gw_status code, gw_place place, const char *format, ...)
    GW_FORMAT(4, 5);

/* As the command prints it: "file:line: message", in UTF-8. */
void gw_error_text(const gw_error *err, char *text, size_t size);

/* Where the error points. It lasts as long as the error. */
static inline gw_place gw_error_place(const gw_error *err)
{
    return (gw_place){err->file[0] ? err->file : NULL, err->line};
}

/* Whether an allocation has failed, as opposed to work being refused for its size. */
bool gw_is_failed_allocation(const gw_error *err);

/* Hands a failure on to a caller whose `err` may be NULL, and returns its code. */
static inline gw_status gw_error_pass(gw_error *err, const gw_error *cause)
{
    if (err)
        *err = *cause;
    return cause->code;
}

/* These record an error and evaluate to its code, for `return GW_FAIL(...)`. They are macros so
 * that static analysis sees which code comes back. */
#define GW_FAIL(err, code, place, ...) \
    (gw_error_set(err, code, place, __VA_ARGS__), (gw_status)(code))
#define GW_BAD_INPUT(err, place, ...) GW_FAIL(err, GW_ERR_INPUT, place, __VA_ARGS__)

/* The message of a failed allocation. Work that is refused beforehand has other messages. */
#define GW_OUT_OF_MEMORY "out of memory"
#define GW_NO_MEMORY(err) GW_FAIL(err, GW_ERR_MEMORY, GW_NOWHERE, GW_OUT_OF_MEMORY)

/* In a public function: fails if a pointer that the caller must give is NULL. */
#define GW_REQUIRE(pointer, name, err)                                            \
    do {                                                                          \
        if (!(pointer))                                                           \
            return GW_BAD_INPUT(err, GW_NOWHERE, "%s is NULL; give one", (name)); \
    } while (0)

/* Passes a failure on to the caller. */
#define GW_TRY(call)                       \
    do {                                   \
        const gw_status gw_tried = (call); \
        if (gw_tried != GW_OK)             \
            return gw_tried;               \
    } while (0)

#endif
