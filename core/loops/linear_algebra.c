/* Sums and small linear systems. A `simd` pragma lets the compiler add terms in any order. */

#include "loops.h"

/* Time is taken in stretches that keep all the rows in the processor's cache. */
enum { STRETCH = 1024 };

double dot(const double *left, const double *right, Index n)
{
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (Index t = 0; t < n; t++)
        total += left[t] * right[t];
    return total;
}

double sum(const double *values, Index n)
{
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (Index t = 0; t < n; t++)
        total += values[t];
    return total;
}

void add_multiple(double *target, double factor, const double *values, Index n)
{
#pragma omp simd
    for (Index t = 0; t < n; t++)
        target[t] += factor * values[t];
}

/* Four dot products with one row, since a single sum would wait for each of its additions. */
static void add_four_dots(const double *left, const double *const *rows, Index first, Index n,
                          double *totals)
{
    const double *a = rows[0] + first, *b = rows[1] + first;
    const double *c = rows[2] + first, *d = rows[3] + first;
    double with_a = 0, with_b = 0, with_c = 0, with_d = 0;
#pragma omp simd reduction(+ : with_a, with_b, with_c, with_d)
    for (Index t = 0; t < n; t++) {
        with_a += left[t] * a[t];
        with_b += left[t] * b[t];
        with_c += left[t] * c[t];
        with_d += left[t] * d[t];
    }
    totals[0] += with_a;
    totals[1] += with_b;
    totals[2] += with_c;
    totals[3] += with_d;
}

/* products[i, j] = Σ_t weights_t rows[i]_t rows[j]_t. Without weights, each is 1. */
void cross_products(const double *const *rows, Index count, const double *weights, Index n,
                    double *products)
{
    double weighted[STRETCH];
    memset(products, 0, count * count * sizeof *products);
    for (Index first = 0; first < n; first += STRETCH) {
        Index length = n - first < STRETCH ? n - first : STRETCH;
        for (Index i = 0; i < count; i++) {
            const double *left = rows[i] + first;
            if (weights) {
                for (Index t = 0; t < length; t++)
                    weighted[t] = left[t] * weights[first + t];
                left = weighted;
            }
            /* The lower triangle. A group of four may reach past it, which does no harm. */
            Index j = 0;
            for (; j <= i && j + 4 <= count; j += 4)
                add_four_dots(left, rows + j, first, length, products + i * count + j);
            for (; j <= i; j++)
                products[i * count + j] += dot(left, rows[j] + first, length);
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
