/* Reading what problems of every kind have: a box, obstacles, cells, and functions over them. */
#ifndef GW_PROBLEMS_SPACE_H
#define GW_PROBLEMS_SPACE_H

#include "problems/problem.h"

typedef struct gw_space {
    const gw_problem *problem;
    gw_arena *arena;
    int dimensions;
    gw_box box;              /* in one dimension, y runs from -0.5 to 0.5 */
    const gw_region *region; /* what the obstacles leave; NULL without any */
    bool may_be_nonlinear;   /* false at first; whether coefficients may use the solution */
} gw_space;

/* The value of one of the problem's keys; NULL if it is not there. */
static inline const gw_node *gw_space_key(const gw_space *space, const char *key)
{
    return gw_node_get(space->problem->source.root, key);
}

/* The region is of the box widened by `margin` times its diagonal. */
gw_status gw_space_read(const gw_problem *problem, gw_arena *arena, double margin, gw_space *space,
                        gw_error *err);

/* A point in the open part of the box. In one dimension it may be a bare number. */
gw_status gw_space_read_point(const gw_space *space, const gw_node *node, const char *name,
                              gw_point *point, gw_error *err);

/* Leaves `cells` as they are for auto. */
gw_status gw_space_read_cells(const gw_space *space, size_t cells[2], gw_error *err);

/* Reads the function of that slot from its key, unless a user has set it. `given` tells whether
 * either was there, and may be NULL. */
gw_status gw_space_read_key(const gw_space *space, int slot, gw_field *field, bool *given,
                            gw_error *err);

/* GW_DRIFT or GW_DIFFUSION, with a function per axis. */
gw_status gw_space_read_coefficient(const gw_space *space, int slot, gw_field field[2],
                                    gw_error *err);

/* Reads the key `boundary` for the sides left, right, bottom and top. A side's kind is its index in
 * `kinds`, which ends with NULL, has the default first and "periodic" second; or, if a function
 * gives its value, the index of that NULL. A side with df/dn + a f = g has the next index, and its
 * a in `robin`; pass NULL for an equation that has no such sides. */
gw_status gw_space_read_boundary(const gw_space *space, const char *const *kinds, int kind[4],
                                 gw_field value[2][2], gw_field robin[2][2], gw_error *err);

#endif
