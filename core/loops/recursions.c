/* Linear recursions, for several rows at once. */

#include "loops.h"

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
 * and then n more. One series must wait for its own last value, so several advance together. */
EXPORTED Status autoregressive_series(const double *lag_coefficients, const double *start,
                                      Index order, const double *drift, const double *shocks,
                                      Index rows, Index n, double *series)
{
    Index length = order + n;
    Lanes *x = calloc(length, sizeof *x);
    if (!x)
        return OUT_OF_MEMORY;
    for (Index t = 0; t < order; t++)
        x[t] += start[t];
    for (Index first = 0; first < rows; first += LANES) {
        /* Past the last row, that one is repeated. */
        Index row[LANES];
        for (int lane = 0; lane < LANES; lane++)
            row[lane] = first + lane < rows ? first + lane : rows - 1;
        for (Index t = order; t < length; t++) {
            Lanes next = {0};
            for (int lane = 0; lane < LANES; lane++)
                next[lane] = shocks[row[lane] * n + t - order];
            next += drift[t - order];
            for (Index lag = order; lag > 0; lag--)
                next += lag_coefficients[lag - 1] * x[t - lag];
            x[t] = next;
        }
        for (Index t = 0; t < length; t++)
            for (int lane = 0; lane < LANES; lane++)
                series[row[lane] * length + t] = x[t][lane];
    }
    free(x);
    return DONE;
}
