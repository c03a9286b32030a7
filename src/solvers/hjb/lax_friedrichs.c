/* Searches a box of slopes for the largest |dH/dp|. H is sampled along lines, and each chord
 * between two samples is a value that dH/dp takes. Where two chords differ, they are divided
 * further. */
#include "solvers/hjb/lax_friedrichs.h"

#include <math.h>

/* The range of slopes over the grid counts as so many pieces, and no chord is longer than a piece.
 * The finest pieces are not divided. A box has no more than MAX_LINES + 1 lines along an axis. All
 * were chosen by trial: smooth parts of u must span less than a finest piece, to stay cheap. */
enum { PIECES = 64, FINEST_PIECES = 8192, MAX_LINES = 16 };

/* Two chords agree if they differ by less than this fraction of the speed. */
static const double chord_tolerance = 0.02;

/* Where a piece is divided. It is off the middle, where a symmetric H would give equal chords. */
static const double dividing_fraction = 0.45;

/* A smaller change between chords, relative to the speed, is put down to rounding. */
static const double rounding_allowance = 1e-6;

typedef struct sample {
    double slope, value;
} sample;

typedef struct line_search {
    const gw_slope_box *box;
    int axis;
    double across; /* the slope along the other axis */
    double speed;
    double last_chord;  /* NaN before the first */
    double rise, fall;  /* the largest changes from one chord to the next */
    double least, most; /* of H */
    bool finite;
} line_search;

static sample sample_at(line_search *search, double slope)
{
    const gw_slope_box *box = search->box;
    double p[2] = {search->across, search->across};
    double velocity[2];
    p[search->axis] = slope;
    const double value = gw_hamiltonian_value(box->hamiltonian, box->at, box->time, p, velocity);
    search->finite &= isfinite(value + velocity[0] + velocity[1]);
    search->speed = gw_max(search->speed, fabs(velocity[search->axis]));
    search->least = gw_min(search->least, value);
    search->most = gw_max(search->most, value);
    return (sample){slope, value};
}

static double chord_of(sample low, sample high)
{
    return (high.value - low.value) / (high.slope - low.slope);
}

/* The chords must come in the order of their slopes. */
static void add_chord(line_search *search, double chord)
{
    search->speed = gw_max(search->speed, fabs(chord));
    if (!isnan(search->last_chord)) {
        search->rise = gw_max(search->rise, chord - search->last_chord);
        search->fall = gw_max(search->fall, search->last_chord - chord);
    }
    search->last_chord = chord;
}

// NOLINTNEXTLINE(misc-no-recursion): it ends at the finest pieces, within ten levels
static void search_piece(line_search *search, sample low, sample high, double finest)
{
    if (high.slope - low.slope <= finest || !search->finite) {
        add_chord(search, chord_of(low, high));
        return;
    }
    const sample middle =
        sample_at(search, low.slope + dividing_fraction * (high.slope - low.slope));
    const double below = chord_of(low, middle);
    const double above = chord_of(middle, high);
    search->speed = gw_max(search->speed, gw_max(fabs(below), fabs(above)));
    if (fabs(above - below) <= chord_tolerance * search->speed) {
        add_chord(search, below);
        add_chord(search, above);
        return;
    }
    search_piece(search, low, middle, finest);
    search_piece(search, middle, high, finest);
}

/* One side of the box, widened where it is too short for a chord. */
typedef struct interval {
    double centre, half_width;
    double finest; /* a piece of this length is not divided */
    int pieces;    /* on each side of the centre */
} interval;

static interval interval_along(const gw_slope_box *box, int axis)
{
    const double centre = (box->backward[axis] + box->forward[axis]) / 2;
    const double least = gw_hamiltonian_increment(centre);
    const double half_width = gw_max(fabs(box->forward[axis] - box->backward[axis]) / 2, least);
    const double range = gw_max(box->slope_range, 2 * half_width);
    const double finest = gw_max(range / FINEST_PIECES, 2 * least);
    const double pieces = half_width / gw_max(range / PIECES, finest);
    return (interval){centre, half_width, finest, pieces > 1 ? (int)ceil(pieces) : 1};
}

/* `central` is H at the centre of the line, or NaN if that is not known yet. */
static void search_line(line_search *search, interval along, double central)
{
    search->last_chord = NAN;
    search->rise = search->fall = 0;
    sample low = sample_at(search, along.centre - along.half_width);
    for (int k = 1 - along.pieces; k <= along.pieces; k++) {
        const sample high =
            k == 0 && !isnan(central)
                ? (sample){along.centre, central}
                : sample_at(search, along.centre + along.half_width * k / along.pieces);
        search_piece(search, low, high, along.finest);
        low = high;
    }
}

/* The lines of the search may stop short of the corners of a box in two dimensions, where a convex
 * H has its largest speeds. A C function gives them exactly. */
static void raise_to_corners(const gw_slope_box *box, double speed[2])
{
    for (int corner = 0; corner < 4; corner++) {
        const double slope[2] = {corner % 2 ? box->forward[0] : box->backward[0],
                                 corner / 2 ? box->forward[1] : box->backward[1]};
        double velocity[2];
        (void)gw_hamiltonian_value(box->hamiltonian, box->at, box->time, slope, velocity);
        for (int axis = 0; axis < 2; axis++)
            speed[axis] = gw_max(speed[axis], fabs(velocity[axis]));
    }
}

gw_hjb_flux gw_lax_friedrichs_flux(const gw_slope_box *box)
{
    const interval side[2] = {interval_along(box, 0), interval_along(box, 1)};
    double velocity[2];
    gw_hjb_flux flux = {.central = gw_hamiltonian_value(
                            box->hamiltonian, box->at, box->time,
                            (const double[]){side[0].centre, side[1].centre}, velocity)};
    bool finite = isfinite(flux.central + velocity[0] + velocity[1]);
    if (box->dimensions == 2 && box->hamiltonian->function)
        raise_to_corners(box, flux.speed);
    for (int axis = 0; finite && axis < (box->dimensions == 2 ? 2 : 1); axis++) {
        const interval across = side[1 - axis];
        const int lines = across.pieces == 1 ? 0 : (int)gw_min(across.pieces, MAX_LINES / 2.0);
        line_search search = {.box = box,
                              .axis = axis,
                              .speed = gw_max(flux.speed[axis], fabs(velocity[axis])),
                              .least = flux.central,
                              .most = flux.central,
                              .finite = true};
        for (int k = -lines; k <= lines; k++) {
            search.across = across.centre + (k == 0 ? 0 : across.half_width * k / lines);
            search_line(&search, side[axis], k == 0 ? flux.central : NAN);
            flux.inflects |= gw_min(search.rise, search.fall) > rounding_allowance * search.speed;
        }
        finite = search.finite;
        flux.speed[axis] = search.speed;
        const double half_gap = (box->forward[axis] - box->backward[axis]) / 2;
        if (box->dimensions == 2)
            flux.dissipation += search.speed * half_gap;
        else
            flux.dissipation = ((half_gap > 0 ? search.most : search.least) - flux.central) *
                               fabs(half_gap) / side[0].half_width;
    }
    if (!finite)
        flux.central = NAN;
    return flux;
}
