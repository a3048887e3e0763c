/* The region and boundary tags of a mesh: how much each covers, and which a name stands for. */
#ifndef SRC_PROBLEM_TAGS_H
#define SRC_PROBLEM_TAGS_H

#include "runtime/span.h"

#include <pdwg/pdwg.h>

typedef struct tag_total {
    int tag;
    pdwg_index count; /* of cells, or of boundary faces */
    double measure;
    const char *name; /* or NULL */
} tag_total;

typedef struct tag_list {
    pdwg_index count;
    tag_total *totals; /* by ascending tag; the caller frees them */
} tag_list;

pdwg_cell_info tags_cell(const pdwg_mesh *mesh, pdwg_index index);
pdwg_face_info tags_face(const pdwg_mesh *mesh, pdwg_index index);

bool tags_of_regions(const pdwg_mesh *mesh, tag_list *list);
bool tags_of_boundaries(const pdwg_mesh *mesh, tag_list *list);

/* Whether some cell, or some boundary face, has a tag other than 0. */
bool tags_any_region(const pdwg_mesh *mesh);
bool tags_any_boundary(const pdwg_mesh *mesh);

bool tags_on_boundary(const pdwg_mesh *mesh, int tag);

/* Finds the boundary tag with this number or name, or reports for `flag` which there are. */
bool tags_find_boundary(const pdwg_mesh *mesh, const char *flag, text_span name, int *tag);

#endif
