#include "support/wedge.h"

#include "base/error.h"
#include "support/draft.h"
#include "support/shorthand.h"

#include <math.h>
#include <stdlib.h>

/* From 0 to 2 pi, on the side of the positive x axis where the cell lies. */
static double polar_angle(const double *x, const double *centroid)
{
    double angle = atan2(x[1], x[0]);
    if (x[1] == 0)
        angle = x[0] < 0 ? M_PI : centroid[1] < 0 ? 2 * M_PI : 0;
    return angle < 0 ? angle + 2 * M_PI : angle;
}

static pdwg_status tag_sides(const wedge *w, pdwg_mesh *mesh)
{
    int *tags = (int *)numbers(pdwg_mesh_face_count(mesh));
    for (pdwg_index i = 0; i < pdwg_mesh_face_count(mesh); i++) {
        pdwg_face_info face = face_of(mesh, i);
        double angle = polar_angle(face.centroid, cell_of(mesh, face.cells[0]).centroid);
        if (angle < 1e-9)
            tags[i] = WEDGE_FIRST_SIDE;
        if (angle > w->quadrants * M_PI / 2 - 1e-9)
            tags[i] = WEDGE_LAST_SIDE;
    }
    pdwg_status status = pdwg_mesh_set_boundaries(mesh, tags);
    free(tags);
    return status;
}

pdwg_mesh *wedge_mesh(const wedge *w, int n)
{
    draft mesh = {.dimension = w->dimension};
    int side = 2 * n + 1, layers = w->dimension == 3 ? n : 0;
    int rows = side + 1; /* the last row is the lower bank of the slit */
    for (int k = 0; k <= layers; k++)
        for (int j = 0; j < rows; j++)
            for (int i = 0; i < side; i++)
                draft_vertex(&mesh, (double[]){(double)i / n - 1, j < side ? (double)j / n - 1 : 0,
                                               (double)k / n});
    for (int box = 0; box < 4 * n * n * (layers ? layers : 1); box++) {
        int i = box % (2 * n), j = box / (2 * n) % (2 * n), k = box / (4 * n * n);
        if ((j >= n ? i < n : i < n ? 2 : 3) >= w->quadrants)
            continue;
        pdwg_index corner[8];
        for (int v = 0; v < 8; v++) {
            int column = i + (v & 1), row = j + (v >> 1 & 1);
            if (j < n && row == n && column > n)
                row = side;
            corner[v] = ((k + (v >> 2)) * rows + row) * side + column;
        }
        draft_box(&mesh, corner, w->cubes);
    }
    pdwg_mesh *finished = draft_finish(&mesh);
    if (finished && tag_sides(w, finished) == PDWG_OK)
        return finished;
    pdwg_mesh_destroy(finished);
    return NULL;
}

typedef struct {
    const wedge *w;
    const pdwg_mesh *mesh;
} placed_wedge;

static jet singular(const placed_wedge *at, const pdwg_points *points, ptrdiff_t q)
{
    const double *x = points->x + q * points->dimension;
    double p = (at->w->neumann_sides == 1 ? 1.0 : 2.0) / at->w->quadrants;
    double phase = at->w->neumann_sides == 2 ? M_PI / 2 : 0;
    double r = hypot(x[0], x[1]);
    double angle = polar_angle(x, cell_of(at->mesh, points->cell[q]).centroid);
    double slope = p * pow(r, p - 1);
    return (jet){
        .value = pow(r, p) * sin(p * angle + phase),
        .gradient = {slope * sin((p - 1) * angle + phase), slope * cos((p - 1) * angle + phase)}};
}

static int singular_value(void *context, const pdwg_points *points, double *values)
{
    for (int q = 0; q < points->count; q++)
        values[q] = singular(context, points, q).value;
    return 0;
}

static int singular_gradient(void *context, const pdwg_points *points, double *values)
{
    for (int q = 0; q < points->count; q++) {
        jet u = singular(context, points, q);
        for (int i = 0; i < points->dimension; i++)
            *values++ = u.gradient[i];
    }
    return 0;
}

static pdwg_status pose(placed_wedge *at, pdwg_coefficients *coefficients)
{
    if (at->w->neumann_sides > 0)
        PDWG_TRY(pdwg_coefficients_set_neumann(coefficients, WEDGE_LAST_SIDE, NULL, NULL));
    if (at->w->neumann_sides > 1)
        PDWG_TRY(pdwg_coefficients_set_neumann(coefficients, WEDGE_FIRST_SIDE, NULL, NULL));
    if (at->w->loaded)
        return pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, (double[]){-1});
    return pdwg_coefficients_set_field(coefficients, PDWG_TERM_G, singular_value, at);
}

