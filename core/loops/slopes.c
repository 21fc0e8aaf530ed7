/* The derivatives of the recursion in `model.h`, by the chain rule, line for line with `paths.c`.
 *
 * d_x is the derivative of x. It has a lane for each of several parameters, which advance together.
 */

#include "model.h"

/* The place of time t in a ring of recent values. */
#define AT(t) ((t) & (LONGEST_MEMORY - 1))

typedef struct {
    Lanes states[LONGEST_MEMORY], sizes[LONGEST_MEMORY];
    Lanes deflated[LONGEST_MEMORY], premiums[LONGEST_MEMORY];
} Recent;

/* The rows that belong to the lanes. */
typedef struct {
    const double *terms[LANES];
    double *variance_slopes[LANES], *residual_slopes[LANES];
} Rows;

static Lanes premium_slope(const Model *model, const double *c, const Lanes *d, Paths p,
                           const Recent *recent, Index t, Lanes d_log_variance)
{
    Lanes d_premium = in_the_mean(model, p.deviations[t], t) * model->in_mean / 2 * d_log_variance;
    for (Index j = 0; j < model->ma_terms; j++) {
        Index at = j * model->n + t, earlier = t - (Index)model->ma_distances[at];
        if (earlier < t)
            d_premium -= model->ma_weights[at] * (d[THETAS + j] * p.premiums[earlier] +
                                                  c[THETAS + j] * recent->premiums[AT(earlier)]);
    }
    return d_premium;
}

INLINED void differentiate(Family family, Model model, const double *restrict c,
                           const Lanes *restrict d, Paths p, Rows rows, Recent *restrict recent)
{
    for (Index t = 0; t < LONGEST_MEMORY; t++) {
        recent->states[t] = d[FIRST_STATE];
        recent->sizes[t] = d[FIRST_SIZE];
        recent->deflated[t] = d[FIRST_LEVEL];
    }
    Lanes d_lean = d[FIRST_LEAN], d_long_run = d[FIRST_LEVEL], d_average = d[FIRST_LEVEL];

    for (Index t = 0; t < model.n; t++) {
        Lanes term;
        for (int lane = 0; lane < LANES; lane++)
            term[lane] = rows.terms[lane][t];

        Lanes d_state = d[CONSTANT] + d[VARIANCE_TERM] * term + d[LEVERAGE] * p.leans[t - 1] +
                        c[LEVERAGE] * d_lean;
        for (Index j = 0; j < model.arch_lags; j++)
            d_state += d[ALPHAS + j] * p.sizes[t - 1 - j] + c[ALPHAS + j] * recent->sizes[AT(t - 1 - j)];
        for (Index j = 0; j < model.garch_lags; j++)
            d_state += d[BETAS + j] * p.states[t - 1 - j] + c[BETAS + j] * recent->states[AT(t - 1 - j)];
        recent->states[AT(t)] = d_state;

        Lanes d_log_g = d_state * (family == LOGARITHMS ? 1 : 1 / p.states[t]);
        if (family == POWERS)
            d_log_g = (2 * d_log_g - p.log_variances[t] * d[POWER]) * (1 / c[POWER]);

        double inverse_level = 1 / p.levels[t];
        Lanes d_log_long_run = d[LEVEL_TERM] * term;
        if (model.window) {
            d_long_run = d[LAMBDA0] + d[LAMBDA1] * p.averages[t - 1] + c[LAMBDA1] * d_average +
                         d[LAMBDA2] * (p.levels[t - 1] * p.levels[t - 1]) + c[LAMBDA2] * d_long_run;
            d_log_long_run = d_long_run * (inverse_level * inverse_level);
        }
        Lanes d_log_variance = d_log_long_run + d_log_g;
        for (int lane = 0; lane < LANES; lane++)
            rows.variance_slopes[lane][t] = d_log_variance[lane];

        Lanes d_residual = d[MEAN_TERM] * term;
        if (model.in_mean) {
            recent->premiums[AT(t)] = premium_slope(&model, c, d, p, recent, t, d_log_variance);
            d_residual -= d[IN_MEAN] * p.premiums[t] + c[IN_MEAN] * recent->premiums[AT(t)];
            for (int lane = 0; lane < LANES; lane++)
                rows.residual_slopes[lane][t] = d_residual[lane];
        }

        double residual = p.residuals[t], shock = residual * inverse_level;
        Lanes d_shock = d_residual * inverse_level - shock / 2 * d_log_long_run;
        if (family == SQUARES) {
            recent->sizes[AT(t)] = 2 * shock * d_shock;
            d_lean = (shock - fabs(shock)) * d_shock;
        } else if (family == LOGARITHMS) {
            d_lean = d_residual * (1 / p.deviations[t]) - p.errors[t] / 2 * d_log_variance;
            recent->sizes[AT(t)] = copysign(1, residual) * d_lean;
        } else if (p.sizes[t] > 0) {
            double slope = copysign(1, shock) - c[LEVERAGE];
            Lanes d_log_bracket = (slope * d_shock - shock * d[LEVERAGE]) * (1 / (slope * shock));
            recent->sizes[AT(t)] = p.sizes[t] * (c[POWER] * d_log_bracket + p.log_brackets[t] * d[POWER]);
        } else {
            recent->sizes[AT(t)] = (Lanes){0};
        }
        if (model.window) {
            Lanes d_deflated = 2 * residual / p.variances[t] * d_residual - p.deflated[t] * d_log_g;
            d_average += (d_deflated - recent->deflated[AT(t - model.window)]) * (1.0 / model.window);
            recent->deflated[AT(t)] = d_deflated;
        }
    }
}

/* The derivatives of log σ²_t and, with volatility in the mean, of u_t.
 *
 * Each parameter has a row in `jacobian`, with the derivatives of the coefficients, and in `terms`.
 */
EXPORTED void model_slopes(const Model *model, const double *c, const double *jacobian,
                           const double *terms, Index parameters, double *matrix,
                           double *variance_slopes, double *residual_slopes)
{
    Paths p = paths_in(matrix, model->n);
    _Alignas(64) Recent recent;
    for (Index first = 0; first < parameters; first += LANES) {
        Lanes d[MODEL_COEFFICIENTS];
        Rows rows;
        for (int lane = 0; lane < LANES; lane++) {
            /* Past the last parameter, that one is repeated. */
            Index row = first + lane < parameters ? first + lane : parameters - 1;
            for (Index place = 0; place < MODEL_COEFFICIENTS; place++)
                d[place][lane] = jacobian[row * MODEL_COEFFICIENTS + place];
            rows.terms[lane] = terms + row * model->n;
            rows.variance_slopes[lane] = variance_slopes + row * model->n;
            rows.residual_slopes[lane] = model->in_mean ? residual_slopes + row * model->n : NULL;
        }
        if (model->family == SQUARES)
            differentiate(SQUARES, *model, c, d, p, rows, &recent);
        else if (model->family == LOGARITHMS)
            differentiate(LOGARITHMS, *model, c, d, p, rows, &recent);
        else
            differentiate(POWERS, *model, c, d, p, rows, &recent);
    }
}
