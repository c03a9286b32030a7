/* Evaluates the loss of a calibration at a point, on the people fitted and on those held out. */
#include "studies/calibration/loss.h"

#include "studies/calibration/replay.h"
#include "studies/calibration/trial_choice.h"

#include <string.h>

/* The replay's loss divides each of its terms by a difference that would just be noticed. These
 * scales are a judgement. */
static const double path_error_scale = 0.5; /* m */
static const double speed_scale = 0.1;      /* m/s */
static const double distance_scale = 0.1;   /* m */
static const double fraction_scale = 0.01;

/* The value of a term that is undefined, because nobody came to the area. */
static const double undefined_term = 1000;

/* The least data for a fit: a pair of people, and a few predictions for each parameter. */
enum { MIN_PEOPLE = 2, MIN_PREDICTIONS_PER_PARAMETER = 3 };

/* Stands in for 0 under a logarithm. */
static const double tiny = 1e-300;

static bool is_logarithmic(const gw_free_parameter *parameter)
{
    return parameter->low >= 0 && parameter->start > 0;
}

static double linear_scale(const gw_free_parameter *parameter)
{
    return fmin(fmax(fabs(parameter->start), 1), parameter->high - parameter->low);
}

static double coordinate_at(const gw_free_parameter *parameter, double value)
{
    if (is_logarithmic(parameter))
        return log(gw_max(value, tiny) / parameter->start);
    return (value - parameter->start) / linear_scale(parameter);
}

double gw_coordinate_of(const gw_free_parameter *parameter)
{
    return coordinate_at(parameter, parameter->value);
}

double gw_clamped_coordinate(const gw_free_parameter *parameter, double coordinate)
{
    return fmin(fmax(coordinate, coordinate_at(parameter, parameter->low)),
                coordinate_at(parameter, parameter->high));
}

double gw_value_per_coordinate(const gw_free_parameter *parameter)
{
    return is_logarithmic(parameter) ? parameter->value : linear_scale(parameter);
}

double gw_fit_move_to(gw_fit *fit, const double *point)
{
    double excess = 0;
    for (size_t k = 0; k < fit->count; k++) {
        gw_free_parameter *parameter = &fit->parameter[k];
        const double value = is_logarithmic(parameter)
                                 ? parameter->start * exp(point[k])
                                 : parameter->start + point[k] * linear_scale(parameter);
        parameter->value = fmin(fmax(value, parameter->low), parameter->high);
        excess += fabs(point[k] - gw_coordinate_of(parameter));
    }
    return excess;
}

/* With a robust scale c, an error e is shortened so that its square is the pseudo-Huber loss
 * 2 c^2 (sqrt(1 + e^2 / c^2) - 1). That is e^2 for a small error, and grows as 2 c e for a large.
 */
static double residual_of(const gw_loss *loss, const gw_prediction *prediction, size_t k)
{
    const gw_point error = prediction->error[(k / 2 + 1) * GW_RESIDUAL_INTERVAL - 1];
    const double scale = loss->fit->dataset->options.robust;
    const double factor = scale == GW_AUTO ? 1 : sqrt(2 / (1 + hypot(1, gw_length(error) / scale)));
    return factor * gw_along(error, (int)(k % 2));
}

void gw_loss_residuals(const gw_loss *loss, double *residual)
{
    for (size_t i = 0; i < loss->forecasts.predictions; i++) {
        const gw_prediction *prediction = &loss->forecasts.prediction[i];
        for (size_t k = 0; k < GW_RESIDUALS; k++)
            residual[i * GW_RESIDUALS + k] =
                loss->weight[GW_FITTED_ON][prediction->person] * residual_of(loss, prediction, k);
    }
}

/* The root mean square distance between the predicted and the recorded positions, in m. With NULL,
 * every person has the weight 1. */
