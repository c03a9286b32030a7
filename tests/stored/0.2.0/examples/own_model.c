/* A crowd model of your own, compared with ORCA. Its walkers back away from whoever is near. Each
 * has a state: the side on which it passes others, which it draws once and then keeps. */
#include <giveway/crowd_model.h>
#include <giveway/run.h>

#include <stdio.h>

enum { RANGE, RIGHT_HANDED, MOST_SEEN = 8 };

static const gw_crowd_param params[] = {
    [RANGE] = {"range", "m", "within which others repel", 1.5, 0.1, 10, true},
    [RIGHT_HANDED] = {"right_handed", NULL, "the chance of passing on the right", 1, 0, 1, false},
};

typedef struct shy_state {
    double side; /* 1 for right, -1 for left; it starts as 0 */
} shy_state;

static void steer(const gw_crowd_walker *walker, double *velocity)
{
    shy_state *state = walker->state;
    if (state->side == 0)
        state->side = gw_crowd_uniform(walker) < walker->params[RIGHT_HANDED] ? 1 : -1;
    const double range = walker->params[RANGE];
    gw_neighbour seen[MOST_SEEN];
    const size_t count = gw_crowd_neighbours(walker, range, seen, MOST_SEEN);
    for (size_t k = 0; k < count; k++) {
        const double *offset = seen[k].offset;
        const double weight = 1 / seen[k].distance - 1 / range;
        velocity[0] += weight * (state->side * offset[1] - offset[0]);
        velocity[1] -= weight * (state->side * offset[0] + offset[1]);
    }
}

int main(void)
{
    const gw_crowd_model shy = {.size = sizeof shy,
                                .name = "shy",
                                .params = params,
                                .param_count = sizeof params / sizeof *params,
                                .state_size = sizeof(shy_state),
                                .steer = steer};
    const char *const settings[] = {"models", "shy,orca", NULL};
    gw_error err;
    gw_scenario *scenario = NULL;
    gw_result *result = NULL;
    gw_status status = gw_scenario_load("corridor", &scenario, &err);
    if (status == GW_OK)
        status = gw_register_model(scenario, &shy, &err);
    if (status == GW_OK)
        status = gw_scenario_set(scenario, "shy.range", "2.5", &err);
    if (status == GW_OK)
        status = gw_compare(scenario, NULL, settings, NULL, &result, &err);
    if (status == GW_OK) {
        const gw_table *table = gw_result_table(result, "results");
        for (size_t row = 0; row < gw_table_rows(table); row++)
            printf("%-4s: %.0f of 2 arrived, and they passed at %.2f m\n", row ? "orca" : "shy",
                   gw_table_column(table, "arrived")[row],
                   gw_table_column(table, "min_distance")[row]);
    } else {
        (void)fprintf(stderr, "%s:%d: %s\n", err.file, err.line, err.message);
    }
    gw_result_destroy(result);
    gw_scenario_destroy(scenario);
    return status == GW_OK ? 0 : 1;
}
