/* What a gw_result holds. The functions that read it are public. */
#ifndef GW_IO_RESULT_H
#define GW_IO_RESULT_H

#include <giveway/study.h>

#include "io/report.h"

struct gw_result {
    gw_report report;
    json_t *summary;
    gw_table tracks, walkers; /* without columns if the study has none */
    /* Of a run that has kept its tracks: */
    double fps;
    struct gw_region *walkable; /* in the report's arena */
};

#endif
