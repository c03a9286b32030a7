/* Reruns the seven maps of Sok and Simonin with the Conflict Negotiation Model (CNM) and its two
 * baselines. All measurements go into one chart, from which the claims are then tested. */
#include "studies/papers/claims.h"
#include "studies/papers/cnm_patterns.h"

#include <math.h>

enum {
    MAPS = 7,
    CBS_MAPS = 4,       /* The paper runs CBS on the first four, and the others are too hard. */
    FIRST_SHOWN_MAP = 6 /* The report shows the runs with the queue and the lanes. */
};
enum { DIST, WAIT, INEQUITY, MEASURES };
enum { CNM, PAPER, ATTENTION, SFM, CBS, SERIES };
static const char *const measures[] = {"dist", "wait", "inequity"};

/* The dist and the wait of CNM in the paper's Fig. 7. */
static const double published[2][MAPS] = {
    [DIST] = {1, 1, 1, 1, 1, 0.98, 1}, [WAIT] = {0, 0.12, 0.36, 2.99, 2.24, 4.30, 2.13}};

static const double min_published_dist = 0.975; /* It rounds to the paper's 0.98. */

/* Maps count from 1 in this file. */
static gw_mark *mark_of(const gw_chart *chart, size_t measure, size_t series, size_t map)
{
    return gw_chart_mark(chart, measure, series, map - 1);
}

/* CBS draws no random numbers, so it runs once and has no interval. */
static gw_mark read_measure(const gw_result *result, size_t series, const char *measure)
{
    if (series == CBS)
        return (gw_mark){gw_number_of(result, gw_sprintf("grid.%s", measure).text), NAN, NAN};
    return (gw_mark){gw_number_of(result, gw_sprintf("grid.over_seeds.%s.mean", measure).text),
                     gw_number_of(result, gw_sprintf("grid.over_seeds.%s.low", measure).text),
                     gw_number_of(result, gw_sprintf("grid.over_seeds.%s.high", measure).text)};
}

static void measure_map(gw_reproduction *repro, const gw_chart *chart, size_t series, size_t map)
{
    const char *const *const settings[SERIES] = {
        [CNM] = GW_PAIRS("model", "cnm", "cnm.runs", "1000"),
        [ATTENTION] = GW_PAIRS("cnm.runs", "1000", "cnm.attention", "true"),
        [SFM] = GW_PAIRS("model", "grid-sfm", "grid-sfm.runs", "1000"),
        [CBS] = GW_PAIRS("model", "cbs")};
    const gw_short_text scenario = gw_sprintf("cnm-map-%zu", map);
    const gw_short_text caption = gw_sprintf("Map %zu: the first seed", map);
    const bool is_shown = series == CNM && map >= FIRST_SHOWN_MAP;
    const gw_result *result =
        gw_run_experiment(repro, (gw_experiment){is_shown ? scenario.text : NULL, caption.text,
                                                 scenario.text, .set = settings[series]});
    for (size_t k = 0; k < MEASURES; k++)
        *mark_of(chart, k, series, map) = read_measure(result, series, measures[k]);
}

/* The mean of a measure over the maps from `first` to `last`. */
static double mean(const gw_chart *chart, size_t measure, size_t series, size_t first, size_t last)
{
    double sum = 0;
    for (size_t map = first; map <= last; map++)
        sum += mark_of(chart, measure, series, map)->value;
    return sum / (double)(last + 1 - first);
}

static void check_baselines(gw_reproduction *repro, const gw_chart *chart)
{
    static const char other_maps[] =
        "The maps are reconstructions, and the paper leaves the model's details open.";
    const double dist[] = {mean(chart, DIST, CNM, 1, CBS_MAPS),
                           mean(chart, DIST, CBS, 1, CBS_MAPS)};
    gw_add_claim(repro,
                 (gw_claim){"4.3", "CNM's paths are nearly as short as those of CBS",
                            "On Maps 1 to 4 their mean dist is within 5 %",
                            .holds = fabs(dist[0] / dist[1] - 1) < 0.05, .figures = "maps"},
                 "dist, the shortest path over the one taken, is %.2f for CNM and %.2f for CBS",
                 dist[0], dist[1]);
    double worst = 1;
    double longest = 0;
    for (size_t map = 1; map <= MAPS; map++) {
        worst = fmin(worst, mark_of(chart, DIST, CNM, map)->value);
        if (map > CBS_MAPS)
            longest = fmax(longest, mark_of(chart, WAIT, CNM, map)->value);
    }
    gw_add_claim(repro,
                 (gw_claim){"Fig. 7", "CNM's dist is 0.98 or more on every map",
                            "It is so on every map", worst >= min_published_dist,
                            .why = "The authors' code counts the start cell in the shortest path "
                                   "alone, which raises dist; and the maps are reconstructions.",
                            .figures = "maps"},
                 "%.2f on the worst", worst);
    gw_add_claim(repro,
                 (gw_claim){"4.3", "Beyond Map 4, CNM waits under five steps",
                            "The mean wait is under 5 on Maps 5 to 7", longest < 5,
                            .why = other_maps, .figures = "maps"},
                 "%.2f on the worst", longest);
    const double shortfall = 1 - mean(chart, DIST, SFM, 1, MAPS) / mean(chart, DIST, CNM, 1, MAPS);
    gw_add_claim(repro,
                 (gw_claim){"4.3", "The social force's dist is 5 to 50 % below CNM's",
                            "The means over the maps differ by so much",
                            .holds = shortfall >= 0.05 && shortfall <= 0.5, .figures = "maps"},
                 "%.0f %%", 100 * shortfall);
    const double wait = mean(chart, WAIT, SFM, 1, MAPS) / mean(chart, WAIT, CNM, 1, MAPS);
    gw_add_claim(repro,
                 (gw_claim){"4.3", "The social force waits 2 to 5 times as long",
                            "The means over the maps differ by so much", wait >= 2 && wait <= 5,
                            .why = other_maps, .figures = "maps"},
                 "%.1f times; but on Maps 3 and 4, %.1f times", wait,
                 mean(chart, WAIT, SFM, 3, 4) / mean(chart, WAIT, CNM, 3, 4));
    const double inequity =
        mean(chart, INEQUITY, SFM, 1, MAPS) / mean(chart, INEQUITY, CNM, 1, MAPS);
    gw_add_claim(repro,
                 (gw_claim){"4.3", "The social force's inequity is 4 to 7 times as high",
                            "The means over the maps differ by so much",
                            inequity >= 4 && inequity <= 7,
                            .why = "The authors' code takes the inequity across runs, where their "
                                   "formula and we take it across walkers.",
                            .figures = "maps"},
                 "%.1f times", inequity);
}

