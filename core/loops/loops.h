/* What the loops share. A matrix is stored row after row, and time runs along its rows. */

#ifndef LOOPS_H
#define LOOPS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

#define PI 3.14159265358979323846

typedef ptrdiff_t Index;

/* As many numbers as the processor works on at once. Arithmetic acts on each of them, and any
 * address in an array of doubles may be read as one of these. */
#ifdef __AVX2__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* What a loop that needs working memory returns. */
typedef enum { DONE, OUT_OF_MEMORY } Status;

/* linear_algebra.c */

double dot(const double *left, const double *right, Index n);
double sum(const double *values, Index n);
void add_combination(double *target, const double *factors, const double *const *rows, Index count,
                     Index n);
void cross_products(const double *const *rows, Index count, const double *weights, Index n,
                    double *products);
bool solve(double *matrix, double *vector, Index size);

/* garch.c */

enum { OMEGA, ALPHA, GAMMA, BETA, GARCH_COEFFICIENTS };

void garch_variances(const double *coefficients, double presample, const double *shocks, Index n,
                     double *variances);
void garch_slopes(const double *coefficients, const double *jacobian, Index parameters,
                  double presample, const double *presample_slopes, const double *shocks,
                  const double *shock_slopes, Index causes, const double *variances, Index n,
                  double *slopes);

/* student_t.c */

enum { LOCATION, LOG_VARIANCE, DEGREES, T_ARGUMENTS };

double student_t_log_likelihood(double nu, const double *errors, Index n);
void student_t_scores(double nu, const double *errors, Index n, double *by_error, double *by_nu);
EXPORTED void student_t_information(double nu, double *information);

/* scoring.c */

EXPORTED Status bounded_step(const double *score, const double *information, const double *least,
                             const double *most, Index size, double *step);

#endif
