/* Problems as users pose them, with no solution built in. Each call fails the test if a
 * call of the library fails. */
#ifndef TESTS_SUPPORT_POSED_H
#define TESTS_SUPPORT_POSED_H

#include "support/meshes.h"
#include "support/newton_rig.h"

/* Takes over the mesh. The equation is Laplace's with g = 0. */
rig blank_rig(pdwg_mesh *mesh, element_choice element);

/* (low, 1)^d in simplices or cubes, or in the cells of a family. */
pdwg_mesh *plain_box(int dimension, double low, int n, bool cubes);
pdwg_mesh *family_box(mesh_family family, double low, int n);

void set_scalar(pdwg_coefficients *coefficients, pdwg_term term, double value);

/* a Lap u + u_x = -1 with g = 0. As a vanishes, u tends to 1 - x outside the layers. */
rig layer_rig(pdwg_mesh *mesh, element_choice element, double a);

/* a Lap u + c u - f, for the caller to destroy. */
pdwg_coefficients *new_control(double a, double c, double f);

/* Gives the rig the maximum or minimum over the controls, and destroys them. */
void give_controls(const rig *r, bool minimum, int count, pdwg_coefficients **controls);

double value_at(const pdwg_function *u, double x, double y, double z);

#endif
