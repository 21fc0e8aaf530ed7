/* The leave-one-out Gaussian kernel mean, in time and memory proportional to n.
 *
 * Each term has a small *relative* error, which keeps the quiet part of a series exact beside a
 * part 1e12 times louder, where an FFT would drown it. The one subtraction takes a point out of its
 * own sum, and the sum is redone wherever that would cancel too many digits.
 */

#include "loops.h"

/* How far the kernel is followed, in windows. The first is checked against the data of every row;
 * beyond the second a weight underflows. */
static const double USUAL_REACH = 10, FULL_REACH = 37;
static const double TOLERATED_TAIL = 1e-9;
/* Taking a point out of a sum that it dominates by more than this would cost too many digits. */
static const double MOST_CANCELLATION = 1e5;
/* Subnormal weights would change nothing, and slow the products down a hundredfold. */
static const double LEAST_EXPONENT = -690;
/* By this many times the length, the kernel is flat to the last digit. */
static const double FLAT_WINDOW = 1e9;

/* A wider window than this is summed through a coarse grid, whose cost does not grow with it.
 *
 * A Gaussian is the convolution of two narrower ones: K(t − i) ∝ ∫ G(t − s) G(s − i) ds. With nodes
 * 0.4 windows apart, the trapezoid rule gives that integral to a relative 1e-13 at any t − i. The
 * nodes that matter for two points lie within 3.2 windows of their midpoint.
 */
static const double NARROWEST_COARSE_WINDOW = 10, NODE_SPACING = 0.4, NODE_REACH = 3.2;
/* The values of t that take their sums from the grid together. */
enum { BLOCK = 64 };

/* What it takes to sum rows of n values at one window, out to one reach. */
typedef struct {
    Index n, neighbours;
    /* K by distance up to `radius`, also for the points that are left out. */
    Index radius;
    double *kernel;
    /* For the grid: the nodes on each side of a value that it counts for, the values from one node
     * to the next, and G by distance, which may be negative. Without a grid, `margin` is 0. */
    Index margin, stride;
    double *half_kernel;
    /* Room for a row with zeros around it, or for the grid; and for the terms of a combination. */
    double *values, *factors;
    const double **rows;
    double *memory;
} Summation;

static Index least(Index one, Index other)
{
    return one < other ? one : other;
}

static double gaussian(double distance, double deviation)
{
    double exponent = -0.5 * (distance / deviation) * (distance / deviation);
    return exponent > LEAST_EXPONENT ? exp(exponent) : 0;
}

static void fill_half_kernel(Summation *plan, double window, double spacing)
{
    Index half = plan->margin * plan->stride;
    double scale = sqrt(spacing / window * sqrt(2 / PI)), deviation = window / sqrt(2);
    /* Where the nodes are further apart than the row is long, most distances never arise. */
    for (Index node = -plan->margin; node < plan->margin; node++)
        for (Index t = 0; t < plan->stride; t++)
            plan->half_kernel[node * plan->stride + t] =
                scale * gaussian(node * spacing + t, deviation);
    memset(plan->half_kernel - half - BLOCK, 0, BLOCK * sizeof(double));
    memset(plan->half_kernel + half, 0, BLOCK * sizeof(double));
}

static bool prepare(Summation *plan, Index n, double window, double reach, Index neighbours)
{
    *plan = (Summation){.n = n, .neighbours = neighbours};
    plan->radius = fmin(ceil(reach * window), n - 1);
    Index terms = 2 * plan->radius, values = n + 2 * plan->radius, half = 0;
    double spacing = floor(NODE_SPACING * window);
    if (window >= NARROWEST_COARSE_WINDOW) {
        plan->margin = ceil((reach / 2 + NODE_REACH) * window / spacing) + 1;
        plan->stride = fmin(spacing, n);
        half = plan->margin * plan->stride + BLOCK;
        terms = 2 * plan->margin + BLOCK + 1;
        values = n / plan->stride + 2 * plan->margin + 1;
    }
    plan->memory = malloc((plan->radius + 1 + 2 * half + values + terms) * sizeof(double));
    plan->rows = malloc((terms + 1) * sizeof *plan->rows);
    if (!plan->memory || !plan->rows)
        return false;
    plan->kernel = plan->memory;
    plan->half_kernel = plan->kernel + plan->radius + 1 + half;
    plan->values = plan->half_kernel + half;
    plan->factors = plan->values + values;
    for (Index distance = 0; distance <= plan->radius; distance++)
        plan->kernel[distance] = gaussian(distance, window);
    if (plan->margin)
        fill_half_kernel(plan, window, spacing);
    return true;
}

static void release(Summation *plan)
{
    free(plan->memory);
    free(plan->rows);
}

static void sum_directly(const Summation *plan, const double *squares, double *sums)
{
    double *padded = plan->values + plan->radius;
    memset(plan->values, 0, (plan->n + 2 * plan->radius) * sizeof(double));
    memcpy(padded, squares, plan->n * sizeof(double));
    Index count = 0;
    for (Index distance = plan->neighbours + 1; distance <= plan->radius; distance++) {
        plan->factors[count] = plan->factors[count + 1] = plan->kernel[distance];
        plan->rows[count++] = padded - distance;
        plan->rows[count++] = padded + distance;
    }
    add_combination(sums, plan->factors, plan->rows, count, plan->n);
}