static double prediction_loss(const gw_loss *loss, const gw_prediction *prediction, size_t count,
                              const double *weight)
{
    double sum = 0;
    double positions = 0;
    for (size_t i = 0; i < count; i++) {
        const double factor = weight ? weight[prediction[i].person] : 1;
        for (size_t k = 0; k < GW_RESIDUALS; k++)
            sum += factor * residual_of(loss, &prediction[i], k) *
                   residual_of(loss, &prediction[i], k);
        positions += factor * GW_RESIDUALS / 2;
    }
    return sqrt(sum / positions);
}

static gw_status evaluate_predictions(gw_loss *loss, const gw_candidate *candidate, gw_error *err)
{
    const gw_dataset *dataset = loss->fit->dataset;
    const gw_forecasts *forecasts = &loss->forecasts;
    GW_TRY(gw_forecasts_run(&loss->forecasts, dataset, candidate, err));
    loss->value.runs = forecasts->count;
    loss->value.unconverged = forecasts->unconverged;
    for (int split = 0; split < GW_SPLITS; split++)
        loss->value.split[split] = prediction_loss(loss, forecasts->prediction,
                                                   forecasts->predictions, loss->weight[split]);
    size_t next = 0;
    size_t first = 0;
    for (size_t trial = 0; trial < dataset->trials; trial++) {
        size_t end = first;
        for (; next < forecasts->count && forecasts->forecast[next].trial == trial; next++)
            end = forecasts->forecast[next].end;
        loss->value.trial[trial] =
            prediction_loss(loss, forecasts->prediction + first, end - first, NULL);
        first = end;
    }
    return GW_OK;
}

/* The Euclidean norm of five scaled differences between the replay and the recording. */
static double replay_loss(gw_score_sums replayed, gw_score_sums recorded)
{
    if (recorded.people == 0)
        return NAN;
    double score[GW_SCORES];
    double target[GW_SCORES];
    gw_scores_of(&replayed, &recorded, score);
    gw_scores_of(&recorded, &recorded, target);
    /* If nobody has a neighbour, the distances do not count: fmax turns their NaN into 0. */
    const double term[] = {score[GW_PATH_ERROR] / path_error_scale,
                           score[GW_SPEED_MISMATCH] / speed_scale,
                           fmax(score[GW_NEAREST_MISMATCH], 0) / distance_scale,
                           (score[GW_CLOSE_FRACTION] - target[GW_CLOSE_FRACTION]) / fraction_scale,
                           (1 - score[GW_ARRIVED_FRACTION]) / fraction_scale};
    double sum = 0;
    for (size_t k = 0; k < GW_COUNT(term); k++) {
        const double value = isnan(term[k]) ? undefined_term : term[k];
        sum += value * value;
    }
    return sqrt(sum);
}

static gw_status evaluate_replays(gw_loss *loss, const gw_candidate *candidate, gw_arena *arena,
                                  gw_error *err)
{
    const gw_dataset *dataset = loss->fit->dataset;
    gw_person_sums sums;
    GW_TRY(gw_person_sums_init(&sums, dataset, arena, err));
    gw_outcome *outcome = GW_NEW(arena, gw_outcome, dataset->trials);
    if (!outcome)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_replay_trials(dataset, candidate, &sums, outcome, NULL, err));
    loss->value.runs = dataset->trials;
    loss->value.unconverged = 0;
    for (size_t k = 0; k < dataset->trials; k++)
        loss->value.unconverged += outcome[k] >= GW_NOT_CONVERGED;
    for (int split = 0; split < GW_SPLITS; split++) {
        const gw_weights weights = {.person = loss->weight[split]};
        loss->value.split[split] =
            replay_loss(gw_person_sums_total(&sums, dataset, weights),
                        gw_person_sums_total(&loss->recorded, dataset, weights));
    }
    for (size_t k = 0; k < dataset->trials; k++)
        loss->value.trial[k] =
            replay_loss(gw_person_sums_of_trial(&sums, &dataset->trial[k], NULL),
                        gw_person_sums_of_trial(&loss->recorded, &dataset->trial[k], NULL));
    return GW_OK;
}

