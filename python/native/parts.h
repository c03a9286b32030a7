/* Functions of a scheme or a crowd model that call Python, and write NaN if that fails. Python
 * cannot do so itself, since Ctrl-C may be raised before its first statement. */
#ifndef GIVEWAY_PYTHON_PARTS_H
#define GIVEWAY_PYTHON_PARTS_H

#include <giveway/crowd_model.h>
#include <giveway/fp.h>
#include <giveway/hjb.h>

/* It is the `user` of the scheme or the model. Each function returns whether it has succeeded. */
typedef struct gwpy_part {
    bool (*flux)(const gw_cell_line *, const double *, double *);
    bool (*flux_adjoint)(const gw_cell_line *, const double *, const double *, double *, double *);
    bool (*drift_adjoint)(const gw_cell_line *, const double *, const double *, double *);
    bool (*solve)(const gw_cell_line *, double, bool, double *);
    bool (*slopes)(const gw_node_line *, const double *, double *, double *);
    bool (*steer_all)(const gw_crowd_walkers *, double *);
} gwpy_part;

GW_API void gwpy_flux(const gw_cell_line *line, const double *f, double *flux);
GW_API double gwpy_flux_adjoint(const gw_cell_line *line, const double *f, const double *by_flux,
                                double *by_f);
GW_API void gwpy_drift_adjoint(const gw_cell_line *line, const double *f, const double *by_flux,
                               double *by_drift);
GW_API void gwpy_solve(const gw_cell_line *line, double gamma, bool transposed, double *f);
GW_API void gwpy_slopes(const gw_node_line *line, const double *u, double *low, double *high);
GW_API void gwpy_steer_all(const gw_crowd_walkers *walkers, double *velocity);

#endif
