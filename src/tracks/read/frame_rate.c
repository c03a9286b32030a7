/* Determines the frame rate. The user may give it, the file may state it, or it is inferred from
 * the times. Times in a file are usually rounded, so the inferred rate is the one with the
 * fewest digits for which t = t_0 + frame / fps holds within that rounding. Times that fit no
 * rate are resampled. */
#include "tracks/read/frame_rate.h"

#include "tracks/read/clock_checks.h"
#include "tracks/read/resample.h"

#include <float.h>
#include <gsl/gsl_statistics.h>
#include <stdlib.h>

/* Uneven times are resampled at this rate or a higher one. */
static const double min_resampling_fps = 10;

/* Times are searched for up to nine decimals, the most that giveway writes. Those that it wrote
 * fit within the second value, in seconds. */
static const double finest_scale = 1e9;
static const double nanosecond_band = 1.01e-9;

/* The relative rounding error of the difference of two times in single precision. */
static const double single_precision = 2e-7;

/* Widens a band of one last digit, so that rounding in the comparison cannot exceed it. */
static const double band_margin = 1.0001;

/* The remaining values are heuristic. Wider limits take more uneven clocks for even ones,
 * and narrower limits resample more files that need not be. */
static const double widest_band = 0.35;           /* frames, within which all times must lie */
static const double negligible_start = 0.2;       /* frames; a smaller start time is taken as 0 */
static const double given_rate_tolerance = 1e-4;  /* relative, between --fps and the file */
static const double stated_rate_tolerance = 1e-3; /* relative, between the header and the times */
static const double round_rate_tolerance = 0.02;  /* relative, between a guess and a round rate */
static const double shortest_step = 0.45;         /* of the median step; this is still one frame */
static const double longest_step = 1.6;           /* likewise */

/* s. Times from a later origin, such as a date, get their frames counted from the first row. */
static const double latest_origin = 1e6;

/* The significant digits of the mean rate of uneven times, and the most that a rate may have. */
enum { UNEVEN_RATE_DIGITS = 6, MAX_GUESSED_DIGITS = 4, MAX_DIGITS = DBL_DIG };

/* Times, which may be NaN, and the frames that they are supposed to belong to. */
typedef struct time_samples {
    const double *time, *frame;
    size_t count;
    size_t early, late; /* the rows of the first frame and of the last */
    double resolution;  /* s, to which the times seem to be rounded */
} time_samples;

static time_samples time_samples_of(const double *time, const double *frame, size_t count)
{
    time_samples times = {time, frame, count, 0, 0, 0};
    double scale = 1;
    for (size_t row = 0; row < count; row++) {
        if (isnan(time[row]))
            continue;
        if (isnan(time[times.early]) || frame[row] < frame[times.early])
            times.early = row;
        if (isnan(time[times.late]) || frame[row] > frame[times.late])
            times.late = row;
        while (scale < finest_scale && fabs(rint(time[row] * scale) / scale - time[row]) >
                                           2 * DBL_EPSILON * fabs(time[row]))
            scale *= 10;
    }
    /* The times may have been rounded to decimals, or to single precision. */
    times.resolution =
        fmax(band_margin / scale, single_precision * fabs(time[times.late] - time[times.early]));
    return times;
}

/* Whether time - frame / fps stays within a band of that width. */
static bool fits(const time_samples *times, double fps, double band)
{
    double low = times->time[times->late] - times->frame[times->late] / fps;
    double high = low;
    for (size_t row = 0; row < times->count && high - low <= band; row++) {
        low = gw_min(times->time[row] - times->frame[row] / fps, low);
        high = gw_max(times->time[row] - times->frame[row] / fps, high);
    }
    return high - low <= band;
}

static double rounded(double value, int digits)
{
    char text[GW_NUMBER_SIZE];
    gw_format(text, sizeof text, "%.*g", digits, value);
    (void)gw_parse_number(text, &value);
    return value;
}

static double mean_rate(const time_samples *times)
{
    return (times->frame[times->late] - times->frame[times->early]) /
           (times->time[times->late] - times->time[times->early]);
}

/* Returns the rate that fits the times and has the fewest digits, either itself or as an
 * interval 1 / rate. Returns 0 if none fits. The narrowest band is tried first, so that exact
 * times are not mistaken for rounded ones. */
