#include "multigrid/copies.h"

#include "base/dense.h"
#include "multigrid/lanes.h"

pdwg_status pdwg_copies_number(pdwg_arena *arena, const pdwg_system *system, int width,
                               pdwg_copies *copies)
{
    double *mark = system->schur; /* the ranks that hold an item, then -1 - its new number */
    pdwg_zero(system->schur_size, mark);
    for (int i = 0; i < copies->count; i++)
        mark[copies->item[i]] = 1;
    pdwg_comm_sum(system->comm, system->schur_size, mark);
    int next = 0;
    for (pdwg_index i = 0; i < system->schur_size; i++)
        if (mark[i] > 1)
            mark[i] = -1 - next++;
    copies->shared_count = next;
    for (int i = 0; i < copies->count; i++) {
        if (mark[copies->item[i]] > 0)
            mark[copies->item[i]] = -1 - next++;
        copies->item[i] = (pdwg_index)(-1 - mark[copies->item[i]]);
    }
    copies->comm = system->comm;
    copies->item_count = next;
    PDWG_ARRAY(arena, copies->sums, (int64_t)next * width);
    return pdwg_agree_arena(system, arena);
}

PDWG_INLINE void add(const pdwg_copies *copies, int width, float *values)
{
    pdwg_zero((ptrdiff_t)copies->item_count * width, copies->sums);
    for (int i = 0; i < copies->count; i++)
        for (ptrdiff_t v = 0; v < width; v++)
            copies->sums[(ptrdiff_t)copies->item[i] * width + v] +=
                values[pdwg_lane_place(copies->place[i], width) + v * PDWG_LANES];
    if (copies->shared_count > 0)
        pdwg_comm_sum(copies->comm, (int64_t)copies->shared_count * width, copies->sums);
    for (int i = 0; i < copies->count; i++)
        for (ptrdiff_t v = 0; v < width; v++)
            values[pdwg_lane_place(copies->place[i], width) + v * PDWG_LANES] =
                (float)copies->sums[(ptrdiff_t)copies->item[i] * width + v];
}

void pdwg_copies_add(const pdwg_copies *copies, int width, float *values)
{
    if (width == 1)
        add(copies, 1, values);
    else
        add(copies, width, values);
}
