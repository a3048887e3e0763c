/* One reader for each format. Each takes a whole file and fills a raw mesh. */
#ifndef PDWG_IO_READERS_H
#define PDWG_IO_READERS_H

#include "io/raw_mesh.h"

typedef pdwg_status pdwg_reader(pdwg_scanner *in, pdwg_raw_mesh *raw);

pdwg_reader pdwg_read_gmsh, pdwg_read_vtu, pdwg_read_vtk, pdwg_read_off, pdwg_read_typ2,
    pdwg_read_mfem;

/* Decodes the text, tells the format by its content, and runs that reader. */
pdwg_reader pdwg_read_any;

/* Whether a word is the OFF keyword, with any of its prefixes. */
bool pdwg_is_off_keyword(pdwg_word word);

/* Fails, as pdwg_read_any would, if a file that starts with these bytes is in no format of ours. */
pdwg_status pdwg_check_start(const char *bytes, int64_t size);

#endif
