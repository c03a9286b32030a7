/* Social forces: those of Helbing, Farkas and Vicsek (2000), and the simple form of
 * Echeverria-Huarte, Roge, Simonin and Nicolas (2023); see docs/sfm.md. */
#include "agents/engine/engine.h"
#include "agents/sfm/forces.h"

/* s: the default steps. That of the simple form is its paper's. */
static const double helbing_dt = 0.01;
static const double simple_dt = 0.05;

static const double usual_diameter = 0.6; /* m, of a large body; it only sizes the cell list */

/* m: routes keep a little further from walls than in other models, since walls repel. Chosen by
 * trial. */
static const double wall_range = 0.15;

/* A column's point, its place in the cell list and a thread's scratch, rounded up. */
static const double bytes_per_column = 100;

#define FIELD(field) .name = #field, .offset = offsetof(gw_sfm_params, field)

// clang-format off
static const gw_param table[] = {
    {FIELD(form), .default_value = "helbing", GW_CHOICES("helbing", "simple"),
     .help = "with contact and friction, or a potential of the distance alone"},
    {GW_ENGINE_FIELD(dt), .default_value = "auto", .unit = "s", .min = 1e-5, .max = 1,
     .help = "the longest time step: 0.01, or 0.05 in the simple form"},
    {FIELD(tau), .default_value = "auto", .unit = "s", .min = 0.01, .max = 100, .per_walker = true,
     .help = "the time to take up the preferred velocity: 0.5, or 0.4 in the simple form"},
    {FIELD(mass), .default_value = "80", .unit = "kg", .min = 1, .max = 1e4, .per_walker = true,
     .help = "helbing: m"},
    {FIELD(repulsion), .default_value = "2000", .unit = "N", .min = 0, .max = 1e6, .per_walker = true,
     .help = "helbing: A, the push of another who just touches"},
    {FIELD(wall_repulsion), .default_value = "2000", .unit = "N", .min = 0, .max = 1e6, .per_walker = true,
     .help = "helbing: the same of a wall"},
    {FIELD(decay), .default_value = "0.08", .unit = "m", .min = 0.01, .max = 10, .per_walker = true,
     .help = "helbing: B, the gap over which both fall by a factor of e"},
    {FIELD(stiffness), .default_value = "120000", .unit = "kg/s^2", .min = 0, .max = 1e8,
     .help = "helbing: k, the push per metre of overlap"},
    {FIELD(friction), .default_value = "240000", .unit = "kg/(m s)", .min = 0, .max = 1e8,
     .help = "helbing: kappa, the sliding friction per metre of overlap"},
    {FIELD(wall_friction), .default_value = "brakes", GW_CHOICES("brakes", "jupedsim"),
     .help = "helbing: JuPedSim 1.4.2 has the sign that speeds sliding up"},
    {FIELD(strength), .default_value = "10", .unit = "m^2/s^2", .min = 0, .max = 1e4,
     .help = "simple: V0, the potential at no distance"},
    {FIELD(range), .default_value = "1", .unit = "m", .min = 0.01, .max = 100,
     .help = "simple: rc, the distance over which it falls by a factor of e"},
    {FIELD(column_spacing), .default_value = "0.25", .unit = "m", .min = 0.01, .max = 100,
     .help = "simple: between the repelling columns that stand for an obstacle"},
    GW_NOISE_PARAM("0.001"),
    GW_ENGINE_PARAMS,
    GW_CROWD_PRESET_PARAM,
    {0},
};
// clang-format on

/* Counts the columns along the obstacles' edges, and lists them if `column` is given. */
static size_t list_columns(const gw_domain *domain, double spacing, gw_point *column)
{
    const double rounding = 1e-9; /* so that a whole number of pieces is not rounded up */
    size_t count = 0;
    for (const gw_region *obstacle = domain->obstacle;
         obstacle < domain->obstacle + domain->obstacle_count; obstacle++) {
        for (const gw_segment *edge = obstacle->edge; edge < obstacle->edge + obstacle->edge_count;
             edge++) {
            const size_t pieces =
                (size_t)ceil(gw_distance(edge->from, edge->to) / spacing - rounding);
            for (size_t k = 0; column && k < pieces; k++)
                column[count + k] = gw_lerp(edge->from, edge->to, (double)k / (double)pieces);
            count += pieces;
        }
    }
    return count;
}

static gw_status place_columns(gw_crowd *crowd, gw_sfm *model, gw_error *err)
{
    const gw_sfm_params *params = crowd->job->params;
    const gw_domain *domain = &crowd->scene->domain;
    const size_t count = model->column_count = list_columns(domain, params->column_spacing, NULL);
    GW_TRY(gw_memory_check(bytes_per_column * (double)count, "the obstacles' columns",
                           "raise column_spacing",
                           gw_scene_place_of(crowd->scene, "column_spacing"), err));
    gw_point *column = GW_NEW(&crowd->arena, gw_point, count);
    GW_TRY(gw_cell_list_init(&model->columns, &crowd->arena, count, err));
    (void)list_columns(domain, params->column_spacing, column);
    gw_box box = gw_box_empty();
    for (size_t k = 0; k < count; k++)
        gw_box_add(&box, column[k]);
    gw_cell_list_fill(&model->columns, column, sizeof *column, count, box,
                      crowd->settings.search_radius);
    crowd->settings.scratch_bytes =
        (count + GW_CELL_LIST_PADDING) * (sizeof(double) + sizeof(uint32_t));
    return GW_OK;
}

static gw_status create(gw_crowd *crowd, gw_error *err)
{
    const gw_sfm_params *params = crowd->job->params;
    const bool simple = params->form == GW_SFM_SIMPLE;
    const double default_dt = simple ? simple_dt : helbing_dt;
    gw_sfm *model = crowd->context = GW_NEW(&crowd->arena, gw_sfm, 1);
    if (!model)
        return GW_NO_MEMORY(err);
    model->kernel = GW_PICK_PACK_KERNEL(gw_sfm_repulsion, GW_GROUP);
    crowd->settings =
        gw_usual_settings(params->engine.dt != GW_AUTO ? params->engine.dt : default_dt);
    crowd->settings.wall_range = wall_range;
    if (!simple) {
        crowd->settings.search_radius = usual_diameter + GW_HELBING_CUTOFF * params->decay;
        return GW_OK;
    }
    crowd->settings.search_radius = GW_SIMPLE_CUTOFF * params->range / 2;
    crowd->settings.uses_fields = false;
    return place_columns(crowd, model, err);
}

static const gw_crowd_type crowd_type = {
    .state_size = sizeof(gw_sfm_state),
    .create = create,
    .steer_group = gw_sfm_steer,
    .groups_span_rows = true,
    .move = gw_sfm_move,
};

static void resolve(void *values)
{
    gw_sfm_params *params = values;
    if (params->tau == GW_AUTO)
        params->tau = gw_sfm_default_tau(params);
}

// clang-format off
GW_MODEL_WITH_PRESET(sfm,
    .name = "sfm",
    .kind = GW_MODEL_CROWD,
    .colour = 2,
    .summary =
        "social forces, with contact and friction (Helbing, Farkas and Vicsek, 2000) or without",
    .params = table,
    .params_size = sizeof(gw_sfm_params),
    .resolve = resolve,
    .stuck_remedy = "repulsion can outweigh the drive, as at a door; try --model sfm:people",
    .fitted = "tau,repulsion,decay",
    .frame_interval = 0.1,
    .crowd_type = &crowd_type,
    .run = gw_crowd_run);
// clang-format on
