/* The frame rate: stated, given, or found from the times. */
#include "tracks/read/draft.h"

#include <float.h>
#include <gsl/gsl_statistics.h>

static const double usual_fps = 10; /* the least at which uneven times are resampled */

/* Times, which may be NaN, and the frames that they are thought to be. */
typedef struct ticks {
    const double *time, *frame;
    size_t count;
    size_t early, late; /* the rows of the first frame and of the last */
    double resolution;  /* s, to which the times seem to be rounded */
} ticks;

static ticks ticks_of(const double *time, const double *frame, size_t count)
{
    ticks own = {time, frame, count, 0, 0, 0};
    double scale = 1;
    for (size_t row = 0; row < count; row++) {
        if (isnan(time[row]))
            continue;
        own.early = isnan(time[own.early]) || frame[row] < frame[own.early] ? row : own.early;
        own.late = isnan(time[own.late]) || frame[row] > frame[own.late] ? row : own.late;
        while (scale < 1e9 && fabs(rint(time[row] * scale) / scale - time[row]) >
                                  2 * DBL_EPSILON * fabs(time[row]))
            scale *= 10;
    }
    /* Single precision is the other common rounding. */
    own.resolution = fmax(1.0001 / scale, 2e-7 * fabs(time[own.late] - time[own.early]));
    return own;
}

