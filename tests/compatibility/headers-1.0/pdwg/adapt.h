/* The steps of an adaptive loop: estimate, mark, refine and transfer. */
#ifndef PDWG_ADAPT_H
#define PDWG_ADAPT_H

#include <pdwg/status.h>

PDWG_BEGIN_DECLARATIONS

/* Estimates the broken H2 error of `u` as a solution of the linear or nonlinear equation in
 * `coefficients`. The square of a cell's indicator is the sum of its stabiliser s_T(u, u), the
 * squared L2 norm of the equation's residual at u0, and a term for the error in the boundary data.
 * The residual is divided by the mean eigenvalue of `a` in the cell, so that scaling the equation
 * changes nothing. The callbacks see u0 and its classical derivatives in place of any attached
 * function.
 *
 * `indicators` gets one value for each cell, and `total` their Euclidean norm. Either may be NULL.
 */
PDWG_API pdwg_status pdwg_function_estimate(const pdwg_function *u,
                                            const pdwg_coefficients *coefficients,
                                            double *indicators, double *total);

/* Sets marked[c] to 1 for the fewest cells whose squared indicators add up to `fraction` of the
 * whole, and to 0 for the others. 0 < fraction <= 1; 0.5 is usual. Ties go to the lower-numbered
 * cell. An indicator that is negative or not finite gives PDWG_ERROR_DATA. */
PDWG_API pdwg_status pdwg_mesh_mark(const pdwg_mesh *mesh, const double *indicators,
                                    double fraction, unsigned char *marked);

/* The two calls below build a new mesh, or set *refined to NULL on failure. Vertices keep their
 * numbers, children fill their parent and come in the order of their parents, and tags and names
 * carry over. An edge too short to halve in double precision gives PDWG_ERROR_LIMIT. */

/* Splits each cell with marked[c] != 0, and others as needed to keep shapes regular.
 *
 * A mesh of triangles alone, or of tetrahedra alone, is bisected and stays conforming. Any other 2D
 * mesh is split as by pdwg_mesh_refine, and neighbours list the hanging nodes as vertices. Any
 * other 3D mesh gives PDWG_ERROR_UNSUPPORTED. */
PDWG_API pdwg_status pdwg_mesh_refine_marked(const pdwg_mesh *mesh, const unsigned char *marked,
                                             pdwg_mesh **refined);

/* Splits every cell to about half its size.
 *
 * Triangles and convex quadrilaterals give 4 cells; tetrahedra, prisms and hexahedra 8; pyramids 6
 * pyramids and 4 tetrahedra. Other polygons are cut into convex pieces, and those from the middle
 * of each side that is not very short. Other polyhedra, and solids so distorted that their parts
 * would overlap, give PDWG_ERROR_UNSUPPORTED. */
PDWG_API pdwg_status pdwg_mesh_refine(const pdwg_mesh *mesh, pdwg_mesh **refined);

/* Sets `to` to the projection of from's u0, and its multiplier to 0. The two may differ in element
 * and in mesh, if from's mesh covers that of `to`. It is fastest after one refinement. */
PDWG_API pdwg_status pdwg_function_transfer(pdwg_function *to, const pdwg_function *from);

PDWG_END_DECLARATIONS

#endif
