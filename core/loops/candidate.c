/* The whole fit of one of the diagnosis's candidates, of which an analysis makes about forty.
 *
 *     u_t = s_t √g_t z_t,    log s²_t = Σ θ_k basis_kt,    z is Student's t
 *
 * The parameters are θ, then the reactions of g, then β as a share of what those leave below 1, and
 * last 1/ν. ω gives g a mean of 1. So g is positive and stationary wherever the reactions and the
 * share lie between 0 and 1.
 *
 * It takes the steps of `climb` in core/stats/scoring.py, which is its twin in the tests.
 */

#include "loops.h"

static const double LONGEST_STEP = 3;
static const double STEP_SHARES[] = {1, 0.4, 0.1, 0.02};
enum { STEP_TRIALS = sizeof STEP_SHARES / sizeof *STEP_SHARES, MOST_STEPS = 30 };
static const double ON_THE_BOUND = 1e-12;
static const double STARTING_RIDGE = 1e-6;
/* g has a mean of 1, and starts there. */
static const double PRESAMPLE = 1;
enum { MOST_OF_DYNAMICS = 3 };

typedef struct {
    const double *residuals, *basis;
    /* No reaction is no ARCH. With two, the first follows a rise and the second a fall. */
    Index n, terms, reactions;
    bool has_beta;
    /* The parameters of g, and all of them. */
    Index of_dynamics, size;
    const double **basis_rows;
} Candidate;

/* The likelihood at some parameters, and the paths that its derivatives need. */
typedef struct {
    double *parameters, *log_level, *shocks, *variances, *errors;
    double coefficients[GARCH_COEFFICIENTS], jacobian[MOST_OF_DYNAMICS][GARCH_COEFFICIENTS];
    double nu, log_likelihood;
} Evaluation;

typedef struct {
    Evaluation current, trial;
    /* The derivatives of log(s²g) by each parameter but 1/ν. */
    const double **rows;
    double *slopes, *shock_slopes, *zeros, *by_error, *by_nu;
    double *score, *information, *products, *least, *most, *step;
    double *memory;
} Workspace;

static bool allocate(Workspace *work, Candidate *model)
{
    Index n = model->n, size = model->size;
    Index slope_rows = model->reactions ? size - 1 : 0;
    Index shock_rows = model->reactions ? model->terms : 0;
    struct {
        double **array;
        Index length;
    } parts[] = {
        {&work->current.parameters, size}, {&work->trial.parameters, size},
        {&work->current.log_level, n},     {&work->trial.log_level, n},
        {&work->current.shocks, n},        {&work->trial.shocks, n},
        {&work->current.variances, n + 1}, {&work->trial.variances, n + 1},
        {&work->current.errors, n},        {&work->trial.errors, n},
        {&work->slopes, slope_rows * n},   {&work->shock_slopes, shock_rows * n},
        {&work->by_error, n},              {&work->by_nu, n},
        {&work->information, size * size}, {&work->products, size * size},
        {&work->score, size},              {&work->step, size},
        {&work->least, size},              {&work->most, size},
        {&work->zeros, size},
    };
    Index count = sizeof parts / sizeof *parts, total = 0;
    for (Index i = 0; i < count; i++)
        total += parts[i].length;
    work->memory = malloc(total * sizeof *work->memory);
    work->rows = malloc((size + model->terms) * sizeof *work->rows);
    if (!work->memory || !work->rows)
        return false;
    double *next = work->memory;
    for (Index i = 0; i < count; i++) {
        *parts[i].array = next;
        next += parts[i].length;
    }
    memset(work->zeros, 0, size * sizeof *work->zeros);
    model->basis_rows = work->rows + size;
    for (Index k = 0; k < model->terms; k++)
        model->basis_rows[k] = model->basis + k * n;
    return true;
}

static void set_row(double *row, double omega, double alpha, double gamma, double beta)
{
    row[OMEGA] = omega;
    row[ALPHA] = alpha;
    row[GAMMA] = gamma;
    row[BETA] = beta;
}

