/* The recursion of a whole model. `paths.c` runs it, and `slopes.c` differentiates it.
 *
 *     h_t = ω + (regressors)_t + Σ α_j size_(t−j) + γ lean_(t−1) + Σ β_j h_(t−j)
 *
 *     family       state h    size            lean
 *     SQUARES      g          v²              v²·1[v < 0]
 *     LOGARITHMS   log g      |z| − √(2/π)    z
 *     POWERS       g^(δ/2)    (|v| − γv)^δ    0
 *
 * The level s is given, or else it moves: s²_t = λ0 + λ1 W_(t−1) + λ2 s²_(t−1), where W is the mean
 * of the latest values of u²/g. With volatility in the mean, a residual is the given one less λ
 * times a premium, which is σ or σ² passed through the MA terms.
 *
 * `model.py` has the same enumerations and structure.
 */

#ifndef MODEL_H
#define MODEL_H

#include "loops.h"

#define MEAN_SIZE_OF_A_NORMAL 0.79788456080286535588
/* So that each family gets a loop of its own, without the others' branches. */
#define INLINED static inline __attribute__((always_inline))

typedef enum { SQUARES, LOGARITHMS, POWERS } Family;

enum { MOST_LAGS = 24, LONGEST_MEMORY = 256 };

/* The places in a vector of coefficients. */
enum {
    CONSTANT, LEVERAGE, POWER, IN_MEAN, LAMBDA0, LAMBDA1, LAMBDA2,
    /* What stands for the time before the sample. */
    FIRST_STATE, FIRST_SIZE, FIRST_LEAN, FIRST_LEVEL,
    /* Only in derivatives: 1 for a parameter whose term moves u, log s² or h. */
    MEAN_TERM, LEVEL_TERM, VARIANCE_TERM,
    ALPHAS, BETAS = ALPHAS + MOST_LAGS, THETAS = BETAS + MOST_LAGS,
    MODEL_COEFFICIENTS = THETAS + MOST_LAGS
};

typedef struct {
    Index family, arch_lags, garch_lags;
    /* The power of σ in the mean, and the number of values in W. Each is 0 if there is none. */
    Index in_mean, window;
    /* For each MA term and time: how many rows back its residual is, and its weight. */
    Index ma_terms;
    const double *ma_distances, *ma_weights;
    /* Each row's seasonal factor, by which its residual has been divided. */
    const double *factors;
    Index n;
} Model;

/* Rows of one matrix, each with room for MOST_LAGS values before its first. */
typedef struct {
    /* u, σ, z, s and g */
    double *residuals, *deviations, *errors, *levels, *variances;
    double *states, *sizes, *leans;
    /* Where the model has them: log g and log(|v| − γv); W and u²/g; the premium. */
    double *log_variances, *log_brackets, *averages, *deflated, *premiums;
} Paths;

INLINED Paths paths_in(double *matrix, Index n)
{
    double *first = matrix + MOST_LAGS;
    Index row = MOST_LAGS + n;
    return (Paths){
        first,           first + row,      first + 2 * row,  first + 3 * row, first + 4 * row,
        first + 5 * row, first + 6 * row,  first + 7 * row,  first + 8 * row, first + 9 * row,
        first + 10 * row, first + 11 * row, first + 12 * row,
    };
}

/* σ, or σ² times the factor that the rest of the equation has been divided by. */
INLINED double in_the_mean(const Model *model, double deviation, Index t)
{
    return model->in_mean == 1 ? deviation : deviation * deviation * model->factors[t];
}

#endif
