/* For the diagnosis's candidates: GJR-GARCH(1,1), of which GARCH and ARCH are cases.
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

/* A shock if it is a fall, and else 0. It takes no branch, since a sign cannot be predicted. */
static double fall(double shock)
{
    return (shock - fabs(shock)) / 2;
}

/* A shock times the reaction to it. Where α + γ is 0, that of a fall is exactly 0. */
static double reacted(double alpha, double gamma, double shock)
{
    return alpha * (shock - fall(shock)) + (alpha + gamma) * fall(shock);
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
        variance = omega + reacted(alpha, gamma, shocks[t]) * shocks[t] + beta * variance;
        variances[t + 1] = variance;
    }
}

/* From what moves each g_t directly to the derivative of log g_t: d_t = direct_t + β d_(t−1), and
 * then d_t / g_t. One row must wait for its own last value, so several advance together. */
static void carry_forward(double *slopes, Index rows, Index n, double beta, const double *variances)
{
    enum { TOGETHER = 4 };
    for (Index first = 0; first < rows; first += TOGETHER) {
        double *row[TOGETHER], last[TOGETHER] = {0};
        /* Past the last row, that one is repeated. */
        for (int k = 0; k < TOGETHER; k++)
            row[k] = slopes + n * (first + k < rows ? first + k : rows - 1);
        for (Index t = 0; t < n; t++) {
            double inverse = 1 / variances[t];
            for (int k = 0; k < TOGETHER; k++)
                last[k] = row[k][t] + beta * last[k];
            for (int k = 0; k < TOGETHER; k++)
                row[k][t] = last[k] * inverse;
        }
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
    double alpha = coefficients[ALPHA], gamma = coefficients[GAMMA];
    for (Index cause = 0; cause < causes; cause++) {
        double *direct = slopes + cause * n;
        const double *shock_slope = shock_slopes + cause * n;
        direct[0] = persistence(coefficients) * presample_slopes[cause];
        for (Index t = 0; t < n - 1; t++)
            direct[t + 1] = 2 * reacted(alpha, gamma, shocks[t]) * shock_slope[t];
    }
    for (Index parameter = 0; parameter < parameters; parameter++) {
        double *direct = slopes + (causes + parameter) * n;
        const double *rates = jacobian + parameter * GARCH_COEFFICIENTS;
        double of_omega = rates[OMEGA], of_alpha = rates[ALPHA];
        double of_gamma = rates[GAMMA], of_beta = rates[BETA];
        direct[0] = of_omega + persistence(rates) * presample;
        for (Index t = 0; t < n - 1; t++) {
            double of_news = reacted(of_alpha, of_gamma, shocks[t]) * shocks[t];
            direct[t + 1] = of_omega + of_news + of_beta * variances[t];
        }
    }
    carry_forward(slopes, causes + parameters, n, coefficients[BETA], variances);
}