static double simplest_rate(const time_samples *times)
{
    const double rate = mean_rate(times);
    const double exact =
        2 * DBL_EPSILON * fmax(fabs(times->time[times->early]), fabs(times->time[times->late]));
    const double band[] = {0, exact, exact + nanosecond_band,
                           fmin(times->resolution, widest_band / rate)};
    if (!(rate > GW_MIN_FPS && rate < GW_MAX_FPS))
        return 0;
    for (size_t k = 0; k < GW_COUNT(band); k++) {
        for (int digits = 1; digits <= MAX_DIGITS; digits++) {
            if (fits(times, rounded(rate, digits), band[k]))
                return rounded(rate, digits);
            if (fits(times, 1 / rounded(1 / rate, digits), band[k]))
                return 1 / rounded(1 / rate, digits);
        }
        const double close[] = {rate, nextafter(rate, 0), nextafter(rate, INFINITY)};
        for (size_t i = 0; i < GW_COUNT(close); i++)
            if (fits(times, close[i], band[k]))
                return close[i];
    }
    return 0;
}

static void set_rate(gw_recording *recording, const time_samples *times, double fps)
{
    const double start = times->time[times->early] - times->frame[times->early] / fps;
    recording->fps = fps;
    recording->start_time =
        fabs(start) <= fmin(times->resolution / 2, negligible_start / fps) + 1 / finest_scale
            ? 0
            : start;
}

/* The user's rate, or GW_AUTO if none was given or the file's own comes first. */
static double given_rate(const gw_raw_tracks *raw)
{
    const bool is_stated = raw->fps > 0 || raw->time_base != GW_BY_FRAME;
    return raw->options->file_first && is_stated ? GW_AUTO : raw->options->fps;
}

static void take_given_rate(const gw_raw_tracks *raw, double stated)
{
    const double chosen = given_rate(raw);
    raw->recording->fps = chosen != GW_AUTO ? chosen : stated;
    if (stated > 0 && fabs(raw->recording->fps / stated - 1) > given_rate_tolerance)
        gw_report_warn(raw->report, (gw_place){raw->path, raw->fps_line},
                       "the file has %g frames per second, but --fps %g is used", stated, chosen);
}

static gw_status match_frames_to_times(gw_raw_tracks *raw, gw_error *err)
{
    gw_table *table = &raw->recording->table;
    const time_samples times =
        time_samples_of(table->value[GW_EXTRAS], table->value[GW_FRAME], table->rows);
    const double simplest = simplest_rate(&times);
    const double rate = simplest > 0 ? simplest : rounded(mean_rate(&times), UNEVEN_RATE_DIGITS);
    const bool even =
        rate > GW_MIN_FPS && rate < GW_MAX_FPS && (simplest > 0 || fits(&times, rate, 1 / rate));
    if (even && simplest == 0)
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "the times are uneven, and are taken as %g frames per second", rate);
    if (even)
        set_rate(raw->recording, &times, rate);
    if (even && raw->fps > 0 && fabs(rate / raw->fps - 1) > stated_rate_tolerance &&
        given_rate(raw) == GW_AUTO)
        return GW_BAD_INPUT(
            err, ((gw_place){raw->path, raw->fps_line}),
            "the frame rate is stated as %g, but the times give %g; choose with --fps", raw->fps,
            rate);
    const bool uneven = !even && times.early != times.late;
    if (uneven && given_rate(raw) == GW_AUTO && raw->fps == 0)
        return GW_BAD_INPUT(err, ((gw_place){raw->path, 0}),
                            "the times do not rise evenly with the frames; give --fps to go by the "
                            "frames, or name only the times in --columns");
    take_given_rate(raw, even ? rate : raw->fps);
    gw_raw_drop_column(raw, GW_EXTRAS);
    return GW_OK;
}

/* Lists the steps in time or frames within the tracks, and returns their count. */
static size_t list_steps(const gw_recording *recording, double *step)
{
    size_t count = 0;
    for (size_t person = 0; person < recording->people; person++)
        for (size_t row = recording->first[person] + 1; row < recording->first[person + 1]; row++)
            step[count++] = gw_frame_in(recording, row) - gw_frame_in(recording, row - 1);
    return count;
}

/* Turns a stated rate of rows into one of frame numbers, by the median step. */
static gw_status count_frames_per_row(gw_raw_tracks *raw, gw_error *err)
{
    double *step = calloc(raw->recording->table.rows, sizeof *step);
    if (!step)
        return GW_NO_MEMORY(err);
    const size_t count = list_steps(raw->recording, step);
    raw->fps *= count > 0 ? gsl_stats_select(step, 1, count, (count - 1) / 2) : 1;
    raw->fps = gw_fps_is_valid(raw->fps) ? raw->fps : 0;
    free(step);
    return GW_OK;
}

/* The inverse of the mean time step within the tracks, over the steps that are close to the
 * median. Returns 0 if there are no steps. `step` is scratch memory. */
