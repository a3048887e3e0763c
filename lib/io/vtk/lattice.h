/* A simplex cut into degree^dimension smaller ones of equal measure and the same orientation. Its
 * points are just enough to determine a polynomial of that degree. */
#ifndef PDWG_IO_VTK_LATTICE_H
#define PDWG_IO_VTK_LATTICE_H

#include <pdwg/space.h>

enum {
    PDWG_LATTICE_POINTS = (PDWG_MAX_DEGREE + 1) * (PDWG_MAX_DEGREE + 2) * (PDWG_MAX_DEGREE + 3) / 6,
    PDWG_LATTICE_SIMPLICES = PDWG_MAX_DEGREE * PDWG_MAX_DEGREE * PDWG_MAX_DEGREE
};

typedef struct {
    int point_count, simplex_count;
    double weights[PDWG_LATTICE_POINTS][4]; /* barycentric */
    short simplices[PDWG_LATTICE_SIMPLICES][4];
} pdwg_lattice;

void pdwg_lattice_make(int dimension, int degree, pdwg_lattice *lattice);

#endif