/* ω, α, γ and β, and their derivatives by the parameters of g. */
static void set_coefficients(const Candidate *model, Evaluation *at)
{
    const double *values = at->parameters + model->terms;
    double after_rise = model->reactions ? values[0] : 0;
    double after_fall = model->reactions ? values[model->reactions - 1] : 0;
    double share = model->has_beta ? values[model->reactions] : 0;
    double left = 1 - (after_rise + after_fall) / 2;
    set_row(at->coefficients, left * (1 - share), after_rise, after_fall - after_rise,
            left * share);
    if (model->reactions == 2) {
        set_row(at->jacobian[0], (share - 1) / 2, 1, -1, -share / 2);
        set_row(at->jacobian[1], (share - 1) / 2, 0, 1, -share / 2);
    } else {
        set_row(at->jacobian[0], share - 1, 1, 0, -share);
    }
    if (model->has_beta)
        set_row(at->jacobian[model->reactions], -left, 0, 0, left);
}

static void evaluate(const Candidate *model, Evaluation *at)
{
    Index n = model->n;
    set_coefficients(model, at);
    at->nu = 1 / at->parameters[model->size - 1];
    memset(at->log_level, 0, n * sizeof *at->log_level);
    add_combination(at->log_level, at->parameters, model->basis_rows, model->terms, n);
    for (Index t = 0; t < n; t++)
        at->shocks[t] = model->residuals[t] * exp(-at->log_level[t] / 2);
    double log_variances = sum(at->log_level, n);
    if (model->reactions) {
        garch_variances(at->coefficients, PRESAMPLE, at->shocks, n, at->variances);
        for (Index t = 0; t < n; t++)
            at->errors[t] = at->shocks[t] / sqrt(at->variances[t]);
        for (Index t = 0; t < n; t++)
            log_variances += log(at->variances[t]);
    } else {
        memcpy(at->errors, at->shocks, n * sizeof *at->errors);
    }
    at->log_likelihood = student_t_log_likelihood(at->nu, at->errors, n) - log_variances / 2;
}

static void set_slopes(const Candidate *model, Workspace *work)
{
    const Evaluation *at = &work->current;
    Index n = model->n;
    if (!model->reactions) {
        memcpy(work->rows, model->basis_rows, model->terms * sizeof *work->rows);
        return;
    }
    for (Index k = 0; k < model->terms; k++)
        for (Index t = 0; t < n; t++)
            work->shock_slopes[k * n + t] = -at->shocks[t] / 2 * model->basis[k * n + t];
    garch_slopes(at->coefficients, *at->jacobian, model->of_dynamics, PRESAMPLE, work->zeros,
                 at->shocks, work->shock_slopes, model->terms, at->variances, n, work->slopes);
    for (Index i = 0; i < model->terms * n; i++)
        work->slopes[i] += model->basis[i];
    for (Index i = 0; i < model->size - 1; i++)
        work->rows[i] = work->slopes + i * n;
}

static void set_score_and_information(const Candidate *model, Workspace *work)
{
    const Evaluation *at = &work->current;
    Index n = model->n, size = model->size, last = size - 1;
    double of_one_error[T_ARGUMENTS][T_ARGUMENTS];
    student_t_information(at->nu, *of_one_error);
    student_t_scores(at->nu, at->errors, n, work->by_error, work->by_nu);
    double *by_log_variance = work->by_error;
    for (Index t = 0; t < n; t++)
        by_log_variance[t] = -(1 + at->errors[t] * work->by_error[t]) / 2;
    double nu_by_inverse = -at->nu * at->nu;

    set_slopes(model, work);
    cross_products(work->rows, last, NULL, n, work->products);
    for (Index i = 0; i < last; i++) {
        work->score[i] = dot(work->rows[i], by_log_variance, n);
        for (Index j = 0; j < last; j++)
            work->information[i * size + j] =
                of_one_error[LOG_VARIANCE][LOG_VARIANCE] * work->products[i * last + j];
        work->information[i * size + last] = work->information[last * size + i] =
            of_one_error[LOG_VARIANCE][DEGREES] * nu_by_inverse * sum(work->rows[i], n);
    }
    work->score[last] = nu_by_inverse * sum(work->by_nu, n);
    work->information[last * size + last] =
        n * of_one_error[DEGREES][DEGREES] * nu_by_inverse * nu_by_inverse;
}

