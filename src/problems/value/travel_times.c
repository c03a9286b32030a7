/* Fast marching is factored about one point, so each point goal gets a march of its own. All
 * regions share one more. The travel time is the least of these, which keeps the ridges between the
 * goals sharp. */
#include "problems/value/travel_times.h"

#include "core/batch.h"
#include "solvers/eikonal/eikonal.h"
#include "solvers/refine/array_mean.h"
#include "solvers/refine/averages.h"

#include <math.h>

/* Keeps a quotient that should be whole from being rounded to the next count, and the end of a way
 * off the wall that it may lie on. */
static const double rounding_allowance = 1e-9;

/* So that the counts convert to integers. Larger ones fail the check of memory anyway. */
static const double max_cells = 1e15;

static const double min_speed = 1e-12;
static const double max_speed = 1e12;

/* In cells. The stencil of second order reaches two nodes back, and must not reach into a region,
 * at whose edge the time has a kink. */
static const double seeded_band = 2.001;

/* In sizes of the grid. Factoring about a point this far away has no effect. */
static const double far_away = 1e4;

/* A node's distances to this many edges cost about as much as marching through it. */
static const double edges_per_march = 16;

/* An array counts as smooth in a cell if its mean is within this fraction of its middle value. */
static const double smooth_deviation = 1e-3;

/* A formula is searched for jumps in runs of this many nodes, before it is searched node by node.
 */
enum { RUN = 32 };

/* Nodes at the corners of square cells, which are as fine as the finer of those asked for. Where
 * they do not fill the box, they leave out a strip on the side that does not hold the first goal.
 * Fast marching needs two rows, so a problem in one dimension has a second, which is ignored. */
gw_grid gw_travel_time_grid(const gw_value_problem *problem, const size_t cells[2])
{
    const gw_box box = problem->space.box;
    const gw_goals *goals = &problem->goals;
    const gw_point side = gw_sub(box.high, box.low);
    const gw_point goal = goals->points > 0 ? goals->point[0] : goals->region.box.low;
    const bool planar = problem->space.dimensions == 2;
    double h = side.x / (double)cells[0];
    if (planar)
        h = fmin(h, side.y / (double)cells[1]);
    double first[2] = {0, 0};
    size_t nodes[2] = {2, 2};
    for (int axis = 0; axis < (planar ? 2 : 1); axis++) {
        const double whole = fmin(max_cells, floor(gw_along(side, axis) / h + rounding_allowance));
        const double strip = gw_along(side, axis) - whole * h;
        nodes[axis] = (size_t)whole + 1;
        first[axis] = gw_along(box.low, axis);
        if (strip > rounding_allowance * h &&
            gw_along(goal, axis) > gw_along(box.high, axis) - strip)
            first[axis] += strip;
    }
    return gw_grid_of_centres((gw_point){first[0], first[1]}, h, nodes[0], nodes[1]);
}

double gw_travel_time_marches(const gw_value_problem *problem)
{
    const size_t edges = problem->goals.region.edge_count;
    return (double)problem->goals.points + (edges > 0 ? 1 + (double)edges / edges_per_march : 0);
}

typedef struct medium {
    const gw_value_problem *problem;
    gw_grid grid;
    gw_point first; /* the node (0, 0) */
    gw_evaluator speed;
    bool is_rough;    /* the speed, anywhere, for these cells */
    double *slowness; /* at the nodes */
} medium;

static gw_point node_at(const medium *self, size_t i, size_t j)
{
    return gw_eikonal_node(self->first, self->grid.spacing[0], i,
                           self->problem->space.dimensions == 2 ? j : 0);
}

/* The part of the box that the cells round the points of `span` cover. */
static void cells_round(const medium *self, gw_box span, double centre[3], double width[3])
{
    const gw_box box = self->problem->space.box;
    span = gw_box_widened(span, self->grid.spacing[0] / 2);
    centre[2] = width[2] = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double low = gw_along(gw_box_nearest(box, span.low), axis);
        const double high = gw_along(gw_box_nearest(box, span.high), axis);
        centre[axis] = (low + high) / 2;
        width[axis] = high - low;
    }
}

static bool is_rough_round(const medium *self, gw_box span)
{
    if (!self->is_rough)
        return false;
    double centre[3];
    double width[3];
    cells_round(self, span, centre, width);
    const gw_block block = gw_block_round(centre, width);
    return gw_field_is_rough_in(&self->speed, &block);
}

static double speed_of_array(const medium *self, gw_point at)
{
    const gw_grid_values *array = self->problem->speed.array;
    const gw_box box = self->problem->space.box;
    gw_box cell = gw_box_widened((gw_box){at, at}, self->grid.spacing[0] / 2);
    cell = (gw_box){gw_box_nearest(box, cell.low), gw_box_nearest(box, cell.high)};
    const double mean = gw_array_harmonic_mean(array, cell);
    const double middle = gw_grid_interpolate(array, gw_lerp(cell.low, cell.high, 0.5));
    return fabs(mean - middle) > smooth_deviation * mean ? mean : gw_grid_interpolate(array, at);
}

/* The harmonic mean over a cell gives the right time across a layer, wherever its edges lie. It is
 * not taken beside an obstacle, inside which the speed may be anything. */
