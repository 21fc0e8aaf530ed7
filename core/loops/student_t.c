/* Student's t with ν degrees of freedom, scaled to a variance of 1:
 *
 *     f(z) = Γ((ν + 1)/2) / (Γ(ν/2) √(π(ν − 2))) · (1 + z²/(ν − 2))^(−(ν + 1)/2)
 */

#include "loops.h"

/* From here on, the asymptotic series below are exact to the last digit. */
static const double LARGE = 20;
/* The Bernoulli numbers B_2, B_4, … */
static const double BERNOULLI[] = {1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66};
enum { SERIES_TERMS = sizeof BERNOULLI / sizeof *BERNOULLI };

/* The first derivative of log Γ, for x > 0. */
static double digamma(double x)
{
    double total = 0;
    for (; x < LARGE; x++)
        total -= 1 / x;
    total += log(x) - 1 / (2 * x);
    double power = 1;
    for (int k = 1; k <= SERIES_TERMS; k++) {
        power *= x * x;
        total -= BERNOULLI[k - 1] / (2 * k * power);
    }
    return total;
}

/* The second derivative of log Γ, for x > 0. */
static double trigamma(double x)
{
    double total = 0;
    for (; x < LARGE; x++)
        total += 1 / (x * x);
    total += 1 / x + 1 / (2 * x * x);
    double power = x;
    for (int k = 1; k <= SERIES_TERMS; k++) {
        power *= x * x;
        total += BERNOULLI[k - 1] / power;
    }
    return total;
}

/* Σ log f(z_t) */
double student_t_log_likelihood(double nu, const double *errors, Index n)
{
    double constant = lgamma((nu + 1) / 2) - lgamma(nu / 2) - log(PI * (nu - 2)) / 2;
    double logs = 0;
    for (Index t = 0; t < n; t++)
        logs += log1p(errors[t] * errors[t] / (nu - 2));
    return n * constant - (nu + 1) / 2 * logs;
}

/* The derivatives of each log f(z_t) by z_t and by ν. */
void student_t_scores(double nu, const double *errors, Index n, double *by_error, double *by_nu)
{
    double constant = digamma((nu + 1) / 2) - digamma(nu / 2);
    for (Index t = 0; t < n; t++) {
        double square = errors[t] * errors[t];
        double weight = (nu + 1) / (nu - 2 + square);
        by_error[t] = -weight * errors[t];
        by_nu[t] = (constant - log1p(square / (nu - 2)) + (weight * square - 1) / (nu - 2)) / 2;
    }
}

/* The information in one error on its location, its log variance and ν (Fiorentini, Sentana and
 * Calzolari, 2003). */
void student_t_information(double nu, double *information)
{
    double(*entry)[T_ARGUMENTS] = (double(*)[T_ARGUMENTS])information;
    memset(entry, 0, T_ARGUMENTS * sizeof *entry);
    entry[LOCATION][LOCATION] = nu * (nu + 1) / ((nu - 2) * (nu + 3));
    entry[LOG_VARIANCE][LOG_VARIANCE] = nu / (2 * (nu + 3));
    entry[LOG_VARIANCE][DEGREES] = 3 / ((nu - 2) * (nu + 1) * (nu + 3));
    entry[DEGREES][LOG_VARIANCE] = entry[LOG_VARIANCE][DEGREES];
    entry[DEGREES][DEGREES] = (trigamma(nu / 2) - trigamma((nu + 1) / 2)) / 4 -
                              (nu + 4) * (nu - 3) / (2 * (nu - 2) * (nu - 2) * (nu + 1) * (nu + 3));
}
