/* Reads the Fokker-Planck equation of a problem, whether it is to be solved or controlled. */
#ifndef GW_PROBLEMS_FOKKER_PLANCK_EQUATION_H
#define GW_PROBLEMS_FOKKER_PLANCK_EQUATION_H

#include "problems/space.h"

/* Sets the domain, the coefficients and the sides, and leaves the other fields as they are. */
gw_status gw_fp_equation_read(const gw_space *space, bool allows_robin, gw_fp_equation *equation,
                              gw_error *err);

/* Always fails, with the message for a problem that lacks the key `initial`. */
gw_status gw_refuse_missing_initial(const gw_problem *problem, gw_error *err);

#endif
