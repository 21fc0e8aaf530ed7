/* Runs the recursion of `model.h` over a sample, or over simulated errors that follow it. */

#include "model.h"

/* Σ θ_j values_(t−j) */
static double moving_average(const Model *model, const double *thetas, const double *values, Index t)
{
    double total = 0;
    for (Index j = 0; j < model->ma_terms; j++) {
        Index at = j * model->n + t, distance = (Index)model->ma_distances[at];
        if (distance)
            total += thetas[j] * model->ma_weights[at] * values[t - distance];
    }
    return total;
}

/* Solves u_t + Σ θ_j u_(t−j) = row_t for u, in place, in each row. */
EXPORTED void undo_moving_average(const Model *model, const double *thetas, double *rows, Index count)
{
    for (double *row = rows; row < rows + count * model->n; row += model->n)
        for (Index t = 0; t < model->n; t++)
            row[t] -= moving_average(model, thetas, row, t);
}

/* σ_t, from all before it. `level` is s_t, unless that moves. */
INLINED double predict(Family family, const Model *model, const double *restrict c, Paths p, Index t,
                       double level, double regressors)
{
    double size = p.sizes[t - 1], lean = p.leans[t - 1];
    /* Split into a rise and a fall, so that α + γ = 0 gives exactly nothing. */
    double news = family == SQUARES ? c[ALPHAS] * (size - lean) + (c[ALPHAS] + c[LEVERAGE]) * lean
                                    : c[ALPHAS] * size + c[LEVERAGE] * lean;
    double state = c[CONSTANT] + regressors + news;
    for (Index j = 1; j < model->arch_lags; j++)
        state += c[ALPHAS + j] * p.sizes[t - 1 - j];
    for (Index j = 0; j < model->garch_lags; j++)
        state += c[BETAS + j] * p.states[t - 1 - j];
    p.states[t] = state;

    double root;
    if (family == SQUARES) {
        root = sqrt(state);
        p.variances[t] = state;
    } else {
        p.log_variances[t] = family == LOGARITHMS ? state : 2 / c[POWER] * log(state);
        root = exp(p.log_variances[t] / 2);
        p.variances[t] = root * root;
    }
    if (model->window) {
        double last = p.levels[t - 1];
        level = sqrt(c[LAMBDA0] + c[LAMBDA1] * p.averages[t - 1] + c[LAMBDA2] * last * last);
    }
    p.levels[t] = level;
    return p.deviations[t] = level * root;
}

/* Takes in the residual of time t. */
INLINED void observe(Family family, const Model *model, const double *restrict c, Paths p, Index t,
                     double residual, bool has_a_level)
{
    double shock = has_a_level ? residual / p.levels[t] : residual;
    double error = residual / p.deviations[t];
    p.residuals[t] = residual;
    p.errors[t] = error;
    if (family == SQUARES) {
        p.sizes[t] = shock * shock;
        p.leans[t] = shock * (shock - fabs(shock)) / 2;
    } else if (family == LOGARITHMS) {
        p.sizes[t] = fabs(error) - MEAN_SIZE_OF_A_NORMAL;
        p.leans[t] = error;
    } else {
        p.log_brackets[t] = log(fabs(shock) - c[LEVERAGE] * shock);
        p.sizes[t] = exp(c[POWER] * p.log_brackets[t]);
        p.leans[t] = 0;
    }
    if (model->window) {
        double oldest = t >= model->window ? p.deflated[t - model->window] : c[FIRST_LEVEL];
        p.deflated[t] = residual * residual / p.variances[t];
        p.averages[t] = p.averages[t - 1] + (p.deflated[t] - oldest) / model->window;
    }
}

INLINED void run(Family family, Model model, const double *restrict c, const double *residuals,
                 const double *levels, const double *regressors, Paths p)
{
    for (Index t = 0; t < model.n; t++) {
        double level = levels ? levels[t] : 1;
        double deviation = predict(family, &model, c, p, t, level, regressors ? regressors[t] : 0);
        double residual = residuals[t];
        if (model.in_mean) {
            p.premiums[t] = in_the_mean(&model, deviation, t) -
                            moving_average(&model, c + THETAS, p.premiums, t);
            residual -= c[IN_MEAN] * p.premiums[t];
        }
        observe(family, &model, c, p, t, residual, levels || model.window);
    }
}

/* `residuals` are without the in-mean term. `levels` and `regressors` may be null. */
EXPORTED void model_paths(const Model *model, const double *c, const double *residuals,
                          const double *levels, const double *regressors, double *matrix)
{
    Paths p = paths_in(matrix, model->n);
    for (Index t = -MOST_LAGS; t < 0; t++) {
        p.states[t] = c[FIRST_STATE];
        p.sizes[t] = c[FIRST_SIZE];
    }
    p.leans[-1] = c[FIRST_LEAN];
    p.levels[-1] = sqrt(c[FIRST_LEVEL]);
    p.averages[-1] = c[FIRST_LEVEL];
    if (model->family == SQUARES)
        run(SQUARES, *model, c, residuals, levels, regressors, p);
    else if (model->family == LOGARITHMS)
        run(LOGARITHMS, *model, c, residuals, levels, regressors, p);
    else
        run(POWERS, *model, c, residuals, levels, regressors, p);
}

/* Continues paths of `known` values once for each row of `errors`, and writes σ² in their place.
 * A level that does not move keeps its last value. */
EXPORTED void simulate_paths(const Model *model, const double *c, const double *regressors,
                             double *matrix, Index known, Index steps, double *errors, Index count)
{
    Paths p = paths_in(matrix, known + steps);
    for (double *row = errors; row < errors + count * steps; row += steps)
        for (Index step = 0; step < steps; step++) {
            Index t = known + step;
            double deviation =
                predict(model->family, model, c, p, t, p.levels[t - 1], regressors[step]);
            observe(model->family, model, c, p, t, deviation * row[step], true);
            row[step] = deviation * deviation;
        }
}
