#include "support/posed.h"

rig blank_rig(pdwg_mesh *mesh, element_choice element)
{
    rig r = rig_create(&constant_problem, mesh, element);
    pdwg_coefficients_destroy(r.coefficients);
    ASSERT_OK(pdwg_coefficients_create(&r.coefficients));
    return r;
}

pdwg_mesh *plain_box(int dimension, double low, int n, bool cubes)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_create_box(dimension, (double[]){low, 1, low, 1, low, 1},
                                   (pdwg_index[]){n, n, n},
                                   cubes ? PDWG_BOX_CUBES : PDWG_BOX_SIMPLICES, &mesh));
    return mesh;
}

pdwg_mesh *family_box(mesh_family family, double low, int n)
{
    int d = family_dimension(family);
    double matrix[9] = {0};
    for (int i = 0; i < d; i++)
        matrix[i * d + i] = 1 - low;
    pdwg_mesh *unit = family_mesh(family, n, 1);
    pdwg_mesh *mesh = mapped_mesh(unit, matrix, (double[]){low, low, low}, 0);
    pdwg_mesh_destroy(unit);
    return mesh;
}

void set_scalar(pdwg_coefficients *coefficients, pdwg_term term, double value)
{
    ASSERT_OK(pdwg_coefficients_set_constant(coefficients, term, 1, &value));
}

rig layer_rig(pdwg_mesh *mesh, element_choice element, double a)
{
    int dimension = pdwg_mesh_dimension(mesh);
    rig r = blank_rig(mesh, element);
    set_scalar(r.coefficients, PDWG_TERM_A, a);
    ASSERT_OK(pdwg_coefficients_set_constant(r.coefficients, PDWG_TERM_B, dimension,
                                             (double[]){1, 0, 0}));
    set_scalar(r.coefficients, PDWG_TERM_F, -1);
    return r;
}

pdwg_coefficients *new_control(double a, double c, double f)
{
    pdwg_coefficients *control;
    ASSERT_OK(pdwg_coefficients_create(&control));
    set_scalar(control, PDWG_TERM_A, a);
    set_scalar(control, PDWG_TERM_C, c);
    set_scalar(control, PDWG_TERM_F, f);
    return control;
}

void give_controls(const rig *r, bool minimum, int count, pdwg_coefficients **controls)
{
    ASSERT_OK((minimum ? pdwg_coefficients_set_bellman_minimum
                       : pdwg_coefficients_set_bellman)(r->coefficients, count, controls));
    for (int i = 0; i < count; i++)
        pdwg_coefficients_destroy(controls[i]);
}

double value_at(const pdwg_function *u, double x, double y, double z)
{
    double value;
    ASSERT_OK(pdwg_function_evaluate(u, PDWG_VALUE, 1, (double[]){x, y, z}, NULL, &value));
    return value;
}
