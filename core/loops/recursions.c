/* Linear recursions, for several rows at once. */

#include "loops.h"

/* Rows that advance together, so that none has to wait for its own last value. */
enum { SIDE_BY_SIDE = 4 };

/* y_t = inputs_t + coefficients_t y_(t−1), from y = 0 before the first. */
EXPORTED void first_order_recursion(const double *inputs, const double *coefficients, Index rows,
                                    Index n, double *outputs)
{
    for (Index row = 0; row < rows; row++) {
        double last = 0;
        for (Index t = 0; t < n; t++) {
            last = inputs[row * n + t] + coefficients[t] * last;
            outputs[row * n + t] = last;
        }
    }
}

/* x_t = drift_t + a_1 x_(t−1) + … + a_p x_(t−p) + shocks_t. Each series has the p starting values
 * and then n more. */
EXPORTED Status autoregressive_series(const double *lag_coefficients, const double *start,
                                      Index order, const double *drift, const double *shocks,
                                      Index rows, Index n, double *series)
{
    Index length = order + n;
    double(*x)[SIDE_BY_SIDE] = calloc(length, sizeof *x);
    if (!x)
        return OUT_OF_MEMORY;
    for (Index first = 0; first < rows; first += SIDE_BY_SIDE) {
        Index count = rows - first < SIDE_BY_SIDE ? rows - first : SIDE_BY_SIDE;
        for (Index row = 0; row < count; row++) {
            for (Index t = 0; t < order; t++)
                x[t][row] = start[t];
            for (Index t = 0; t < n; t++)
                x[order + t][row] = drift[t] + shocks[(first + row) * n + t];
        }
        for (Index t = order; t < length; t++) {
            double next[SIDE_BY_SIDE];
            memcpy(next, x[t], sizeof next);
            for (Index lag = order; lag > 0; lag--)
#pragma omp simd
                for (Index row = 0; row < SIDE_BY_SIDE; row++)
                    next[row] += lag_coefficients[lag - 1] * x[t - lag][row];
            memcpy(x[t], next, sizeof next);
        }
        for (Index row = 0; row < count; row++)
            for (Index t = 0; t < length; t++)
                series[(first + row) * length + t] = x[t][row];
    }
    free(x);
    return DONE;
}
