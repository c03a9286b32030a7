/* Holds `fp-nash` with the preset `people` against the experiment of Huber et al. (2014), in which
 * people pass an interferer who does not react. The published game is measured beside it. */
#include "studies/papers/claims.h"

#include <math.h>

enum { STANDING, AT_45, AT_90, AT_135, AT_180, ANGLES };
enum { SLOW, NORMAL, FAST, SPEEDS };
enum { PRESET, PUBLISHED, GAMES };

static const char *const angle_names[ANGLES] = {"standing", "45°", "90°", "135°", "180°"};
static const double speeds[SPEEDS] = {1.15, 1.42, 1.78}; /* m/s */

/* One measure in all conditions; NaN where there is none. */
typedef struct measure_table {
    double at[ANGLES][SPEEDS];
} measure_table;

/* The paper's onsets, in m before the point of least distance. */
static const measure_table people_turning = {
    {{2.4, 2.4, 2.5}, {1.5, 1.7, 2.2}, {1.5, 1.9, 2.2}, {1.7, 2.1, 2.4}, {2.1, 2.4, 2.7}}};
static const measure_table people_braking = {
    {{NAN, NAN, NAN}, {1.3, 1.9, 2.3}, {1.4, 2.1, 2.1}, {NAN, NAN, NAN}, {NAN, NAN, NAN}}};

/* m. An onset grows with the speed if it does by this much, from the slowest to the fastest. It is
 * half of the least such growth in the paper, among the conditions in which both people walk. */
static const double min_growth = 0.3;

/* A change of speed below this fraction counts as none, as in the definition of braking. */
static const double no_change = 0.05;

typedef struct design_results {
    measure_table turning, braking, speed_change, in_front, deviation;
} design_results;

/* The outcome of one test for one game, with its measurement in words. */
typedef struct finding {
    bool holds;
    gw_short_text measured;
} finding;

static measure_table table_of(const gw_result *sweep, const char *measure)
{
    measure_table table;
    for (size_t angle = 0; angle < ANGLES; angle++)
        for (size_t speed = 0; speed < SPEEDS; speed++)
            table.at[angle][speed] =
                gw_sweep_mean(sweep, angle * SPEEDS + speed + 1, measure).value;
    return table;
}

static design_results run_design(gw_reproduction *repro, const char *name, const char *caption,
                                 const char *const *set)
{
    static const char shown[] = "min_distance,walkers.1.deviation,walkers.1.speed_adjustment,"
                                "walkers.1.passes_in_front,walkers.1.turn_onset,"
                                "walkers.1.brake_onset";
    const gw_result *sweep = gw_run_experiment(
        repro, (gw_experiment){name, caption, "huber", .set = set,
                               .sweep = GW_PAIRS("vary", "angle=standing,45,90,135,180", "vary",
                                                 "speed=1.15,1.42,1.78", "measures", shown)});
    return (design_results){.turning = table_of(sweep, "walkers.1.turn_onset"),
                            .braking = table_of(sweep, "walkers.1.brake_onset"),
                            .speed_change = table_of(sweep, "walkers.1.speed_adjustment"),
                            .in_front = table_of(sweep, "walkers.1.passes_in_front"),
                            .deviation = table_of(sweep, "walkers.1.deviation")};
}

/* Lists one value for each angle from `first` to `last`, as in "0.12, none, 0.30". */
static gw_short_text list_of(const double value[ANGLES], int first, int last)
{
    gw_short_text list = {""};
    for (int angle = first; angle <= last; angle++)
        gw_append(list.text, sizeof list.text, "%s%s", angle > first ? ", " : "",
                  isnan(value[angle]) ? "none" : gw_sprintf("%.2f", value[angle]).text);
    return list;
}

static void mean_over_speeds(const measure_table *table, double mean[ANGLES])
{
    for (int angle = 0; angle < ANGLES; angle++)
        mean[angle] =
            (table->at[angle][SLOW] + table->at[angle][NORMAL] + table->at[angle][FAST]) / SPEEDS;
}

