#include "element/simplex.h"

#include "base/dense.h"

pdwg_status pdwg_simplex_tables_create(pdwg_arena *arena, const pdwg_element *e,
                                       const pdwg_tables *tables, pdwg_simplex_tables *simplex)
{
    ptrdiff_t n = e->cell_size;
    ptrdiff_t m = e->slope_size;
    ptrdiff_t g = e->gradient_size;
    ptrdiff_t slopes = e->dimension * m;
    ptrdiff_t traces = (e->dimension + 1) * g;
    simplex->tables = tables;
    PDWG_ARRAY(arena, simplex->gradient, 2 * (n * slopes + traces * m));
    PDWG_TRY_ARENA(arena);
    simplex->gradient_transposed = simplex->gradient + n * slopes;
    simplex->trace = simplex->gradient_transposed + n * slopes;
    simplex->trace_transposed = simplex->trace + traces * m;
    for (ptrdiff_t j = 0; j < n; j++)
        for (ptrdiff_t i = 0; i < slopes; i++)
            simplex->gradient[j * slopes + i] = simplex->gradient_transposed[i * n + j] =
                tables->first[(i / m * n + j) * m + i % m];
    for (ptrdiff_t t = 0; t < traces; t++)
        for (ptrdiff_t i = 0; i < m; i++)
            simplex->trace[t * m + i] = simplex->trace_transposed[i * traces + t] =
                pdwg_tables_side(e, tables, (int)(t / g)).lift[t % g * m + i];
    return PDWG_OK;
}

PDWG_VECTORISED void pdwg_simplex_trace(const pdwg_element *e, const pdwg_simplex_tables *simplex,
                                        const double *axes, double *trace)
{
    int slopes = e->gradient_size * e->cell_size;
    for (int s = 0; s <= e->dimension; s++)
        for (ptrdiff_t i = 0; i < e->dimension; i++)
            pdwg_combine(e->dimension, slopes, pdwg_tables_side(e, simplex->tables, s).slope,
                         axes + i * e->dimension, pdwg_take(&trace, slopes));
}
