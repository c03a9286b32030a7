/* Standard errors of a least-squares fit, and the test for parameters that have no effect. */
#include "studies/calibration/standard_errors.h"

#include "solvers/optimise/envelope.h"

#include <string.h>

/* The step in the search's coordinates that probes whether a parameter has any effect. It was
 * chosen by trial. */
static const double probe_step = 0.4;

/* A diagonal entry of J'J below this is taken for zero. The same is added to the diagonal, both
 * relatively and absolutely, so that the matrix stays positive definite. */
static const double negligible = 1e-12;

/* A standard error of this much in the coordinate is about half the parameter's size. */
static const double largest_useful_error = 0.5;

/* A parameter that has no effect near the best point goes back to its start, unless it has moved
 * further than this: it may then have left the range in which it does harm. */
static const double farthest_reset = 2;

static const char no_effect[] = "it has no effect here";

/* Fills the Jacobian J by central differences, a column per parameter, and the residuals r at the
 * best point. At the end of a range the difference is one-sided. */
static gw_status linearise(gw_loss *loss, const double *best, double step, double *jacobian,
                           double *residual, gw_error *err)
{
    const gw_fit *fit = loss->fit;
    const size_t length = loss->forecasts.predictions * GW_RESIDUALS;
    for (size_t k = 0; k < fit->count; k++) {
        double point[GW_MAX_FREE_PARAMETERS];
        double *column = jacobian + k * length;
        memcpy(point, best, fit->count * sizeof *point);
        point[k] = best[k] + step;
        GW_TRY(gw_loss_evaluate(loss, point, err));
        gw_loss_residuals(loss, column);
        const double upper = gw_coordinate_of(&fit->parameter[k]);
        point[k] = best[k] - step;
        GW_TRY(gw_loss_evaluate(loss, point, err));
        gw_loss_residuals(loss, residual);
        const double per_width = 1 / (upper - gw_coordinate_of(&fit->parameter[k]));
        for (size_t i = 0; i < length; i++)
            column[i] = (column[i] - residual[i]) * per_width;
    }
    GW_TRY(gw_loss_evaluate(loss, best, err));
    gw_loss_residuals(loss, residual);
    return GW_OK;
}

/* The kinds of cluster, from the largest to the smallest. */
typedef enum cluster_kind { BY_TRIAL, BY_PERSON, BY_FORECAST } cluster_kind;

typedef struct clustering {
    cluster_kind kind;
    size_t count;      /* with those that have no residuals */
    double correction; /* of the variance */
} clustering;

static size_t cluster_of(const gw_forecasts *forecasts, cluster_kind kind, size_t index)
{
    const gw_prediction *prediction = &forecasts->prediction[index];
    if (kind == BY_TRIAL)
        return forecasts->forecast[prediction->forecast].trial;
    return kind == BY_PERSON ? prediction->person : prediction->forecast;
}

/* Chooses the largest kind of which there are enough. With G trials the variance gets the usual
 * factor G / (G - 1), since the gradients of the clusters add up to 0 at the minimum. */
static clustering choose_clusters(const gw_loss *loss)
{
    const gw_dataset *dataset = loss->fit->dataset;
    double trials = 0;
    double people = 0;
    for (size_t k = 0; k < dataset->trials; k++) {
        const gw_trial *trial = &dataset->trial[k];
        if (loss->is_held_out[k])
            continue;
        const double before = people;
        for (size_t person = 0; person < trial->tracks.people; person++)
            people += loss->recorded.person[trial->first_person + person].predictions > 0;
        trials += people > before;
    }
    if (trials >= GW_MIN_CLUSTERS)
        return (clustering){BY_TRIAL, dataset->trials, trials / (trials - 1)};
    if (people >= GW_MIN_CLUSTERS)
        return (clustering){BY_PERSON, dataset->people, 1};
    return (clustering){BY_FORECAST, loss->forecasts.count, 1};
}

static void report_clusters(const gw_dataset *dataset, cluster_kind kind)
{
    static const char *const names[] = {"trials", "people", "predictions"};
    gw_report *report = dataset->study->report;
    if (gw_dataset_lists_trials(dataset) || kind != BY_PERSON)
        gw_report_set(report, report->blocks, "error_clusters", json_string(names[kind]));
    if (kind == BY_FORECAST)
        gw_report_warn(report, GW_NOWHERE,
                       "the standard errors take one pair's predictions as independent, and so are "
                       "too small; fit at least %d trials",
                       GW_MIN_CLUSTERS);
}