static void sum_through_the_grid(const Summation *plan, const double *squares, double *sums)
{
    Index n = plan->n, stride = plan->stride, margin = plan->margin, half = margin * stride;
    double *grid = plan->values + margin;
    for (Index node = 1 - margin; node <= (n - 1) / stride + margin; node++) {
        Index place = node * stride;
        Index first = place > half ? place - half : 0, stop = least(n, place + half);
        grid[node] = dot(plan->half_kernel + (first - place), squares + first, stop - first);
    }
    for (Index first = 0; first < n; first += BLOCK) {
        Index length = least(BLOCK, n - first);
        Index first_node = first / stride - margin + 1;
        Index count = (first + length - 1) / stride + margin - first_node + 1;
        for (Index k = 0; k < count; k++)
            plan->rows[k] = plan->half_kernel + (first - (first_node + k) * stride);
        add_combination(sums + first, grid + first_node, plan->rows, count, length);
    }
    /* Those sums still hold the points that are left out. */
    for (Index t = 0; t < n; t++)
        sums[t] -= squares[t];
    for (Index distance = 1; distance <= least(plan->neighbours, plan->radius); distance++) {
        for (Index t = distance; t < n; t++)
            sums[t] -= plan->kernel[distance] * squares[t - distance];
        for (Index t = distance; t < n; t++)
            sums[t - distance] -= plan->kernel[distance] * squares[t];
    }
}

static void sum_row(const Summation *plan, const double *squares, double *sums)
{
    memset(sums, 0, plan->n * sizeof(double));
    if (plan->margin)
        sum_through_the_grid(plan, squares, sums);
    else
        sum_directly(plan, squares, sums);
}

/* Whether any of the sums is below `bound`. */
static bool any_below(const double *sums, Index n, double bound)
{
    Index count = 0;
    for (Index t = 0; t < n; t++)
        if (sums[t] < bound)
            count++;
    return count > 0;
}

static bool has_cancelled(const Summation *plan, const double *squares, const double *sums, Index t)
{
    Index first = t - least(t, plan->neighbours), stop = least(plan->n, t + plan->neighbours + 1);
    double left_out = 0;
    for (Index i = first; i < stop; i++)
        left_out += squares[i];
    return left_out > MOST_CANCELLATION * sums[t];
}

static double sum_as_written(const Summation *plan, const double *squares, Index t)
{
    double total = 0;
    for (Index distance = plan->neighbours + 1; distance <= plan->radius; distance++) {
        if (distance <= t)
            total += plan->kernel[distance] * squares[t - distance];
        if (t + distance < plan->n)
            total += plan->kernel[distance] * squares[t + distance];
    }
    return total;
}

/* Redoes the sums that a very wide range of values may have spoiled. `full` is prepared when it is
 * first needed, which in most data is never. */
static bool mend(const Summation *usual, Summation *full, double window, const double *squares,
                 double *sums)
{
    Index n = usual->n;
    double total = sum(squares, n);
    if (!any_below(sums, n, total / MOST_CANCELLATION))
        return true;
    bool reaches_far = any_below(sums, n, total * gaussian(USUAL_REACH, 1) / TOLERATED_TAIL);
    bool needs_mending = reaches_far;
    for (Index t = 0; t < n && !needs_mending; t++)
        needs_mending = has_cancelled(usual, squares, sums, t);
    if (!needs_mending)
        return true;
    if (!full->memory && !prepare(full, n, window, FULL_REACH, usual->neighbours))
        return false;
    if (reaches_far)
        sum_row(full, squares, sums);
    for (Index t = 0; t < n; t++)
        if (has_cancelled(full, squares, sums, t))
            sums[t] = sum_as_written(full, squares, t);
    return true;
}

/* 1 / Σ_i K_ti, for each t. */
static void invert_totals(const Summation *plan, double *inverses)
{
    double one_side = 0;
    for (Index t = 0; t < plan->n; t++) {
        if (t > plan->neighbours && t <= plan->radius)
            one_side += plan->kernel[t];
        inverses[t] = one_side;
    }
    for (Index t = 0, mirror = plan->n - 1; t <= mirror; t++, mirror--)
        inverses[t] = inverses[mirror] = 1 / (inverses[t] + inverses[mirror]);
}

static bool smooth_at(double window, const double *squares, Index rows, Index n, Index neighbours,
                      double *inverse_totals, double *means)
{
    Summation usual, full = {0};
    bool has_memory = prepare(&usual, n, window, USUAL_REACH, neighbours);
    if (has_memory)
        invert_totals(&usual, inverse_totals);
    for (Index row = 0; row < rows && has_memory; row++) {
        double *sums = means + row * n;
        sum_row(&usual, squares + row * n, sums);
        has_memory = mend(&usual, &full, window, squares + row * n, sums);
        for (Index t = 0; t < n; t++)
            sums[t] *= inverse_totals[t];
    }
    release(&usual);
    release(&full);
    return has_memory;
}

/* means_t = Σ K_ti squares_i / Σ K_ti, over the i that are more than `neighbours` from t. It has
 * all the rows at the first window, then all at the second, and so on. */
EXPORTED Status kernel_means(const double *squares, Index rows, Index n, const double *windows,
                             Index window_count, Index neighbours, double *means)
{
    double *inverse_totals = malloc(n * sizeof(double));
    bool has_memory = inverse_totals != NULL;
    for (Index k = 0; k < window_count && has_memory; k++)
        has_memory = smooth_at(fmin(windows[k], FLAT_WINDOW * n), squares, rows, n, neighbours,
                               inverse_totals, means + k * rows * n);
    free(inverse_totals);
    return has_memory ? DONE : OUT_OF_MEMORY;
}
