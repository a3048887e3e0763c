/* Writing VTU. Arrays are inline base64, so the file is exact, well-formed XML and free of any
 * locale, and no array has to be held in memory. Write errors stay in the stream's flag. */
#ifndef PDWG_IO_VTK_VTU_WRITER_H
#define PDWG_IO_VTK_VTU_WRITER_H

#include "mesh/mesh.h"

#include <stdio.h>

typedef enum {
    PDWG_VTU_UINT8,
    PDWG_VTU_INT32,
    PDWG_VTU_INT64,
    PDWG_VTU_FLOAT64
} pdwg_vtu_type;

typedef struct {
    FILE *stream;
    pdwg_vtu_type type; /* of the open array */
    int pending;
    unsigned char bytes[3 * 1024];
} pdwg_vtu_writer;

/* The file has one piece, and the names of the mesh's tags as its field data. */
void pdwg_vtu_begin(pdwg_vtu_writer *out, const pdwg_mesh *mesh, int64_t point_count,
                    int64_t cell_count);
void pdwg_vtu_end(pdwg_vtu_writer *out);

void pdwg_vtu_markup(pdwg_vtu_writer *out, const char *line);

/* Exactly tuples x components values must be put before the array is closed. */
void pdwg_vtu_open_array(pdwg_vtu_writer *out, const char *name, pdwg_vtu_type type, int components,
                         int64_t tuples);
void pdwg_vtu_put_integer(pdwg_vtu_writer *out, int64_t value);
void pdwg_vtu_put_real(pdwg_vtu_writer *out, double value);
/* VTK's points and vectors have three components, also in 2D. */
void pdwg_vtu_put_vector(pdwg_vtu_writer *out, int dimension, const double *x);
void pdwg_vtu_close_array(pdwg_vtu_writer *out);

#endif
