/* libpdwg solves a:D2u + b.grad u + c u = f by the primal-dual weak Galerkin method.
 *
 * Data flows one way: mesh, space, solver, function. These rules hold for every call:
 *
 * Errors   A call that can fail returns a pdwg_status, and pdwg_error_message() names the cause.
 *          A failed creation stores NULL in its result. All handles stay usable after a failure.
 *          A query that returns its answer directly returns 0 or NULL for a NULL handle.
 * Handles  count references, so they can be destroyed in any order. `destroy` accepts NULL.
 * Arrays   stay the caller's and are copied where needed. Indices start at 0. Matrices are stored
 *          by rows, and points as x0, y0, (z0,) x1, ...
 * Tensors  A symmetric tensor is its upper triangle by rows: xx, xy, yy in 2D and
 *          xx, xy, xz, yy, yz, zz in 3D. Entries are never doubled, so
 *          a:H = a[0] H[0] + 2 a[1] H[1] + a[2] H[2] in 2D.
 * Threads  Any number of threads may use a handle through `const` pointers. A call that takes it
 *          without `const` needs it for itself.
 * Growth   Later releases may add values to any enum, and members at the end of any struct. Zero a
 *          struct of yours that starts with `size`, and set that to its sizeof: members that the
 *          running library does not know then stay 0. Only the library creates the other structs,
 *          so pass them on by pointer.
 *
 * A callback must return: no exception or longjmp may leave it. It must not change the
 * handles of the running call, and a pdwg_monitor must not use them.
 */
#ifndef PDWG_PDWG_H
#define PDWG_PDWG_H

#include <pdwg/adapt.h>
#include <pdwg/adjoint.h>
#include <pdwg/backend.h>
#include <pdwg/coefficients.h>
#include <pdwg/element.h>
#include <pdwg/evolution.h>
#include <pdwg/file.h>
#include <pdwg/function.h>
#include <pdwg/mesh.h>
#include <pdwg/nonlinear.h>
#include <pdwg/solver.h>
#include <pdwg/space.h>
#include <pdwg/status.h>
#include <pdwg/types.h>
#include <pdwg/version.h>

#endif
