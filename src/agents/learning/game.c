/* The pay-offs of the learning game (Rahmati and Talebpour, 2018), and its Nash and logit
 * equilibria. */
#include "agents/learning/game.h"

#include <string.h>

static const double tie = 1e-9; /* pay-offs or probabilities that differ by less are equal */
static const double min_closing = 1e-12; /* m^2/s: less is rounding, and no approach */
static const double min_speed = 1e-3;    /* m/s, which avoids a division by zero */

/* The iteration for the logit equilibrium ends after so many rounds, or when the probabilities
 * change by less than this in sum. Chosen by trial; they trade time against accuracy. */
enum { LOGIT_ROUNDS = 30 };
static const double logit_tolerance = 1e-4;

/* The paper's initial probabilities that each sector is free. */
static const double initial_belief[GW_SECTORS] = {0.98, 0.93, 0.93, 0.65, 0.65, 0.30, 0.30, 0.10};
static const double cosine[GW_SECTORS] = {1, M_SQRT1_2,  M_SQRT1_2,  0,
                                          0, -M_SQRT1_2, -M_SQRT1_2, -1};
static const double sine[GW_SECTORS] = {0, M_SQRT1_2, -M_SQRT1_2, 1, -1, M_SQRT1_2, -M_SQRT1_2, 0};

gw_point gw_sector_direction(gw_point heading, int sector)
{
    return gw_add(gw_times(cosine[sector], heading), gw_times(sine[sector], gw_left_of(heading)));
}

/* D = cos(theta) x / (1 + x)^((beta - 1) / 2), with x = (V / Vd) |cos(theta)|  (eq. 3). */
static double progress_of(double relative_speed, int sector, double beta)
{
    const double x = relative_speed * fabs(cosine[sector]);
    return cosine[sector] * x / (beta == 5 ? (1 + x) * (1 + x) : pow(1 + x, (beta - 1) / 2));
}

/* Sets the beliefs (eq. 1), and the terms of progress (eqs. 3 and 4), bearing (eq. 5) and collision
 * (eq. 6). `offset` leads to the opponent, and is NULL if none is in view. */
static void set_terms(const gw_learning_params *params, const gw_player *player,
                      const gw_point *offset, double touch, gw_payoff_terms *terms)
{
    const double closeness = offset ? exp(-gw_max(gw_length(*offset) - touch, 0)) : 0;
    const bool printed = params->equations == GW_PRINTED;
    const double relative_speed = player->speed / gw_max(player->preferred_speed, min_speed);
    const double per_step = 1 / (params->prior_steps + player->steps);
    terms->collision = printed ? closeness : -closeness;
    terms->braking = printed ? closeness : 1 - closeness;
    for (int j = 0; j < GW_SECTORS; j++) {
        const double beta = params->weight.of[GW_BETA][j];
        terms->belief[j] =
            params->plays
                ? (params->prior_steps * initial_belief[j] + player->free_steps[j]) * per_step
                : 1;
        terms->progress[0][j] = progress_of(relative_speed, j, beta);
        terms->progress[1][j] =
            terms->collides[j] ? progress_of(relative_speed * terms->braking, j, beta) : 0;
    }
    const gw_point local =
        offset ? gw_in_heading_frame(player->heading, *offset) : (gw_point){1, 0};
    const double bearing = atan2(local.y, local.x);
    for (int j = 0; j < GW_L; j++)
        terms->bearing[j] = offset ? fabs(bearing - sine[j] * M_SQRT2 * M_PI_4)
                                   : 0; /* the angle of j is 0 or +-pi/4 */
}

/* For each strategy of the player, sets a bit for each of the opponent's under which the two
 * approach each other, and touch within `time` seconds. */
static void find_collisions(const gw_player *player, gw_opponent opponent, double touch,
                            double time, uint8_t meets[GW_SECTORS])
{
    const gw_point gap = player->offset;
    const double outside = gw_dot(gap, gap) - touch * touch;
    const double speed = opponent.player ? opponent.player->speed : 0;
    if (gw_length(gap) - touch > time * (player->speed + speed))
        return;
    gw_point other[GW_SECTORS];
    for (int q = 0; q < GW_SECTORS; q++)
        other[q] = opponent.player
                       ? gw_times(speed, gw_sector_direction(opponent.player->heading,
                                                             opponent.chooses ? q : GW_F))
                       : (gw_point){0, 0};
    for (int j = 0; j < GW_SECTORS; j++) {
        const gw_point velocity = gw_times(player->speed, gw_sector_direction(player->heading, j));
        unsigned bits = 0;
        for (int q = 0; q < GW_SECTORS; q++) {
            const gw_point relative = gw_sub(velocity, other[q]);
            const double closing = gw_dot(gap, relative);
            const double square = gw_dot(relative, relative);
            const bool by_then = outside - time * (2 * closing - time * square) < 0;
            const bool on_the_way =
                (closing < time * square) & (closing * closing > square * outside);
            bits |= (unsigned)((closing > min_closing) & (by_then | on_the_way)) << q;
        }
        meets[j] = (uint8_t)bits;
    }
}