/* The cluster-robust sandwich estimator:
 *     covariance = sum over the clusters c of u_c u_c',   u_c = (J'J)^-1 J_c' r_c.
 * It allows for the correlation between the residuals of one cluster. */
gw_status gw_find_standard_errors(gw_loss *loss, double *best, double step, gw_error *err)
{
    gw_fit *fit = loss->fit;
    gw_arena *arena = &fit->dataset->arena;
    const size_t count = fit->count;
    const clustering clusters = choose_clusters(loss);
    const size_t length = loss->forecasts.predictions * GW_RESIDUALS;
    double *jacobian = GW_NEW(arena, double, count *length);
    double *residual = GW_NEW(arena, double, length);
    double *normal = GW_NEW(arena, double, count *count);             /* J'J */
    double *influence = GW_NEW(arena, double, count *clusters.count); /* J_c' r_c, and then u_c */
    size_t *indices = GW_NEW(arena, size_t, 2 * count);
    if (arena->failed)
        return GW_NO_MEMORY(err);
    gw_error cause;
    /* If the model refuses a neighbouring point, the errors stay unknown. */
    if (linearise(loss, best, step, jacobian, residual, &cause) != GW_OK ||
        fit->dataset->study->monitor.stopped)
        return GW_OK;
    report_clusters(fit->dataset, clusters.kind);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < length; i++) {
            influence[cluster_of(&loss->forecasts, clusters.kind, i / GW_RESIDUALS) * count + k] +=
                jacobian[k * length + i] * residual[i];
            for (size_t other = 0; other < count; other++)
                normal[k * count + other] +=
                    jacobian[k * length + i] * jacobian[other * length + i];
        }
        double *diagonal = &normal[k * count + k];
        fit->parameter[k].doubt = *diagonal < negligible ? no_effect : NULL;
        *diagonal = *diagonal * (1 + negligible) + negligible;
    }
    const bool solved =
        gw_solve_positive_definite(count, normal, indices, clusters.count, influence);
    for (size_t k = 0; k < count; k++) {
        gw_free_parameter *parameter = &fit->parameter[k];
        double variance = solved && !parameter->doubt ? 0 : NAN;
        for (size_t c = 0; c < clusters.count; c++)
            variance += clusters.correction * pow(influence[c * count + k], 2);
        parameter->error = sqrt(variance) * gw_value_per_coordinate(parameter);
        if (parameter->doubt && fabs(best[k]) < farthest_reset)
            best[k] = 0;
        else if (!parameter->doubt && !(variance < largest_useful_error * largest_useful_error))
            parameter->doubt = "its error is over half its size";
    }
    return GW_OK;
}

/* A parameter has no effect if it can go back to its start, or away from it, without any change in
 * the loss. */
static void find_ineffective_parameters(gw_loss *loss, double *best, double least)
{
    gw_fit *fit = loss->fit;
    for (size_t k = 0; k < fit->count; k++) {
        double point[GW_MAX_FREE_PARAMETERS];
        memcpy(point, best, fit->count * sizeof *point);
        point[k] = best[k] != 0 ? 0 : probe_step;
        gw_error cause;
        if (gw_loss_evaluate(loss, point, &cause) != GW_OK || fit->dataset->study->monitor.stopped)
            continue;
        const bool has_moved = gw_coordinate_of(&fit->parameter[k]) != best[k];
        if (has_moved && loss->value.split[GW_FITTED_ON] == least) {
            fit->parameter[k].doubt = no_effect;
            best[k] = 0;
        }
    }
}

gw_status gw_find_uncertainty(gw_loss_search *search, gw_error *err)
{
    /* The step is wide, since a simulation is not smooth at small scales. */
    const double difference_step = 0.1;
    if (search->loss.fit->dataset->options.objective == GW_OBJECTIVE_PREDICTION)
        return gw_find_standard_errors(&search->loss, search->best, difference_step, err);
    find_ineffective_parameters(&search->loss, search->best, search->least.split[GW_FITTED_ON]);
    return GW_OK;
}
