#include "nonlinear/easing.h"

#include "mesh/curved.h"
#include "operators/operator.h"

#define WIDEST_BLUR (1.0 / 6) /* of the domain's width; a cold start then takes 3 or 4 steps */
#define NO_DIFFUSION 1e-30    /* keeps a Peclet number finite */

/* Only the worker that assembles a cell writes to its entry. */
struct pdwg_eased_cell {
    double speed;     /* the largest |b| */
    double diffusion; /* the least along b, or the mean eigenvalue of `a` where b = 0 */
    bool obstacle;
    double added; /* multiple of I */
};

static double diffusion_along(int dimension, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++)
            sum += b[i] * a[pdwg_tensor_index(dimension, i, j)] * b[j];
    return sum / pdwg_dot(dimension, b, b);
}

/* Where c ends the drift's reach within a node spacing, as in a short step in time, it is harmless.
 */
static void note_drift(struct pdwg_eased_cell *cell, double spacing, int dimension,
                       const pdwg_terms *terms, ptrdiff_t q)
{
    const double *b = terms->b + q * dimension;
    double speed = sqrt(pdwg_dot(dimension, b, b));
    const double *a = terms->a + q * PDWG_TENSOR_SIZE(dimension);
    bool drifts = speed > fabs(terms->c[q]) * spacing;
    double along =
        drifts ? diffusion_along(dimension, a, b) : pdwg_tensor_trace(dimension, a) / dimension;
    cell->speed = PDWG_MAX(cell->speed, drifts ? speed : 0);
    cell->diffusion = PDWG_MIN(cell->diffusion, along);
}

static pdwg_status linearise(const void *state, const pdwg_setting *setting,
                             const pdwg_points *points, const pdwg_terms *terms)
{
    const pdwg_easing *easing = state;
    const pdwg_linearisation *original = easing->original;
    pdwg_setting eased = *setting;
    eased.widest_blur = easing->widest_blur;
    *(easing->remedy == PDWG_EASE_BY_BLURRING ? &eased.blur : &eased.rounding) = easing->level;
    PDWG_TRY(original->linearise(original->state, &eased, points, terms));
    int d = points->dimension;
    for (ptrdiff_t q = 0; easing->cells && q < points->count; q++) {
        struct pdwg_eased_cell *cell = &easing->cells[points->cell[q]];
        double *a = terms->a + q * PDWG_TENSOR_SIZE(d);
        if (q == 0 || points->cell[q] != points->cell[q - 1]) {
            cell->speed = 0;
            cell->diffusion = INFINITY;
            cell->obstacle = *setting->has_obstacle;
        }
        note_drift(cell, pdwg_node_spacing(easing->space, points->cell[q]), d, terms, q);
        if (cell->added > 0)
            pdwg_add_identity(d, cell->added, a);
    }
    return PDWG_OK;
}

/* The distance between the Dirichlet faces, which is the side of a square or cube. */
static double domain_width(const pdwg_mesh *mesh, const pdwg_conditions *conditions)
{
    double surface = 0;
    for (pdwg_index face = 0; face < mesh->face_count; face++)
        if (pdwg_face_takes_condition(mesh, face) &&
            pdwg_condition_of(conditions, mesh->boundary[face])->kind == PDWG_DIRICHLET)
            surface += mesh->face_measure[face];
    double volume = 2 * mesh->dimension * mesh->measure;
    return volume < surface * mesh->diameter ? volume / surface : mesh->diameter;
}

pdwg_status pdwg_easing_create(pdwg_arena *arena, const pdwg_coefficients *coefficients,
                               const pdwg_space *space, pdwg_easing *easing)
{
    const pdwg_linearisation *original = &coefficients->nonlinear;
    *easing = (pdwg_easing){.eased = *coefficients, .original = original, .space = space};
    if (!original->linearise)
        return PDWG_OK;
    easing->remedy = original->convex ? PDWG_EASE_BY_ROUNDING : PDWG_EASE_BY_BLURRING;
    easing->widest_blur = WIDEST_BLUR * domain_width(space->mesh, &coefficients->conditions);
    easing->eased.nonlinear.linearise = linearise;
    easing->eased.nonlinear.state = easing;
    if (easing->remedy == PDWG_EASE_BY_BLURRING)
        PDWG_ARRAY(arena, easing->cells, space->mesh->cell_count);
    PDWG_TRY_ARENA(arena);
    return PDWG_OK;
}

pdwg_difficulty pdwg_easing_difficulty(const pdwg_easing *easing, const pdwg_comm *comm)
{
    const pdwg_space *space = easing->space;
    double most[3] = {0};
    for (pdwg_index c = 0; easing->cells && c < space->mesh->cell_count; c++) {
        const struct pdwg_eased_cell *cell = &easing->cells[c];
        double spacing = pdwg_node_spacing(space, c);
        if (cell->speed > 0)
            most[0] = fmax(most[0],
                           spacing / fmax(cell->diffusion / cell->speed, NO_DIFFUSION * spacing));
        most[1] = fmax(most[1], cell->obstacle);
        most[2] = fmax(most[2], easing->widest_blur / spacing);
    }
    pdwg_comm_max(comm, 3, most);
    return (pdwg_difficulty){most[0], most[1], most[2]};
}

void pdwg_easing_set_level(pdwg_easing *easing, const pdwg_comm *comm, double level)
{
    const pdwg_space *space = easing->space;
    pdwg_index count = easing->cells ? space->mesh->cell_count : 0;
    double fastest = 0;
    for (pdwg_index c = 0; c < count; c++)
        fastest = fmax(fastest, easing->cells[c].speed);
    pdwg_comm_max(comm, 1, &fastest);
    easing->level = level;
    for (pdwg_index c = 0; c < count; c++) {
        struct pdwg_eased_cell *cell = &easing->cells[c];
        double width = fmin(level * pdwg_node_spacing(space, c), easing->widest_blur);
        /* A wide blur also covers the places where the drift happens to vanish. */
        double speed = fmax(cell->speed, fastest * width / easing->widest_blur);
        cell->added = fmax(speed * width - fmax(cell->diffusion, 0), 0);
    }
}
