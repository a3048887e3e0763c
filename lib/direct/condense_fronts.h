/* The multifrontal elimination of direct/condense.h, in the precision `real` of the including file.
 */
#ifndef PDWG_DIRECT_CONDENSE_FRONTS_H
#define PDWG_DIRECT_CONDENSE_FRONTS_H

#include "base/cholesky_kernels.h"
#include "direct/condense.h"
#include "element/split.h"

static int order_of(const pdwg_front *front)
{
    return front->pivots + front->others;
}

/* Sets the position in a front of each of its unknowns. */
static void set_positions(const pdwg_plan *plan, const pdwg_front *front, int *position)
{
    for (int i = 0; i < front->pivots; i++)
        position[front->first_pivot + i] = i;
    for (int i = 0; i < front->others; i++)
        position[plan->others[front->first_other + i]] = front->pivots + i;
}

/* Writes K_T = G^T G, with G = [J; sqrt(Gamma) B], to `local`. */
PDWG_INLINE void build_cell(const pdwg_subdomain *subdomain, const pdwg_condenser *work,
                            pdwg_subdomain_cell *cell, real *local)
{
    const pdwg_element *e = subdomain->element;
    int jumps = cell->size - e->cell_size;
    int depth = jumps + cell->rows;
    ptrdiff_t stride = padded(cell->size);
    pdwg_need_trace(e, cell, work->matrices);
    pdwg_need_moments(e, cell, work->matrices + (ptrdiff_t)jumps * e->cell_size);
    pdwg_jump_rows(e, cell->sides, cell->trace, cell->weights, work->rows, (int)stride);
    pdwg_moment_rows(e, cell->sides, cell->trace, cell->moments, cell->rows, sqrt(work->gamma),
                     work->rows + jumps * stride, (int)stride);
    for (int i = 0; i < cell->rows; i++) {
        double softer = pdwg_penalty(work->gamma, cell->compliance[i]) / work->gamma;
        for (int j = 0; softer < 1 && j < cell->size; j++)
            work->rows[(jumps + i) * stride + j] *= sqrt(softer);
    }
    double *scale = work->rows + depth * stride;
    for (int j = 0; j < stride; j++)
        scale[j] = j < cell->size ? work->scale[subdomain->offset + cell->index[j]] : 0;
    real *g = local + cell->size * stride;
    for (int j = 0; j < stride; j += 4)
        for (int i = 0; i < depth; i++)
            *(four *)(g + i * stride + j) = __builtin_convertvector(
                *(pdwg_quad *)(work->rows + i * stride + j) * *(pdwg_quad *)(scale + j), four);
    zero_matrix(cell->size, local);
    add_gram(0, cell->size, (int)stride, depth, 1, g, local);
}

/* Adds a cell, without its fixed unknowns, to a front. */
PDWG_VECTORISED static void add_cell(const pdwg_plan *plan, const pdwg_condenser *work, int index,
                                     real *local, real *matrix, ptrdiff_t stride)
{
    pdwg_subdomain_cell cell = pdwg_cell_of(plan->subdomain, plan->cells[index], work->version);
    build_cell(plan->subdomain, work, &cell, local);
    int *place = work->position + plan->subdomain->size;
    for (int i = 0; i < cell.size; i++)
        place[i] = cell.index[i] < plan->subdomain->free_count
                       ? work->position[plan->rank[cell.index[i]]]
                       : -1;
    for (int i = 0; i < cell.size; i++, local += padded(cell.size)) {
        local[i] += (real)work->shift * local[i];
        /* A cell that is its own periodic neighbour puts entries (i, j) and (j, i) on the diagonal.
         */
        for (int j = i + 1; work->repeats && j < cell.size; j++)
            local[j] *= place[j] == place[i] ? 2 : 1;
        for (int j = i; place[i] >= 0 && j < cell.size; j++)
            if (place[j] >= 0)
                matrix[PDWG_MIN(place[i], place[j]) * stride + PDWG_MAX(place[i], place[j])] +=
                    local[j];
    }
}

/* Adds what remains of a child. Both list their unknowns in ascending order. */
PDWG_VECTORISED static void add_child(const pdwg_plan *plan, const pdwg_condenser *work,
                                      const pdwg_front *child, const real *restrict from,
                                      real *restrict matrix, ptrdiff_t stride)
{
    ptrdiff_t from_stride = padded(order_of(child));
    int count = child->others;
    int *place = work->position + plan->subdomain->size;
    for (int i = 0; i < count; i++)
        place[i] = work->position[plan->others[child->first_other + i]];
    from += child->pivots * (from_stride + 1);
    for (int i = 0; i < count; i++, from += from_stride) {
        real *row = matrix + place[i] * stride;
        int j = i;
        for (; j + 4 <= count; j += 4)
            if (place[j + 3] == place[j] + 3) {
                *(four *)(row + place[j]) += *(const four *)(from + j);
            } else {
                for (int k = j; k < j + 4; k++)
                    row[place[k]] += from[k];
            }
        for (; j < count; j++)
            row[place[j]] += from[j];
    }
}

