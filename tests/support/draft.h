/* The arrays of a mesh as they are collected, for the families in meshes.h. */
#ifndef TESTS_SUPPORT_DRAFT_H
#define TESTS_SUPPORT_DRAFT_H

#include <pdwg/mesh.h>

#include <stdbool.h>

typedef struct {
    void *items;
    size_t count, capacity;
} draft_list;

/* Start from {.dimension = d, .seed = s}. A failure is remembered until draft_finish. */
typedef struct {
    int dimension;
    uint64_t seed;
    bool failed;
    draft_list coordinates, ends, entries;
} draft;

/* Uniform in [-1, 1). */
double draft_random(draft *mesh);

pdwg_index draft_vertex(draft *mesh, const double *x);

/* Appends an entry to the open cell, and returns its place. */
size_t draft_entry(draft *mesh, pdwg_index entry);
void draft_set_entry(draft *mesh, size_t place, pdwg_index entry);
void draft_close_cell(draft *mesh);
void draft_cell(draft *mesh, int count, const pdwg_index *entries);

/* Adds a quadrilateral or hexahedron, whole or cut into simplices about the diagonal from its first
 * corner. Bit i of a corner's number is its offset along axis i. */
void draft_box(draft *mesh, const pdwg_index *corner, bool whole);

/* Frees the draft. */
pdwg_mesh *draft_finish(draft *mesh);

/* The Voronoi cells of n^dimension scattered sites in the unit square or cube. */
void draft_voronoi(draft *mesh, int n);

#endif
