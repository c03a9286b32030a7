/* Every declaration of the headers beside this file, repeated after today's headers. It does not
 * compile if a function, a callback, a constant or a field has changed, and it does not link if a
 * function has left the library. */
#include <giveway/giveway.h>

#include <stddef.h>

#define SAME_FIELD(type, field) \
    _Static_assert(offsetof(type, field) == offsetof(struct old_##type, field) && \
                   __builtin_types_compatible_p(__typeof__(&((type *)0)->field), \
                                                __typeof__(&((struct old_##type *)0)->field)), \
                   #type "." #field " has moved, or has another type")

_Static_assert(GW_OK == 0, "GW_OK has changed");
_Static_assert(GW_ERR_INPUT == 1, "GW_ERR_INPUT has changed");
_Static_assert(GW_ERR_IO == 2, "GW_ERR_IO has changed");
_Static_assert(GW_ERR_MEMORY == 3, "GW_ERR_MEMORY has changed");
_Static_assert(GW_ERR_NUMERIC == 4, "GW_ERR_NUMERIC has changed");
_Static_assert(GW_SIDE_REFLECTING == 0, "GW_SIDE_REFLECTING has changed");
_Static_assert(GW_SIDE_PERIODIC == 1, "GW_SIDE_PERIODIC has changed");
_Static_assert(GW_SIDE_VALUE == 2, "GW_SIDE_VALUE has changed");
_Static_assert(GW_SIDE_ROBIN == 3, "GW_SIDE_ROBIN has changed");
_Static_assert(GW_HJB_WALL == 0, "GW_HJB_WALL has changed");
_Static_assert(GW_HJB_PERIODIC == 1, "GW_HJB_PERIODIC has changed");
_Static_assert(GW_HJB_VALUE == 2, "GW_HJB_VALUE has changed");
_Static_assert(GW_HJB_OPEN == 3, "GW_HJB_OPEN has changed");
_Static_assert(GW_HJB_DIRICHLET == 4, "GW_HJB_DIRICHLET has changed");

typedef void (*gw_batch_fn)(size_t count, const double *arguments, double *results, void *user);
typedef double (*gw_field_fn)(double x, double y, double t, void *user);
typedef double (*gw_objective_fn)(const double *u, double *derivative, void *user);
typedef bool (*gw_progress_fn)(const char *stage, size_t done, size_t total, void *user);
typedef double (*gw_running_cost_fn)(size_t player, double x, double y, double t, void *user);

struct old_gw_error {
    gw_status code;
    int line;
    char file[1024];
    char message[512];
};
SAME_FIELD(gw_error, code);
SAME_FIELD(gw_error, line);
SAME_FIELD(gw_error, file);
SAME_FIELD(gw_error, message);
_Static_assert(sizeof(gw_error) == sizeof(struct old_gw_error), "gw_error cannot grow");

struct old_gw_model_info {
    const char *name;
    const char *summary;
};
SAME_FIELD(gw_model_info, name);
SAME_FIELD(gw_model_info, summary);

struct old_gw_param_info {
    const char *name;
    const char *unit;
    const char *help;
    const char *default_value;
    char allowed[160];
    bool per_walker;
};
SAME_FIELD(gw_param_info, name);
SAME_FIELD(gw_param_info, unit);
SAME_FIELD(gw_param_info, help);
SAME_FIELD(gw_param_info, default_value);
SAME_FIELD(gw_param_info, allowed);
SAME_FIELD(gw_param_info, per_walker);

struct old_gw_case_info {
    const char *name;
    const char *text;
    char summary[160];
    const char *command;
};
SAME_FIELD(gw_case_info, name);
SAME_FIELD(gw_case_info, text);
SAME_FIELD(gw_case_info, summary);
SAME_FIELD(gw_case_info, command);

struct old_gw_crowd_param {
    const char *name;
    const char *unit;
    const char *help;
    double default_value;
    double min;
    double max;
    bool per_walker;
};
SAME_FIELD(gw_crowd_param, name);
SAME_FIELD(gw_crowd_param, unit);
SAME_FIELD(gw_crowd_param, help);
SAME_FIELD(gw_crowd_param, default_value);
SAME_FIELD(gw_crowd_param, min);
SAME_FIELD(gw_crowd_param, max);
SAME_FIELD(gw_crowd_param, per_walker);

struct old_gw_crowd_walker {
    size_t id;
    int dimensions;
    double time;
    double dt;
    double position[3];
    double velocity[3];
    double preferred_velocity[3];
    double preferred_speed;
    double radius;
    const double *params;
    void *state;
    void *user;
    struct gw_crowd_access *access;
};
SAME_FIELD(gw_crowd_walker, id);
SAME_FIELD(gw_crowd_walker, dimensions);
SAME_FIELD(gw_crowd_walker, time);
SAME_FIELD(gw_crowd_walker, dt);
SAME_FIELD(gw_crowd_walker, position);
SAME_FIELD(gw_crowd_walker, velocity);
SAME_FIELD(gw_crowd_walker, preferred_velocity);
SAME_FIELD(gw_crowd_walker, preferred_speed);
SAME_FIELD(gw_crowd_walker, radius);
SAME_FIELD(gw_crowd_walker, params);
SAME_FIELD(gw_crowd_walker, state);
SAME_FIELD(gw_crowd_walker, user);
SAME_FIELD(gw_crowd_walker, access);

struct old_gw_crowd_walkers {
    size_t count;
    int dimensions;
    int seed;
    size_t step;
    double time;
    double dt;
    const size_t *id;
    const bool *yields;
    const double *position;
    const double *velocity;
    const double *preferred_velocity;
    const double *preferred_speed;
    const double *radius;
    const double *params;
    void *state;
    void *user;
    struct gw_crowd_access *access;
};
SAME_FIELD(gw_crowd_walkers, count);
SAME_FIELD(gw_crowd_walkers, dimensions);
SAME_FIELD(gw_crowd_walkers, seed);
SAME_FIELD(gw_crowd_walkers, step);
SAME_FIELD(gw_crowd_walkers, time);
SAME_FIELD(gw_crowd_walkers, dt);
SAME_FIELD(gw_crowd_walkers, id);
SAME_FIELD(gw_crowd_walkers, yields);
SAME_FIELD(gw_crowd_walkers, position);
SAME_FIELD(gw_crowd_walkers, velocity);
SAME_FIELD(gw_crowd_walkers, preferred_velocity);
SAME_FIELD(gw_crowd_walkers, preferred_speed);
SAME_FIELD(gw_crowd_walkers, radius);
SAME_FIELD(gw_crowd_walkers, params);
SAME_FIELD(gw_crowd_walkers, state);
SAME_FIELD(gw_crowd_walkers, user);
SAME_FIELD(gw_crowd_walkers, access);

struct old_gw_crowd_model {
    size_t size;
    const char *name;
    const gw_crowd_param *params;
    size_t param_count;
    size_t state_size;
    double dt;
    void (*steer)(const gw_crowd_walker *walker, double *velocity);
    void *user;
    void (*steer_all)(const gw_crowd_walkers *walkers, double *velocity);
};
SAME_FIELD(gw_crowd_model, size);
SAME_FIELD(gw_crowd_model, name);
SAME_FIELD(gw_crowd_model, params);
SAME_FIELD(gw_crowd_model, param_count);
SAME_FIELD(gw_crowd_model, state_size);
SAME_FIELD(gw_crowd_model, dt);
SAME_FIELD(gw_crowd_model, steer);
SAME_FIELD(gw_crowd_model, user);
SAME_FIELD(gw_crowd_model, steer_all);

struct old_gw_neighbour {
    size_t id;
    double offset[3];
    double distance;
    double velocity[3];
    double radius;
    bool yields;
};
SAME_FIELD(gw_neighbour, id);
SAME_FIELD(gw_neighbour, offset);
SAME_FIELD(gw_neighbour, distance);
SAME_FIELD(gw_neighbour, velocity);
SAME_FIELD(gw_neighbour, radius);
SAME_FIELD(gw_neighbour, yields);

struct old_gw_wall {
    double offset[3];
    double distance;
    double from[3];
    double to[3];
};
SAME_FIELD(gw_wall, offset);
SAME_FIELD(gw_wall, distance);
SAME_FIELD(gw_wall, from);
SAME_FIELD(gw_wall, to);

struct old_gw_cell_line {
    size_t cells;
    double h;
    double dt;
    const double *drift;
    const double *diffusion;
    gw_side side[2];
    double value[2];
    double *scratch;
    void *user;
    int axis;
    double start;
    double across;
    double t;
};
SAME_FIELD(gw_cell_line, cells);
SAME_FIELD(gw_cell_line, h);
SAME_FIELD(gw_cell_line, dt);
SAME_FIELD(gw_cell_line, drift);
SAME_FIELD(gw_cell_line, diffusion);
SAME_FIELD(gw_cell_line, side);
SAME_FIELD(gw_cell_line, value);
SAME_FIELD(gw_cell_line, scratch);
SAME_FIELD(gw_cell_line, user);
SAME_FIELD(gw_cell_line, axis);
SAME_FIELD(gw_cell_line, start);
SAME_FIELD(gw_cell_line, across);
SAME_FIELD(gw_cell_line, t);

struct old_gw_fp_scheme {
    size_t size;
    const char *name;
    int order;
    void (*flux)(const gw_cell_line *line, const double *f, double *flux);
    double (*flux_adjoint)(const gw_cell_line *line, const double *f, const double *by_flux, double *by_f);
    void (*solve)(const gw_cell_line *line, double gamma, bool transposed, double *f);
    void *user;
    void (*drift_adjoint)(const gw_cell_line *line, const double *f, const double *by_flux, double *by_drift);
};
SAME_FIELD(gw_fp_scheme, size);
SAME_FIELD(gw_fp_scheme, name);
SAME_FIELD(gw_fp_scheme, order);
SAME_FIELD(gw_fp_scheme, flux);
SAME_FIELD(gw_fp_scheme, flux_adjoint);
SAME_FIELD(gw_fp_scheme, solve);
SAME_FIELD(gw_fp_scheme, user);
SAME_FIELD(gw_fp_scheme, drift_adjoint);

struct old_gw_grid {
    int dimensions;
    size_t cells[3];
    double low[3];
    double spacing[3];
};
SAME_FIELD(gw_grid, dimensions);
SAME_FIELD(gw_grid, cells);
SAME_FIELD(gw_grid, low);
SAME_FIELD(gw_grid, spacing);
_Static_assert(sizeof(gw_grid) == sizeof(struct old_gw_grid), "gw_grid cannot grow");

struct old_gw_view {
    const double *data;
    int rank;
    size_t shape[4];
    ptrdiff_t strides[4];
};
SAME_FIELD(gw_view, data);
SAME_FIELD(gw_view, rank);
SAME_FIELD(gw_view, shape);
SAME_FIELD(gw_view, strides);
_Static_assert(sizeof(gw_view) == sizeof(struct old_gw_view), "gw_view cannot grow");

struct old_gw_coefficient {
    size_t size;
    double constant;
    const char *formula;
    gw_field_fn function;
    const char *variables;
    void *user;
    bool on_faces[3];
    gw_view array;
    gw_batch_fn batch;
};
SAME_FIELD(gw_coefficient, size);
SAME_FIELD(gw_coefficient, constant);
SAME_FIELD(gw_coefficient, formula);
SAME_FIELD(gw_coefficient, function);
SAME_FIELD(gw_coefficient, variables);
SAME_FIELD(gw_coefficient, user);
SAME_FIELD(gw_coefficient, on_faces);
SAME_FIELD(gw_coefficient, array);
SAME_FIELD(gw_coefficient, batch);

struct old_gw_fp_options {
    size_t size;
    double time_step;
    const char *scheme;
    const gw_fp_scheme *user_scheme;
    const char *stepping;
    gw_side side[3][2];
    const char *obstacles;
    bool divergence_form;
    int adjoint_steps;
    int threads;
    double memory;
};
SAME_FIELD(gw_fp_options, size);
SAME_FIELD(gw_fp_options, time_step);
SAME_FIELD(gw_fp_options, scheme);
SAME_FIELD(gw_fp_options, user_scheme);
SAME_FIELD(gw_fp_options, stepping);
SAME_FIELD(gw_fp_options, side);
SAME_FIELD(gw_fp_options, obstacles);
SAME_FIELD(gw_fp_options, divergence_form);
SAME_FIELD(gw_fp_options, adjoint_steps);
SAME_FIELD(gw_fp_options, threads);
SAME_FIELD(gw_fp_options, memory);

struct old_gw_fp_balance {
    double initial_mass;
    double absorbed;
    double produced;
    double unexplained;
    double min_value;
};
SAME_FIELD(gw_fp_balance, initial_mass);
SAME_FIELD(gw_fp_balance, absorbed);
SAME_FIELD(gw_fp_balance, produced);
SAME_FIELD(gw_fp_balance, unexplained);
SAME_FIELD(gw_fp_balance, min_value);

struct old_gw_fp_matrix {
    size_t rows;
    size_t entries;
    const size_t *row_start;
    const size_t *column;
    const double *value;
    const double *offset;
};
SAME_FIELD(gw_fp_matrix, rows);
SAME_FIELD(gw_fp_matrix, entries);
SAME_FIELD(gw_fp_matrix, row_start);
SAME_FIELD(gw_fp_matrix, column);
SAME_FIELD(gw_fp_matrix, value);
SAME_FIELD(gw_fp_matrix, offset);

struct old_gw_hamiltonian {
    size_t size;
    double (*value)(double x, double y, double t, const double slope[2], double velocity[2], void *user);
    void *user;
    gw_batch_fn batch;
};
SAME_FIELD(gw_hamiltonian, size);
SAME_FIELD(gw_hamiltonian, value);
SAME_FIELD(gw_hamiltonian, user);
SAME_FIELD(gw_hamiltonian, batch);

struct old_gw_node_line {
    size_t nodes;
    double h;
    int axis;
    double start;
    double across;
    double t;
    void *user;
};
SAME_FIELD(gw_node_line, nodes);
SAME_FIELD(gw_node_line, h);
SAME_FIELD(gw_node_line, axis);
SAME_FIELD(gw_node_line, start);
SAME_FIELD(gw_node_line, across);
SAME_FIELD(gw_node_line, t);
SAME_FIELD(gw_node_line, user);

struct old_gw_hjb_scheme {
    size_t size;
    const char *name;
    int order;
    void (*slopes)(const gw_node_line *line, const double *u, double *low, double *high);
    void *user;
};
SAME_FIELD(gw_hjb_scheme, size);
SAME_FIELD(gw_hjb_scheme, name);
SAME_FIELD(gw_hjb_scheme, order);
SAME_FIELD(gw_hjb_scheme, slopes);
SAME_FIELD(gw_hjb_scheme, user);

struct old_gw_iterate {
    int iteration;
    double value;
    double predicted_decrease;
    bool converged;
};
SAME_FIELD(gw_iterate, iteration);
SAME_FIELD(gw_iterate, value);
SAME_FIELD(gw_iterate, predicted_decrease);
SAME_FIELD(gw_iterate, converged);

struct old_gw_minimisation {
    size_t count;
    gw_objective_fn objective;
    void *objective_user;
    gw_h1 *metric;
    int max_iterations;
    double enough;
    double max_displacement;
};
SAME_FIELD(gw_minimisation, count);
SAME_FIELD(gw_minimisation, objective);
SAME_FIELD(gw_minimisation, objective_user);
SAME_FIELD(gw_minimisation, metric);
SAME_FIELD(gw_minimisation, max_iterations);
SAME_FIELD(gw_minimisation, enough);
SAME_FIELD(gw_minimisation, max_displacement);

struct old_gw_optimiser {
    size_t size;
    int (*improve)(const gw_minimisation *problem, double *u, void *user);
    void *user;
};
SAME_FIELD(gw_optimiser, size);
SAME_FIELD(gw_optimiser, improve);
SAME_FIELD(gw_optimiser, user);

struct old_gw_minimise_options {
    size_t size;
    const char *method;
    const gw_optimiser *optimiser;
    int max_iterations;
    double tolerance;
    double least_scale;
    double first_displacement;
    bool (*observe)(const gw_iterate *iterate, void *user);
    void *user;
};
SAME_FIELD(gw_minimise_options, size);
SAME_FIELD(gw_minimise_options, method);
SAME_FIELD(gw_minimise_options, optimiser);
SAME_FIELD(gw_minimise_options, max_iterations);
SAME_FIELD(gw_minimise_options, tolerance);
SAME_FIELD(gw_minimise_options, least_scale);
SAME_FIELD(gw_minimise_options, first_displacement);
SAME_FIELD(gw_minimise_options, observe);
SAME_FIELD(gw_minimise_options, user);

struct old_gw_options {
    size_t size;
    const char *folder;
    int threads;
    bool plots;
    gw_progress_fn progress;
    void *user;
    bool discard_tracks;
    const char *formats;
    const struct gw_cluster *cluster;
    size_t equilibrium_panels;
    bool pdf;
    const char * const *animation;
};
SAME_FIELD(gw_options, size);
SAME_FIELD(gw_options, folder);
SAME_FIELD(gw_options, threads);
SAME_FIELD(gw_options, plots);
SAME_FIELD(gw_options, progress);
SAME_FIELD(gw_options, user);
SAME_FIELD(gw_options, discard_tracks);
SAME_FIELD(gw_options, formats);
SAME_FIELD(gw_options, cluster);
SAME_FIELD(gw_options, equilibrium_panels);
SAME_FIELD(gw_options, pdf);
SAME_FIELD(gw_options, animation);

struct old_gw_game_options {
    size_t size;
    const gw_fp_scheme *fp_scheme;
    const gw_hjb_scheme *hjb_scheme;
    const gw_optimiser *optimiser;
    int threads;
    gw_running_cost_fn running_cost;
    void *user;
    gw_batch_fn running_cost_batch;
};
SAME_FIELD(gw_game_options, size);
SAME_FIELD(gw_game_options, fp_scheme);
SAME_FIELD(gw_game_options, hjb_scheme);
SAME_FIELD(gw_game_options, optimiser);
SAME_FIELD(gw_game_options, threads);
SAME_FIELD(gw_game_options, running_cost);
SAME_FIELD(gw_game_options, user);
SAME_FIELD(gw_game_options, running_cost_batch);

struct old_gw_hjb_options {
    size_t size;
    double horizon;
    double control_cost;
    double speed_limit;
    const char *scheme;
    const gw_hjb_scheme *user_scheme;
    const gw_hamiltonian *hamiltonian;
    gw_hjb_side side[3][2];
    const char *obstacles;
    double max_time_step;
    double courant;
    int threads;
    double blur;
    const char *hamiltonian_formula;
    const char *stepping;
};
SAME_FIELD(gw_hjb_options, size);
SAME_FIELD(gw_hjb_options, horizon);
SAME_FIELD(gw_hjb_options, control_cost);
SAME_FIELD(gw_hjb_options, speed_limit);
SAME_FIELD(gw_hjb_options, scheme);
SAME_FIELD(gw_hjb_options, user_scheme);
SAME_FIELD(gw_hjb_options, hamiltonian);
SAME_FIELD(gw_hjb_options, side);
SAME_FIELD(gw_hjb_options, obstacles);
SAME_FIELD(gw_hjb_options, max_time_step);
SAME_FIELD(gw_hjb_options, courant);
SAME_FIELD(gw_hjb_options, threads);
SAME_FIELD(gw_hjb_options, blur);
SAME_FIELD(gw_hjb_options, hamiltonian_formula);
SAME_FIELD(gw_hjb_options, stepping);

struct old_gw_walker_options {
    size_t size;
    const double *position;
    const double *velocity;
    const double *goal;
    const char *goal_region;
    bool reactive;
    double speed;
    double max_speed;
    double radius;
};
SAME_FIELD(gw_walker_options, size);
SAME_FIELD(gw_walker_options, position);
SAME_FIELD(gw_walker_options, velocity);
SAME_FIELD(gw_walker_options, goal);
SAME_FIELD(gw_walker_options, goal_region);
SAME_FIELD(gw_walker_options, reactive);
SAME_FIELD(gw_walker_options, speed);
SAME_FIELD(gw_walker_options, max_speed);
SAME_FIELD(gw_walker_options, radius);

struct old_gw_cluster {
    size_t size;
    int rank;
    int ranks;
    void (*send)(int to, const char *text, void *user);
    char *(*receive)(int *from, void *user);
    void *user;
};
SAME_FIELD(gw_cluster, size);
SAME_FIELD(gw_cluster, rank);
SAME_FIELD(gw_cluster, ranks);
SAME_FIELD(gw_cluster, send);
SAME_FIELD(gw_cluster, receive);
SAME_FIELD(gw_cluster, user);

const char *gw_version(void);
const char *gw_kernels(void);
bool gw_list_models(size_t index, gw_model_info *info, size_t size);
bool gw_list_params(const char *model, size_t index, gw_param_info *info, size_t size);
bool gw_list_cases(size_t index, gw_case_info *info, size_t size);
gw_status gw_find_model(const char *name, gw_model_info *info, size_t size, gw_error *err);
gw_status gw_find_case(const char *name, gw_case_info *info, size_t size, gw_error *err);
gw_status gw_scenario_load(const char *path_or_name, gw_scenario **out, gw_error *err);
gw_status gw_scenario_parse(const char *text, const char *name, gw_scenario **out, gw_error *err);
gw_status gw_scenario_copy(const gw_scenario *scenario, gw_scenario **out, gw_error *err);
gw_status gw_scenario_set(gw_scenario *scenario, const char *key, const char *value, gw_error *err);
gw_status gw_scenario_apply(gw_scenario *scenario, const char *path, gw_error *err);
char *gw_scenario_json(const gw_scenario *scenario);
const char *gw_scenario_name(const gw_scenario *scenario);
void gw_scenario_destroy(gw_scenario *scenario);
gw_status gw_register_model(gw_scenario *scenario, const gw_crowd_model *model, gw_error *err);
size_t gw_crowd_neighbours(const gw_crowd_walker *walker, double range, gw_neighbour *neighbours, size_t capacity);
size_t gw_crowd_walls(const gw_crowd_walker *walker, double range, gw_wall *walls, size_t capacity);
void gw_crowd_neighbours_of_all(const gw_crowd_walkers *walkers, double range, gw_neighbour *neighbours, size_t capacity, size_t *counts);
void gw_crowd_walls_of_all(const gw_crowd_walkers *walkers, double range, gw_wall *walls, size_t capacity, size_t *counts);
double gw_crowd_uniform(const gw_crowd_walker *walker);
double gw_crowd_normal(const gw_crowd_walker *walker);
void gw_fp_options_init(gw_fp_options *options, size_t size);
gw_status gw_fp_create(const gw_grid *grid, const gw_fp_options *options, gw_fp **out, gw_error *err);
void gw_fp_destroy(gw_fp *fp);
gw_status gw_fp_set_drift(gw_fp *fp, int axis, const gw_coefficient *drift, gw_error *err);
gw_status gw_fp_set_control(gw_fp *fp, int axis, double velocity, gw_error *err);
gw_status gw_fp_set_diffusion(gw_fp *fp, int axis, const gw_coefficient *diffusion, gw_error *err);
gw_status gw_fp_set_source(gw_fp *fp, const gw_coefficient *source, gw_error *err);
gw_status gw_fp_set_diffusion_xy(gw_fp *fp, const gw_coefficient *diffusion, gw_error *err);
gw_status gw_fp_set_boundary_value(gw_fp *fp, int axis, int end, const gw_coefficient *value, gw_error *err);
gw_status gw_fp_set_robin_coefficient(gw_fp *fp, int axis, int end, const gw_coefficient *a, gw_error *err);
gw_status gw_fp_set_density(gw_fp *fp, const gw_coefficient *density, gw_error *err);
gw_status gw_fp_set_time(gw_fp *fp, double time, gw_error *err);
gw_status gw_fp_step(gw_fp *fp, gw_error *err);
gw_status gw_fp_rewind(gw_fp *fp, int steps, gw_error *err);
int gw_fp_steps(const gw_fp *fp);
double gw_fp_time(const gw_fp *fp);
double gw_fp_mass(const gw_fp *fp);
gw_status gw_fp_mass_balance(const gw_fp *fp, gw_fp_balance *balance, size_t size, gw_error *err);
gw_status gw_fp_density(gw_fp *fp, gw_view *density, gw_error *err);
gw_status gw_fp_weights(gw_fp *fp, gw_view *weights, gw_error *err);
gw_status gw_fp_set_adjoint(gw_fp *fp, const gw_coefficient *adjoint, gw_error *err);
gw_status gw_fp_add_to_adjoint(gw_fp *fp, double factor, const gw_coefficient *term, gw_error *err);
gw_status gw_fp_adjoint(gw_fp *fp, gw_view *adjoint, gw_error *err);
gw_status gw_fp_adjoint_step(gw_fp *fp, gw_error *err);
double gw_fp_control_gradient(const gw_fp *fp, int axis);
gw_status gw_fp_drift_gradient(gw_fp *fp, int axis, gw_view *gradient, gw_error *err);
gw_status gw_fp_operator(gw_fp *fp, const gw_fp_matrix **out, gw_error *err);
gw_status gw_h1_create(size_t components, int steps, double horizon, gw_h1 **out, gw_error *err);
gw_status gw_h1_set_bounds(gw_h1 *h1, size_t component, double lower, double upper, gw_error *err);
gw_status gw_h1_set_weights(gw_h1 *h1, size_t component, double weight, double integral_weight, gw_error *err);
size_t gw_h1_size(const gw_h1 *h1);
gw_status gw_h1_norm_squared(gw_h1 *h1, size_t count, const double *u, double *norm_squared, double *product, gw_error *err);
gw_status gw_h1_gradient(gw_h1 *h1, size_t count, const double *derivative, double *gradient, gw_error *err);
gw_status gw_h1_project(gw_h1 *h1, size_t count, double *u, gw_error *err);
void gw_h1_destroy(gw_h1 *h1);
void gw_minimise_options_init(gw_minimise_options *options, size_t size);
gw_status gw_minimise(gw_objective_fn objective, void *user, gw_h1 *metric, const gw_minimise_options *options, size_t count, double *u, gw_iterate *last, size_t last_size, gw_error *err);
size_t gw_table_rows(const gw_table *table);
const char *gw_table_column_name(const gw_table *table, size_t index);
const double *gw_table_column(const gw_table *table, const char *name);
bool gw_table_has_words(const gw_table *table, const char *name);
const char *gw_table_text(const gw_table *table, const char *name, size_t row);
void gw_options_init(gw_options *options, size_t size);
bool gw_result_succeeded(const gw_result *result);
double gw_result_number(const gw_result *result, const char *path);
const char *gw_result_text(const gw_result *result, const char *path);
size_t gw_result_count(const gw_result *result, const char *path);
char *gw_result_json(const gw_result *result);
const gw_table *gw_result_table(const gw_result *result, const char *name);
const double *gw_result_array(const gw_result *result, const char *name, size_t shape[4]);
const char *gw_result_table_name(const gw_result *result, size_t index);
const char *gw_result_array_name(const gw_result *result, size_t index);
void gw_result_destroy(gw_result *result);
void gw_game_options_init(gw_game_options *options, size_t size);
gw_status gw_game_create(const gw_scenario *scenario, const gw_game_options *options, gw_game **out, gw_error *err);
gw_status gw_game_solve(const gw_game *game, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_game_converge(const gw_game *game, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_game_first_guess(gw_game *game, gw_view *strategy, gw_error *err);
gw_status gw_game_potential(gw_game *game, size_t count, const double *strategy, double *potential, gw_error *err);
gw_status gw_game_gradient(gw_game *game, size_t count, const double *strategy, double *potential, double *gradient, gw_error *err);
gw_status gw_game_costs(gw_game *game, size_t count, const double *strategy, gw_view *costs, gw_error *err);
gw_status gw_game_paths(gw_game *game, size_t count, const double *strategy, gw_view *paths, gw_error *err);
gw_status gw_game_best_response(gw_game *game, size_t player, size_t count, double *strategy, gw_error *err);
gw_status gw_game_metric(gw_game *game, gw_h1 **out, gw_error *err);
void gw_game_destroy(gw_game *game);
void gw_hjb_options_init(gw_hjb_options *options, size_t size);
gw_status gw_hjb_create(const gw_grid *grid, const gw_hjb_options *options, gw_hjb **out, gw_error *err);
void gw_hjb_destroy(gw_hjb *hjb);
gw_status gw_hjb_set_running_cost(gw_hjb *hjb, const gw_coefficient *cost, gw_error *err);
gw_status gw_hjb_set_drift(gw_hjb *hjb, int axis, const gw_coefficient *drift, gw_error *err);
gw_status gw_hjb_set_diffusion(gw_hjb *hjb, int axis, const gw_coefficient *diffusion, gw_error *err);
gw_status gw_hjb_set_boundary_value(gw_hjb *hjb, int axis, int end, const gw_coefficient *value, gw_error *err);
gw_status gw_hjb_set_terminal(gw_hjb *hjb, const gw_coefficient *value, gw_error *err);
gw_status gw_hjb_restart(gw_hjb *hjb, gw_error *err);
gw_status gw_hjb_step(gw_hjb *hjb, double dt, gw_error *err);
double gw_hjb_time(const gw_hjb *hjb);
size_t gw_hjb_substeps(const gw_hjb *hjb);
double gw_hjb_courant(const gw_hjb *hjb);
gw_status gw_hjb_value(gw_hjb *hjb, gw_view *value, gw_error *err);
gw_status gw_hjb_control(gw_hjb *hjb, int axis, gw_view *control, gw_error *err);
gw_status gw_problem_load(const char *path_or_name, gw_problem **out, gw_error *err);
gw_status gw_problem_parse(const char *text, const char *name, gw_problem **out, gw_error *err);
gw_status gw_problem_copy(const gw_problem *problem, gw_problem **out, gw_error *err);
gw_status gw_problem_set(gw_problem *problem, const char *key, const char *value, gw_error *err);
char *gw_problem_json(const gw_problem *problem);
const char *gw_problem_name(const gw_problem *problem);
void gw_problem_destroy(gw_problem *problem);
bool gw_problem_has(const gw_problem *problem, const char *key);
gw_status gw_problem_set_function(gw_problem *problem, const char *key, gw_field_fn function, const char *variables, void *user, gw_error *err);
gw_status gw_problem_set_coefficient(gw_problem *problem, const char *key, const gw_coefficient *coefficient, gw_error *err);
gw_status gw_problem_add_fp_scheme(gw_problem *problem, const gw_fp_scheme *scheme, gw_error *err);
gw_status gw_problem_add_hjb_scheme(gw_problem *problem, const gw_hjb_scheme *scheme, gw_error *err);
gw_status gw_problem_set_hamiltonian(gw_problem *problem, const gw_hamiltonian *hamiltonian, gw_error *err);
gw_status gw_solve(const gw_problem *problem, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_converge(const gw_problem *problem, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_reproduce(const char *paper, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_tracks_load(const char *path, const char * const *settings, gw_tracks **out, gw_error *err);
gw_status gw_tracks_load_with_progress(const char *path, const char * const *settings, gw_progress_fn progress, void *user, gw_tracks **out, gw_error *err);
gw_status gw_tracks_create(size_t rows, const double *id, const double *frame, const double *x, const double *y, const char * const *settings, gw_tracks **out, gw_error *err);
gw_status gw_tracks_from_result(const gw_result *result, gw_tracks **out, gw_error *err);
gw_status gw_tracks_domain(const gw_tracks *tracks, char **wkt, gw_error *err);
const gw_table *gw_tracks_table(const gw_tracks *tracks);
const gw_result *gw_tracks_summary(const gw_tracks *tracks);
gw_status gw_tracks_save(gw_tracks *tracks, const char *path, gw_error *err);
gw_status gw_tracks_save_with_progress(gw_tracks *tracks, const char *path, gw_progress_fn progress, void *user, gw_error *err);
gw_status gw_tracks_plot(const gw_tracks *tracks, const char *path, gw_error *err);
gw_status gw_tracks_draw(const gw_tracks *tracks, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_metrics(const gw_tracks *tracks, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
void gw_tracks_destroy(gw_tracks *tracks);
gw_status gw_run(const gw_scenario *scenario, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_compare(const gw_scenario *scenario, const gw_tracks *recorded, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_draw(const gw_scenario *scenario, const char * const *settings, const char *path, gw_result **out, gw_error *err);
gw_status gw_score(const gw_tracks *tracks, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_calibrate(const gw_tracks *tracks, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_trials_create(gw_trials **out, gw_error *err);
gw_status gw_trials_load(gw_trials *trials, const char *path, const char * const *settings, gw_error *err);
gw_status gw_trials_load_with_progress(gw_trials *trials, const char *path, const char * const *settings, gw_progress_fn progress, void *user, gw_error *err);
gw_status gw_trials_add(gw_trials *trials, const gw_tracks *tracks, gw_error *err);
size_t gw_trials_count(const gw_trials *trials);
const char *gw_trials_name(const gw_trials *trials);
void gw_trials_destroy(gw_trials *trials);
gw_status gw_score_trials(const gw_trials *trials, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_calibrate_trials(const gw_trials *trials, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_score_study(const char *path, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_calibrate_study(const char *path, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_sim_create(const gw_scenario *scenario, const gw_options *options, gw_sim **out, gw_error *err);
void gw_sim_destroy(gw_sim *sim);
gw_status gw_sim_step(gw_sim *sim, gw_error *err);
gw_status gw_sim_run_until(gw_sim *sim, double time, gw_error *err);
bool gw_sim_has_ended(const gw_sim *sim);
gw_status gw_sim_finish(gw_sim *sim, gw_result **out, gw_error *err);
double gw_sim_time(const gw_sim *sim);
double gw_sim_dt(const gw_sim *sim);
size_t gw_sim_count(const gw_sim *sim);
int gw_sim_dimensions(const gw_sim *sim);
gw_status gw_sim_view(gw_sim *sim, const char *name, gw_view *view, gw_error *err);
gw_status gw_sim_model_state(gw_sim *sim, size_t id, void **state, gw_error *err);
void gw_walker_options_init(gw_walker_options *options, size_t size);
gw_status gw_sim_add_walker(gw_sim *sim, const gw_walker_options *options, size_t *id, gw_error *err);
gw_status gw_sim_remove_walker(gw_sim *sim, size_t id, gw_error *err);
gw_status gw_sim_set_goal(gw_sim *sim, size_t id, const double *point, gw_error *err);
gw_status gw_sim_set_goal_region(gw_sim *sim, size_t id, const char *wkt, gw_error *err);
gw_status gw_sim_set_exits(gw_sim *sim, size_t id, const char * const *names, gw_error *err);
gw_status gw_sim_set_velocity(gw_sim *sim, size_t id, const double *velocity, gw_error *err);
gw_status gw_sim_set_speed(gw_sim *sim, size_t id, double speed, gw_error *err);
gw_status gw_sweep(const gw_scenario *scenario, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_merge(const char * const *folders, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);
gw_status gw_verify(const gw_scenario *scenario, const char * const *settings, const gw_options *options, gw_result **out, gw_error *err);

void (*const released_functions[])(void) = {
    (void (*)(void))gw_version,
    (void (*)(void))gw_kernels,
    (void (*)(void))gw_list_models,
    (void (*)(void))gw_list_params,
    (void (*)(void))gw_list_cases,
    (void (*)(void))gw_find_model,
    (void (*)(void))gw_find_case,
    (void (*)(void))gw_scenario_load,
    (void (*)(void))gw_scenario_parse,
    (void (*)(void))gw_scenario_copy,
    (void (*)(void))gw_scenario_set,
    (void (*)(void))gw_scenario_apply,
    (void (*)(void))gw_scenario_json,
    (void (*)(void))gw_scenario_name,
    (void (*)(void))gw_scenario_destroy,
    (void (*)(void))gw_register_model,
    (void (*)(void))gw_crowd_neighbours,
    (void (*)(void))gw_crowd_walls,
    (void (*)(void))gw_crowd_neighbours_of_all,
    (void (*)(void))gw_crowd_walls_of_all,
    (void (*)(void))gw_crowd_uniform,
    (void (*)(void))gw_crowd_normal,
    (void (*)(void))gw_fp_options_init,
    (void (*)(void))gw_fp_create,
    (void (*)(void))gw_fp_destroy,
    (void (*)(void))gw_fp_set_drift,
    (void (*)(void))gw_fp_set_control,
    (void (*)(void))gw_fp_set_diffusion,
    (void (*)(void))gw_fp_set_source,
    (void (*)(void))gw_fp_set_diffusion_xy,
    (void (*)(void))gw_fp_set_boundary_value,
    (void (*)(void))gw_fp_set_robin_coefficient,
    (void (*)(void))gw_fp_set_density,
    (void (*)(void))gw_fp_set_time,
    (void (*)(void))gw_fp_step,
    (void (*)(void))gw_fp_rewind,
    (void (*)(void))gw_fp_steps,
    (void (*)(void))gw_fp_time,
    (void (*)(void))gw_fp_mass,
    (void (*)(void))gw_fp_mass_balance,
    (void (*)(void))gw_fp_density,
    (void (*)(void))gw_fp_weights,
    (void (*)(void))gw_fp_set_adjoint,
    (void (*)(void))gw_fp_add_to_adjoint,
    (void (*)(void))gw_fp_adjoint,
    (void (*)(void))gw_fp_adjoint_step,
    (void (*)(void))gw_fp_control_gradient,
    (void (*)(void))gw_fp_drift_gradient,
    (void (*)(void))gw_fp_operator,
    (void (*)(void))gw_h1_create,
    (void (*)(void))gw_h1_set_bounds,
    (void (*)(void))gw_h1_set_weights,
    (void (*)(void))gw_h1_size,
    (void (*)(void))gw_h1_norm_squared,
    (void (*)(void))gw_h1_gradient,
    (void (*)(void))gw_h1_project,
    (void (*)(void))gw_h1_destroy,
    (void (*)(void))gw_minimise_options_init,
    (void (*)(void))gw_minimise,
    (void (*)(void))gw_table_rows,
    (void (*)(void))gw_table_column_name,
    (void (*)(void))gw_table_column,
    (void (*)(void))gw_table_has_words,
    (void (*)(void))gw_table_text,
    (void (*)(void))gw_options_init,
    (void (*)(void))gw_result_succeeded,
    (void (*)(void))gw_result_number,
    (void (*)(void))gw_result_text,
    (void (*)(void))gw_result_count,
    (void (*)(void))gw_result_json,
    (void (*)(void))gw_result_table,
    (void (*)(void))gw_result_array,
    (void (*)(void))gw_result_table_name,
    (void (*)(void))gw_result_array_name,
    (void (*)(void))gw_result_destroy,
    (void (*)(void))gw_game_options_init,
    (void (*)(void))gw_game_create,
    (void (*)(void))gw_game_solve,
    (void (*)(void))gw_game_converge,
    (void (*)(void))gw_game_first_guess,
    (void (*)(void))gw_game_potential,
    (void (*)(void))gw_game_gradient,
    (void (*)(void))gw_game_costs,
    (void (*)(void))gw_game_paths,
    (void (*)(void))gw_game_best_response,
    (void (*)(void))gw_game_metric,
    (void (*)(void))gw_game_destroy,
    (void (*)(void))gw_hjb_options_init,
    (void (*)(void))gw_hjb_create,
    (void (*)(void))gw_hjb_destroy,
    (void (*)(void))gw_hjb_set_running_cost,
    (void (*)(void))gw_hjb_set_drift,
    (void (*)(void))gw_hjb_set_diffusion,
    (void (*)(void))gw_hjb_set_boundary_value,
    (void (*)(void))gw_hjb_set_terminal,
    (void (*)(void))gw_hjb_restart,
    (void (*)(void))gw_hjb_step,
    (void (*)(void))gw_hjb_time,
    (void (*)(void))gw_hjb_substeps,
    (void (*)(void))gw_hjb_courant,
    (void (*)(void))gw_hjb_value,
    (void (*)(void))gw_hjb_control,
    (void (*)(void))gw_problem_load,
    (void (*)(void))gw_problem_parse,
    (void (*)(void))gw_problem_copy,
    (void (*)(void))gw_problem_set,
    (void (*)(void))gw_problem_json,
    (void (*)(void))gw_problem_name,
    (void (*)(void))gw_problem_destroy,
    (void (*)(void))gw_problem_has,
    (void (*)(void))gw_problem_set_function,
    (void (*)(void))gw_problem_set_coefficient,
    (void (*)(void))gw_problem_add_fp_scheme,
    (void (*)(void))gw_problem_add_hjb_scheme,
    (void (*)(void))gw_problem_set_hamiltonian,
    (void (*)(void))gw_solve,
    (void (*)(void))gw_converge,
    (void (*)(void))gw_reproduce,
    (void (*)(void))gw_tracks_load,
    (void (*)(void))gw_tracks_load_with_progress,
    (void (*)(void))gw_tracks_create,
    (void (*)(void))gw_tracks_from_result,
    (void (*)(void))gw_tracks_domain,
    (void (*)(void))gw_tracks_table,
    (void (*)(void))gw_tracks_summary,
    (void (*)(void))gw_tracks_save,
    (void (*)(void))gw_tracks_save_with_progress,
    (void (*)(void))gw_tracks_plot,
    (void (*)(void))gw_tracks_draw,
    (void (*)(void))gw_metrics,
    (void (*)(void))gw_tracks_destroy,
    (void (*)(void))gw_run,
    (void (*)(void))gw_compare,
    (void (*)(void))gw_draw,
    (void (*)(void))gw_score,
    (void (*)(void))gw_calibrate,
    (void (*)(void))gw_trials_create,
    (void (*)(void))gw_trials_load,
    (void (*)(void))gw_trials_load_with_progress,
    (void (*)(void))gw_trials_add,
    (void (*)(void))gw_trials_count,
    (void (*)(void))gw_trials_name,
    (void (*)(void))gw_trials_destroy,
    (void (*)(void))gw_score_trials,
    (void (*)(void))gw_calibrate_trials,
    (void (*)(void))gw_score_study,
    (void (*)(void))gw_calibrate_study,
    (void (*)(void))gw_sim_create,
    (void (*)(void))gw_sim_destroy,
    (void (*)(void))gw_sim_step,
    (void (*)(void))gw_sim_run_until,
    (void (*)(void))gw_sim_has_ended,
    (void (*)(void))gw_sim_finish,
    (void (*)(void))gw_sim_time,
    (void (*)(void))gw_sim_dt,
    (void (*)(void))gw_sim_count,
    (void (*)(void))gw_sim_dimensions,
    (void (*)(void))gw_sim_view,
    (void (*)(void))gw_sim_model_state,
    (void (*)(void))gw_walker_options_init,
    (void (*)(void))gw_sim_add_walker,
    (void (*)(void))gw_sim_remove_walker,
    (void (*)(void))gw_sim_set_goal,
    (void (*)(void))gw_sim_set_goal_region,
    (void (*)(void))gw_sim_set_exits,
    (void (*)(void))gw_sim_set_velocity,
    (void (*)(void))gw_sim_set_speed,
    (void (*)(void))gw_sweep,
    (void (*)(void))gw_merge,
    (void (*)(void))gw_verify,
};

int main(void)
{
    return released_functions[0] == NULL;
}
