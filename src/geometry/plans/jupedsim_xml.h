/* The elements of a geometry in JuPedSim's XML, as they are written. */
#ifndef GW_GEOMETRY_PLANS_JUPEDSIM_XML_H
#define GW_GEOMETRY_PLANS_JUPEDSIM_XML_H

#include "core/memory.h"
#include "core/point.h"

/* The number of the room that stands for the outside. */
enum { GW_JPS_OUTSIDE = -1 };

typedef struct gw_jps_address {
    long room, subroom;
} gw_jps_address;

/* A door is a crossing, between two subrooms of a room, or a transition, between two rooms. */
typedef enum gw_jps_kind { GW_JPS_WALL, GW_JPS_OBSTACLE, GW_JPS_DOOR } gw_jps_kind;

typedef struct gw_jps_polyline {
    gw_jps_kind kind;
    size_t first, count;    /* its vertices, two or more */
    long id;                /* of a door; of an obstacle's line, the number of the obstacle */
    gw_jps_address side[2]; /* of a door */
} gw_jps_polyline;

typedef struct gw_jps_subroom {
    gw_jps_address address;
    int line;
    size_t first, count; /* the polylines that are written inside it */
    double plane[3];     /* its height in m is plane[0] x + plane[1] y + plane[2] */
} gw_jps_subroom;

typedef struct gw_jps_geometry {
    gw_point *vertex; /* m */
    gw_jps_polyline *polyline;
    gw_jps_subroom *subroom;
    size_t vertices, polylines, subrooms;
} gw_jps_geometry;

gw_status gw_jps_parse(gw_arena *arena, const char *text, const char *file,
                       gw_jps_geometry *geometry, gw_error *err);

#endif
