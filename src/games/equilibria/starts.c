/* Finding the pairs in conflict, enumerating their passing sides, and bending a guess to them. */
#include "games/equilibria/starts.h"

#include "core/random.h"

#include <stdlib.h>
#include <string.h>

/* These were chosen by trial. A pair that misses by more interaction widths than this keeps its
 * side without a start of its own. */
static const double conflict_distance = 1.5;

/* One pair's swerve may undo another's, so the pairs are put right in turn, this many times. */
enum { BENDING_PASSES = 6 };

/* In widths: a pair that lacks less than this is left alone. */
static const double bending_tolerance = 0.05;

/* Random choices may repeat, so this many are drawn for each start that is allowed. */
enum { DRAWS_PER_START = 4 };

/* m. Misses that differ by less count as equal, so that rounding does not order them. */
static const double distance_quantum = 1e-6;
static const double exact_hit = 1e-9;

static int by_players(const void *first, const void *second)
{
    const gw_conflict *a = first;
    const gw_conflict *b = second;
    if (a->player[0] != b->player[0])
        return a->player[0] < b->player[0] ? -1 : 1;
    return a->player[1] < b->player[1] ? -1 : 1;
}

static int by_distance(const void *first, const void *second)
{
    const gw_conflict *a = first;
    const gw_conflict *b = second;
    const double lead = round(a->meeting.distance / distance_quantum) -
                        round(b->meeting.distance / distance_quantum);
    if (lead != 0)
        return lead < 0 ? -1 : 1;
    return by_players(a, b);
}

void gw_sort_conflicts_by_players(gw_conflicts *conflicts)
{
    if (conflicts->count > 0)
        qsort(conflicts->item, conflicts->count, sizeof *conflicts->item, by_players);
}

gw_status gw_find_conflicts(const gw_game_instance *game, const gw_profile *paths,
                            gw_conflicts *conflicts, gw_error *err)
{
    for (size_t p = 0; p < game->players; p++) {
        for (size_t q = p + 1; q < game->players; q++) {
            const gw_meeting meeting = gw_meeting_of(paths, p, q);
            const double width = game->type->interaction_width(game, p, q, meeting.fraction);
            if (meeting.fraction == 0 || meeting.fraction == 1 ||
                !(meeting.distance < conflict_distance * width))
                continue;
            gw_conflict *grown =
                gw_grow(conflicts->item, &conflicts->capacity, conflicts->count + 1, sizeof *grown);
            if (!grown)
                return GW_NO_MEMORY(err);
            conflicts->item = grown;
            grown[conflicts->count++] = (gw_conflict){{p, q}, meeting, width};
        }
    }
    if (conflicts->count > 0)
        qsort(conflicts->item, conflicts->count, sizeof *conflicts->item, by_distance);
    return GW_OK;
}

static gw_sense conflict_sense(const gw_solution *solution, const gw_conflict *conflict)
{
    return gw_meeting_sense(
        gw_meeting_of(&solution->paths, conflict->player[0], conflict->player[1]),
        solution->game->passing_resolution);
}

bool gw_starts_are_limited(const gw_game_instance *game, size_t conflicts)
{
    return exp2((double)conflicts) > game->max_starts;
}

static gw_status add_start(const gw_game_instance *game, gw_start start, gw_solutions *list,
                           gw_error *err)
{
    gw_solution *solution = NULL;
    start.number = list->count;
    GW_TRY(gw_solutions_add(list, game, &solution, err));
    return game->type->first_guess(solution, &start, err);
}

/* To the right first, so that of two mirror images the players keep right. */
gw_status gw_add_swerve_starts(const gw_game_instance *game, gw_solutions *list, gw_error *err)
{
    for (int k = 0; k < game->swerves; k++)
        GW_TRY(add_start(game, (gw_start){.swerve = k == 0 ? -1 : 1}, list, err));
    return GW_OK;
}

/* The choices of sides, each as changes to a base. If all are tried, the bits of a choice's number
 * say which pairs change. If not, the base is followed by `uniform` choices in which all pairs pass
 * alike, by `singles` in which one pair changes, and then by random ones. */
typedef struct enumeration {
    const gw_sense *base;
    size_t conflicts;
    bool exhaustive;
    bool has_base_solution;
    size_t uniform, singles;
    uint64_t seed;
} enumeration;

static gw_sense changed_if(bool change, gw_sense sense)
{
    return (sense == GW_ANTICLOCKWISE) != change ? GW_ANTICLOCKWISE : GW_CLOCKWISE;
}

