/* Calls of release 1.1 that the library does not offer yet. */
#ifndef SRC_RUNTIME_PENDING_H
#define SRC_RUNTIME_PENDING_H

#include "runtime/console.h"

#include <pdwg/pdwg.h>

#define PENDING(...) (console_error("the library does not offer this yet"), PDWG_ERROR_UNSUPPORTED)

#define pdwg_adjoint void
#define pdwg_adjoint_create(s, c, u, f, x, a) ((void)(u), (void)(a), PENDING())
#define pdwg_adjoint_density PENDING
#define pdwg_adjoint_destroy(adjoint) (void)(adjoint)

#define PDWG_READ_CURVED 1
#define PDWG_READ_PERIODIC 2
#define pdwg_mesh_read_with(path, tags, flags, mesh)                                               \
    ((flags) ? PENDING() : pdwg_mesh_read(path, tags, mesh))

#endif