static finding swerves_at_every_angle(const design_results *game)
{
    int turning = 0;
    double least = NAN;
    for (int angle = 0; angle < ANGLES; angle++) {
        for (int speed = 0; speed < SPEEDS; speed++) {
            turning += !isnan(game->turning.at[angle][speed]);
            least = fmin(least, game->deviation.at[angle][speed]);
        }
    }
    return (finding){
        turning == ANGLES * SPEEDS,
        gw_sprintf("%d of 15 turn, and all leave their line by %.2f m or more", turning, least)};
}

static finding speed_change_ranks(const design_results *game)
{
    double mean[ANGLES];
    mean_over_speeds(&game->speed_change, mean);
    return (finding){mean[AT_45] > mean[AT_90] && mean[AT_90] > mean[AT_135],
                     gw_sprintf("%s m/s", list_of(mean, AT_45, AT_135).text)};
}

static finding keeps_speed_head_on(const design_results *game)
{
    bool holds = true;
    double largest = NAN;
    for (int speed = 0; speed < SPEEDS; speed++) {
        const double fraction = game->speed_change.at[AT_180][speed] / speeds[speed];
        holds &= fraction < no_change;
        largest = fmax(largest, fraction);
    }
    return (finding){holds, gw_sprintf("%.1f %% at most", 100 * largest)};
}

static finding passes_behind(const design_results *game)
{
    int behind = 0;
    for (int angle = AT_45; angle <= AT_135; angle++)
        for (int speed = 0; speed < SPEEDS; speed++)
            behind += game->in_front.at[angle][speed] == 0;
    return (finding){behind == (AT_135 - AT_45 + 1) * SPEEDS, gw_sprintf("%d of 9", behind)};
}

static finding grows_with_speed(const measure_table *onset, int last_angle)
{
    double growth[ANGLES];
    bool holds = true;
    for (int angle = AT_45; angle <= last_angle; angle++) {
        growth[angle] = onset->at[angle][FAST] - onset->at[angle][SLOW];
        holds &= growth[angle] >= min_growth;
    }
    return (finding){holds, gw_sprintf("%s m", list_of(growth, AT_45, last_angle).text)};
}

static finding turning_grows_with_speed(const design_results *game)
{
    return grows_with_speed(&game->turning, AT_180);
}

static finding braking_grows_with_speed(const design_results *game)
{
    return grows_with_speed(&game->braking, AT_90);
}

/* The paper's means at 45 and 90 degrees differ by only 0.07 m, so their order is not tested. */
static finding turning_grows_with_angle(const design_results *game)
{
    double mean[ANGLES];
    mean_over_speeds(&game->turning, mean);
    return (finding){mean[AT_180] > mean[AT_135] && mean[AT_135] > mean[AT_90] &&
                         mean[AT_135] > mean[AT_45],
                     gw_sprintf("%s m", list_of(mean, AT_45, AT_180).text)};
}

static const char early_onset_reason[] =
    "A player plans its whole walk at once, and spreads its effort over the way to the meeting. "
    "People start at about the same time before the meeting, and so further off when they are "
    "fast.";

static const struct {
    const char *statement, *test;
    finding (*judge)(const design_results *game);
    const char *why;
} claims[] = {
    {"People swerve at every angle", "The walker turns in all 15 conditions",
     swerves_at_every_angle,
     "Where braking alone lets the interferer pass, the player turns by less than the 3° that "
     "count."},
    {"The change of speed ranks 45° > 90° > 135°",
     "The speed adjustment, as a mean over the three speeds, falls in that order",
     speed_change_ranks,
     "The player divides its effort between turning and braking in another way than people do."},
    {"At 180° people do not change their speed",
     "At each speed, the speed adjustment is under 5 % of that speed", keeps_speed_head_on,
     "The player changes its speed while it makes its detour."},
    {"People pass behind the interferer, in 897 of 900 trials",
     "The walker passes behind at 45°, 90° and 135°, at each speed", passes_behind,
     "Hurrying in front costs the player less than waiting."},
    {"Faster people start to turn further off",
     "At 45°, 90°, 135° and 180°, the onset is at least 0.3 m further off at 1.78 than at 1.15 "
     "m/s. "
     "For people it is 0.7, 0.7, 0.7 and 0.6 m",
     turning_grows_with_speed, early_onset_reason},
    {"Faster people start to brake further off",
     "At 45° and 90°, the onset is at least 0.3 m further off at 1.78 than at 1.15 m/s. For people "
     "it is 1.0 and 0.7 m",
     braking_grows_with_speed, early_onset_reason},
    {"At wider angles people start to turn further off",
     "As a mean over the speeds, the onset is further off at 180° than at 135°, and there than at "
     "90° and 45°. For people it is 1.80, 1.87, 2.07 and 2.40 m, from 45° to 180°",
     turning_grows_with_angle,
     "Where the player turns little, its turning passes the threshold late or not at all."},
};

