/* GJR-GARCH(1,1), of which GARCH and ARCH are cases:
 *
 *     g_t = ω + (α + γ·1[v_(t−1) < 0]) v²_(t−1) + β g_(t−1)
 *
 * Before the sample, v² and g both equal `presample`, and the indicator is ½.
 */

#include "loops.h"

static double persistence(const double *coefficients)
{
    return coefficients[ALPHA] + coefficients[GAMMA] / 2 + coefficients[BETA];
}

/* The indicator 1[v < 0], without a branch: the sign of a shock cannot be predicted. */
static double fell(double shock)
{
    static const double indicator[] = {[false] = 0, [true] = 1};
    return indicator[shock < 0];
}

/* Writes n + 1 variances: those of the shocks, and that of the next. */
void garch_variances(const double *coefficients, double presample, const double *shocks, Index n,
                     double *variances)
{
    double omega = coefficients[OMEGA], alpha = coefficients[ALPHA];
    double gamma = coefficients[GAMMA], beta = coefficients[BETA];
    double variance = omega + persistence(coefficients) * presample;
    variances[0] = variance;
    for (Index t = 0; t < n; t++) {
        double reaction = alpha + gamma * fell(shocks[t]);
        variance = omega + reaction * shocks[t] * shocks[t] + beta * variance;
        variances[t + 1] = variance;
    }
}

/* The derivatives of log g_t, in a row for each cause and then for each parameter.
 *
 * A cause is anything that moves the shocks, at the rates `shock_slopes`. A parameter moves the
 * four coefficients, at the rates in its row of `jacobian`.
 */
void garch_slopes(const double *coefficients, const double *jacobian, Index parameters,
                  double presample, const double *presample_slopes, const double *shocks,
                  const double *shock_slopes, Index causes, const double *variances, Index n,
                  double *slopes)
{
    double alpha = coefficients[ALPHA], gamma = coefficients[GAMMA], beta = coefficients[BETA];
    for (Index cause = 0; cause < causes; cause++) {
        double *row = slopes + cause * n;
        const double *shock_slope = shock_slopes + cause * n;
        double slope = persistence(coefficients) * presample_slopes[cause];
        for (Index t = 0; t < n; t++) {
            row[t] = slope;
            double reaction = alpha + gamma * fell(shocks[t]);
            slope = 2 * reaction * shocks[t] * shock_slope[t] + beta * slope;
        }
    }
    for (Index parameter = 0; parameter < parameters; parameter++) {
        double *row = slopes + (causes + parameter) * n;
        const double *rates = jacobian + parameter * GARCH_COEFFICIENTS;
        double of_omega = rates[OMEGA], of_alpha = rates[ALPHA];
        double of_gamma = rates[GAMMA], of_beta = rates[BETA];
        double slope = of_omega + persistence(rates) * presample;
        for (Index t = 0; t < n; t++) {
            row[t] = slope;
            double of_reaction = of_alpha + of_gamma * fell(shocks[t]);
            double direct = of_omega + of_reaction * shocks[t] * shocks[t] + of_beta * variances[t];
            slope = direct + beta * slope;
        }
    }
    /* From the derivatives of g to those of its logarithm. */
    for (Index row = 0; row < causes + parameters; row++)
        for (Index t = 0; t < n; t++)
            slopes[row * n + t] /= variances[t];
}
