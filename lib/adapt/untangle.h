/* Makes room for boundary vertices that have moved further than their cells are thick. */
#ifndef PDWG_ADAPT_UNTANGLE_H
#define PDWG_ADAPT_UNTANGLE_H

#include "adapt/cutter.h"

/* `straight` holds the cutter's vertices before any was moved, and moved[v] marks those that were.
 * Moves and marks as few as it can of those with loose[v] set, until no child is nearly flat or
 * turned over. If that cannot be done, the building of the mesh will say so. */
pdwg_status pdwg_untangle(pdwg_cutter *cutter, const double *straight, const bool *loose,
                          bool *moved);

#endif