/* Whether time - frame / fps stays within a band of that width. */
static bool fits(const ticks *own, double fps, double band)
{
    double low = own->time[own->late] - own->frame[own->late] / fps;
    double high = low;
    for (size_t row = 0; row < own->count && high - low <= band; row++) {
        low = gw_least(own->time[row] - own->frame[row] / fps, low);
        high = gw_most(own->time[row] - own->frame[row] / fps, high);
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

static double mean_rate(const ticks *own)
{
    return (own->frame[own->late] - own->frame[own->early]) /
           (own->time[own->late] - own->time[own->early]);
}

/* The rate with the fewest digits, of its own or of its interval, that fits the times; 0 if none
 * does. Times that are exact are not taken for rounded ones. */
static double simplest_rate(const ticks *own)
{
    const double rate = mean_rate(own);
    const double exact =
        2 * DBL_EPSILON * fmax(fabs(own->time[own->early]), fabs(own->time[own->late]));
    const double band[] = {0, exact, exact + 1.01e-9, fmin(own->resolution, 0.35 / rate)};
    if (!(rate > 1e-6 && rate < 1e6))
        return 0;
    for (size_t k = 0; k < GW_COUNT(band); k++) {
        for (int digits = 1; digits <= 15; digits++) {
            if (fits(own, rounded(rate, digits), band[k]))
                return rounded(rate, digits);
            if (fits(own, 1 / rounded(1 / rate, digits), band[k]))
                return 1 / rounded(1 / rate, digits);
        }
        const double close[] = {rate, nextafter(rate, 0), nextafter(rate, INFINITY)};
        for (size_t i = 0; i < GW_COUNT(close); i++)
            if (fits(own, close[i], band[k]))
                return close[i];
    }
    return 0;
}

static void set_rate(gw_recording *out, const ticks *own, double fps)
{
    const double start = own->time[own->early] - own->frame[own->early] / fps;
    out->fps = fps;
    out->start_time = fabs(start) <= fmin(own->resolution / 2, 0.2 / fps) + 1e-9 ? 0 : start;
}

static void take_given_rate(const gw_draft *draft, double stated)
{
    const double given = draft->given->fps;
    draft->out->fps = given != GW_AUTO ? given : stated;
    if (stated > 0 && fabs(draft->out->fps / stated - 1) > 1e-4)
        gw_report_warn(draft->report, (gw_place){draft->path, draft->fps_line},
                       "the file has %g frames per second, but --fps %g is used", stated, given);
}

static gw_status match_frames_to_times(gw_draft *draft, gw_error *err)
{
    gw_table *table = &draft->out->table;
    const ticks own = ticks_of(table->value[GW_EXTRAS], table->value[GW_FRAME], table->rows);
    const double simplest = simplest_rate(&own);
    const double rate = simplest > 0 ? simplest : rounded(mean_rate(&own), 6);
    const bool even = rate > 1e-6 && rate < 1e6 && (simplest > 0 || fits(&own, rate, 1 / rate));
    if (even && simplest == 0)
        gw_report_warn(draft->report, (gw_place){draft->path, 0},
                       "the times are uneven, and are taken as %g frames per second", rate);
    if (even)
        set_rate(draft->out, &own, rate);
    if (even && draft->fps > 0 && fabs(rate / draft->fps - 1) > 1e-3 &&
        draft->given->fps == GW_AUTO)
        return GW_BAD_INPUT(
            err, ((gw_place){draft->path, draft->fps_line}),
            "the frame rate is stated as %g, but the times give %g; choose with --fps", draft->fps,
            rate);
    const bool uneven = !even && own.early != own.late;
    if (uneven && draft->given->fps == GW_AUTO && draft->fps == 0)
        return GW_BAD_INPUT(err, ((gw_place){draft->path, 0}),
                            "the times do not rise evenly with the frames; give --fps to go by the "
                            "frames, or name only the times in --columns");
    take_given_rate(draft, even ? rate : draft->fps);
    gw_draft_drop_column(draft, GW_EXTRAS);
    return GW_OK;
}

/* From the steps within tracks that are near their median. 0 if there are none. */
static double guess_rate(const gw_recording *out, double *step)
{
    size_t count = 0;
    for (size_t person = 0; person < out->people; person++)
        for (size_t row = out->first[person] + 1; row < out->first[person + 1]; row++)
            step[count++] = gw_frame_in(out, row) - gw_frame_in(out, row - 1);
    if (count == 0)
        return 0;
    const double usual = gsl_stats_select(step, 1, count, (count - 1) / 2);
    double sum = 0;
    double near = 0;
    for (size_t k = 0; k < count; k++) {
        const bool is_near = step[k] > 0.45 * usual && step[k] < 1.6 * usual;
        sum += is_near ? step[k] : 0;
        near += is_near;
    }
    return near / sum;
}

/* Returns whether the times lie on frames at about that rate, or with `is_told` at exactly it. The
 * frames then take their place. */
static bool snap_to_frames(gw_recording *out, double fps, bool is_told, double *frame)
{
    double *time = out->table.value[GW_FRAME];
    const size_t rows = out->table.rows;
    double earliest = INFINITY;
    for (size_t row = 0; row < rows; row++)
        earliest = gw_least(earliest, time[row]);
    for (size_t row = 0; row < rows; row++)
        frame[row] = rint((time[row] - earliest) * fps);
    const ticks own = ticks_of(time, frame, rows);
    fps = is_told ? fps : simplest_rate(&own);
    if (fps == 0 || frame[own.late] > 1e15 ||
        !fits(&own, fps, 4 * DBL_EPSILON * fabs(earliest) + fmin(own.resolution, 0.35 / fps)))
        return false;
    for (size_t person = 0; person < out->people; person++)
        for (size_t row = out->first[person] + 1; row < out->first[person + 1]; row++)
            if (frame[row] == frame[row - 1])
                return false;
    const double before = fabs(earliest) < 1e6 ? rint(earliest * fps) : 0;
    for (size_t row = 0; row < rows; row++)
        frame[row] += before;
    set_rate(out, &own, fps);
    for (size_t row = 0; row < rows; row++)
        time[row] = frame[row];
    return true;
}

/* A round rate counts the frames of a long pause better than the guess itself. */
static bool snap_near(gw_recording *out, double guess, double *frame)
{
    for (int digits = 1; guess > 0 && digits <= 4; digits++)
        if (fabs(rounded(guess, digits) / guess - 1) < 0.02 &&
            snap_to_frames(out, rounded(guess, digits), false, frame))
            return true;
    return guess > 0 && snap_to_frames(out, guess, false, frame);
}

static gw_status frames_from_times(gw_draft *draft, gw_error *err)
{
    const gw_reading *given = draft->given;
    if (given->resample != GW_AUTO)
        return gw_draft_resample(draft, given->resample, err);
    gw_arena scratch = {0};
    double *frame = GW_NEW(&scratch, double, draft->out->table.rows);
    if (!frame)
        return GW_NO_MEMORY(err);
    const double told = given->fps != GW_AUTO ? given->fps : draft->fps;
    const double guess = told > 0 || draft->footsteps ? 0 : guess_rate(draft->out, frame);
    const bool snapped = told > 0
                             ? !draft->footsteps && snap_to_frames(draft->out, told, true, frame)
                             : snap_near(draft->out, guess, frame);
    gw_arena_free(&scratch);
    if (snapped)
        return GW_OK;
    const double fps = told > 0 ? told : fmin(fmax(usual_fps, rounded(guess, 2)), 1e6);
    if (told == 0 || !draft->footsteps)
        gw_report_warn(draft->report, (gw_place){draft->path, 0},
                       "the times %s, so the tracks are resampled at %g frames per second; --fps "
                       "chooses another rate",
                       told > 0 ? "do not fall on the frames" : "are uneven", fps);
    return gw_draft_resample(draft, fps, err);
}

gw_status gw_draft_set_clock(gw_draft *draft, gw_error *err)
{
    gw_recording *out = draft->out;
    if (draft->clock == GW_BY_TIME)
        return frames_from_times(draft, err);
    if (draft->clock == GW_BY_BOTH)
        GW_TRY(match_frames_to_times(draft, err));
    else
        take_given_rate(draft, draft->fps);
    if (out->fps == 0 || draft->given->resample == GW_AUTO)
        return GW_OK;
    for (size_t row = 0; row < out->table.rows; row++)
        out->table.value[GW_FRAME][row] /= out->fps;
    return gw_draft_resample(draft, draft->given->resample, err);
}
