/* Compares everyone in a cluster with everyone else, with a person in each lane. A Voronoi cell is
 * found by gift wrapping (Jarvis, 1973): follow a side to the first bisector that crosses it, and
 * turn. */
#include "tracks/metrics/cluster_pack_kernel.h"

#include "core/pack.h"
#include "geometry/point_tree.h"

#include <float.h>

static void nearest(const gw_point_cluster *cluster, double distance[GW_CLUSTER_SIZE])
{
    for (size_t k = 0; k < cluster->count; k += GW_PACK) {
        const gw_pack x = gw_load(cluster->x + k);
        const gw_pack y = gw_load(cluster->y + k);
        gw_pack least = GW_PACK_OF(INFINITY); /* the person's own distance, which is 0 */
        gw_pack second = least;
        for (size_t other = 0; other < cluster->count; other++) {
            const gw_pack dx = x - cluster->x[other];
            const gw_pack dy = y - cluster->y[other];
            const gw_pack square = dx * dx + dy * dy;
            second = gw_pack_min(second, gw_pack_max(least, square));
            least = gw_pack_min(least, square);
        }
        gw_store(distance + k, gw_pack_sqrt(second));
    }
}

/* A box is nearer to one person than to another if its four corners are. */
static void misses(const gw_point_cluster *cluster, gw_box box, bool missed[GW_CLUSTER_SIZE])
{
    const gw_point corner[] = {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}};
    double square[4][GW_CLUSTER_SIZE];
    for (size_t k = 0; k < cluster->count; k += GW_PACK) {
        for (int c = 0; c < 4; c++) {
            const gw_pack dx = gw_load(cluster->x + k) - corner[c].x;
            const gw_pack dy = gw_load(cluster->y + k) - corner[c].y;
            gw_store(square[c] + k, dx * dx + dy * dy);
        }
    }
    for (size_t k = 0; k < cluster->count; k += GW_PACK) {
        gw_pack lead = GW_PACK_OF(0); /* of the best other person, at its worst corner */
        for (size_t other = 0; other < cluster->count; other++) {
            gw_pack least = gw_load(square[0] + k) - square[0][other];
            for (int c = 1; c < 4; c++)
                least = gw_pack_min(least, gw_load(square[c] + k) - square[c][other]);
            lead = gw_pack_max(lead, least);
        }
        /* The squares to two opposite corners add up to at least the largest of the four. */
        const gw_pack rounding =
            8 * DBL_EPSILON * (gw_load(square[0] + k) + gw_load(square[2] + k));
        const unsigned bits = gw_mask_bits(lead > rounding);
        for (size_t lane = 0; lane < GW_PACK; lane++)
            missed[k + lane] = bits >> lane & 1;
    }
}

/* A point in each lane, relative to the lane's site. */
typedef struct points {
    gw_pack x, y;
} points;

GW_INLINE points points_at(const gw_batch_points *from, size_t lane)
{
    return (points){gw_load(from->x + lane), gw_load(from->y + lane)};
}

GW_INLINE points select_points(gw_pack_mask holds, points then, points otherwise)
{
    return (points){gw_pack_select(holds, then.x, otherwise.x),
                    gw_pack_select(holds, then.y, otherwise.y)};
}

GW_INLINE points minus(points a, points b)
{
    return (points){a.x - b.x, a.y - b.y};
}

GW_INLINE gw_pack dot(points a, points b)
{
    return a.x * b.x + a.y * b.y;
}

GW_INLINE gw_pack cross(points a, points b)
{
    return a.x * b.y - a.y * b.x;
}

/* The people and the mirror images. Those at the site are replaced by NaN. */
typedef struct neighbours {
    size_t count;
    points at[GW_MAX_SIDES];
    points nearest;
} neighbours;

