/* giveway computes how pedestrians avoid each other. This header includes all the others.
 *
 * Units are SI. The library never prints, exits or aborts (but see docs/library.md), and separate
 * objects may be used from separate threads. Pointers may not be NULL unless a comment says so. */
#ifndef GIVEWAY_GIVEWAY_H
#define GIVEWAY_GIVEWAY_H

#include <giveway/base.h>
#include <giveway/catalog.h>
#include <giveway/fp.h>
#include <giveway/hjb.h>
#include <giveway/problem.h>
#include <giveway/reproduce.h>
#include <giveway/run.h>
#include <giveway/scenario.h>
#include <giveway/score.h>
#include <giveway/study.h>
#include <giveway/sweep.h>
#include <giveway/table.h>
#include <giveway/tracks.h>

#endif
