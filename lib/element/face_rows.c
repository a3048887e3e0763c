#include "element/face_rows.h"

#include "base/dense.h"
#include "base/vector.h"

/* A linear functional on a split vector that sees only v0 and the jumps on one side. */
typedef struct {
    double cell[PDWG_MAX_MODES], jumps[PDWG_MAX_MODES];
} functional;

/* Coefficient `mode` of the derivative of chi_p along a vector, within the face. */
static double tangential_slope(const pdwg_face_view *face, const double *vector, int p, int mode)
{
    const pdwg_basis *basis = face->basis;
    double slope = 0;
    for (int a = 0; a < basis->dimension; a++)
        slope += pdwg_dot(3, face->map.matrix[a], vector) *
                 basis->derivative[(a * basis->size + p) * basis->slope_size + mode];
    return slope;
}

/* beta.G + sigma U at point q, where U = v0(y) - (v0 - vb)(x), and likewise G. */
static void condition_at(const pdwg_face_view *face, ptrdiff_t q, const double *beta, double sigma,
                         functional *out)
{
    const pdwg_cell *cell = face->cell;
    const pdwg_element *e = cell->element;
    ptrdiff_t n = e->cell_size;
    const double *psi = face->psi + q * n;
    const double *chi = face->samples.basis + q * face->samples.stride;
    double along[3];
    pdwg_map_direction(&cell->map, beta, along);
    for (ptrdiff_t j = 0; j < n; j++) {
        out->cell[j] = sigma * pdwg_dot(e->cell_size, cell->tables->value + j * n, psi);
        for (ptrdiff_t a = 0; a < e->dimension; a++)
            out->cell[j] +=
                along[a] *
                pdwg_dot(e->slope_size, cell->tables->first + (a * n + j) * e->slope_size, psi);
    }
    for (int p = 0; p < e->value_size; p++) {
        out->jumps[p] = -sigma * chi[p];
        for (int mode = 0; e->tangential && mode < e->gradient_size; mode++)
            out->jumps[p] -= tangential_slope(face, beta, p, mode) * chi[mode];
    }
    for (int i = 0, p = e->value_size; i < e->directions; i++) {
        double component = pdwg_dot(3, beta, pdwg_side_direction(e, &cell->sides[face->side], i));
        for (int mode = 0; mode < e->gradient_size; mode++)
            out->jumps[p++] = -component * chi[mode];
    }
}

void pdwg_face_condition(const pdwg_face_view *face, const double *beta, const double *sigma,
                         double scale, int rows, double *moments, int stride)
{
    const pdwg_element *e = face->cell->element;
    double *on_side = moments + (ptrdiff_t)pdwg_local_size(e, face->side) * stride;
    for (ptrdiff_t q = 0; q < face->samples.count; q++) {
        double vector[3] = {0};
        functional at_point;
        pdwg_copy(e->dimension, beta + q * e->dimension, vector);
        condition_at(face, q, vector, sigma[q], &at_point);
        const double *chi = face->samples.basis + q * face->samples.stride;
        double weight = scale * face->samples.weight[q];
        pdwg_add_product(e->cell_size, rows, 1, weight, pdwg_plain(at_point.cell, 1), chi, rows,
                         moments, stride);
        pdwg_add_product(e->side_size, rows, 1, weight, pdwg_plain(at_point.jumps, 1), chi, rows,
                         on_side, stride);
    }
}

void pdwg_face_tie(const pdwg_face_view *face, double scale, double *moments, int stride)
{
    const pdwg_element *e = face->cell->element;
    double tangents[2][3];
    const double *axis = face->map.matrix[0];
    for (int i = 0; i < 3; i++)
        tangents[0][i] = axis[i] / sqrt(pdwg_dot(3, axis, axis));
    pdwg_cross(face->cell->sides[face->side].normal, tangents[0], tangents[1]);

    double *column = moments + (ptrdiff_t)pdwg_local_size(e, face->side) * stride;
    for (int t = 0; t < e->directions - 1; t++)
        for (int mode = 0; mode < e->gradient_size; mode++, column++) {
            for (int p = 0; p < e->value_size; p++)
                column[(ptrdiff_t)p * stride] +=
                    scale * tangential_slope(face, tangents[t], p, mode);
            for (ptrdiff_t i = 0; i < e->dimension; i++)
                column[(e->value_size + i * e->gradient_size + mode) * stride] -=
                    scale * tangents[t][i];
        }
}

static double apply(const pdwg_face_view *face, const functional *f, const double *split)
{
    const pdwg_element *e = face->cell->element;
    return pdwg_dot(e->cell_size, f->cell, split) +
           pdwg_dot(e->side_size, f->jumps, split + pdwg_local_size(e, face->side));
}

void pdwg_face_values(const pdwg_face_view *face, const double *split, double *value,
                      double *gradient)
{
    functional at_point = {0};
    for (ptrdiff_t q = 0; q < face->samples.count; q++) {
        condition_at(face, q, (const double[3]){0}, 1, &at_point);
        value[q] = apply(face, &at_point, split);
        for (int i = 0; i < face->cell->element->dimension; i++) {
            double axis[3] = {0};
            axis[i] = 1;
            condition_at(face, q, axis, 0, &at_point);
            *gradient++ = apply(face, &at_point, split);
        }
    }
}
