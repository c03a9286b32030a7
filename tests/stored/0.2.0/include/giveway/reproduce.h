/* The papers' experiments, and a verdict on each of their claims (docs/papers.md). */
#ifndef GIVEWAY_REPRODUCE_H
#define GIVEWAY_REPRODUCE_H

#include <giveway/study.h>

/* `paper` is "fp-nash", "foundations", "orca", "cnm", "learning", "huber" or "olivier", or NULL for
 * all. The one setting is "data", a folder of recordings. The options must have a folder. The
 * result lists the "claims", and has them as the table "verdicts". */
GW_API gw_status gw_reproduce(const char *paper, const char *const *settings,
                              const gw_options *options, gw_result **out, gw_error *err);

#endif
