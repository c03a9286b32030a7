/* The drift's part of a Fokker-Planck step, for a drift that is worked out step by step and may be
 * far too strong or too rough for the linear schemes.
 *
 * Along a line, each face is traced back through the step, and the mass that lies between there and
 * the face passes it. The mass below a point is a monotone cubic, so the step is conservative,
 * never negative, and stable at any length. Values are the cells' averages; all sides reflect. */
#ifndef GW_SOLVERS_FP_TRANSPORT_H
#define GW_SOLVERS_FP_TRANSPORT_H

#include "solvers/fp/mesh.h"

enum { GW_TRANSPORT_LINES = 5 };

typedef struct gw_transport {
    const gw_mesh *mesh;
    int axis;
    size_t line;
    const double *shift; /* drift * dt / h, at the line's faces */
    double *density;     /* over the mesh */
    double negligible;   /* a density below this may stay where it is */
    double *scratch;     /* GW_TRANSPORT_LINES numbers per face */
} gw_transport;

void gw_transport_line(const gw_transport *job);

#endif