static double guess_rate(const gw_recording *recording, double *step)
{
    const size_t count = list_steps(recording, step);
    if (count == 0)
        return 0;
    const double median = gsl_stats_select(step, 1, count, (count - 1) / 2);
    double sum = 0;
    double near = 0;
    for (size_t k = 0; k < count; k++) {
        const bool is_near = step[k] > shortest_step * median && step[k] < longest_step * median;
        sum += is_near ? step[k] : 0;
        near += is_near;
    }
    return near / sum;
}

/* If the times lie on frames at about that rate, replaces them by those frames and returns true.
 * With `is_known` the rate must be exactly `fps`. */
static bool snap_to_frames(gw_recording *recording, double fps, bool is_known, double *frame)
{
    double *time = recording->table.value[GW_FRAME];
    const size_t rows = recording->table.rows;
    double earliest = INFINITY;
    for (size_t row = 0; row < rows; row++)
        earliest = gw_min(earliest, time[row]);
    for (size_t row = 0; row < rows; row++)
        frame[row] = rint((time[row] - earliest) * fps);
    const time_samples times = time_samples_of(time, frame, rows);
    fps = is_known ? fps : simplest_rate(&times);
    if (fps == 0 || frame[times.late] > GW_MAX_FRAME ||
        !fits(&times, fps,
              4 * DBL_EPSILON * fabs(earliest) + fmin(times.resolution, widest_band / fps)))
        return false;
    for (size_t person = 0; person < recording->people; person++)
        for (size_t row = recording->first[person] + 1; row < recording->first[person + 1]; row++)
            if (frame[row] == frame[row - 1])
                return false;
    const double before = fabs(earliest) < latest_origin ? rint(earliest * fps) : 0;
    for (size_t row = 0; row < rows; row++)
        frame[row] += before;
    set_rate(recording, &times, fps);
    for (size_t row = 0; row < rows; row++)
        time[row] = frame[row];
    return true;
}

/* Round rates near the guess are tried first, since they count the frames of a long pause
 * better. */
static bool snap_near(gw_recording *recording, double guess, double *frame)
{
    if (!(guess > 0))
        return false;
    for (int digits = 1; digits <= MAX_GUESSED_DIGITS; digits++)
        if (fabs(rounded(guess, digits) / guess - 1) < round_rate_tolerance &&
            snap_to_frames(recording, rounded(guess, digits), false, frame))
            return true;
    return snap_to_frames(recording, guess, false, frame);
}

static gw_status frames_from_times(gw_raw_tracks *raw, gw_error *err)
{
    const gw_read_options *options = raw->options;
    if (options->resample != GW_AUTO)
        return gw_raw_resample(raw, options->resample, err);
    gw_arena scratch = {0};
    double *frame = GW_NEW(&scratch, double, raw->recording->table.rows);
    if (!frame)
        return GW_NO_MEMORY(err);
    const double known_fps = given_rate(raw) != GW_AUTO ? given_rate(raw) : raw->fps;
    const double guess = known_fps > 0 || raw->footsteps ? 0 : guess_rate(raw->recording, frame);
    const bool snapped =
        known_fps > 0 ? !raw->footsteps && snap_to_frames(raw->recording, known_fps, true, frame)
                      : snap_near(raw->recording, guess, frame);
    gw_arena_free(&scratch);
    if (snapped)
        return GW_OK;
    const double fps =
        known_fps > 0 ? known_fps : fmin(fmax(min_resampling_fps, rounded(guess, 2)), GW_MAX_FPS);
    if (known_fps == 0 || !raw->footsteps)
        gw_report_warn(raw->report, (gw_place){raw->path, 0},
                       "the times %s, so the tracks are resampled at %g frames per second; --fps "
                       "chooses another rate",
                       known_fps > 0 ? "do not fall on the frames" : "are uneven", fps);
    return gw_raw_resample(raw, fps, err);
}

gw_status gw_raw_set_frame_rate(gw_raw_tracks *raw, gw_error *err)
{
    gw_recording *recording = raw->recording;
    if (raw->time_base == GW_BY_TIME)
        return frames_from_times(raw, err);
    if (raw->fps_counts_rows)
        GW_TRY(count_frames_per_row(raw, err));
    if (raw->time_base == GW_BY_FRAME && given_rate(raw) != GW_AUTO)
        gw_raw_check_velocities(raw, given_rate(raw));
    if (raw->time_base == GW_BY_BOTH)
        GW_TRY(match_frames_to_times(raw, err));
    else
        take_given_rate(raw, raw->fps);
    if (recording->fps == 0 || raw->options->resample == GW_AUTO)
        return GW_OK;
    for (size_t row = 0; row < recording->table.rows; row++)
        recording->table.value[GW_FRAME][row] /= recording->fps;
    return gw_raw_resample(raw, raw->options->resample, err);
}
