/* The best ways to cut a series into regimes, by dynamic programming.
 *
 * The search is on a grid, so that its time does not grow with n². Each break then moves to the
 * best place between its neighbours.
 */

#include "loops.h"

/* What a regime costs, from its sum of weights w and its sum of values v. */
typedef enum {
    /* w log(v/w): minus Laplace's log-likelihood, where the values are sizes. */
    SIZES,
    /* −v²/w: the weighted sum of squares about its mean, where the values are weighted. */
    MEANS,
} Cost;

typedef struct {
    /* Entry t is the sum before t. */
    const double *weights, *values;
    Cost cost;
    Index shortest;
} Sums;

static double regime_cost(const Sums *sums, Index first, Index stop)
{
    if (stop - first < sums->shortest)
        return INFINITY;
    double weight = sums->weights[stop] - sums->weights[first];
    double value = sums->values[stop] - sums->values[first];
    return sums->cost == SIZES ? weight * log(value / weight) : -value * value / weight;
}

static Index best_between(const Sums *sums, Index first, Index stop)
{
    Index best = first + sums->shortest;
    double least = INFINITY;
    for (Index place = best; place <= stop - sums->shortest; place++) {
        double cost = regime_cost(sums, first, place) + regime_cost(sums, place, stop);
        if (cost < least) {
            least = cost;
            best = place;
        }
    }
    return best;
}

/* From the least cost of reaching each node to that with one regime more, which starts at the node
 * in `starts`. */
static void add_a_regime(const double *costs, Index nodes, double *least, Index *starts)
{
    for (Index end = nodes - 1; end >= 0; end--) {
        double best = INFINITY;
        starts[end] = 0;
        for (Index start = 0; start < end; start++) {
            double total = least[start] + costs[end * nodes + start];
            if (total < best) {
                best = total;
                starts[end] = start;
            }
        }
        least[end] = best;
    }
}

/* Row k − 1 of `breaks` gets the k breaks of the cheapest partition with that many, for k up to
 * `most`. A row stays as it is where there is no room for so many. `grid` runs from 0 to n. */
EXPORTED Status cheapest_partitions(const double *weight_sums, const double *value_sums, Index cost,
                                    const double *grid, Index nodes, Index shortest, Index most,
                                    double *breaks)
{
    Sums sums = {weight_sums, value_sums, (Cost)cost, shortest};
    double *costs = malloc((nodes + 1) * nodes * sizeof *costs);
    Index *starts = malloc((most * nodes + most + 2) * sizeof *starts);
    if (!costs || !starts) {
        free(costs);
        free(starts);
        return OUT_OF_MEMORY;
    }
    double *least = costs + nodes * nodes;
    Index *edges = starts + most * nodes;
    for (Index end = 0; end < nodes; end++) {
        for (Index start = 0; start <= end; start++)
            costs[end * nodes + start] = regime_cost(&sums, grid[start], grid[end]);
        least[end] = costs[end * nodes];
    }

    for (Index count = 1; count <= most; count++) {
        add_a_regime(costs, nodes, least, starts + (count - 1) * nodes);
        if (!isfinite(least[nodes - 1]))
            break;
        Index node = nodes - 1;
        edges[0] = 0;
        edges[count + 1] = grid[node];
        for (Index k = count; k > 0; k--) {
            node = starts[(k - 1) * nodes + node];
            edges[k] = grid[node];
        }
        for (Index k = 1; k <= count; k++) {
            edges[k] = best_between(&sums, edges[k - 1], edges[k + 1]);
            breaks[(count - 1) * most + k - 1] = edges[k];
        }
    }
    free(costs);
    free(starts);
    return DONE;
}
