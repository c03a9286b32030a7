/* The seven maps of Sok and Simonin. */
#include "studies/papers/patterns.h"

#include <math.h>

enum { MAPS = 7, CBS_MAPS = 4 };
enum { DIST, WAIT, INEQUITY, MEASURES };
enum { CNM, PAPER, ATTENTION, SFM, CBS, SERIES };
static const char *const measures[] = {"dist", "wait", "inequity"};

/* Fig. 7, for the CNM. */
static const double published[2][MAPS] = {{1, 1, 1, 1, 1, 0.98, 1},
                                          {0, 0.12, 0.36, 2.99, 2.24, 4.30, 2.13}};

static void measure_map(gw_inquiry *own, const gw_chart *chart, size_t series, size_t map)
{
    const gw_phrase scenario = gw_say("cnm-map-%zu", map + 1);
    const bool is_shown = series == CNM && map >= 5;
    const char *model = series == SFM ? "grid-sfm" : series == CBS ? "cbs" : "cnm";
    const gw_result *result = gw_perform(
        own, (gw_experiment){is_shown ? scenario.text : NULL,
                             gw_say("Map %zu: the first seed", map + 1).text, scenario.text,
                             .set = series == ATTENTION
                                        ? GW_PAIRS("cnm.runs", "1000", "cnm.attention", "true")
                                        : GW_PAIRS("model", model,
                                                   series == SFM ? "grid-sfm.runs" : "cnm.runs",
                                                   "1000")});
    for (size_t k = 0; k < MEASURES; k++) {
        const gw_phrase path = gw_say("grid.over_seeds.%s", measures[k]);
        *gw_chart_mark(chart, k, series, map) =
            series == CBS
                ? (gw_mark){gw_figure_of(result, gw_say("grid.%s", measures[k]).text), NAN, NAN}
                : (gw_mark){gw_figure_of(result, gw_say("%s.mean", path.text).text),
                            gw_figure_of(result, gw_say("%s.low", path.text).text),
                            gw_figure_of(result, gw_say("%s.high", path.text).text)};
    }
}

/* Over the maps from `first` to `last`, counted from 1. */
static double mean(const gw_chart *chart, size_t measure, size_t series, size_t first, size_t last)
{
    double sum = 0;
    for (size_t map = first; map <= last; map++)
        sum += gw_chart_mark(chart, measure, series, map - 1)->value;
    return sum / (double)(last + 1 - first);
}

static void judge_rivals(gw_inquiry *own, const gw_chart *chart)
{
    static const char other_maps[] =
        "The maps are reconstructions, and the paper leaves the model's details open.";
    const double dist[] = {mean(chart, DIST, CNM, 1, CBS_MAPS),
                           mean(chart, DIST, CBS, 1, CBS_MAPS)};
    gw_judge(own,
             (gw_claim){"4.3", "CNM's paths are nearly as short as those of CBS",
                        "On Maps 1 to 4 their mean dist is within 5 %",
                        .holds = fabs(dist[0] / dist[1] - 1) < 0.05},
             "dist, the shortest path over the one taken, is %.2f for CNM and %.2f for CBS",
             dist[0], dist[1]);
    double worst = 1;
    double longest = 0;
    for (size_t map = 1; map <= MAPS; map++) {
        worst = fmin(worst, mean(chart, DIST, CNM, map, map));
        longest = fmax(longest, map > CBS_MAPS ? mean(chart, WAIT, CNM, map, map) : 0);
    }
    gw_judge(own,
             (gw_claim){"Fig. 7", "CNM's dist is 0.98 or more on every map",
                        "It is so on every map", worst >= 0.975,
                        .why = "The authors' code counts the start cell in the shortest path "
                               "alone, which raises dist; and the maps are reconstructions."},
             "%.2f on the worst", worst);
    gw_judge(own,
             (gw_claim){"4.3", "Beyond Map 4, CNM waits under five steps",
                        "The mean wait is under 5 on Maps 5 to 7", longest < 5, .why = other_maps},
             "%.2f on the worst", longest);
    const double shortfall = 1 - mean(chart, DIST, SFM, 1, MAPS) / mean(chart, DIST, CNM, 1, MAPS);
    gw_judge(own,
             (gw_claim){"4.3", "The social force's dist is 5 to 50 % below CNM's",
                        "The means over the maps differ by so much",
                        .holds = shortfall >= 0.05 && shortfall <= 0.5},
             "%.0f %%", 100 * shortfall);
    const double wait = mean(chart, WAIT, SFM, 1, MAPS) / mean(chart, WAIT, CNM, 1, MAPS);
    gw_judge(own,
             (gw_claim){"4.3", "The social force waits 2 to 5 times as long",
                        "The means over the maps differ by so much", wait >= 2 && wait <= 5,
                        .why = other_maps},
             "%.1f times; but on Maps 3 and 4, %.1f times", wait,
             mean(chart, WAIT, SFM, 3, 4) / mean(chart, WAIT, CNM, 3, 4));
    const double inequity =
        mean(chart, INEQUITY, SFM, 1, MAPS) / mean(chart, INEQUITY, CNM, 1, MAPS);
    gw_judge(own,
             (gw_claim){"4.3", "The social force's inequity is 4 to 7 times as high",
                        "The means over the maps differ by so much", inequity >= 4 && inequity <= 7,
                        .why = "The authors' code takes the inequity across runs, where their "
                               "formula and we take it across walkers."},
             "%.1f times", inequity);
}