/* Builds front f in `matrix`, with its children on the stack above it, and eliminates its pivots.
 */
/* NOLINTNEXTLINE(misc-no-recursion): the dissection is balanced */
static bool eliminate_front(const pdwg_plan *plan, const pdwg_condenser *work, int f, real *matrix)
{
    const pdwg_front *front = &plan->fronts[f];
    int order = order_of(front);
    ptrdiff_t stride = padded(order);
    real *above = matrix + order * stride;
    if (front->left < 0) {
        zero_matrix(order, matrix);
        set_positions(plan, front, work->position);
        for (int cell = front->first_cell; cell < front->end_cell; cell++)
            add_cell(plan, work, cell, above, matrix, stride);
    }
    for (int side = 0; front->left >= 0 && side < 2; side++) {
        int child = side == 0 ? front->left : f - 1;
        if (!eliminate_front(plan, work, child, above))
            return false;
        if (side == 0)
            zero_matrix(order, matrix);
        set_positions(plan, front, work->position);
        add_child(plan, work, &plan->fronts[child], above, matrix, stride);
    }
    return eliminate(order, front->pivots, matrix, (real *)plan->factor + front->first_entry);
}

static bool condense(const pdwg_plan *plan, const pdwg_condenser *condenser, void *interface)
{
    const pdwg_front *root = &plan->fronts[plan->front_count - 1];
    real *matrix = (real *)((char *)condenser->stack + -(uintptr_t)condenser->stack % sizeof(wide));
    if (!eliminate_front(plan, condenser, plan->front_count - 1, matrix))
        return false;
    real *to = interface;
    for (int i = root->pivots, order = order_of(root); i < order; to += order - i++)
        memcpy(to, matrix + i * (padded(order) + (ptrdiff_t)1), (size_t)(order - i) * sizeof *to);
    return true;
}

/* Copies a front's unknowns to `scratch`, and returns their number with the padding. */
PDWG_INLINE int gather_front(const pdwg_plan *plan, const pdwg_front *front, const double *x,
                             double *scratch)
{
    for (int i = 0; i < front->pivots; i++)
        scratch[i] = x[front->first_pivot + i];
    for (int j = 0; j < front->others; j++)
        scratch[front->pivots + j] = x[plan->others[front->first_other + j]];
    *(pdwg_quad *)(scratch + order_of(front)) = (pdwg_quad){0};
    return (order_of(front) + 3) & -4;
}

PDWG_VECTORISED static void forward(const pdwg_plan *plan, double *x, double *scratch)
{
    for (int i = 0; i < plan->subdomain->inner_count; i++)
        scratch[plan->rank[i]] = x[i];
    memcpy(x, scratch, (size_t)plan->subdomain->inner_count * sizeof *x);
    for (int f = 0; f < plan->front_count; f++) {
        const pdwg_front *front = &plan->fronts[f];
        int columns = gather_front(plan, front, x, scratch);
        solve_forward(columns, front->pivots, (const real *)plan->factor + front->first_entry,
                      scratch);
        for (int i = 0; i < front->pivots; i++)
            x[front->first_pivot + i] = scratch[i];
        for (int j = 0; j < front->others; j++)
            x[plan->others[front->first_other + j]] = scratch[front->pivots + j];
    }
}

PDWG_VECTORISED static void backward(const pdwg_plan *plan, double *x, double *scratch)
{
    const real *end = (const real *)plan->factor + plan->factor_size;
    for (int f = plan->front_count - 1; f >= 0; f--) {
        const pdwg_front *front = &plan->fronts[f];
        int columns = gather_front(plan, front, x, scratch);
        solve_backward(columns, front->pivots, end, scratch);
        for (int i = 0; i < front->pivots; i++)
            x[front->first_pivot + i] = scratch[i];
        end = (const real *)plan->factor + front->first_entry;
    }
    memcpy(scratch, x, (size_t)plan->subdomain->inner_count * sizeof *x);
    for (int i = 0; i < plan->subdomain->inner_count; i++)
        x[i] = scratch[plan->rank[i]];
}

#endif