static gw_status evaluate(gw_loss *loss, gw_arena *arena, gw_error *err)
{
    gw_candidate candidate;
    GW_TRY(gw_fit_candidate(loss->fit, arena, &candidate, err));
    if (loss->fit->dataset->options.objective == GW_OBJECTIVE_PREDICTION)
        return evaluate_predictions(loss, &candidate, err);
    return evaluate_replays(loss, &candidate, arena, err);
}

gw_status gw_loss_evaluate(gw_loss *loss, const double *point, gw_error *err)
{
    gw_arena arena = {0};
    (void)gw_fit_move_to(loss->fit, point);
    const gw_status status = evaluate(loss, &arena, err);
    /* A model may also refuse values that would need too much memory. That is only a bad point. */
    if (status == GW_ERR_MEMORY && err && gw_is_failed_allocation(err))
        loss->out_of_memory = true;
    gw_arena_free(&arena);
    return status;
}

/* Evaluates a copy of the loss. The copies of the fit, the dataset and the study that it points to
 * share all that an evaluation only reads. */
static gw_status evaluate_copy(const gw_loss *loss, const double *point, gw_arena *arena,
                               double *value, gw_error *err)
{
    gw_fit fit = *loss->fit;
    gw_dataset dataset = *fit.dataset;
    gw_study study = {.options = {.threads = 1}, .monitor = gw_monitor_child(&fit.study->monitor)};
    gw_loss copy = *loss;
    fit.study = dataset.study = &study;
    fit.dataset = &dataset;
    copy.fit = &fit;
    copy.value.trial = GW_NEW(arena, double, dataset.trials);
    if (!copy.value.trial)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_forecasts_copy(&loss->forecasts, arena, &copy.forecasts, err));
    (void)gw_fit_move_to(&fit, point);
    GW_TRY(evaluate(&copy, arena, err));
    *value = copy.value.split[GW_FITTED_ON];
    return GW_OK;
}

gw_status gw_loss_at(const gw_loss *loss, const double *point, double *value, gw_error *err)
{
    gw_arena arena = {0};
    const gw_status status = evaluate_copy(loss, point, &arena, value, err);
    gw_arena_free(&arena);
    return status;
}

/* Holds out the trials that the user names, or else one in `folds` if there are enough. */
static gw_status hold_out_trials(const gw_loss *loss, gw_error *err)
{
    gw_dataset *dataset = loss->fit->dataset;
    const gw_scoring_options *options = &dataset->options;
    if (!options->hold_out) {
        for (size_t k = 0; k < dataset->trials && gw_dataset_clusters_trials(dataset); k++)
            loss->is_held_out[k] = k % (size_t)options->folds == 1;
        return GW_OK;
    }
    bool *is_named = GW_NEW(&dataset->arena, bool, dataset->trials_found);
    if (!is_named)
        return GW_NO_MEMORY(err);
    GW_TRY(gw_trial_choice_read(options->hold_out, "--hold-out", dataset->trials_found, is_named,
                                err));
    for (size_t k = 0; k < dataset->trials; k++)
        loss->is_held_out[k] = is_named[dataset->trial[k].number - 1];
    return GW_OK;
}

/* Sets the weights, and returns the number of people who walk long enough. Unless whole trials are
 * held out, one person in `folds` is. A single pair has nobody to spare. */