static void list_neighbours(const gw_point_cluster *cluster, gw_cell_batch *batch, size_t lane,
                            neighbours *near)
{
    const points site = points_at(&batch->site, lane);
    const points nobody = {GW_PACK_OF(NAN), GW_PACK_OF(NAN)};
    points nearest = nobody;
    gw_pack least = GW_PACK_OF(INFINITY);
    gw_pack coincident = GW_PACK_OF(0);
    near->count = cluster->count + batch->mirrors;
    for (size_t k = 0; k < near->count; k++) {
        const points at = k < cluster->count
                              ? (points){cluster->x[k] - site.x, cluster->y[k] - site.y}
                              : points_at(&batch->mirror[k - cluster->count], lane);
        const gw_pack_mask is_site = dot(at, at) == 0;
        const gw_pack square = gw_pack_select(is_site, GW_PACK_OF(INFINITY), dot(at, at));
        coincident += gw_pack_select(is_site, GW_PACK_OF(1), GW_PACK_OF(0));
        near->at[k] = select_points(is_site, nobody, at);
        nearest = select_points(square < least, at, nearest);
        least = gw_pack_min(square, least);
    }
    near->nearest = nearest;
    gw_store(batch->coincident + lane, coincident);
}

/* The bisector to the neighbour a is (a + t a') / 2, where a' is a turned to the left. That to a
 * neighbour b with a x b > 0 ends it at t = b . (b - a) / (a x b). Returns the b with the least t.
 * Since a x b = a x (b - a), the shorter of b and b - a is used, and no digits are lost where two
 * people nearly coincide. */
GW_INLINE points next_neighbour(const neighbours *near, points a, points *corner)
{
    const gw_pack half_square = dot(a, a) / 2;
    gw_pack least = GW_PACK_OF(INFINITY);
    points next = a;
    for (const points *b = near->at; b < near->at + near->count; b++) {
        const points apart = minus(*b, a);
        const gw_pack turn = cross(a, select_points(dot(a, *b) > half_square, apart, *b));
        const gw_pack t = gw_pack_select(turn > 0, dot(*b, apart) / turn, GW_PACK_OF(INFINITY));
        next = select_points(t < least, *b, next);
        least = gw_pack_min(t, least);
    }
    *corner = (points){(a.x - least * a.y) / 2, (a.y + least * a.x) / 2};
    return next;
}

/* The walk begins half way to the nearest neighbour, which is surely on the cell's border. It ends
 * when the neighbours have gone once round the site. */
static void wrap(const neighbours *near, gw_cell_batch *batch, size_t lane)
{
    const points first = near->nearest;
    points side = first;
    points last = {first.x / 2, first.y / 2};
    gw_pack_mask is_open = GW_PACK_OF(1) > 0;
    gw_pack_mask was_opposite = GW_PACK_OF(0) > 0;
    size_t step = 0;
    for (; step < near->count && gw_any(is_open); step++) {
        points corner;
        const points next = next_neighbour(near, side, &corner);
        /* Where bisectors meet in one point, or nearly coincide, rounding can lead backwards. */
        const gw_pack_mask advances = is_open & (cross(side, minus(corner, last)) > 0);
        last = select_points(advances, corner, last);
        gw_store(batch->corner[step].x + lane, gw_pack_select(advances, last.x, GW_PACK_OF(NAN)));
        gw_store(batch->corner[step].y + lane, last.y);
        /* The products are compared, since a fused cross product of equal vectors is not 0. */
        is_open &=
            (was_opposite & (dot(first, next) > 0) & (first.x * next.y >= first.y * next.x)) == 0;
        was_opposite |= dot(first, next) < 0;
        side = next;
    }
    for (size_t k = lane; k < lane + GW_PACK; k++)
        batch->corners[k] = step;
}

static void cells(const gw_point_cluster *cluster, gw_cell_batch *batch)
{
    neighbours near;
    for (size_t lane = 0; lane < batch->count; lane += GW_PACK) {
        list_neighbours(cluster, batch, lane, &near);
        wrap(&near, batch, lane);
    }
}

const gw_point_cluster_kernel GW_KERNEL(gw_point_cluster) = {
    GW_PACK > 1 ? GW_CLUSTER_SIZE : GW_LEAF_POINTS, nearest, misses, cells};
