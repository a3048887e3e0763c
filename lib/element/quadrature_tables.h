/* Fully symmetric quadrature rules. */
#ifndef PDWG_ELEMENT_QUADRATURE_TABLES_H
#define PDWG_ELEMENT_QUADRATURE_TABLES_H

/* The distinct permutations of one point's barycentric coordinates, which share `weight`. */
typedef struct {
    int degree;
    double weight, coordinate[4];
} pdwg_orbit;

/* A run of orbits with one degree is a rule. Degrees rise, and a 0 ends the table. */
extern const pdwg_orbit pdwg_triangle_orbits[], pdwg_tetrahedron_orbits[];

#endif