static size_t split_people(const gw_loss *loss)
{
    const gw_dataset *dataset = loss->fit->dataset;
    const gw_score_sums *sums = loss->recorded.person;
    size_t walking = 0;
    for (size_t person = 0; person < dataset->people; person++)
        walking += sums[person].predictions > 0;
    const bool by_person = !dataset->options.hold_out && !gw_dataset_clusters_trials(dataset) &&
                           walking >= GW_MIN_CLUSTERS;
    size_t rank = 0;
    for (size_t k = 0; k < dataset->trials; k++) {
        const size_t first = dataset->trial[k].first_person;
        for (size_t person = first; person < first + dataset->trial[k].tracks.people; person++) {
            if (sums[person].predictions == 0)
                continue;
            const bool is_held_out =
                by_person ? rank % (size_t)dataset->options.folds == 1 : loss->is_held_out[k];
            loss->weight[is_held_out ? GW_HELD_OUT : GW_FITTED_ON][person] = 1;
            rank++;
        }
    }
    return walking;
}

/* Whoever is held out starts from its past rows alone, so that its loss is that of a true
 * prediction. A file's own velocities are always preferred. */
static gw_status centre_starts(gw_loss *loss, gw_error *err)
{
    gw_dataset *dataset = loss->fit->dataset;
    if (dataset->options.start_state != GW_START_STATE_CENTRED)
        return GW_OK;
    bool *is_centred = GW_NEW(&dataset->arena, bool, dataset->people);
    if (!is_centred)
        return GW_NO_MEMORY(err);
    for (size_t k = 0; k < dataset->trials; k++) {
        const gw_trial *trial = &dataset->trial[k];
        if (loss->is_held_out[k] || trial->velocity[0])
            continue;
        const size_t first = trial->first_person;
        for (size_t person = first; person < first + trial->tracks.people; person++)
            is_centred[person] = loss->weight[GW_HELD_OUT][person] == 0;
        loss->forecasts.is_centred = is_centred;
    }
    return GW_OK;
}

static gw_status check_enough_data(const gw_loss *loss, size_t walking, gw_error *err)
{
    const gw_dataset *dataset = loss->fit->dataset;
    const size_t count = loss->fit->count;
    if (dataset->people < MIN_PEOPLE ||
        loss->forecasts.predictions < MIN_PREDICTIONS_PER_PARAMETER * count)
        return GW_BAD_INPUT(err, GW_NOWHERE,
                            "there is too little data for %zu parameters: %zu people walk for over "
                            "2 s, in %zu predictions; give a recording with at least %d people and "
                            "%d predictions per parameter",
                            count, walking, loss->forecasts.predictions, MIN_PEOPLE,
                            MIN_PREDICTIONS_PER_PARAMETER);
    for (size_t person = 0; person < dataset->people; person++)
        if (loss->weight[GW_FITTED_ON][person] > 0)
            return GW_OK;
    return GW_BAD_INPUT(err, GW_NOWHERE,
                        "everyone who walks for over 2 s is held out, so nothing is left to fit; "
                        "name fewer trials with --hold-out");
}

gw_status gw_loss_init(gw_loss *loss, gw_fit *fit, gw_error *err)
{
    gw_dataset *dataset = fit->dataset;
    *loss = (gw_loss){.fit = fit};
    GW_TRY(gw_person_sums_init(&loss->recorded, dataset, &dataset->arena, err));
    GW_TRY(gw_forecasts_init(&loss->forecasts, dataset, MIN_PREDICTIONS_PER_PARAMETER * fit->count,
                             err));
    gw_person_sums_add_forecasts(&loss->recorded, &loss->forecasts);
    if (dataset->options.objective == GW_OBJECTIVE_REPLAY)
        GW_TRY(gw_measure_trials(dataset, &loss->recorded, err));
    for (int split = 0; split < GW_SPLITS; split++)
        loss->weight[split] = GW_NEW(&dataset->arena, double, dataset->people);
    loss->is_held_out = GW_NEW(&dataset->arena, bool, dataset->trials);
    loss->value.trial = GW_NEW(&dataset->arena, double, dataset->trials);
    if (dataset->arena.failed)
        return GW_NO_MEMORY(err);
    GW_TRY(hold_out_trials(loss, err));
    GW_TRY(check_enough_data(loss, split_people(loss), err));
    return centre_starts(loss, err);
}
