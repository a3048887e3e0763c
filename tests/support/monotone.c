#include "support/monotone.h"

#include "support/shorthand.h"

#include <math.h>
#include <stdlib.h>

bool in_domain(plane_domain domain, double x, double y)
{
    const double margin = 1e-9;
    double height = domain == DOMAIN_CHANNEL ? 0.5 : 1;
    bool cut_out = domain == DOMAIN_L_SHAPE && x > -margin && y < margin;
    return fabs(x) < 1 - margin && fabs(y) < height - margin && !cut_out;
}

void posed_terms(const posed_problem *p, const double *x, double *a, double *b)
{
    double factor = (1 + p->ripple * sin(2 * x[0] + x[1])) * (x[0] > 0 ? 1 + p->jump : 1);
    for (int i = 0; i < 3; i++)
        a[i] = factor * p->a[i];
    for (int i = 0; i < 2; i++)
        b[i] = p->b[i] + p->slope[i][0] * x[0] + p->slope[i][1] * x[1];
}

/* The scheme is a Markov chain: each node has rates of moving to its neighbours, and of leaving. */
typedef struct {
    ptrdiff_t size, band;
    double *rates; /* size x (2 band + 1) */
    double *leaving, *u;
} chain;

static double *rates_from(const chain *m, ptrdiff_t node)
{
    return m->rates + node * (2 * m->band + 1) + m->band;
}

/* Scharfetter and Gummel's rate, which is exact for a u'' + b u' = 0. */
static double fitted_rate(double a, double b, double h)
{
    double peclet = b * h / fmax(a, 1e-300);
    return fabs(peclet) < 1e-8 ? a / (h * h) : b / h / -expm1(-peclet);
}

static void add_node(const posed_problem *p, int n, int i, int j, const chain *m)
{
    double h = 2.0 / n;
    double x[2] = {-1 + i * h, -1 + j * h};
    ptrdiff_t node = (ptrdiff_t)j * (n + 1) + i;
    m->leaving[node] = 1;
    if (!in_domain(p->domain, x[0], x[1]))
        return;
    double a[3];
    double b[2];
    posed_terms(p, x, a, b);
    double *rates = rates_from(m, node);
    for (ptrdiff_t way = -1; way <= 1; way += 2) {
        rates[way] = fitted_rate(a[0] - fabs(a[1]), (double)way * b[0], h);
        rates[way * (n + 1)] = fitted_rate(a[2] - fabs(a[1]), (double)way * b[1], h);
        rates[way * (a[1] > 0 ? n + 2 : n)] = fabs(a[1]) / (h * h);
    }
    m->leaving[node] = -p->c;
    m->u[node] = 1;
}

/* Gaussian elimination in the form of Grassmann, Taksar and Heyman. It never subtracts, so it
 * stays accurate for exit times of any length. */
static void eliminate(const chain *m)
{
    for (ptrdiff_t k = 0; k < m->size; k++) {
        double *restrict pivot = rates_from(m, k);
        ptrdiff_t reach = m->size - 1 - k < m->band ? m->size - 1 - k : m->band;
        pivot[0] = m->leaving[k];
        for (ptrdiff_t j = 1; j <= reach; j++)
            pivot[0] += pivot[j];
        for (ptrdiff_t i = 1; i <= reach; i++) {
            double *restrict row = rates_from(m, k + i) - i;
            double share = row[0] / pivot[0];
            for (ptrdiff_t j = 1; share > 0 && j <= reach; j++)
                row[j] += share * pivot[j];
            m->leaving[k + i] += share * m->leaving[k];
            m->u[k + i] += share * m->u[k];
        }
    }
    for (ptrdiff_t k = m->size - 1; k >= 0; k--) {
        const double *row = rates_from(m, k);
        for (ptrdiff_t j = 1; j <= m->band && k + j < m->size; j++)
            m->u[k] += row[j] * m->u[k + j];
        m->u[k] /= row[0];
    }
}

double *monotone_solve(const posed_problem *p, int n)
{
    chain m = {.size = (ptrdiff_t)(n + 1) * (n + 1), .band = n + 2};
    m.rates = numbers(m.size * (2 * m.band + 1));
    m.leaving = numbers(m.size);
    m.u = numbers(m.size);
    for (int j = 0; j <= n; j++)
        for (int i = 0; i <= n; i++)
            add_node(p, n, i, j, &m);
    eliminate(&m);
    free(m.rates);
    free(m.leaving);
    return m.u;
}
