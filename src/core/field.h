/* A function of x, y and t, given as a number, a formula or a callback. */
#ifndef GW_CORE_FIELD_H
#define GW_CORE_FIELD_H

#include "core/formula.h"

/* {0} is the function that is zero everywhere. */
typedef struct gw_field {
    const char *name; /* for messages */
    gw_place place;
    unsigned uses; /* GW_USES flags; with none, the value is `constant` */
    double constant;
    const gw_node *formula;
    double (*callback)(double x, double y, double t, void *user);
    void *user;
} gw_field;

/* The node must outlive the field. */
gw_status gw_field_read(const gw_node *node, const char *name, gw_field *field, gw_error *err);

bool gw_field_is_zero(const gw_field *field);

/* Evaluates a field. Each thread opens its own. */
typedef struct gw_probe {
    const gw_field *field;
    gw_formula *formula;
} gw_probe;

gw_status gw_probe_open(const gw_field *field, gw_probe *probe, gw_error *err);
void gw_probe_close(gw_probe *probe);

/* Fails, with the time and the place, where the value is not finite. */
gw_status gw_probe_value(const gw_probe *probe, double x, double y, double t, double *value,
                         gw_error *err);

#endif
