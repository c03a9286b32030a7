#include "studies/papers/patterns.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { SEEDS = 1000, MOST_WALKERS = 16, MOST_FRAMES = 52 };

/* Each walker's cell in each frame; NaN once it has left. */
typedef struct moves {
    gw_point cell[MOST_FRAMES][MOST_WALKERS];
} moves;

static void read_moves(const gw_table *tracks, moves *own)
{
    for (size_t frame = 0; frame < MOST_FRAMES; frame++)
        for (size_t walker = 0; walker < MOST_WALKERS; walker++)
            own->cell[frame][walker] = (gw_point){NAN, NAN};
    const double *id = gw_table_column(tracks, "id");
    const double *frame = gw_table_column(tracks, "frame");
    const double *x = gw_table_column(tracks, "x");
    const double *y = gw_table_column(tracks, "y");
    for (size_t row = 0; row < tracks->rows; row++)
        if (frame[row] < MOST_FRAMES && id[row] <= MOST_WALKERS)
            own->cell[(size_t)frame[row]][(size_t)id[row] - 1] = (gw_point){x[row], y[row]};
}

static size_t queue_in(const gw_point *now, const gw_point *next)
{
    const gw_box opening = {{4, 4}, {5, 6}};
    bool queues[MOST_WALKERS] = {false};
    size_t count = 0;
    for (size_t before = SIZE_MAX; count != before;) {
        before = count;
        for (size_t one = 0; one < MOST_WALKERS; one++) {
            if (queues[one] || !(gw_distance(now[one], next[one]) == 0))
                continue;
            queues[one] = gw_distance(gw_box_nearest(opening, now[one]), now[one]) == 0;
            for (size_t other = 0; other < MOST_WALKERS; other++)
                queues[one] |= queues[other] && gw_distance(now[one], now[other]) < 1.5;
            count += queues[one];
        }
    }
    return count;
}

static double longest_queue(const moves *own)
{
    double longest = 0;
    for (size_t frame = 0; frame + 1 < MOST_FRAMES; frame++)
        longest = fmax(longest, (double)queue_in(own->cell[frame], own->cell[frame + 1]));
    return longest;
}

/* A row has n of the N who mix, whose senses have the mean m. By chance, the square of the row's
 * mean is m^2 + (1 - m^2) (N - n) / (n (N - 1)) on average. */
static void add_lane_terms(const gw_point *now, const double *sense, bool by_chance, double *sum,
                           double *terms)
{
    gw_box span[2] = {gw_box_empty(), gw_box_empty()};
    for (size_t k = 0; k < MOST_WALKERS; k++)
        if (!isnan(now[k].x))
            gw_box_add(&span[sense[k] > 0], now[k]);
    bool mixes[MOST_WALKERS];
    double all = 0;
    double balance = 0;
    for (size_t k = 0; k < MOST_WALKERS; k++) {
        mixes[k] = now[k].x >= fmax(span[0].low.x, span[1].low.x) &&
                   now[k].x <= fmin(span[0].high.x, span[1].high.x);
        all += mixes[k];
        balance += mixes[k] * sense[k];
    }
    for (size_t k = 0; k < MOST_WALKERS; k++) {
        double in_row = 0;
        double row_balance = 0;
        for (size_t other = 0; mixes[k] && other < MOST_WALKERS; other++) {
            in_row += mixes[other] && now[other].y == now[k].y;
            row_balance += mixes[other] && now[other].y == now[k].y ? sense[other] : 0;
        }
        if (in_row < 2)
            continue;
        const double square = pow(by_chance ? balance / all : row_balance / in_row, 2);
        *sum += square + (by_chance ? (1 - square) * (all - in_row) / (in_row * (all - 1)) : 0);
        ++*terms;
    }
}

static double lane_order(const moves *own, bool by_chance)
{
    const double middle = 9;
    double sense[MOST_WALKERS];
    double sum = 0;
    double terms = 0;
    for (size_t k = 0; k < MOST_WALKERS; k++)
        sense[k] = own->cell[0][k].x < middle ? 1 : -1;
    for (size_t frame = 0; frame < MOST_FRAMES; frame++)
        add_lane_terms(own->cell[frame], sense, by_chance, &sum, &terms);
    return sum / terms;
}

typedef enum pattern { QUEUE, QUEUE_WITHOUT_WALL, LANES, LANES_BY_CHANCE } pattern;

static gw_mark mean_over_seeds(gw_inquiry *own, pattern sought)
{
    const char *name = sought < LANES ? "cnm-map-6" : "cnm-map-7";
    gw_case_info shipped = {.text = ""};
    char text[1024];
    (void)gw_find_case(name, &shipped, sizeof shipped, NULL);
    gw_format(text, sizeof text, "%s", shipped.text);
    for (char *wall = text; sought == QUEUE_WITHOUT_WALL && (wall = strstr(wall, ".##."));)
        memset(wall, '.', 4);
    gw_scenario *scenario = NULL;
    double value[SEEDS] = {0};
    if (gw_inquiry_goes_on(own))
        own->status = gw_scenario_parse(text, name, &scenario, &own->error);
    for (int k = 0; k < SEEDS && gw_inquiry_goes_on(own); k++) {
        gw_result *result = NULL;
        moves walk;
        own->status = gw_scenario_set(scenario, "seed", gw_say("%d", k + 1).text, &own->error);
        if (own->status == GW_OK)
            own->status = gw_run(scenario, &(gw_options){.size = sizeof(gw_options), .threads = 1},
                                 &result, &own->error);
        if (!result)
            break;
        read_moves(&result->tracks, &walk);
        value[k] =
            sought < LANES ? longest_queue(&walk) : lane_order(&walk, sought == LANES_BY_CHANCE);
        gw_result_destroy(result);
    }
    gw_scenario_destroy(scenario);
    const double mean = gsl_stats_mean(value, 1, SEEDS);
    const double half = 1.96 * gsl_stats_sd_m(value, 1, SEEDS, mean) / sqrt(SEEDS);
    return (gw_mark){mean, mean - half, mean + half};
}

gw_mark gw_mean_queue(gw_inquiry *own, bool with_wall)
{
    return mean_over_seeds(own, with_wall ? QUEUE : QUEUE_WITHOUT_WALL);
}

gw_mark gw_mean_lane_order(gw_inquiry *own, bool by_chance)
{
    return mean_over_seeds(own, by_chance ? LANES_BY_CHANCE : LANES);
}
