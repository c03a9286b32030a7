/* Steps an HJB equation backwards in time, and prints the value and the control at one point beside
 * their closed forms. The running cost is |a|^2 + |x|^2 and the terminal cost is |x|^2 / 4, so the
 * value is p |x|^2 and the control is -p x, with p = tanh(1 - t + atanh(1/4)). Usage: step_hjb */
#include <giveway/hjb_solver.h>

#include <math.h>
#include <stdio.h>

enum { CELLS = 40, COLUMN = 29, ROW = 23, STEPS = 4 };

static const gw_grid grid = {.dimensions = 2,
                             .cells = {CELLS, CELLS},
                             .low = {-1, -1},
                             .spacing = {2.0 / CELLS, 2.0 / CELLS}};

static gw_status print_state(gw_hjb *hjb, gw_error *err)
{
    gw_view value;
    gw_view control;
    gw_status status = gw_hjb_value(hjb, &value, err);
    if (status == GW_OK)
        status = gw_hjb_control(hjb, 0, &control, err);
    if (status != GW_OK)
        return status;
    const double t = gw_hjb_time(hjb);
    const double p = tanh(1 - t + atanh(0.25));
    const double x = grid.low[0] + (COLUMN + 0.5) * grid.spacing[0];
    const double y = grid.low[1] + (ROW + 0.5) * grid.spacing[1];
    const ptrdiff_t cell = ROW * value.strides[0] + COLUMN * value.strides[1];
    printf("t = %.2f: u = %.4f (exact %.4f), control along x = %.4f (exact %.4f)\n", t,
           value.data[cell], p * (x * x + y * y), control.data[cell], -p * x);
    return GW_OK;
}

int main(void)
{
    gw_hjb_options options;
    gw_hjb_options_init(&options, sizeof options);
    options.horizon = 1;

    gw_error err;
    gw_hjb *hjb = NULL;
    gw_status status = gw_hjb_create(&grid, &options, &hjb, &err);
    if (status == GW_OK)
        status = gw_hjb_set_running_cost(hjb, GW_FORMULA("x^2 + y^2"), &err);
    if (status == GW_OK)
        status = gw_hjb_set_terminal(hjb, GW_FORMULA("(x^2 + y^2) / 4"), &err);
    for (int step = 0; status == GW_OK && step < STEPS; step++) {
        status = gw_hjb_step(hjb, options.horizon / STEPS, &err);
        if (status == GW_OK)
            status = print_state(hjb, &err);
    }
    if (status != GW_OK)
        (void)fprintf(stderr, "%s\n", err.message);
    gw_hjb_destroy(hjb);
    return status == GW_OK ? 0 : 1;
}
