/* The sums behind autocovariances, for several rows at once. */

#include "loops.h"

/* products[row, j − 1] = Σ_t now_t before_(t−j), for j = 1 to `lags`. */
EXPORTED void lagged_products(const double *now, const double *before, Index rows, Index n,
                              Index lags, double *products)
{
    for (Index row = 0; row < rows; row++)
        for (Index lag = 1; lag <= lags; lag++)
            products[row * lags + lag - 1] =
                lag < n ? dot(now + row * n + lag, before + row * n, n - lag) : 0;
}