static void write_choice(const enumeration *choices, size_t number, gw_sense *sense)
{
    gw_random changes = gw_random_stream(choices->seed, GW_RANDOM_SEARCH_START, number);
    for (size_t k = 0; k < choices->conflicts; k++) {
        if (choices->exhaustive || number == 0) {
            sense[k] = changed_if(number > 0 && (number >> k & 1), choices->base[k]);
        } else if (number <= choices->uniform) {
            sense[k] = number == 1 ? GW_CLOCKWISE : GW_ANTICLOCKWISE;
        } else if (number <= choices->uniform + choices->singles) {
            sense[k] = changed_if(number == choices->uniform + 1 + k, choices->base[k]);
        } else if (choices->has_base_solution) {
            sense[k] = changed_if(gw_random_bits(&changes) & 1, choices->base[k]);
        } else {
            gw_random draw = gw_random_stream(choices->seed, GW_RANDOM_SEARCH_START,
                                              number * choices->conflicts + k);
            sense[k] = gw_random_uniform(&draw) < 0.5 ? GW_ANTICLOCKWISE : GW_CLOCKWISE;
        }
    }
}

static bool is_among(const gw_sense *sense, const gw_sense *rows, size_t count, size_t conflicts)
{
    for (size_t row = 0; row < count; row++)
        if (memcmp(rows + row * conflicts, sense, conflicts * sizeof *sense) == 0)
            return true;
    return false;
}

/* Without a solution to vary, the base has the sides of the free paths, and anticlockwise for those
 * who meet exactly. The uniform choices then stand in for the swerve starts. */
static enumeration enumerate(const gw_game_instance *game, const gw_conflicts *conflicts,
                             const gw_solutions *list, gw_sense *base)
{
    const bool varies_solution = list->count > 0;
    for (size_t k = 0; k < conflicts->count; k++) {
        const gw_conflict *conflict = &conflicts->item[k];
        if (varies_solution)
            base[k] = conflict_sense(list->item[0], conflict);
        else
            base[k] = conflict->meeting.miss > -exact_hit ? GW_ANTICLOCKWISE : GW_CLOCKWISE;
    }
    const size_t half = (size_t)game->max_starts / 2;
    return (enumeration){.base = base,
                         .conflicts = conflicts->count,
                         .exhaustive = !gw_starts_are_limited(game, conflicts->count),
                         .has_base_solution = varies_solution,
                         .uniform = varies_solution ? 0 : 2,
                         .singles =
                             varies_solution || conflicts->count < half ? conflicts->count : half,
                         .seed = (uint64_t)game->job->scene->seed};
}

/* `tried` has a row of senses for the base, for each solution that the list may get, and one more.
 */
static gw_status add_choices(const gw_game_instance *game, const gw_conflicts *conflicts,
                             size_t limit, gw_sense *tried, gw_solutions *list, gw_error *err)
{
    const size_t count = conflicts->count;
    const enumeration choices = enumerate(game, conflicts, list, tried);
    tried += count;
    for (size_t i = 0; i < list->count; i++)
        for (size_t k = 0; k < count; k++)
            tried[i * count + k] = conflict_sense(list->item[i], &conflicts->item[k]);
    const size_t numbers =
        choices.exhaustive ? (size_t)1 << count : DRAWS_PER_START * (size_t)game->max_starts;
    for (size_t number = 0; number < numbers && list->count < limit; number++) {
        gw_sense *sense = tried + list->count * count;
        write_choice(&choices, number, sense);
        if (choices.has_base_solution && is_among(sense, tried, list->count, count))
            continue;
        const gw_start start = {.conflict = conflicts->item, .sense = sense, .conflicts = count};
        GW_TRY(add_start(game, start, list, err));
    }
    return GW_OK;
}

gw_status gw_add_side_starts(const gw_game_instance *game, const gw_conflicts *conflicts,
                             size_t limit, gw_solutions *list, gw_error *err)
{
    gw_sense *tried = calloc((list->count + limit + 2) * conflicts->count + 1, sizeof *tried);
    const gw_status status =
        tried ? add_choices(game, conflicts, limit, tried, list, err) : GW_NO_MEMORY(err);
    free(tried);
    return status;
}

void gw_bend_to_sides(const gw_start *start, const gw_bendable_guess *guess)
{
    for (size_t turn = 0; turn < BENDING_PASSES * start->conflicts; turn++) {
        const gw_conflict *pair = &start->conflict[turn % start->conflicts];
        const double side = start->sense[turn % start->conflicts];
        const double lacking =
            guess->clearance * pair->width - side * guess->miss(guess->self, pair);
        if (lacking <= bending_tolerance * pair->width)
            continue;
        const bool moves[2] = {guess->can_move(guess->self, pair->player[0]),
                               guess->can_move(guess->self, pair->player[1])};
        const double peak =
            fmin(fmax(pair->meeting.fraction, GW_EARLIEST_PEAK), 1 - GW_EARLIEST_PEAK);
        for (int k = 0; k < 2; k++)
            if (moves[k])
                guess->swerve(guess->self, pair->player[k], peak,
                              gw_times((k == 0 ? -side : side) * lacking / (moves[0] + moves[1]),
                                       pair->meeting.normal));
    }
}