bool gw_set_payoff_terms(const gw_learning_params *params, const gw_player *player,
                         gw_opponent opponent, gw_payoff_terms terms[2])
{
    const double touch = player->radius + (opponent.player ? opponent.player->radius : 0);
    const bool has_opponent = player->opponent != GW_NO_SLOT;
    uint8_t meets[GW_SECTORS] = {0};
    if (has_opponent && params->plays)
        find_collisions(player, opponent, touch, params->look_ahead, meets);
    bool mutual = false;
    for (int j = 0; j < GW_SECTORS; j++) {
        terms->collides[j] = j < GW_BL ? meets[j] : 0;
        mutual |= terms->collides[j] != 0 && terms->collides[j] != UINT8_MAX;
    }
    set_terms(params, player, has_opponent ? &player->offset : NULL, touch, terms);
    if (!mutual || !opponent.player)
        return false;
    const gw_point back = gw_times(-1, player->offset);
    const bool is_seen = gw_sector_of(gw_in_heading_frame(opponent.player->heading, back)) < GW_L;
    memset(terms[1].collides, 0, sizeof terms[1].collides);
    if (is_seen) {
        for (int q = 0; q < GW_BL; q++)
            for (int j = 0; j < GW_SECTORS; j++)
                terms[1].collides[q] |= (uint8_t)((meets[j] >> q & 1) << j);
    }
    set_terms(params, opponent.player, is_seen ? &back : NULL, touch, &terms[1]);
    return true;
}

void gw_set_payoffs(const gw_payoff_terms *terms, const gw_payoff_weights *weights,
                    gw_payoffs *payoffs)
{
    for (int j = 0; j < GW_SECTORS; j++) {
        const double progress = weights->of[GW_PROGRESS][j];
        const double base = weights->of[GW_CONSTANT][j] +
                            (j < GW_L ? weights->of[GW_BEARING][j] * terms->bearing[j] : 0);
        const double value[] = {terms->belief[j] * (base + progress * terms->progress[0][j]),
                                terms->belief[j] *
                                    (base + progress * terms->progress[1][j] +
                                     weights->of[GW_COLLISION][j] * terms->collision)};
        for (int q = 0; q < GW_SECTORS; q++)
            payoffs->of[j][q] = value[terms->collides[j] >> q & 1];
    }
}

bool gw_pure_equilibrium(const gw_payoffs side[2], int choice[2])
{

    double best[2][GW_SECTORS]; /* that a side can get against each strategy of the other */
    for (int k = 0; k < 2; k++) {
        memcpy(best[k], side[k].of[0], sizeof best[k]);
        for (int mine = 1; mine < GW_SECTORS; mine++)
            for (int other = 0; other < GW_SECTORS; other++)
                best[k][other] = gw_max(best[k][other], side[k].of[mine][other]);
    }
    double largest = -INFINITY;
    for (int j = 0; j < GW_SECTORS; j++) {
        for (int q = 0; q < GW_SECTORS; q++) {
            const double sum = side[0].of[j][q] + side[1].of[q][j];
            if ((side[0].of[j][q] >= best[0][q] - tie) & (side[1].of[q][j] >= best[1][j] - tie) &
                (sum > largest + tie)) {
                largest = sum;
                choice[0] = j;
                choice[1] = q;
            }
        }
    }
    return largest > -INFINITY;
}

int gw_likeliest(const double chance[GW_SECTORS])
{
    int best = 0;
    for (int j = 1; j < GW_SECTORS; j++)
        best = chance[j] > chance[best] + tie ? j : best;
    return best;
}

void gw_softmax(double value[GW_SECTORS])
{
    double top = value[0];
    double sum = 0;
    for (int j = 1; j < GW_SECTORS; j++)
        top = gw_max(top, value[j]);
    for (int j = 0; j < GW_SECTORS; j++)
        sum += value[j] = exp(value[j] - top);
    for (int j = 0; j < GW_SECTORS; j++)
        value[j] /= sum;
}

/* The logit response: the softmax of the expected pay-offs against these probabilities. */
static void respond(const gw_payoffs *payoffs, const double other[GW_SECTORS],
                    double chance[GW_SECTORS])
{
    for (int j = 0; j < GW_SECTORS; j++) {
        double expected = 0;
        for (int q = 0; q < GW_SECTORS; q++)
            expected += payoffs->of[j][q] * other[q];
        chance[j] = expected;
    }
    gw_softmax(chance);
}

/* A fixed-point iteration from equal probabilities. Both players respond at once, and each moves
 * halfway to its response. */
void gw_logit_equilibrium(const gw_payoffs side[2], bool mutual, double chance[2][GW_SECTORS])
{

    for (int j = 0; j < GW_SECTORS; j++)
        chance[0][j] = chance[1][j] = mutual ? 1.0 / GW_SECTORS : j == GW_F;
    const int rounds = mutual ? LOGIT_ROUNDS : 0;
    for (int round = 0; round < rounds; round++) {
        double next[2][GW_SECTORS];
        double change = 0;
        respond(&side[0], chance[1], next[0]);
        respond(&side[1], chance[0], next[1]);
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < GW_SECTORS; j++) {
                change += fabs(next[k][j] - chance[k][j]);
                chance[k][j] = (chance[k][j] + next[k][j]) / 2;
            }
        }
        if (change < logit_tolerance)
            break;
    }
    respond(&side[0], chance[1], chance[0]);
}
