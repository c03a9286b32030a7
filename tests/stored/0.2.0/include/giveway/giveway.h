/* giveway computes how pedestrians avoid each other. This header includes all the others.
 *
 * Units are SI. The library never prints, exits or aborts (but see docs/library.md), and several
 * threads may use separate objects, or one that they all take as const. Strings and arrays that are
 * passed in are copied; a `user` pointer must outlive its use. Pointers may not be NULL unless a
 * comment says so. A struct with a field `size` is refused if it sets a field that the library is
 * too old to know. */
#ifndef GIVEWAY_GIVEWAY_H
#define GIVEWAY_GIVEWAY_H

#include <giveway/base.h>
#include <giveway/catalog.h>
#include <giveway/crowd_model.h>
#include <giveway/fp.h>
#include <giveway/fp_solver.h>
#include <giveway/game.h>
#include <giveway/grid.h>
#include <giveway/hjb.h>
#include <giveway/hjb_solver.h>
#include <giveway/optimise.h>
#include <giveway/problem.h>
#include <giveway/reproduce.h>
#include <giveway/run.h>
#include <giveway/scenario.h>
#include <giveway/score.h>
#include <giveway/simulation.h>
#include <giveway/study.h>
#include <giveway/sweep.h>
#include <giveway/table.h>
#include <giveway/tracks.h>
#include <giveway/verify.h>

#endif
