/* Finds times that count days or pass midnight, and a frame rate that the file's velocities
 * contradict. */
#include "tracks/read/clock_checks.h"

#include "tracks/read/dates.h"

#include <stdlib.h>

/* A step cannot be in seconds if it is shorter than the first value, which is twice as fast as
 * motion capture, and also faster than the second, which is 5 m/s even in millimetres. As days,
 * these are 43 s and 0.06 m/s. */
static const double shortest_step = 5e-4;
static const double fastest_step = 5000;

/* Velocities are evidence if so many steps have them, and they correlate so well with the steps.
 * The tolerance is half of the difference between the common rates 25 and 30. */
enum { LEAST_STEPS = 10 };
static const double least_correlation = 0.9;
static const double rate_tolerance = 0.1;

gw_status gw_raw_recognise_days(gw_raw_tracks *raw, size_t column, gw_error *err)
{
    const gw_recording *tracks = raw->recording;
    double *time = tracks->table.value[column];
    size_t *after_last = calloc(raw->ids.count + 1, sizeof *after_last); /* each person's row */
    if (!after_last)
        return GW_NO_MEMORY(err);
    size_t steps = 0;
    size_t impossible = 0;
    for (size_t row = 0; row < tracks->table.rows; row++) {
        size_t *seen = &after_last[(size_t)tracks->table.value[GW_ID][row]];
        const size_t before = *seen ? *seen - 1 : row;
        const double interval = fabs(time[row] - time[before]);
        const gw_point step = gw_sub(gw_position_in(tracks, row), gw_position_in(tracks, before));
        if (interval > 0 && (step.x != 0 || step.y != 0)) {
            steps++;
            impossible += interval < shortest_step && gw_length(step) > fastest_step * interval;
        }
        *seen = row + 1;
    }
    free(after_last);
    if (2 * impossible <= steps)
        return GW_OK;
    gw_report_warn(raw->report, (gw_place){raw->path, 0},
                   "the times are too close to be seconds, and are read as days, as spreadsheets "
                   "save dates; --time-format days confirms it");
    for (size_t row = 0; row < tracks->table.rows; row++)
        time[row] = gw_seconds_of_days(time[row]);
    return GW_OK;
}

/* The period is divided into so many parts, which are the minutes of a day. */
enum { CLOCK_PARTS = 1440 };

static size_t part_of(double time, double period)
{
    return (size_t)fmin(fmax(CLOCK_PARTS * time / period, 0), CLOCK_PARTS - 1);
}

/* The first part after the longest stretch of parts that have no row; 0 if all have one. */
static size_t part_after_longest_pause(const bool is_used[CLOCK_PARTS])
{
    size_t after = 0;
    for (size_t part = 0, pause = 0, longest = 0; part < CLOCK_PARTS; part++) {
        pause = is_used[part] ? 0 : pause + 1;
        after = pause > longest ? part + 1 : after;
        longest = pause > longest ? pause : longest;
    }
    return after;
}

gw_status gw_raw_unwrap_clock(gw_raw_tracks *raw, size_t column, double period, gw_error *err)
{
    enum { AT_START = 1, AT_END = 2 };
    const gw_table *table = &raw->recording->table;
    double *time = table->value[column];
    uint8_t *seen = calloc(raw->ids.count + 1, sizeof *seen); /* for each person */
    if (!seen)
        return GW_NO_MEMORY(err);
    bool is_used[CLOCK_PARTS] = {false};
    bool wraps = false;
    for (size_t row = 0; row < table->rows; row++) {
        if (isnan(time[row]))
            continue;
        const size_t part = part_of(time[row], period);
        uint8_t *ends = &seen[(size_t)table->value[GW_ID][row]];
        is_used[part] = true;
        *ends |= (part == 0 ? AT_START : 0) | (part == CLOCK_PARTS - 1 ? AT_END : 0);
        wraps |= *ends == (AT_START | AT_END);
    }
    free(seen);
    const size_t first = part_after_longest_pause(is_used);
    if (!wraps || first == 0)
        return GW_OK;
    gw_report_warn(raw->report, (gw_place){raw->path, 0},
                   "the clock begins again at 0 during the recording, so %g s are added to the "
                   "times after that",
                   period);
    for (size_t row = 0; row < table->rows; row++)
        time[row] += part_of(time[row], period) < first ? period : 0;
    return GW_OK;
}

/* With the mean velocity v of a step's ends, and its displacement per frame d, the rate is
 *     sum of v . v / sum of v . d.
 * Noise in the positions cancels in that sum, where it would lengthen a sum of |d|. */
void gw_raw_check_velocities(const gw_raw_tracks *raw, double fps)
{
    const gw_recording *tracks = raw->recording;
    double *velocity[2];
    if (!gw_raw_velocities(raw, velocity))
        return;
    double vv = 0;
    double vd = 0;
    double dd = 0;
    size_t steps = 0;
    for (size_t person = 0; person < tracks->people; person++) {
        for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
            const gw_point v = {(velocity[0][row - 1] + velocity[0][row]) / 2,
                                (velocity[1][row - 1] + velocity[1][row]) / 2};
            const gw_point d =
                gw_times(1 / (gw_frame_in(tracks, row) - gw_frame_in(tracks, row - 1)),
                         gw_sub(gw_position_in(tracks, row), gw_position_in(tracks, row - 1)));
            if (!isfinite(v.x + v.y))
                continue;
            vv += gw_dot(v, v);
            vd += gw_dot(v, d);
            dd += gw_dot(d, d);
            steps++;
        }
    }
    const double implied = vv / vd;
    const bool is_per_frame = fabs(implied - 1) < rate_tolerance;
    if (steps >= LEAST_STEPS && vd > least_correlation * sqrt(vv * dd) && !is_per_frame &&
        fabs(implied / fps - 1) > rate_tolerance)
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "the file's own velocities imply about %.3g frames per second, but --fps %g "
                       "is used, which makes speeds %.0f %% %s; check --fps",
                       implied, fps, 100 * fabs(fps / implied - 1),
                       fps < implied ? "lower" : "higher");
}
