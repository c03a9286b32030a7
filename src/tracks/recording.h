/* A recording: the whole trajectories of real or simulated people, held in memory and sorted by
 * person. A frame index gives the same rows sorted by frame. */
#ifndef GW_TRACKS_RECORDING_H
#define GW_TRACKS_RECORDING_H

#include "geometry/region.h"
#include "io/table.h"

#include <stdint.h>

/* The columns of the table. A file's other columns of numbers follow from GW_EXTRAS on. */
enum { GW_ID, GW_FRAME, GW_X, GW_Y, GW_EXTRAS };

/* The limits of what is read. A double holds every whole number up to GW_MAX_FRAME exactly. The
 * others are far beyond any real recording. */
#define GW_MAX_FRAME 1e15
#define GW_MAX_TRACK_COORDINATE 1e9 /* m */
#define GW_MIN_FPS 1e-6
#define GW_MAX_FPS 1e6

static inline bool gw_fps_is_valid(double fps)
{
    return fps >= GW_MIN_FPS && fps <= GW_MAX_FPS;
}

typedef struct gw_recording {
    gw_arena arena;
    const char *format;
    gw_table table; /* sorted by person, and then by frame */
    size_t people;
    size_t *first;                  /* person p has the rows from first[p] to first[p + 1] - 1 */
    const char **label;             /* per person, its id as text */
    double fps, start_time;         /* a frame's time is start_time + frame / fps */
    double first_frame, last_frame; /* they may be empty in a part from gw_recording_cut */
    double stride;    /* the greatest common divisor of the frame steps within the tracks */
    gw_box box;       /* of the positions */
    gw_region domain; /* the plane if it is unknown */
} gw_recording;

void gw_recording_free(gw_recording *tracks);

static inline gw_point gw_position_in(const gw_recording *tracks, size_t row)
{
    return (gw_point){tracks->table.value[GW_X][row], tracks->table.value[GW_Y][row]};
}

static inline double gw_frame_in(const gw_recording *tracks, size_t row)
{
    return tracks->table.value[GW_FRAME][row];
}

static inline double gw_time_of(const gw_recording *tracks, double frame)
{
    return tracks->start_time + frame / tracks->fps;
}

/* The person's id. If the ids are text, it is the index of the person's label. */
static inline double gw_id_of(const gw_recording *tracks, size_t person)
{
    return tracks->table.value[GW_ID][tracks->first[person]];
}

/* The vector from a person's first position to its last. */
static inline gw_point gw_displacement_of(const gw_recording *tracks, size_t person)
{
    return gw_sub(gw_position_in(tracks, tracks->first[person + 1] - 1),
                  gw_position_in(tracks, tracks->first[person]));
}

/* Binary search for the first index in [low, high) whose entry is at least `value`. */
size_t gw_lower_bound(const double *sorted, size_t low, size_t high, double value);

/* Returns the person's first row at or after that frame, or first[person + 1] if there is none. */
size_t gw_row_from(const gw_recording *tracks, size_t person, double frame);

/* In frames. Two of the person's rows that are further apart have a gap between them, in which the
 * person was not recorded. It is 1.5 times the median step, so that uneven clocks make no gaps. */
double gw_longest_regular_step(const gw_recording *tracks, size_t person);

/* Copies the positions in the frames from first_frame to last_frame, which may hold nobody. The
 * part keeps the box of the whole, and points to its labels and its domain. The caller frees it
 * after a failure too. */
gw_status gw_recording_cut(const gw_recording *tracks, double first_frame, double last_frame,
                           gw_recording *part, gw_error *err);

/* The frame index: an entry for each row, sorted by frame and then by person. */
typedef struct gw_frame_index {
    size_t frames;       /* the number of frames in which somebody is present */
    size_t most_present; /* the most people in one frame */
    uint32_t *first;     /* the k-th such frame has the entries from first[k] to first[k + 1] - 1 */
    uint32_t *row, *person; /* of each entry */
} gw_frame_index;

gw_status gw_frame_index_init(gw_frame_index *index, gw_arena *arena, const gw_recording *tracks,
                              gw_error *err);

/* The number of the index's k-th frame. */
static inline double gw_frame_index_number(const gw_frame_index *index, const gw_recording *tracks,
                                           size_t k)
{
    return gw_frame_in(tracks, index->row[index->first[k]]);
}

/* The first k whose frame is at or after that one, or index->frames if there is none. */
size_t gw_frame_index_from(const gw_frame_index *index, const gw_recording *tracks, double frame);

#endif