static void judge_attention(gw_inquiry *own, const gw_chart *chart)
{
    const double rise = mean(chart, WAIT, ATTENTION, 2, MAPS) / mean(chart, WAIT, CNM, 2, MAPS) - 1;
    gw_judge(own,
             (gw_claim){"Table 1", "Attention adds about 10 % to the wait",
                        "It adds 5 to 15 % on Maps 2 to 7", .holds = rise >= 0.05 && rise <= 0.15},
             "%.0f %%", 100 * rise);
    const double inequity[] = {mean(chart, INEQUITY, CNM, 2, MAPS),
                               mean(chart, INEQUITY, ATTENTION, 2, MAPS)};
    gw_judge(own,
             (gw_claim){"Table 1", "Attention lowers the inequity, from 0.83 to 0.60",
                        "It falls on Maps 2 to 7", inequity[1] < inequity[0],
                        .why = "The authors' code takes the inequity across runs, not walkers. The "
                               "paper's text has it rise, against its table."},
             "%.2f → %.2f", inequity[0], inequity[1]);
}

static void judge_patterns(gw_inquiry *own)
{
    const gw_mark queue = gw_mean_queue(own, true);
    const gw_mark loose = gw_mean_queue(own, false);
    gw_judge(own,
             (gw_claim){"Fig. 5", "A queue forms on Map 6",
                        "At its longest, over twice as many stand in touching cells from the "
                        "opening as without the wall",
                        .holds = queue.low > 2 * loose.high},
             "%.1f ± %.1f of the 12, against %.1f ± %.1f", queue.value, queue.high - queue.value,
             loose.value, loose.high - loose.value);
    const gw_mark lanes = gw_mean_lane_order(own, false);
    const gw_mark chance = gw_mean_lane_order(own, true);
    gw_judge(own,
             (gw_claim){"Fig. 6", "Alternating files form on Map 7",
                        "Where the groups mix, the rows' lane order is above that of chance, "
                        "beyond both intervals",
                        .holds = lanes.low > chance.high},
             "%.2f ± %.2f against %.2f ± %.2f, where 1 is perfect lanes", lanes.value,
             lanes.high - lanes.value, chance.value, chance.high - chance.value);
}

static void rerun(gw_inquiry *own)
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
    for (size_t map = 0; map < MAPS; map++) {
        for (size_t series = 0; series < SERIES; series++)
            if (series != PAPER && (series != CBS || map < CBS_MAPS))
                measure_map(own, &chart, series, map);
        for (size_t k = DIST; k <= WAIT; k++)
            gw_chart_mark(&chart, k, PAPER, map)->value = published[k][map];
    }
    gw_exhibit_chart(own, "maps", "The seven maps, beside the paper's Fig. 7", &chart);
    judge_rivals(own, &chart);
    judge_attention(own, &chart);
    judge_patterns(own);
}

const gw_paper gw_paper_cnm = {
    .name = "cnm",
    .authors = "Sok and Simonin",
    .title = "Simulation and resolution of spatial conflicts between pedestrians based on social "
             "choice theory",
    .source = "Univ. Rennes, INSA Lyon and Inria",
    .caveat = "The maps are reconstructions from the paper's descriptions, so only trends compare. "
              "Our CNM has two rules against deadlock, and our CBS is optimal, where the paper's "
              "is weakened.",
    .rerun = rerun,
};
