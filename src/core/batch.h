/* Lets code that asks a function for one point at a time use a gw_batch_fn, which wants many.
 *
 * GW_BATCHED runs a statement. Each point that it asks for is noted, and answered with a stand-in.
 * The function then gets all those points in one call, and the statement runs again with the true
 * values. That is repeated until it asks for nothing new, so a search that adapts to the values
 * takes a few rounds. The last round has seen only true values, and without a gw_batch_fn it is
 * the first. */
#ifndef GW_CORE_BATCH_H
#define GW_CORE_BATCH_H

#include <giveway/base.h>

typedef struct gw_batch_function {
    gw_batch_fn evaluate;
    void *user;
    size_t arguments, results; /* per point */
} gw_batch_function;

/* Outside GW_BATCHED in this thread, it calls the function for this point alone. The function must
 * stay at its address. */
void gw_batch_ask(const gw_batch_function *function, const double *arguments, double *results);

/* How many stand-ins the innermost GW_BATCHED of this thread has given so far. */
size_t gw_batch_stand_ins(void);

typedef gw_status (*gw_lines_fn)(const void *context, size_t first, size_t end, gw_error *err);

/* Works on the lines from `first` up to `end`, in batches that are small enough to keep. A line
 * asks for about so many points. */
gw_status gw_batch_lines(gw_lines_fn work, const void *context, size_t first, size_t end,
                         size_t points_per_line, gw_error *err);

typedef struct gw_batch {
    struct gw_batch *outer;
    struct gw_batch_table *tables; /* a list, with one per function */
    double stand_in;
    size_t stand_ins;
    int round;
} gw_batch;

void gw_batch_begin(gw_batch *batch, double stand_in);

/* Evaluates the new points and returns true. If there are none, it ends the batch. */
bool gw_batch_repeats(gw_batch *batch);

/* The statement must be safe to repeat, and must not jump out. A stand-in of 1 is a valid value of
 * every coefficient, so it lets a loop go on to its end. */
#define GW_BATCHED_WITH(stand_in, ...)     \
    do {                                   \
        gw_batch batch_;                   \
        gw_batch_begin(&batch_, stand_in); \
        do                                 \
            __VA_ARGS__;                   \
        while (gw_batch_repeats(&batch_)); \
    } while (0)
#define GW_BATCHED(...) GW_BATCHED_WITH(1, __VA_ARGS__)

#endif
