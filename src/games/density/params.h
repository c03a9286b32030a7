/* The parameters of the games whose players are probability densities. A game's own struct begins
 * with this one, and its table takes the entries below. */
#ifndef GW_GAMES_DENSITY_PARAMS_H
#define GW_GAMES_DENSITY_PARAMS_H

#include "io/params.h"

/* The tables give each field's meaning, unit and range. */
typedef struct gw_density_params {
    double rho, sigma, alpha, nu, spread;
    int equilibrium;
    double tolerance;
    int cells;
    int samples, sample_paths;
    double close_distance;
    bool densities;
    int density_frames, density_cells;
} gw_density_params;

// clang-format off
#define GW_DENSITY_FIELD(field) .name = #field, .offset = offsetof(gw_density_params, field)
#define GW_DENSITY_PLAYER_PARAMS \
    {GW_DENSITY_FIELD(sigma), .default_value = "0.2", .unit = "m/s^0.5", .min = 0.001, .max = 100, \
     .fit_min = 0.02, .fit_max = 1, \
     .per_walker = true, .help = "the noise; the diffusion is sigma^2 / 2"}, \
    {GW_DENSITY_FIELD(alpha), .default_value = "100", .min = 0, .max = 1e9, .per_walker = true, \
     .fit_min = 1, .fit_max = 1e4, .help = "the price of missing the goal"}, \
    {GW_DENSITY_FIELD(nu), .default_value = "1", .min = 1e-6, .max = 1e9, .per_walker = true, \
     .fit_min = 0.01, .fit_max = 100, .help = "the price of effort"}, \
    {GW_DENSITY_FIELD(spread), .default_value = "0.5", .unit = "m", .min = 0.001, .max = 100, \
     .fit_min = 0.1, .fit_max = 1.5, \
     .per_walker = true, .help = "the standard deviation of the start, per axis"}
#define GW_DENSITY_OUTPUT_PARAMS GW_DENSITY_OUTPUT_PARAMS_IN(GW_DENSITY_FIELD)
/* For any struct that has these fields; FIELD gives the name and the offset of one. */
#define GW_DENSITY_OUTPUT_PARAMS_IN(FIELD) \
    {FIELD(samples), .default_value = "0", .without_output = "0", GW_WHOLE(0, 100000000), \
     .help = "random walks for the Monte Carlo check"}, \
    {FIELD(sample_paths), .default_value = "20", GW_WHOLE(0, 1000000), \
     .help = "how many of those samples.csv receives"}, \
    {FIELD(close_distance), .default_value = "0.5", .unit = "m", .min = 0, .max = 1000, \
     .help = "samples nearer to each other than this count as close"}, \
    {FIELD(densities), .default_value = "false", .type = GW_PARAM_FLAG, \
     .help = "whether to write densities.npy"}, \
    {FIELD(density_frames), .default_value = "11", GW_WHOLE(2, 100000), \
     .help = "the times in densities.npy"}
// clang-format on

#endif
