/* The build runs this, to see that MUMPS's library is the one that its headers describe. Another
 * version lays out its struct differently, and would read the matrix from the wrong members. */
#include <dmumps_c.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void)
{
    static DMUMPS_STRUC_C instances[4]; /* room for a library whose struct is longer */
    DMUMPS_STRUC_C *mumps = instances;
    mumps->par = 1;
    mumps->job = -1;
    mumps->comm_fortran = -987654;
    dmumps_c(mumps);
    if (strncmp(mumps->version_number, MUMPS_VERSION, strlen(MUMPS_VERSION)) == 0)
        _Exit(EXIT_SUCCESS); /* a leak checker would miss the call that ends the instance */
    fprintf(stderr, "The headers are those of MUMPS %s, but the library is another version.\n",
            MUMPS_VERSION);
    _Exit(EXIT_FAILURE);
}
