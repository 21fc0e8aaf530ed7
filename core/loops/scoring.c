/* One step of Fisher's scoring, within bounds. */

#include "loops.h"

/* Added to the information of each parameter, since β has none where shocks have no effect. */
static const double RIDGE = 1e-3;
/* A step that passes a bound by less than this is only rounding. */
static const double ON_THE_BOUND = 1e-12;

static double clipped(double value, double least, double most)
{
    return value < least ? least : value > most ? most : value;
}

/* The parameter whose bound the step meets first, or −1 if it stays within them all. */
static Index first_to_cross(const double *step, const double *least, const double *most,
                            const bool *is_held, Index size)
{
    Index first = -1;
    double least_share = INFINITY;
    for (Index i = 0; i < size; i++) {
        double allowed = clipped(step[i], least[i], most[i]);
        bool crosses = !is_held[i] && fabs(allowed - step[i]) > ON_THE_BOUND;
        if (crosses && allowed / step[i] < least_share) {
            first = i;
            least_share = allowed / step[i];
        }
    }
    return first;
}

/* Solves information · step = score. A parameter that would cross a bound is held on it, and the
 * others are solved for again. Where there is no solution, the step is 0. */
Status bounded_step(const double *score, const double *information, const double *least,
                    const double *most, Index size, double *step)
{
    double *matrix = malloc((size + 1) * size * sizeof *matrix);
    bool *is_held = calloc(size, sizeof *is_held);
    if (!matrix || !is_held) {
        free(matrix);
        free(is_held);
        return OUT_OF_MEMORY;
    }
    double *held_step = matrix + size * size;

    while (true) {
        for (Index i = 0; i < size; i++) {
            double *row = matrix + i * size;
            if (is_held[i]) {
                memset(row, 0, size * sizeof *row);
                row[i] = 1;
                step[i] = held_step[i];
            } else {
                memcpy(row, information + i * size, size * sizeof *row);
                row[i] += RIDGE;
                step[i] = score[i];
            }
        }
        if (!solve(matrix, step, size))
            memset(step, 0, size * sizeof *step);
        Index first = first_to_cross(step, least, most, is_held, size);
        if (first < 0)
            break;
        is_held[first] = true;
        held_step[first] = clipped(step[first], least[first], most[first]);
    }
    for (Index i = 0; i < size; i++)
        step[i] = clipped(step[i], least[i], most[i]);
    free(matrix);
    free(is_held);
    return DONE;
}
