/* The tables of parameters of `learning` and `dcm`, and their named sets of weights. */
#include "agents/learning/params.h"

#include <math.h>

#define FIELD(field) .name = #field, .offset = offsetof(gw_learning_params, field)

// clang-format off
#define WEIGHT(stem, term, suffix, sector, meaning) \
    {.name = stem "_" suffix, .offset = offsetof(gw_learning_params, weight.of[term][sector]), \
     .default_value = "auto", .min = -1000, .max = 1000, .help = (meaning)}
#define IN_VIEW(stem, term, meaning) \
    WEIGHT(stem, term, "f", GW_F, meaning), WEIGHT(stem, term, "fl", GW_FL, meaning), WEIGHT(stem, term, "fr", GW_FR, meaning)
#define NOT_BACK(stem, term, meaning) \
    IN_VIEW(stem, term, meaning), WEIGHT(stem, term, "l", GW_L, meaning), WEIGHT(stem, term, "r", GW_R, meaning)
#define ALL_ROUND(stem, term, meaning) \
    NOT_BACK(stem, term, meaning), WEIGHT(stem, term, "bl", GW_BL, meaning), WEIGHT(stem, term, "br", GW_BR, meaning), \
    WEIGHT(stem, term, "b", GW_B, meaning)

#define COMMON_PARAMS \
    {FIELD(choice), .default_value = "best", GW_CHOICES("best", "logit"), \
     .help = "the best strategy, or a seeded draw with the likelihood's probabilities"}, \
    {FIELD(clearance), .default_value = "0.85", .min = 0, .max = 2, \
     .help = "beyond the paper: a step slides past others at this fraction of the two radii; 0 is off"}, \
    {GW_ENGINE_FIELD(dt), .default_value = "0.1", .unit = "s", .min = 1e-3, .max = 2, \
     .help = "between decisions"}, \
    {FIELD(relaxation), .default_value = "0.5", .unit = "s", .min = 1e-3, .max = 100, \
     .help = "the time in which the speed follows its target"}, \
    {FIELD(sight), .default_value = "4", .unit = "m", .min = 0.8, .max = 1e4, \
     .help = "nothing further off is an opponent"}, \
    ALL_ROUND("constant", GW_CONSTANT, "a0: the strategy's own worth"), \
    ALL_ROUND("progress", GW_PROGRESS, "aD: the weight of moving towards the goal"), \
    IN_VIEW("bearing", GW_BEARING, "aI: the weight of the angle to the opponent"), \
    ALL_ROUND("beta", GW_BETA, "the exponent in the term of progress")

const gw_param gw_learning_table[] = {
    {FIELD(weights), .default_value = "fitted", GW_CHOICES("fitted", "paper", "refit", "untuned"),
     .help = "the set from which the weights that are auto come"},
    {FIELD(equations), .default_value = "corrected", GW_CHOICES("corrected", "printed"),
     .help = "as printed, a collision is rewarded, and braking is hardest for a distant opponent"},
    {FIELD(look_ahead), .default_value = "1", .unit = "s", .min = 0, .max = 100,
     .help = "how far ahead a collision is foreseen"},
    {FIELD(prior_steps), .default_value = "10", .min = 0, .max = 1e9,
     .help = "kappa: the first beliefs count as so many steps"},
    COMMON_PARAMS,
    NOT_BACK("collision", GW_COLLISION, "aC: the price of a foreseen collision"),
    GW_NOISE_PARAM("0"),
    GW_ENGINE_PARAMS,
    GW_CROWD_PRESET_PARAM,
    {0},
};

const gw_param gw_dcm_table[] = {
    {FIELD(weights), .default_value = "fitted", GW_CHOICES("fitted", "paper"),
     .help = "the set from which the weights that are auto come"},
    COMMON_PARAMS,
    GW_NOISE_PARAM("0"),
    GW_ENGINE_PARAMS,
    GW_CROWD_PRESET_PARAM,
    {0},
};

#define FIVES {5, 5, 5, 5, 5, 5, 5, 5}

/* The sets are in the order of the choices of `weights`, and docs/learning.md says where each comes
 * from. The paper's Tables II and IV give no beta for FL and FR, so these take that of F. */
static const gw_payoff_weights learning_sets[] = {
    {{{0, -0.635, 0.152, -0.447, -0.394, -3, -3, -3}, {4.42, 4, 4}, {0.356, 0.375, 0.43}, {3.31, 3.31, 3.31, 3, 3}, FIVES}},
    {{{0, -0.159, -6.449, -8.853, 0.203, -6.039, -1.314, 2.334},
      {13.16, 1.079, 3.33, -0.484, -1.381, 3.783, -16.979, 1.748},
      {-0.873, -13.691, 1.154},
      {0.977, 1.004, 1.015, 0.978, 0.981},
      {12.531, 12.531, 12.531, 20.114, 0.174, -2.471, 6.462, -1.377}}},
    {{{0, 1.33, 1.22, -6.63, -15.4, -18.0, -17.2, -12.7}, {6.54, -10.66, -11.95}, {1.22, -0.45, 0.12}, {0.56, 3.01, 2.97}, FIVES}},
    {{{0, 0, 0.05, -0.5, -0.5, -3, -3, -3}, {4, 4, 4}, {0.3, 0.3, 0.3}, {3, 3, 3, 3, 3}, FIVES}},
};

static const gw_payoff_weights dcm_sets[] = {
    {{{0, -0.009, 0.059, -0.5, -0.5, -3, -3, -3}, {4.71, 4, 4}, {0.236, 0.245, 0.523}, {0}, FIVES}},
    {{{0, 5.976, -6.449, 4.03, -0.323, -2.872, -2.107, -0.937},
      {10.672, 6.223, 7.878, -0.484, -0.921, 0.903, -10.049, 0.038},
      {-0.203, -3.519, 0.056},
      {0},
      {9.001, 9.001, 9.001, 7.108, 0.984, -3.007, 2.443, -1.666}}},
};
// clang-format on

static void fill_in(gw_learning_params *params, const gw_payoff_weights *set)
{
    for (int term = 0; term < GW_TERMS; term++)
        for (int j = 0; j < GW_SECTORS; j++)
            if (isnan(params->weight.of[term][j]))
                params->weight.of[term][j] = set->of[term][j];
}

void gw_learning_resolve(void *params)
{
    gw_learning_params *values = params;
    values->plays = true;
    fill_in(values, &learning_sets[values->weights]);
}

void gw_dcm_resolve(void *params)
{
    gw_learning_params *values = params;
    fill_in(values, &dcm_sets[values->weights]);
}
