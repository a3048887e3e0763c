/* Times are in microseconds for each cell, on one core of an AMD EPYC (Zen 5). Only their ratios
 * matter, and a factor of two in those changes few choices. */
#include "solver/costs.h"

#include <math.h>

/* Below this many degrees of freedom any form takes about a tenth of a second or less, and a factor
 * gives the answer to round-off. */
#define SMALL_PLANE 40000
#define SMALL_SOLID 15000

/* A solve at the default tolerance, with its set-up, in cycles. */
#define USUAL_SOLVE 70

/* A plane factor of more degrees of freedom than this takes over 2 GB. */
#define LARGE_PLANE 2000000

static double mean_sides(const pdwg_mesh *mesh)
{
    return (double)mesh->cell_face_start[mesh->cell_count] / mesh->cell_count;
}

/* A cycle is bound by the numbers that it streams. */
static double cycle_time(const pdwg_space *space)
{
    const pdwg_element *e = &space->element;
    double block = e->cell_size + e->multiplier_size;
    if (e->continuous)
        return 0.1 + 0.0018 * block * block;
    return 0.004 * (block + 4) * (mean_sides(space->mesh) * e->side_size + 2 * block);
}

/* Nested dissection takes a multiple of the cube of the first separator, and the smallest fronts a
 * time that is the same for each cell. */
static double direct_time(const pdwg_space *space)
{
    const pdwg_mesh *mesh = space->mesh;
    const pdwg_element *e = &space->element;
    double cells = mesh->cell_count;
    double shared =
        e->side_size + (e->continuous ? pow(e->degree, e->dimension - 1) / (e->dimension - 1) : 0);
    double faces = cells * mean_sides(mesh) / 2;
    double separator =
        shared * (e->dimension == 2 ? sqrt(faces / 3) : 2 * pow(faces / 12, 2.0 / 3));
    double local = e->cell_size + e->multiplier_size + mean_sides(mesh) * e->side_size;
    return 0.05 * local * local + (e->dimension == 2 ? 6e-4 : 2.5e-4) * pow(separator, 3) / cells;
}

double pdwg_direct_cost(const pdwg_space *space)
{
    return direct_time(space) / cycle_time(space);
}

bool pdwg_multigrid_pays(const pdwg_space *space)
{
    return space->dof_count > (space->element.dimension == 2 ? SMALL_PLANE : SMALL_SOLID) &&
           pdwg_direct_cost(space) > USUAL_SOLVE;
}

bool pdwg_factor_repays(const pdwg_space *space)
{
    return space->element.dimension == 2 && space->dof_count < LARGE_PLANE;
}
