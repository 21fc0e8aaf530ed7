/* The least squares of a bootstrap: one small regression for each draw. */

#include <float.h>

#include "loops.h"

/* Keeps a draw with collinear regressors solvable, and is far below the rounding of any other. */
static const double RIDGE = 1e-14;

/* The cross products of the terms, the lags and the target, which are the `rows`.
 *
 * Those of lags i and i + d share all but a few products at their ends, whatever i is. Only the
 * ends are summed for each i, and nothing is subtracted, which beside an outlier would cancel
 * digits.
 */
static void unweighted_moments(const double *const *rows, Index term_count, Index order, Index n,
                               double *moments)
{
    Index target = term_count + order, count = target + 1;
    for (Index i = 0; i < count; i++) {
        Index columns = i == target || i < term_count ? i + 1 : term_count;
        for (Index j = 0; j < columns; j++)
            moments[i * count + j] = moments[j * count + i] = dot(rows[i], rows[j], n);
    }
    for (Index distance = 0; distance < order; distance++) {
        const double *later = rows[term_count], *earlier = rows[term_count + distance];
        Index last = order - distance - 1;
        Index shared = n > last ? n - last : 0;
        double common = dot(later, earlier, shared);
        /* Each step takes both lags one further back. */
        for (Index back = 0; back <= last; back++) {
            double total = common;
            for (Index t = -back; t < 0 && t < n - back; t++)
                total += later[t] * earlier[t];
            for (Index t = shared; t < n - back; t++)
                total += later[t] * earlier[t];
            Index i = term_count + back, j = i + distance;
            moments[i * count + j] = moments[j * count + i] = total;
        }
    }
}

/* By the normal equations. `moments` are the cross products of the regressors and the target. */
static void solve_normal_equations(const double *moments, Index size, double *matrix,
                                   double *coefficients)
{
    for (Index i = 0; i < size; i++) {
        const double *row = moments + i * (size + 1);
        memcpy(matrix + i * size, row, size * sizeof *row);
        matrix[i * size + i] = row[i] * (1 + RIDGE) + DBL_MIN;
        coefficients[i] = row[size];
    }
    if (!solve(matrix, coefficients, size))
        for (Index i = 0; i < size; i++)
            coefficients[i] = NAN;
}

/* Regresses each draw's n targets on the terms, and on lags 1 to p of its own series, which has
 * p values more. The weights are the inverses of the draw's variances, if any are given. */
EXPORTED Status regress_on_lags(const double *terms, Index term_count, const double *series,
                                Index order, const double *targets, const double *variances,
                                Index draws, Index n, double *coefficients, double *residuals)
{
    Index size = term_count + order;
    const double **rows = malloc((size + 1) * sizeof *rows);
    double *weights = malloc((n + size + 2 * (size + 1) * (size + 1)) * sizeof *weights);
    if (!rows || !weights) {
        free(rows);
        free(weights);
        return OUT_OF_MEMORY;
    }
    double *opposites = weights + n;
    double *moments = opposites + size;
    double *matrix = moments + (size + 1) * (size + 1);
    for (Index term = 0; term < term_count; term++)
        rows[term] = terms + term * n;

    for (Index draw = 0; draw < draws; draw++) {
        const double *present = series + draw * (order + n) + order;
        for (Index lag = 1; lag <= order; lag++)
            rows[term_count + lag - 1] = present - lag;
        rows[size] = targets + draw * n;
        if (variances) {
            for (Index t = 0; t < n; t++)
                weights[t] = 1 / variances[draw * n + t];
            cross_products(rows, size + 1, weights, n, moments);
        } else {
            unweighted_moments(rows, term_count, order, n, moments);
        }
        solve_normal_equations(moments, size, matrix, coefficients + draw * size);
        memcpy(residuals + draw * n, rows[size], n * sizeof *residuals);
        for (Index i = 0; i < size; i++)
            opposites[i] = -coefficients[draw * size + i];
        add_combination(residuals + draw * n, opposites, rows, size, n);
    }
    free(rows);
    free(weights);
    return DONE;
}