static gw_status slowness_at(const medium *self, gw_point at, bool may_be_rough, double *slowness,
                             gw_error *err)
{
    const gw_region *open = self->problem->space.region;
    double speed = 0;
    gw_status status = GW_OK;
    const bool is_array = self->problem->speed.array != NULL;
    const bool takes_mean =
        (is_array || (may_be_rough && is_rough_round(self, (gw_box){at, at}))) &&
        (!open || gw_region_signed_distance(open, at) > self->grid.spacing[0]);
    if (takes_mean && is_array) {
        speed = speed_of_array(self, at);
    } else if (takes_mean) {
        double centre[3];
        double width[3];
        cells_round(self, (gw_box){at, at}, centre, width);
        status = gw_field_mean(&self->speed, centre, width, GW_HARMONIC_MEAN, &speed, NULL);
    } else {
        status = gw_evaluate(&self->speed, at.x, at.y, 0, &speed, NULL);
    }
    const bool usable = status == GW_OK && speed >= min_speed && speed <= max_speed;
    *slowness = usable ? 1 / speed : 1;
    if (usable || (open && gw_region_signed_distance(open, at) <= 0))
        return GW_OK;
    return GW_BAD_INPUT(err, self->problem->speed.place,
                        "speed is %g at x = %g, y = %g; give 1e-12 to 1e12, and use obstacles for "
                        "where no way leads",
                        speed, at.x, at.y);
}

static gw_status sample_slowness(const void *context, size_t first, size_t end, gw_error *err)
{
    const medium *self = context;
    const gw_features *features = self->problem->speed.features;
    const bool is_enclosed = features && features->expression.count > 0;
    const size_t *nodes = self->grid.cells;
    for (size_t j = first; j < end; j++) {
        bool may_be_rough = true;
        for (size_t i = 0; i < nodes[0]; i++) {
            const gw_point at = node_at(self, i, j);
            if (is_enclosed && i % RUN == 0)
                may_be_rough = is_rough_round(self, (gw_box){at, node_at(self, i + RUN - 1, j)});
            GW_TRY(slowness_at(self, at, may_be_rough, &self->slowness[i + j * nodes[0]], err));
        }
    }
    return GW_OK;
}

/* The time on the straight way to the regions, where that is the quickest way; else infinity. A
 * quickest way meets an edge at a right angle, so close to the edge it is straight to second order.
 * At a uniform speed it is straight at any distance. */
static gw_status seed_at(const medium *self, gw_point at, double *time, gw_error *err)
{
    const gw_region *goal = &self->problem->goals.region;
    const gw_region *open = self->problem->space.region;
    const double reach = self->problem->speed.uses ? seeded_band * self->grid.spacing[0] : INFINITY;
    *time = INFINITY;
    if (gw_distance(at, gw_box_nearest(goal->box, at)) > reach ||
        (open && !gw_region_contains(open, at)))
        return GW_OK;
    const gw_point end = gw_region_contains(goal, at) ? at : gw_region_nearest(goal, at);
    const double distance = gw_distance(at, end);
    if (distance > reach || (open && distance > 0 &&
                             !gw_region_in_sight(open, at, gw_lerp(end, at, rounding_allowance))))
        return GW_OK;
    double slowness = 0;
    if (distance > 0)
        GW_TRY(slowness_at(self, gw_box_nearest(self->problem->space.box, gw_lerp(at, end, 0.5)),
                           true, &slowness, err));
    *time = distance * slowness;
    return GW_OK;
}

static gw_status march_from_regions(const medium *self, double *time, gw_error *err)
{
    const gw_space *space = &self->problem->space;
    const size_t *nodes = self->grid.cells;
    for (size_t j = 0; j < nodes[1]; j++)
        for (size_t i = 0; i < nodes[0]; i++)
            GW_TRY(seed_at(self, node_at(self, i, j), &time[i + j * nodes[0]], err));
    const double offset = far_away * (double)(nodes[0] + nodes[1]) * self->grid.spacing[0];
    const gw_point far = gw_sub(self->first, (gw_point){offset, offset});
    return gw_eikonal_solve(&(gw_eikonal){self->grid, self->slowness, space->region, far, time},
                            time, err);
}

/* `other` has room for the times to each goal after the first. */
static gw_status march_from_goals(const medium *self, double *least, double *other, bool *complete,
                                  gw_error *err)
{
    const gw_value_problem *problem = self->problem;
    const gw_goals *goals = &problem->goals;
    const size_t marches = goals->points + (goals->region.edge_count > 0);
    for (size_t k = 0; k < marches; k++) {
        if (k > 0 && !gw_monitor_advance(&problem->study->monitor, 0))
            return GW_OK;
        double *time = k == 0 ? least : other;
        if (k < goals->points)
            GW_TRY(gw_eikonal_solve(&(gw_eikonal){self->grid, self->slowness, problem->space.region,
                                                  goals->point[k], NULL},
                                    time, err));
        else
            GW_TRY(march_from_regions(self, time, err));
        for (size_t n = 0; k > 0 && n < gw_grid_size(&self->grid); n++)
            least[n] = gw_min(least[n], other[n]);
    }
    *complete = true;
    return GW_OK;
}

gw_status gw_solve_travel_times(const gw_value_problem *problem, const gw_grid *grid, double *time,
                                bool *complete, gw_error *err)
{
    const double h = grid->spacing[0];
    gw_arena scratch = {0};
    medium self = {.problem = problem,
                   .grid = *grid,
                   .first = gw_grid_centre(grid, 0, 0),
                   .is_rough = gw_field_is_rough(&problem->speed, 0, h) ||
                               gw_field_is_rough(&problem->speed, 1, h),
                   .slowness = GW_NEW(&scratch, double, gw_grid_size(grid))};
    double *other = GW_NEW(&scratch, double, gw_grid_size(grid));
    gw_status status =
        scratch.failed ? GW_NO_MEMORY(err) : gw_evaluator_open(&problem->speed, &self.speed, err);
    if (status == GW_OK)
        status =
            gw_batch_lines(sample_slowness, &self, 0, self.grid.cells[1], self.grid.cells[0], err);
    if (status == GW_OK)
        status = march_from_goals(&self, time, other, complete, err);
    gw_evaluator_close(&self.speed);
    gw_arena_free(&scratch);
    return status;
}
