/* Reads the drift, the diffusion, the source and the sides of a Fokker-Planck equation. */
#include "problems/fokker_planck/equation.h"

static gw_status read_cross_diffusion(const gw_space *space, gw_field *field, gw_error *err)
{
    GW_TRY(gw_space_read_key(space, GW_DIFFUSION_XY, field, NULL, err));
    if (gw_field_is_zero(field))
        return GW_OK;
    if (space->dimensions == 1)
        return GW_BAD_INPUT(err, field->place,
                            "diffusion_xy needs two dimensions; give the box four numbers");
    if (space->region)
        return GW_BAD_INPUT(
            err, field->place,
            "diffusion_xy cannot be combined with obstacles; leave out one of them");
    return GW_OK;
}

gw_status gw_fp_equation_read(const gw_space *space, bool allows_robin, gw_fp_equation *equation,
                              gw_error *err)
{
    static const char *const kinds[] = {"reflecting", "periodic", "absorbing", NULL};
    static const gw_side side_of_kind[] = {GW_SIDE_REFLECTING, GW_SIDE_PERIODIC, GW_SIDE_VALUE,
                                           GW_SIDE_VALUE, GW_SIDE_ROBIN};
    equation->dimensions = space->dimensions;
    equation->box = space->box;
    equation->region = space->region;
    GW_TRY(gw_space_read_coefficient(space, GW_DRIFT, equation->drift, err));
    GW_TRY(gw_space_read_coefficient(space, GW_DIFFUSION, equation->diffusion, err));
    GW_TRY(gw_space_read_key(space, GW_SOURCE, &equation->source, NULL, err));
    GW_TRY(read_cross_diffusion(space, &equation->diffusion_xy, err));
    int kind[4];
    GW_TRY(gw_space_read_boundary(space, kinds, kind, equation->value,
                                  allows_robin ? equation->robin : NULL, err));
    for (int side = 0; side < 4; side++)
        equation->side[side / 2][side % 2] = side_of_kind[kind[side]];
    return GW_OK;
}

gw_status gw_refuse_missing_initial(const gw_problem *problem, gw_error *err)
{
    return GW_BAD_INPUT(
        err, problem->source.root->place,
        "the problem has no initial density; add one, as in initial: \"exp(-x^2)\"");
}
