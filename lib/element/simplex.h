/* The default element (C0, full gradient, multipliers of degree k - 1) needs no matrices of its own
 * for each cell. Its traces follow from the tables of the unit simplex and the cell's affine map,
 * and so do its moments where `a` is constant. That is faster than reading them from memory. */
#ifndef PDWG_ELEMENT_SIMPLEX_H
#define PDWG_ELEMENT_SIMPLEX_H

#include "base/memory.h"
#include "base/vector.h"
#include "element/cell.h"
#include "element/split.h"

/* With n = cell_size, m = slope_size, and t the gradient_size modes of all sides. */
typedef struct {
    const pdwg_tables *tables;
    double *gradient, *gradient_transposed; /* n x d m: the derivatives along each xi */
    double *trace, *trace_transposed;       /* t x m */
} pdwg_simplex_tables;

static inline bool pdwg_is_default_element(const pdwg_element *e)
{
    return e->continuous && !e->normal_gradient && e->multiplier_degree == e->degree - 1;
}

#define PDWG_DEFAULT_ELEMENT(d, k, n, m, g)                                                        \
    (&(const pdwg_element){.dimension = (d),                                                       \
                           .degree = (k),                                                          \
                           .multiplier_degree = (k)-1,                                             \
                           .continuous = true,                                                     \
                           .tensor_size = PDWG_TENSOR_SIZE(d),                                     \
                           .cell_size = (n),                                                       \
                           .slope_size = (m),                                                      \
                           .multiplier_size = (m),                                                 \
                           .gradient_size = (g),                                                   \
                           .directions = (d),                                                      \
                           .side_size = (d) * (g),                                                 \
                           .weight_size = (d) * (g)})

/* Calls an inline kernel, which gets constant sizes for the commonest elements. */
#define PDWG_WITH_ELEMENT(kernel, e, ...)                                                          \
    do {                                                                                           \
        int size_ = pdwg_is_default_element(e) ? (e)->side_size : 0;                               \
        if (size_ == 4)                                                                            \
            kernel(PDWG_DEFAULT_ELEMENT(2, 2, 6, 3, 2), __VA_ARGS__);                              \
        else if (size_ == 9)                                                                       \
            kernel(PDWG_DEFAULT_ELEMENT(3, 2, 10, 4, 3), __VA_ARGS__);                             \
        else                                                                                       \
            kernel(e, __VA_ARGS__);                                                                \
    } while (0)

pdwg_status pdwg_simplex_tables_create(pdwg_arena *arena, const pdwg_element *e,
                                       const pdwg_tables *tables, pdwg_simplex_tables *simplex);

/* Below, `axes` is the d x d derivative of x with respect to xi, inverted: row i holds the change
 * of each xi along axis i. */

/* As pdwg_cell_trace. */
void pdwg_simplex_trace(const pdwg_element *e, const pdwg_simplex_tables *simplex,
                        const double *axes, double *trace);

/* As pdwg_cell_hessian_along. Side s has n |e| / |T| = -d grad(the hat function of vertex s). */
PDWG_INLINE void pdwg_simplex_hessian(const pdwg_element *e, const pdwg_simplex_tables *simplex,
                                      const double *axes, const double *a, double *moments)
{
    int d = e->dimension;
    int block = e->gradient_size * e->multiplier_size;
    double flux[4][3] = {{0}}; /* a times the gradient of each hat function */
    for (int i = 0; i < d; i++)
        for (int v = 1; v <= d; v++) {
            for (int j = 0; j < d; j++)
                flux[v][i] += a[pdwg_tensor_index(d, i, j)] * axes[j * d + v - 1];
            flux[0][i] -= flux[v][i];
        }
    double weights[6] = {0};
    for (int v = 0, entry = 0; v < d; v++)
        for (int w = v; w < d; w++, entry++)
            for (int i = 0; i < d; i++)
                weights[entry] += (v == w ? 1 : 2) * flux[v + 1][i] * axes[i * d + w];
    pdwg_combine(e->tensor_size, e->cell_size * e->multiplier_size, simplex->tables->second,
                 weights, moments);
    moments += (ptrdiff_t)e->cell_size * e->multiplier_size;
    for (ptrdiff_t s = 0; s <= d; s++)
        for (int i = 0; i < d; i++, moments += block)
            pdwg_combine(1, block, simplex->trace + s * block, &(double){d * flux[s][i]}, moments);
}

/* As pdwg_split. */
PDWG_INLINE void pdwg_simplex_split(const pdwg_element *e, const pdwg_simplex_tables *simplex,
                                    const double *axes, const pdwg_index *index, const double *x,
                                    double *split)
{
    int d = e->dimension;
    int m = e->slope_size;
    int g = e->gradient_size;
    double along_xi[3 * PDWG_MAX_MODES];
    pdwg_gather_cell(e, index, x, split);
    pdwg_combine(e->cell_size - 1, d * m, simplex->gradient + (ptrdiff_t)d * m, split + 1,
                 along_xi);
    for (ptrdiff_t i = 0; i < d; i++) {
        double derivative[PDWG_MAX_MODES];
        double traces[PDWG_MAX_MODES];
        pdwg_combine(d, m, along_xi, axes + i * d, derivative);
        pdwg_combine(m, (d + 1) * g, simplex->trace_transposed, derivative, traces);
        for (ptrdiff_t s = 0, j = e->cell_size + i * g; s <= d; s++, j += e->side_size)
            for (int p = 0; p < g; p++)
                split[j + p] = traces[s * g + p] - x[index[j + p]];
    }
}

/* As pdwg_unsplit. */
PDWG_INLINE void pdwg_simplex_unsplit(const pdwg_element *e, const pdwg_simplex_tables *simplex,
                                      const double *axes, const pdwg_index *index,
                                      const double *split, double *x)
{
    int d = e->dimension;
    int m = e->slope_size;
    int g = e->gradient_size;
    double along_x[3 * PDWG_MAX_MODES];
    for (ptrdiff_t i = 0; i < d; i++) {
        double traces[PDWG_MAX_MODES];
        for (ptrdiff_t s = 0, j = e->cell_size + i * g; s <= d; s++, j += e->side_size)
            for (int p = 0; p < g; p++)
                x[index[j + p]] -= traces[s * g + p] = split[j + p];
        pdwg_combine((d + 1) * g, m, simplex->trace, traces, along_x + i * m);
    }
    double along_xi[3 * PDWG_MAX_MODES];
    for (ptrdiff_t v = 0; v < d; v++) {
        double weights[3] = {axes[v], axes[d + v], d == 3 ? axes[6 + v] : 0};
        pdwg_combine(d, m, along_x, weights, along_xi + v * m);
    }
    double from_jumps[PDWG_MAX_MODES];
    pdwg_combine(d * m, e->cell_size, simplex->gradient_transposed, along_xi, from_jumps);
    pdwg_scatter_cell(e, index, split, from_jumps, x);
}

#endif
