/* Builds the k-d tree by splitting at the median along the longer side of each box, and finds
 * nearest neighbours in it. */
#include "geometry/point_tree.h"

/* Hoare's selection (quickselect). Afterwards no point before `nth` lies further along the axis
 * than any point after it. The position of the pivot affects only the speed. */
static void split_at(gw_tree_point *point, ptrdiff_t low, ptrdiff_t high, ptrdiff_t nth, int axis)
{
    while (low < high) {
        const double pivot = gw_along(point[low + (high - low) * 3 / 7].at, axis);
        ptrdiff_t i = low;
        ptrdiff_t j = high;
        while (i <= j) {
            while (gw_along(point[i].at, axis) < pivot)
                i++;
            while (gw_along(point[j].at, axis) > pivot)
                j--;
            if (i > j)
                break;
            const gw_tree_point swapped = point[i];
            point[i++] = point[j];
            point[j--] = swapped;
        }
        low = j < nth ? i : low;
        high = nth < i ? j : high;
    }
}

static void build(const gw_point_tree *tree, gw_branch branch)
{
    gw_box box = gw_box_empty();
    for (size_t k = branch.first; k < branch.end; k++)
        box = gw_box_union(box, (gw_box){tree->point[k].at, tree->point[k].at});
    tree->box[branch.node] = box;
    if (branch.end - branch.first <= GW_LEAF_POINTS)
        return;
    split_at(tree->point, (ptrdiff_t)branch.first, (ptrdiff_t)branch.end - 1,
             (ptrdiff_t)gw_branch_half(branch, true).first,
             box.high.y - box.low.y > box.high.x - box.low.x);
    build(tree, gw_branch_half(branch, false));
    build(tree, gw_branch_half(branch, true));
}

void gw_point_tree_build(const gw_point_tree *tree)
{
    build(tree, gw_tree_root(tree));
}

/* Up to so many points, looking at all is quicker than the branches of a search. Chosen by trial.
 */
enum { MAX_SCANNED = 64 };

static double least_square(const gw_tree_point *point, size_t first, size_t end, gw_point from)
{
    double least = INFINITY;
    for (size_t k = first; k < end; k++) {
        const gw_point offset = gw_sub(point[k].at, from);
        least = gw_min(least, gw_dot(offset, offset));
    }
    return least;
}

static double nearest_squared(const gw_point_tree *tree, gw_branch branch, size_t index,
                              double least)
{
    const gw_point from = tree->point[index].at;
    if (gw_squared_distance_to_box(tree->box[branch.node], from) >= least)
        return least;
    if (branch.end - branch.first > GW_LEAF_POINTS) {
        const bool upper = index >= gw_branch_half(branch, true).first;
        least = nearest_squared(tree, gw_branch_half(branch, upper), index, least);
        return nearest_squared(tree, gw_branch_half(branch, !upper), index, least);
    }
    for (size_t k = branch.first; k < branch.end; k++) {
        const gw_point offset = gw_sub(tree->point[k].at, from);
        least = gw_min(least, k == index ? INFINITY : gw_dot(offset, offset));
    }
    return least;
}

double gw_nearest_other(const gw_point_tree *tree, size_t index)
{
    const gw_point from = tree->point[index].at;
    if (tree->count <= MAX_SCANNED)
        return sqrt(gw_min(least_square(tree->point, 0, index, from),
                           least_square(tree->point, index + 1, tree->count, from)));
    return sqrt(nearest_squared(tree, gw_tree_root(tree), index, INFINITY));
}
