/* The Fokker-Planck equation in one or two dimensions, summed over the axes a:
 *
 *     df/dt = sum(d2(D_a f)/da2 - d(b_a f)/da) + source,      D = sigma^2 / 2.
 *
 * In divergence form the first term is d(D_a df/da)/da instead. In two dimensions the equation may
 * also have 2 d2(D_xy f)/dxdy, or in divergence form d(D_xy df/dy)/dx + d(D_xy df/dx)/dy. */
#ifndef GW_SOLVERS_FP_EQUATION_H
#define GW_SOLVERS_FP_EQUATION_H

#include <giveway/fp.h>

#include "geometry/region.h"
#include "io/field.h"

typedef struct gw_fp_equation {
    int dimensions;
    gw_box box; /* in one dimension, y runs from -0.5 to 0.5 */
    double horizon;
    gw_field drift[2], diffusion[2], diffusion_xy, source;
    bool divergence_form;
    gw_side side[2][2];   /* [axis][low, high] */
    gw_field value[2][2]; /* on the open sides: f, or the g of df/dn + a f = g */
    gw_field robin[2][2]; /* that a; the normal n points outwards */
    /* What obstacles leave, with reflecting edges; NULL for the whole box. */
    const gw_region *region;
} gw_fp_equation;

/* The GW_USES_SOLUTION flags of the drift, the diffusion and the source; 0 for a linear equation.
 */
static inline unsigned gw_fp_solution_uses(const gw_fp_equation *equation)
{
    return GW_USES_SOLUTION &
           (equation->drift[0].uses | equation->drift[1].uses | equation->diffusion[0].uses |
            equation->diffusion[1].uses | equation->diffusion_xy.uses | equation->source.uses);
}

/* Whether the drift or the diffusion along that axis depends on the value of f. */
static inline bool gw_fp_flux_uses_f(const gw_fp_equation *equation, int axis)
{
    return (equation->drift[axis].uses | equation->diffusion[axis].uses) & GW_USES_F;
}

/* Whether mass can enter or leave there. */
static inline bool gw_side_is_open(gw_side side)
{
    return side == GW_SIDE_VALUE || side == GW_SIDE_ROBIN;
}

#endif
