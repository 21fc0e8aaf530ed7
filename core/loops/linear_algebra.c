/* Sums and small linear systems.
 *
 * A single running sum would wait for each of its own additions, so these loops keep several.
 */

#include "loops.h"

/* The running sums of one loop, and the side of a square of cross products. */
enum { SUMS = 4, TILE = 3 };
/* Time is taken in stretches that keep all the rows in the processor's cache. */
enum { STRETCH = 1024 };

static Lanes load(const double *first)
{
    return *(const Lanes *)first;
}

static double total_of(Lanes lanes)
{
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += lanes[lane];
    return total;
}

double dot(const double *left, const double *right, Index n)
{
    Lanes sums[SUMS] = {0};
    Index t = 0;
    for (; t + SUMS * LANES <= n; t += SUMS * LANES)
        for (int k = 0; k < SUMS; k++)
            sums[k] += load(left + t + k * LANES) * load(right + t + k * LANES);
    double total = total_of(sums[0] + sums[1] + sums[2] + sums[3]);
    for (; t < n; t++)
        total += left[t] * right[t];
    return total;
}

double sum(const double *values, Index n)
{
    Lanes sums = {0};
    Index t = 0;
    for (; t + LANES <= n; t += LANES)
        sums += load(values + t);
    double total = total_of(sums);
    for (; t < n; t++)
        total += values[t];
    return total;
}

/* target_t += Σ_i factors[i] rows[i]_t */
void add_combination(double *target, const double *factors, const double *const *rows, Index count,
                     Index n)
{
    Index t = 0;
    for (; t + SUMS * LANES <= n; t += SUMS * LANES) {
        Lanes sums[SUMS];
        for (int k = 0; k < SUMS; k++)
            sums[k] = load(target + t + k * LANES);
        for (Index i = 0; i < count; i++)
            for (int k = 0; k < SUMS; k++)
                sums[k] += factors[i] * load(rows[i] + t + k * LANES);
        for (int k = 0; k < SUMS; k++)
            *(Lanes *)(target + t + k * LANES) = sums[k];
    }
    for (; t < n; t++)
        for (Index i = 0; i < count; i++)
            target[t] += factors[i] * rows[i][t];
}

/* The dot product of each row on the left with each on the right. */
static void tile_of_dots(const double *left[TILE], const double *right[TILE], Index n,
                         double dots[TILE][TILE])
{
    Lanes sums[TILE][TILE] = {0};
    Index whole = n - n % LANES;
    for (Index t = 0; t < whole; t += LANES)
        for (int i = 0; i < TILE; i++)
            for (int j = 0; j < TILE; j++)
                sums[i][j] += load(left[i] + t) * load(right[j] + t);
    for (int i = 0; i < TILE; i++)
        for (int j = 0; j < TILE; j++)
            dots[i][j] = total_of(sums[i][j]);
    for (Index t = whole; t < n; t++)
        for (int i = 0; i < TILE; i++)
            for (int j = 0; j < TILE; j++)
                dots[i][j] += left[i][t] * right[j][t];
}

/* A tile's rows from `top` on, at time `first`. Past the last row, that one is repeated. */
static void take_rows(const double *const *rows, Index count, Index top, Index first,
                      const double *taken[TILE])
{
    for (int i = 0; i < TILE; i++)
        taken[i] = rows[top + i < count ? top + i : count - 1] + first;
}

/* products[i, j] = Σ_t weights_t rows[i]_t rows[j]_t. Without weights, each is 1. */
void cross_products(const double *const *rows, Index count, const double *weights, Index n,
                    double *products)
{
    _Alignas(64) double weighted[TILE][STRETCH];
    const double *left[TILE], *right[TILE];
    double dots[TILE][TILE];
    memset(products, 0, count * count * sizeof *products);
    for (Index first = 0; first < n; first += STRETCH) {
        Index length = n - first < STRETCH ? n - first : STRETCH;
        for (Index top = 0; top < count; top += TILE) {
            take_rows(rows, count, top, first, left);
            for (int i = 0; weights && i < TILE; i++) {
                for (Index t = 0; t < length; t++)
                    weighted[i][t] = left[i][t] * weights[first + t];
                left[i] = weighted[i];
            }
            for (Index side = 0; side <= top; side += TILE) {
                take_rows(rows, count, side, first, right);
                tile_of_dots(left, right, length, dots);
                for (Index i = 0; i < TILE && top + i < count; i++)
                    for (Index j = 0; j < TILE && side + j < count; j++)
                        products[(top + i) * count + side + j] += dots[i][j];
            }
        }
    }
    for (Index i = 0; i < count; i++)
        for (Index j = 0; j < i; j++)
            products[j * count + i] = products[i * count + j];
}

static void swap(double *one, double *other)
{
    double kept = *one;
    *one = *other;
    *other = kept;
}

/* Gaussian elimination with partial pivoting. It spoils the matrix, and leaves the solution in
 * `vector`. False if the matrix is singular or holds NaN. */
bool solve(double *matrix, double *vector, Index size)
{
    for (Index column = 0; column < size; column++) {
        Index largest = column;
        for (Index row = column + 1; row < size; row++)
            if (fabs(matrix[row * size + column]) > fabs(matrix[largest * size + column]))
                largest = row;
        double *pivot_row = matrix + column * size;
        for (Index j = column; j < size; j++)
            swap(pivot_row + j, matrix + largest * size + j);
        swap(vector + column, vector + largest);
        if (!(fabs(pivot_row[column]) > 0))
            return false;
        for (Index row = column + 1; row < size; row++) {
            double factor = matrix[row * size + column] / pivot_row[column];
            for (Index j = column + 1; j < size; j++)
                matrix[row * size + j] -= factor * pivot_row[j];
            vector[row] -= factor * vector[column];
        }
    }
    for (Index row = size - 1; row >= 0; row--) {
        for (Index j = row + 1; j < size; j++)
            vector[row] -= matrix[row * size + j] * vector[j];
        vector[row] /= matrix[row * size + row];
    }
    return true;
}
