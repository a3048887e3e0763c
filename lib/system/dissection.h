/* Nested dissection of the cells, by the plane cuts that cross the fewest faces. */
#ifndef PDWG_SYSTEM_DISSECTION_H
#define PDWG_SYSTEM_DISSECTION_H

#include "mesh/mesh.h"

/* Some cells, and the inner faces between them. Dissection permutes both lists in place, so
 * different parts can be dissected at the same time. */
typedef struct {
    pdwg_index *cells;
    pdwg_index (*links)[2];
    pdwg_index cell_count, link_count;
} pdwg_part;

typedef struct {
    int directions;
    double *height; /* cell_count x directions: how far the cell's lowest vertex lies along each */
    unsigned char *level; /* likewise; scratch */
    pdwg_part whole;
} pdwg_graph;

/* A tree is an array in postorder, so the root comes last and a right child just before its parent.
 */
typedef struct {
    pdwg_part part;
    int parent; /* -1 at the root */
    int left;   /* -1 at a leaf */
} pdwg_branch;

pdwg_status pdwg_graph_create(pdwg_arena *arena, const pdwg_mesh *mesh, pdwg_graph *graph);

/* An upper bound on the branches of a tree. */
int64_t pdwg_tree_capacity(pdwg_index cells, pdwg_index leaf_cells);

/* Bisects until no leaf has over `leaf_cells` cells, and returns the number of branches. */
int pdwg_dissect(const pdwg_graph *graph, pdwg_part part, pdwg_index leaf_cells, pdwg_branch *tree);

/* The lowest branch that holds both `branch` and a leaf no earlier than any of its own. */
static inline int pdwg_common_branch(const pdwg_branch *tree, int branch, int leaf)
{
    while (branch < leaf)
        branch = tree[branch].parent;
    return branch;
}

#endif
