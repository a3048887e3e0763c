#include "solve/figures.h"

#include <math.h>

void figures_set(figure_set *figures, figure which, double value)
{
    figures->known[which] = true;
    figures->value[which] = value;
}

const char *figures_form_name(double form)
{
    static const char *const names[] = {"automatic", "cholesky", "saddle-point", "multigrid"};
    return names[(int)form];
}

void figures_of_mesh(figure_set *figures, const pdwg_mesh *mesh)
{
    double largest = 0;
    double smallest = INFINITY;
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        pdwg_mesh_get_cell(mesh, c, &cell);
        largest = fmax(largest, cell.diameter);
        smallest = fmin(smallest, cell.diameter);
    }
    *figures = (figure_set){0};
    figures_set(figures, FIGURE_DIMENSION, pdwg_mesh_dimension(mesh));
    figures_set(figures, FIGURE_CELLS, pdwg_mesh_cell_count(mesh));
    figures_set(figures, FIGURE_FACES, pdwg_mesh_face_count(mesh));
    figures_set(figures, FIGURE_VERTICES, pdwg_mesh_vertex_count(mesh));
    figures_set(figures, FIGURE_MEASURE, pdwg_mesh_measure(mesh));
    figures_set(figures, FIGURE_BOUNDARY_MEASURE, pdwg_mesh_boundary_measure(mesh));
    figures_set(figures, FIGURE_H, largest);
    figures_set(figures, FIGURE_H_MIN, smallest);
}

void figures_add_orders(figure_set *figures, const figure_set *coarser)
{
    double halvings = log2(coarser->value[FIGURE_H] / figures->value[FIGURE_H]);
    for (figure error = FIGURE_ERROR_L2; error <= FIGURE_ESTIMATE; error++) {
        if (!figures->known[error])
            continue;
        double order = log2(coarser->value[error] / figures->value[error]) / halvings;
        if (isfinite(order))
            figures_set(figures, ORDER_OF(error), order);
    }
}