static void check_attention(gw_reproduction *repro, const gw_chart *chart)
{
    const double rise = mean(chart, WAIT, ATTENTION, 2, MAPS) / mean(chart, WAIT, CNM, 2, MAPS) - 1;
    gw_add_claim(repro,
                 (gw_claim){"Table 1", "Attention adds about 10 % to the wait",
                            "It adds 5 to 15 % on Maps 2 to 7",
                            .holds = rise >= 0.05 && rise <= 0.15, .figures = "maps"},
                 "%.0f %%", 100 * rise);
    const double inequity[] = {mean(chart, INEQUITY, CNM, 2, MAPS),
                               mean(chart, INEQUITY, ATTENTION, 2, MAPS)};
    gw_add_claim(
        repro,
        (gw_claim){"Table 1", "Attention lowers the inequity, from 0.83 to 0.60",
                   "It falls on Maps 2 to 7", inequity[1] < inequity[0],
                   .why = "The authors' code takes the inequity across runs, not walkers. The "
                          "paper's text has it rise, against its table.",
                   .figures = "maps"},
        "%.2f → %.2f", inequity[0], inequity[1]);
}

static void check_patterns(gw_reproduction *repro)
{
    const gw_mark queue = gw_mean_queue(repro, true);
    const gw_mark control = gw_mean_queue(repro, false);
    gw_add_claim(repro,
                 (gw_claim){"Fig. 5", "A queue forms on Map 6",
                            "At its longest, over twice as many stand in touching cells from the "
                            "opening as without the wall",
                            .holds = queue.low > 2 * control.high, .figures = "cnm-map-6"},
                 "%.1f ± %.1f of the 12, against %.1f ± %.1f", queue.value,
                 queue.high - queue.value, control.value, control.high - control.value);
    const gw_mark lanes = gw_mean_lane_order(repro, false);
    const gw_mark chance = gw_mean_lane_order(repro, true);
    gw_add_claim(repro,
                 (gw_claim){"Fig. 6", "Alternating files form on Map 7",
                            "Where the groups mix, the rows' lane order is above that of chance, "
                            "beyond both intervals",
                            .holds = lanes.low > chance.high, .figures = "cnm-map-7"},
                 "%.2f ± %.2f against %.2f ± %.2f, where 1 is perfect lanes", lanes.value,
                 lanes.high - lanes.value, chance.value, chance.high - chance.value);
}

static void rerun(gw_reproduction *repro)
{
    gw_mark marks[MEASURES * SERIES * MAPS];
    const gw_chart chart = {
        .title = "Means of 1,000 seeds, with 95 % intervals",
        .points = {"map", (const char *const[]){"1", "2", "3", "4", "5", "6", "7"}, MAPS},
        .curves = {NULL,
                   (const char *const[]){"cnm", "the paper's CNM", "with attention", "grid-sfm",
                                         "cbs"},
                   SERIES},
        .panels = {NULL, measures, MEASURES},
        .mark = marks};
    for (size_t k = 0; k < GW_COUNT(marks); k++)
        marks[k] = (gw_mark){NAN, NAN, NAN};
    for (size_t map = 1; map <= MAPS; map++) {
        measure_map(repro, &chart, CNM, map);
        measure_map(repro, &chart, ATTENTION, map);
        measure_map(repro, &chart, SFM, map);
        if (map <= CBS_MAPS)
            measure_map(repro, &chart, CBS, map);
        mark_of(&chart, DIST, PAPER, map)->value = published[DIST][map - 1];
        mark_of(&chart, WAIT, PAPER, map)->value = published[WAIT][map - 1];
    }
    gw_add_chart(repro, "maps", "The seven maps, beside the paper's Fig. 7", &chart);
    check_baselines(repro, &chart);
    check_attention(repro, &chart);
    check_patterns(repro);
}

const gw_paper gw_paper_cnm = {
    .name = "cnm",
    .authors = "Sok and Simonin",
    .title = "Simulation and resolution of spatial conflicts between pedestrians based on social "
             "choice theory",
    .source = "Univ. Rennes, INSA Lyon and Inria",
    .caveat = "The maps are reconstructions from the paper's descriptions, so only trends compare. "
              "Our CNM adds two rules against deadlock, and a third that makes a walker wait if "
              "the other stands in the cell that it wants. Its alternative paths never begin with "
              "a wait, and the pairs of a group negotiate in a fixed order, where the paper's "
              "order is random. Our CBS is optimal, where the paper's is weakened.",
    .rerun = rerun,
};