/* Sets θ to that of the level nearest to a guess at log s², by least squares. */
static void start_level(const Candidate *model, const double *guess, Workspace *work)
{
    double *theta = work->current.parameters;
    for (Index k = 0; k < model->terms; k++)
        theta[k] = dot(model->basis_rows[k], guess, model->n);
    cross_products(model->basis_rows, model->terms, NULL, model->n, work->products);
    for (Index k = 0; k < model->terms; k++)
        work->products[k * model->terms + k] += STARTING_RIDGE;
    if (!solve(work->products, theta, model->terms))
        memset(theta, 0, model->terms * sizeof *theta);
}

/* Takes the longest share of the step that raises the likelihood, and returns the gain. */
static double take_step(const Candidate *model, const double *lower, const double *upper,
                        Workspace *work)
{
    double longest = LONGEST_STEP;
    for (Index i = 0; i < model->size; i++)
        longest = fmax(longest, fabs(work->step[i]));
    for (int trial = 0; trial < STEP_TRIALS; trial++) {
        for (Index i = 0; i < model->size; i++) {
            double change = work->step[i] * (LONGEST_STEP / longest) * STEP_SHARES[trial];
            double value = work->current.parameters[i] + change;
            if (value < lower[i] + ON_THE_BOUND)
                value = lower[i];
            if (value > upper[i] - ON_THE_BOUND)
                value = upper[i];
            work->trial.parameters[i] = value;
        }
        evaluate(model, &work->trial);
        double gain = work->trial.log_likelihood - work->current.log_likelihood;
        if (gain > 0) {
            Evaluation before = work->current;
            work->current = work->trial;
            work->trial = before;
            return gain;
        }
    }
    return 0;
}

static Status climb(const Candidate *model, const double *lower, const double *upper,
                    double tolerance, Workspace *work)
{
    evaluate(model, &work->current);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        set_score_and_information(model, work);
        for (Index i = 0; i < model->size; i++) {
            work->least[i] = lower[i] - work->current.parameters[i];
            work->most[i] = upper[i] - work->current.parameters[i];
        }
        Status status = bounded_step(work->score, work->information, work->least, work->most,
                                     model->size, work->step);
        if (status != DONE)
            return status;
        if (dot(work->score, work->step, model->size) < tolerance)
            break;
        if (take_step(model, lower, upper, work) < tolerance / 4)
            break;
    }
    return DONE;
}

/* `parameters` and `log_level` hold where to start, though θ follows from the latter. Both are
 * overwritten by the fit. `summary` gets ω, α, γ, β and the log-likelihood. */
EXPORTED Status fit_candidate(const double *residuals, const double *basis, Index terms, Index n,
                              Index reactions, bool has_beta, const double *lower,
                              const double *upper, double tolerance, double *parameters,
                              double *log_level, double *summary)
{
    Index of_dynamics = has_beta ? reactions + 1 : reactions;
    Index size = terms + of_dynamics + 1;
    Candidate model = {residuals, basis, n, terms, reactions, has_beta, of_dynamics, size, NULL};
    Workspace work;
    Status status = OUT_OF_MEMORY;
    if (allocate(&work, &model)) {
        memcpy(work.current.parameters, parameters, size * sizeof *parameters);
        start_level(&model, log_level, &work);
        status = climb(&model, lower, upper, tolerance, &work);
        memcpy(parameters, work.current.parameters, size * sizeof *parameters);
        memcpy(log_level, work.current.log_level, n * sizeof *log_level);
        memcpy(summary, work.current.coefficients, sizeof work.current.coefficients);
        summary[GARCH_COEFFICIENTS] = work.current.log_likelihood;
    }
    free(work.memory);
    free(work.rows);
    return status;
}
