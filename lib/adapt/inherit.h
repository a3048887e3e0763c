/* What a refined mesh takes over from the boundary of the coarse one. */
#ifndef PDWG_ADAPT_INHERIT_H
#define PDWG_ADAPT_INHERIT_H

#include "adapt/cutter.h"

/* Moves the new vertices of curved faces to the true boundary, and others out of their way. Sets
 * reshaped[cell] for each coarse cell in which a vertex has moved. */
pdwg_status pdwg_move_to_boundary(pdwg_cutter *cutter, bool *reshaped);

/* Hands down the boundary's tags, periodic sides and surfaces. */
pdwg_status pdwg_inherit_boundary(pdwg_cutter *cutter, pdwg_mesh *fine);

#endif
