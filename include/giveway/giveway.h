/* giveway computes how pedestrians avoid each other. This header includes all the others.
 *
 * Units are SI. The library never prints, exits or aborts, and separate objects may be used from
 * separate threads. */
#ifndef GIVEWAY_GIVEWAY_H
#define GIVEWAY_GIVEWAY_H

#include <giveway/base.h>
#include <giveway/catalog.h>
#include <giveway/hjb.h>
#include <giveway/problem.h>
#include <giveway/reproduce.h>
#include <giveway/run.h>
#include <giveway/scenario.h>
#include <giveway/scheme.h>
#include <giveway/score.h>
#include <giveway/sweep.h>
#include <giveway/table.h>
#include <giveway/tracks.h>

#endif
