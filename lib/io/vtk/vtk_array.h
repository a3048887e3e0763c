/* The arrays of a legacy VTK file: text, or big-endian bytes from the start of the next line. */
#ifndef PDWG_IO_VTK_VTK_ARRAY_H
#define PDWG_IO_VTK_VTK_ARRAY_H

#include "io/scanner.h"

/* Reads tuples x components values of the named type, and any METADATA after them. They replace
 * those in `values`, or are passed over if it is NULL. */
pdwg_status pdwg_vtk_read_array(pdwg_scanner *in, pdwg_word type, int64_t tuples,
                                int64_t components, pdwg_numbers *values);

/* Looks up a type by its name in the legacy or the XML format. */
bool pdwg_vtk_find_type(pdwg_word name, pdwg_number_type *type);

#endif
