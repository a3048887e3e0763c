#include "support/random_cases.h"

#include "support/shorthand.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    GRID = 96,
    MOST_CELLS = 32
};

/* SplitMix64, since neighbouring seeds must give unrelated cases. */
static double uniform(uint64_t *seed)
{
    uint64_t z = *seed += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return (double)((z ^ z >> 31) >> 11) * 0x1p-53;
}

static int choice(uint64_t *seed, int count)
{
    return (int)(uniform(seed) * count);
}

static double decades(uint64_t *seed, double low, double high)
{
    return pow(10, low + (high - low) * uniform(seed));
}

static void random_diffusion(uint64_t *seed, posed_problem *p)
{
    double size = decades(seed, -5, 0);
    int shape = choice(seed, 3);
    p->a[0] = p->a[2] = size;
    if (shape == 1)
        p->a[1] = size * 0.9 * (2 * uniform(seed) - 1);
    if (shape == 2)
        p->a[choice(seed, 2) ? 2 : 0] *= decades(seed, -4, 0);
    int variation = choice(seed, 3);
    p->ripple = variation == 1 ? 0.8 * uniform(seed) : 0;
    p->jump = variation == 2 ? decades(seed, -1, 2) : 0;
}

posed_run random_case(uint64_t seed)
{
    posed_run c = {.drift = (drift_kind)choice(&seed, DRIFT_COUNT)};
    posed_problem *p = &c.problem;
    p->domain = (plane_domain)choice(&seed, DOMAIN_COUNT);
    random_diffusion(&seed, p);
    double angle = 2 * M_PI * uniform(&seed);
    double speed = c.drift == DRIFT_UNIFORM ? 1 : c.drift == DRIFT_NONE ? 0 : 0.3;
    p->b[0] = speed * cos(angle);
    p->b[1] = speed * sin(angle);
    p->slope[0][0] = p->slope[1][1] = (c.drift == DRIFT_OUTWARD) - (c.drift == DRIFT_INWARD);
    p->slope[1][0] = c.drift == DRIFT_TURNING;
    p->slope[0][1] = -p->slope[1][0];
    p->c = choice(&seed, 3) ? -decades(&seed, -1, 2) : 0;
    c.cells = 16 + 8 * choice(&seed, 3);
    c.degree = choice(&seed, 4) ? 2 : 3;
    c.quadrilaterals = choice(&seed, 4) == 0;
    c.shaken = choice(&seed, 2);
    return c;
}

static pdwg_status create_mesh(const posed_run *c, pdwg_mesh **mesh)
{
    static const int corners[][6] = {{0, 1, 2, 0, 2, 3}, {0, 1, 2, 3}};
    int n = c->cells;
    double h = 2.0 / n;
    uint64_t seed = 1;
    double x[(MOST_CELLS + 1) * (MOST_CELLS + 1)][2];
    pdwg_index vertices[6 * MOST_CELLS * MOST_CELLS];
    pdwg_index starts[2 * MOST_CELLS * MOST_CELLS + 1] = {0};
    pdwg_index count = 0;
    for (int j = 0, v = 0; j <= n; j++)
        for (int i = 0; i <= n; i++, v++) {
            double at[2] = {-1 + i * h, -1 + j * h};
            double shake = c->shaken && in_domain(c->problem.domain, at[0], at[1]) ? 0.3 * h : 0;
            x[v][0] = at[0] + (2 * i == n ? 0 : shake) * (uniform(&seed) - 0.5);
            x[v][1] = at[1] + shake * (uniform(&seed) - 0.5);
            if (!in_domain(c->problem.domain, at[0] + h / 2, at[1] + h / 2))
                continue;
            const int square[] = {v, v + 1, v + n + 2, v + n + 1};
            int sides = c->quadrilaterals ? 4 : 3;
            for (int cell = 0; cell < (c->quadrilaterals ? 1 : 2); cell++, count++) {
                starts[count + 1] = starts[count] + sides;
                for (int k = 0; k < sides; k++)
                    vertices[starts[count] + k] = square[corners[c->quadrilaterals][3 * cell + k]];
            }
        }
    return pdwg_mesh_create(2, (n + 1) * (n + 1), x[0], count, starts, vertices, mesh);
}

