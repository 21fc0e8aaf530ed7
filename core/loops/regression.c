/* The least squares of a bootstrap: one small regression for each draw. */

#include <float.h>

#include "loops.h"

/* Keeps a draw with collinear regressors solvable, and is far below the rounding of any other. */
static const double RIDGE = 1e-14;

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
    double *weights = malloc((n + 2 * (size + 1) * (size + 1)) * sizeof *weights);
    if (!rows || !weights) {
        free(rows);
        free(weights);
        return OUT_OF_MEMORY;
    }
    double *moments = weights + n;
    double *matrix = moments + (size + 1) * (size + 1);
    for (Index term = 0; term < term_count; term++)
        rows[term] = terms + term * n;

    for (Index draw = 0; draw < draws; draw++) {
        const double *present = series + draw * (order + n) + order;
        for (Index lag = 1; lag <= order; lag++)
            rows[term_count + lag - 1] = present - lag;
        rows[size] = targets + draw * n;
        if (variances)
            for (Index t = 0; t < n; t++)
                weights[t] = 1 / variances[draw * n + t];
        cross_products(rows, size + 1, variances ? weights : NULL, n, moments);
        solve_normal_equations(moments, size, matrix, coefficients + draw * size);
        memcpy(residuals + draw * n, rows[size], n * sizeof *residuals);
        for (Index i = 0; i < size; i++)
            add_multiple(residuals + draw * n, -coefficients[draw * size + i], rows[i], n);
    }
    free(rows);
    free(weights);
    return DONE;
}
