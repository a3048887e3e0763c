/* The ranks that run the command together. There is only one, but in the MPI build under mpirun.
 * All do the same work, and share each solve; the first one prints and writes. */
#ifndef SRC_RUNTIME_RANKS_H
#define SRC_RUNTIME_RANKS_H

#include <pdwg/solver.h>

#include <stdbool.h>

void ranks_start(void);
bool ranks_first(void);

/* Whether all are well. It precedes each collective call, since a rank that has failed alone goes
 * straight to ranks_finish, which then stands in for this. */
bool ranks_agree(bool good);

/* Collective. The second gives the lowest rank's text that is not NULL, if there is one. */
pdwg_status ranks_share(pdwg_solver *solver);
const char *ranks_first_text(const char *text);

/* Returns the exit status of the whole run. */
int ranks_finish(int status);

#endif