static int equation(void *context, const pdwg_points *points, const pdwg_terms *terms)
{
    const posed_problem *p = context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        posed_terms(p, points->x + 2 * q, terms->a + 3 * q, terms->b + 2 * q);
        terms->c[q] = p->c;
        terms->f[q] = -1;
    }
    return 0;
}

/* Whether the reference is free of layers within three cells of a node: that square lies in the
 * domain, and no step between two nodes in it is a tenth of the largest u. */
static bool away_from_layers(const posed_run *c, const double *reference, double size, int i, int j)
{
    int reach = 3 * GRID / c->cells - 1;
    for (int y = j - reach; y <= j + reach; y++)
        for (int x = i - reach; x <= i + reach; x++) {
            if (!in_domain(c->problem.domain, -1 + 2.0 * x / GRID, -1 + 2.0 * y / GRID))
                return false;
            const double *u = reference + (ptrdiff_t)y * (GRID + 1) + x;
            if (fmax(fabs(u[1] - u[0]), fabs(u[GRID + 1] - u[0])) > 0.1 * size)
                return false;
        }
    return true;
}

/* The scheme is of first order where drift dominates, and of order 1/2 at a kink, so its error is
 * up to 2.5 times its change from a grid half as fine. In a vortex its own diffusion can swamp
 * `a`, and then it judges nothing. */
static double error_of(const posed_run *c, const pdwg_function *u)
{
    double *fine = monotone_solve(&c->problem, GRID);
    double *coarse = monotone_solve(&c->problem, GRID / 2);
    double size = 0;
    for (int i = 0; i < (GRID + 1) * (GRID + 1); i++)
        size = fmax(size, fine[i]);
    double error = NAN;
    double most_doubt = 0;
    for (int j = 0; j <= GRID; j += 4)
        for (int i = 0; i <= GRID; i += 4) {
            double x[2] = {-1 + 2.0 * i / GRID, -1 + 2.0 * j / GRID};
            double value;
            if (!away_from_layers(c, fine, size, i, j) ||
                pdwg_function_evaluate(u, PDWG_VALUE, 1, x, NULL, &value) != PDWG_OK)
                continue;
            double reference = fine[j * (GRID + 1) + i];
            double doubt = 2.5 * fabs(reference - coarse[j / 2 * (GRID / 2 + 1) + i / 2]);
            error = fmax(error, fmax(0, fabs(value - reference) - doubt) / size);
            most_doubt = fmax(most_doubt, doubt);
        }
    free(fine);
    free(coarse);
    return most_doubt < size / 2 ? error : NAN;
}

static int note_warning(void *context, const pdwg_event *event)
{
    posed_outcome *outcome = context;
    outcome->warned |= event->kind == PDWG_EVENT_WARNING && strstr(event->text, "too coarse");
    return 0;
}

posed_outcome try_case(const posed_run *c)
{
    posed_outcome outcome = {.error = INFINITY};
    pdwg_mesh *mesh = NULL;
    pdwg_space *space = NULL;
    pdwg_coefficients *coefficients = NULL;
    pdwg_solver *solver = NULL;
    pdwg_function *u = NULL;
    pdwg_statistics statistics = {.size = sizeof statistics};
    pdwg_monitor_set(note_warning, &outcome);
    pdwg_status s = create_mesh(c, &mesh);
    s = s ? s : pdwg_space_create(mesh, c->degree, &space);
    s = s ? s : pdwg_coefficients_create(&coefficients);
    s = s ? s : pdwg_coefficients_set_equation(coefficients, equation, (void *)&c->problem);
    s = s ? s : pdwg_solver_create(space, &solver);
    s = s ? s : pdwg_function_create(space, &u);
    s = s ? s : pdwg_solver_assemble(solver, coefficients);
    s = s ? s : pdwg_solver_solve(solver, u);
    s = s ? s : pdwg_solver_get_statistics(solver, &statistics);
    pdwg_monitor_set(NULL, NULL);
    outcome.status = s;
    outcome.suspected_error = statistics.suspected_error;
    if (s == PDWG_OK)
        outcome.error = error_of(c, u);
    pdwg_function_destroy(u);
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(coefficients);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return outcome;
}