static pdwg_status measure(placed_wedge *at, pdwg_solver *solver, pdwg_coefficients *coefficients,
                           pdwg_function *u, double *indicators, wedge_round *round)
{
    pdwg_statistics statistics = {.size = sizeof statistics};
    PDWG_TRY(pose(at, coefficients));
    PDWG_TRY(pdwg_solver_assemble(solver, coefficients));
    PDWG_TRY(pdwg_solver_solve(solver, u));
    PDWG_TRY(pdwg_solver_get_statistics(solver, &statistics));
    *round = (wedge_round){.cells = pdwg_mesh_cell_count(at->mesh), .passes = statistics.passes};
    PDWG_TRY(pdwg_function_relative_estimate(u, coefficients, indicators, &round->estimate,
                                             &round->relative));
    if (!at->w->loaded) {
        PDWG_TRY(pdwg_function_error(u, PDWG_NORM_L2, singular_value, at, &round->l2));
        PDWG_TRY(pdwg_function_error(u, PDWG_NORM_H1, singular_gradient, at, &round->h1));
    }
    return pdwg_function_evaluate(u, PDWG_VALUE, 1, (double[]){-0.5, 0.5, 0.5}, NULL,
                                  &round->probe);
}

pdwg_status solve_wedge(const wedge *w, const pdwg_mesh *mesh, double *indicators,
                        wedge_round *round)
{
    placed_wedge at = {w, mesh};
    pdwg_space *space = chosen_space(mesh, w->element);
    pdwg_solver *solver = NULL;
    pdwg_coefficients *coefficients = NULL;
    pdwg_function *u = NULL;
    pdwg_status status = pdwg_solver_create(space, &solver);
    if (status == PDWG_OK)
        status = pdwg_coefficients_create(&coefficients);
    if (status == PDWG_OK)
        status = pdwg_function_create(space, &u);
    if (status == PDWG_OK)
        status = measure(&at, solver, coefficients, u, indicators, round);
    pdwg_function_destroy(u);
    pdwg_coefficients_destroy(coefficients);
    pdwg_solver_destroy(solver);
    pdwg_space_destroy(space);
    return status;
}

pdwg_status adapt_wedge(const wedge *w, pdwg_index cells, double tolerance, wedge_history *history)
{
    pdwg_mesh *mesh = wedge_mesh(w, 1);
    pdwg_status status = PDWG_OK;
    for (history->count = 0; mesh && history->count < MAX_WEDGE_ROUNDS;) {
        pdwg_mesh *coarse = mesh;
        double *indicators = numbers(pdwg_mesh_cell_count(coarse));
        unsigned char *marked = (unsigned char *)numbers(pdwg_mesh_cell_count(coarse));
        mesh = NULL;
        status = solve_wedge(w, coarse, indicators, &history->last);
        history->round[history->count++] = history->last;
        if (status == PDWG_OK)
            status = pdwg_mesh_mark(coarse, indicators, 0.5, marked);
        if (status == PDWG_OK && history->last.cells < cells && history->last.estimate >= tolerance)
            status = pdwg_mesh_refine_marked(coarse, marked, &mesh);
        pdwg_mesh_destroy(coarse);
        free(indicators);
        free(marked);
    }
    pdwg_mesh_destroy(mesh);
    return status;
}

wedge_rates rates_of(const wedge_history *history, pdwg_index cells)
{
    double n = 0, x = 0, xx = 0, y[3] = {0}, xy[3] = {0}, rate[3];
    for (const wedge_round *r = history->round; r < history->round + history->count; r++) {
        if (r->cells < cells)
            continue;
        const double errors[3] = {r->estimate, r->h1, r->l2};
        n++;
        x += log(r->cells);
        xx += log(r->cells) * log(r->cells);
        for (int i = 0; i < 3; i++) {
            y[i] += log(errors[i]);
            xy[i] += log(r->cells) * log(errors[i]);
        }
    }
    for (int i = 0; i < 3; i++)
        rate[i] = (x * y[i] - n * xy[i]) / (n * xx - x * x);
    return (wedge_rates){rate[0], rate[1], rate[2]};
}
