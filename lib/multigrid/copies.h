/* Adds up the copies that subdomains keep of the items on their interfaces. Ranks exchange only the
 * items that they share. */
#ifndef PDWG_MULTIGRID_COPIES_H
#define PDWG_MULTIGRID_COPIES_H

#include "system/system.h"

typedef struct {
    const pdwg_comm *comm;
    int count;
    int *place;                   /* of each copy, as pdwg_lane_place counts items */
    pdwg_index *item;             /* which it is a copy of */
    int item_count, shared_count; /* those shared between ranks come first */
    double *sums;
} pdwg_copies;

/* `item` is a number among the system's interface unknowns. The caller provides the room. */
static inline void pdwg_add_copy(pdwg_copies *copies, int place, pdwg_index item)
{
    copies->place[copies->count] = place;
    copies->item[copies->count++] = item;
}

/* Follows the last of those calls. Items have up to `width` values. Collective. */
pdwg_status pdwg_copies_number(pdwg_arena *arena, const pdwg_system *system, int width,
                               pdwg_copies *copies);

/* Replaces each copy by the sum of all. Collective. */
void pdwg_copies_add(const pdwg_copies *copies, int width, float *values);

#endif
