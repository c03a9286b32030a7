/* The scenes of the tests of RiMEA and ISO 20414. Each function measures one case of the test of
 * that number; standard_tests.c says what its x and its value are. */
#ifndef GW_STUDIES_VERIFICATION_STANDARD_SCENES_H
#define GW_STUDIES_VERIFICATION_STANDARD_SCENES_H

#include "studies/verification/test.h"

gw_case_fn gw_rimea_1, gw_rimea_5, gw_rimea_6, gw_rimea_7, gw_rimea_10, gw_rimea_12a, gw_rimea_12b,
    gw_rimea_12c, gw_rimea_12d, gw_rimea_14, gw_rimea_15, gw_iso_6, gw_iso_7;

#endif
