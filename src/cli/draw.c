/* The command `draw`, which shows a floor plan or a scenario without running it. */
#include "cli/draw.h"

#include "cli/inputs.h"
#include "cli/messages.h"

#include <math.h>
#include <stdio.h>

/* `prefix` leads to the summary's key "box". */
static void print_box(const gw_result *result, const char *prefix)
{
    double side[4];
    for (int k = 0; k < 4; k++) {
        char key[64];
        (void)snprintf(key, sizeof key, "%sbox.%d", prefix, k + 1);
        side[k] = round(1000 * gw_result_number(result, key)) / 1000;
    }
    printf("x from %.12g to %.12g, y from %.12g to %.12g\n", side[0], side[2], side[1], side[3]);
}

static void print_plan(const gw_result *result)
{
    printf("%s: ", gw_result_text(result, "name"));
    if (isnan(gw_result_number(result, "area"))) {
        puts("open ground");
    } else {
        printf("%.2f m2 to walk on, ", gw_result_number(result, "area"));
        print_box(result, "");
    }
    for (int k = 1;; k++) {
        char key[32];
        (void)snprintf(key, sizeof key, "exits.%d.name", k);
        const char *name = gw_result_text(result, key);
        if (!name)
            break;
        printf("  %s: ", name);
        (void)snprintf(key, sizeof key, "exits.%d.", k);
        print_box(result, key);
    }
}

int draw_command(const arguments *args)
{
    gw_scenario *scenario = NULL;
    int status = load_scenario(args, &scenario);
    if (status == 0) {
        char usual[256];
        (void)snprintf(usual, sizeof usual, "out/%s-plan.png", gw_scenario_name(scenario));
        const char *path = args->folder ? args->folder : usual;
        gw_error err;
        gw_result *result = NULL;
        if (gw_draw(scenario, args->study, path, &result, &err) != GW_OK) {
            status = report_error(&err);
        } else {
            if (!args->quiet) {
                print_plan(result);
                printf("wrote %s\n", path);
            }
            print_warnings(result);
        }
        gw_result_destroy(result);
    }
    gw_scenario_destroy(scenario);
    return status;
}
