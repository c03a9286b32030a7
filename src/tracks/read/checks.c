/* Looks for the usual signs of a wrong unit, frame rate or column, such as speeds at which nobody
 * walks. */
#include "tracks/read/checks.h"

/* Speeds in m/s. People walk at about 1.3, so a file in centimetres that is read as metres lies far
 * above these limits, and the reverse lies below them. */
static const double lowest_mean_speed = 0.04;
static const double highest_mean_speed = 4;
static const double impossible_mean_speed = 8;
static const double highest_speed = 12; /* of a single step; about that of the best sprinters */

/* Ids seem to count the rows if fewer than one row in this many repeats an id. */
enum { ROWS_PER_REPEATED_ID = 10 };

/* x seems to be a time if it is proportional to the frame, with a smaller error than this. */
static const double proportional_within = 1e-3;

static gw_status require_rate_and_unit(const gw_raw_tracks *raw, gw_error *err)
{
    const bool rate = raw->recording->fps == 0;
    const bool unit = raw->unit == GW_UNIT_UNKNOWN;
    const gw_box box = raw->recording->box;
    char extent[96] = "";
    if (unit)
        gw_format(extent, sizeof extent, " (x runs from %g to %g)", box.low.x, box.high.x);
    if (!rate && !unit)
        return GW_OK;
    return GW_BAD_INPUT(
        err, ((gw_place){raw->path, 0}), "the file does not state its %s%s%s%s; give %s%s%s",
        rate ? "frame rate" : "", rate && unit ? " or its " : "", unit ? "unit" : "", extent,
        rate ? "--fps, the frame numbers per second" : "", rate && unit ? ", and " : "",
        unit ? "--unit m, cm, mm, ft or in, or --scale for pixels" : "");
}

static const char *length_option(const gw_read_options *options)
{
    if (options->homography)
        return "--homography";
    return options->scale ? "--scale" : "--unit";
}

static gw_status check_speeds(const gw_raw_tracks *raw, gw_error *err)
{
    const gw_recording *tracks = raw->recording;
    const gw_place file = {raw->path, 0};
    double distance = 0;
    double time = 0;
    size_t jumps = 0;
    char first_jump[256] = "";
    for (size_t person = 0; person < tracks->people; person++) {
        for (size_t row = tracks->first[person] + 1; row < tracks->first[person + 1]; row++) {
            const double step =
                gw_distance(gw_position_in(tracks, row - 1), gw_position_in(tracks, row));
            const double interval =
                (gw_frame_in(tracks, row) - gw_frame_in(tracks, row - 1)) / tracks->fps;
            distance += step;
            time += interval;
            if (step > highest_speed * interval && jumps++ == 0)
                gw_format(first_jump, sizeof first_jump, "%.3g m/s by id %s into frame %.0f",
                          step / interval, tracks->label[person], gw_frame_in(tracks, row));
        }
    }
    const double mean = distance / time;
    if (raw->unit == GW_UNIT_ASSUMED && mean > impossible_mean_speed)
        return GW_BAD_INPUT(err, file,
                            "the file does not state its unit, and in metres people would walk at "
                            "%.0f m/s; give --unit m, cm, mm, ft or in, or --scale for pixels%s",
                            mean,
                            raw->time_base == GW_BY_TIME
                                ? ". If the times count days, give --time-format days"
                                : "");
    if (raw->unit == GW_UNIT_ASSUMED)
        gw_report_warn(raw->report, file,
                       "no unit is stated, so metres are assumed; --unit says which");
    if (mean > highest_mean_speed || mean < lowest_mean_speed)
        gw_report_warn(raw->report, file,
                       "a mean speed of %.3g m/s is implausible for people; check %s, and %s", mean,
                       length_option(raw->options),
                       raw->time_base == GW_BY_TIME
                           ? "that the times are seconds: in --columns, t_ms names milliseconds"
                           : "--fps");
    else if (jumps > 0)
        gw_report_warn(raw->report, file,
                       "%s is implausible (steps that fast: %zu); has the tracking jumped?",
                       first_jump, jumps);
    return GW_OK;
}

/* Warns of signs that a column was misread: ids that count the rows, or an x that is a time. */
static void check_columns(const gw_raw_tracks *raw)
{
    const gw_recording *tracks = raw->recording;
    const gw_place file = {raw->path, 0};
    const size_t last = tracks->table.rows - 1;
    if (last > ROWS_PER_REPEATED_ID && tracks->people > last - last / ROWS_PER_REPEATED_ID &&
        tracks->last_frame > tracks->first_frame)
        gw_report_warn(raw->report, file,
                       "nearly every row has an id of its own; if that column only counts the "
                       "rows, name the right one with --columns");
    bool x_is_time = raw->unnamed && tracks->people > 1 && gw_position_in(tracks, last).x > 0;
    for (size_t row = 0; x_is_time && row < last; row++)
        x_is_time = fabs(gw_position_in(tracks, row).x * gw_frame_in(tracks, last) -
                         gw_position_in(tracks, last).x * gw_frame_in(tracks, row)) <
                    proportional_within * gw_frame_in(tracks, last);
    if (x_is_time)
        gw_report_warn(raw->report, file,
                       "the third column, taken as x, is a multiple of the frame; if it is the "
                       "time, give --columns id,frame,t,x,y");
}

gw_status gw_check_tracks(const gw_raw_tracks *raw, gw_error *err)
{
    GW_TRY(require_rate_and_unit(raw, err));
    check_columns(raw);
    return check_speeds(raw, err);
}