static void chart_onsets(gw_reproduction *repro, const design_results game[GAMES])
{
    enum { CURVES = 3, PANELS = 2 * SPEEDS };
    static const char *const curves[CURVES] = {"experiment", "preset people", "published game"};
    static const char *const panels[PANELS] = {
        "turning at 1.15 m/s (m)", "braking at 1.15 m/s (m)", "turning at 1.42 m/s (m)",
        "braking at 1.42 m/s (m)", "turning at 1.78 m/s (m)", "braking at 1.78 m/s (m)"};
    const measure_table *onset[2][CURVES] = {
        {&people_turning, &game[PRESET].turning, &game[PUBLISHED].turning},
        {&people_braking, &game[PRESET].braking, &game[PUBLISHED].braking}};
    gw_mark marks[PANELS * CURVES * ANGLES];
    const gw_chart chart = {.title = "Where turning and braking start, before the least distance",
                            .points = {"interferer", angle_names, ANGLES},
                            .curves = {NULL, curves, CURVES},
                            .panels = {NULL, panels, PANELS},
                            .mark = marks};
    for (size_t panel = 0; panel < PANELS; panel++)
        for (size_t curve = 0; curve < CURVES; curve++)
            for (size_t angle = 0; angle < ANGLES; angle++)
                *gw_chart_mark(&chart, panel, curve, angle) =
                    (gw_mark){onset[panel % 2][curve]->at[angle][panel / 2], NAN, NAN};
    gw_add_chart(repro, "onsets", "The onsets beside those of people", &chart);
}

static void rerun(gw_reproduction *repro)
{
    design_results game[GAMES];
    game[PRESET] = run_design(repro, "people", "All 15 conditions, with the preset", NULL);
    game[PUBLISHED] = run_design(repro, "published", "All 15 conditions, in the published game",
                                 GW_PAIRS("fp-nash.preset", "paper"));
    for (size_t k = 0; k < GW_COUNT(claims); k++) {
        const finding preset = claims[k].judge(&game[PRESET]);
        const finding published = claims[k].judge(&game[PUBLISHED]);
        gw_add_claim(repro,
                     (gw_claim){"Results", claims[k].statement, claims[k].test, preset.holds,
                                .why = claims[k].why, .figures = "people published onsets"},
                     "%s. The published game %s: %s", preset.measured.text,
                     published.holds ? "meets this test" : "fails this test",
                     published.measured.text);
    }
    chart_onsets(repro, game);
    (void)gw_run_experiment(
        repro, (gw_experiment){"crossing", "One condition: 90° at 1.42 m/s", .scenario = "huber"});
}

const gw_paper gw_paper_huber = {
    .name = "huber",
    .authors = "Huber, Su, Krüger, Faschian, Glasauer and Hermsdörfer",
    .title = "Adjustments of speed and path when avoiding collisions with another pedestrian",
    .source = "PLoS ONE 9, e89589 (2014), doi:10.1371/journal.pone.0089589",
    .caveat =
        "This is an experiment on people. The verdicts are for fp-nash with 'preset: people', "
        "whose form was chosen with these findings in view, so agreement is no independent "
        "test. An onset depends on its threshold, and the paper tracked only the middle 6 m "
        "of each walk, so we test the trends of the onsets and not their values.",
    .rerun = rerun,
};
