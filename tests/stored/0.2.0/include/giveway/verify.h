/* The standard tests of a crowd model, and its comparison with measured crowds
 * (docs/verification.md). */
#ifndef GIVEWAY_VERIFY_H
#define GIVEWAY_VERIFY_H

#include <giveway/scenario.h>
#include <giveway/study.h>

/* Tests the crowd model that the scenario names, which may be a registered one, with the scenario's
 * parameters and from its seed on. The scenario needs no walkers, as in "model: orca", and any that
 * it has are not used. If it is NULL or names no model, the default crowd model is tested.
 *
 * The settings are "models", as "sfm,orca"; "only", as "R1,door"; and "seeds". The result has the
 * counts "passed" and "failed", and the tables "verdicts", "cases" and "runs". A test that fails is
 * a result, so the study still succeeds. */
GW_API gw_status gw_verify(const gw_scenario *scenario, const char *const *settings,
                           const gw_options *options, gw_result **out, gw_error *err);

#endif
