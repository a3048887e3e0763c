/* The worst growth rate of implicit steps for u_t = a:D2u, over dt / h^2 from 1e-5 to 1. Every rate
 * must be negative.
 *
 *     stability [DEGREE [FIRST_MESH [LAST_MESH]]] */
#include "support/growth.h"
#include "support/meshes.h"
#include "support/problems.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    STRETCHED_TRIANGLES = MESH_FAMILY_COUNT,
    STRETCHED_QUADRILATERALS,
    MESHES,
    TENSORS = 3
};

/* The identity, 100:1 along a diagonal, and a jump of the mixed term across x = 1/2. */
static int tensor(void *kind, const pdwg_points *points, double *a)
{
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++, a += PDWG_TENSOR_SIZE(d)) {
        const double mixed[TENSORS] = {0, 0.98, points->x[q * d] < 0.5 ? 0.5 : -0.5};
        a[0] = a[d] = a[PDWG_TENSOR_SIZE(d) - 1] = 1;
        a[1] = mixed[*(int *)kind];
    }
    return 0;
}

static pdwg_mesh *create_mesh(int kind, int n)
{
    if (kind < MESH_FAMILY_COUNT)
        return family_mesh((mesh_family)kind, n, 1);
    pdwg_mesh *square =
        family_mesh(kind == STRETCHED_TRIANGLES ? MESH_TRIANGLES : MESH_QUADRILATERALS, n, 1);
    pdwg_mesh *stretched = mapped_mesh(square, (double[]){1, 0, 0, 10}, NULL, 0);
    pdwg_mesh_destroy(square);
    return stretched;
}

static double worst_rate(const pdwg_space *space, double h, int kind)
{
    pdwg_coefficients *equation;
    if (pdwg_coefficients_create(&equation) ||
        pdwg_coefficients_set_field(equation, PDWG_TERM_A, tensor, &kind))
        abort();
    double worst = -INFINITY;
    for (int power = -5; power <= 0; power++) {
        growth_rates rates = {INFINITY, INFINITY};
        if (measure_growth(space, equation, pow(10, power) * h * h, &rates) != PDWG_OK)
            printf("[%s]", pdwg_error_message());
        worst = fmax(worst, fmax(rates.euler, rates.bdf2));
    }
    pdwg_coefficients_destroy(equation);
    return worst;
}

static int argument(int argc, char **argv, int index, int otherwise)
{
    return index < argc ? (int)strtol(argv[index], NULL, 10) : otherwise;
}

int main(int argc, char **argv)
{
    int degree = argument(argc, argv, 1, 2);
    bool stable = true;
    printf("%-24s %-20s %10s %10s %10s\n", "mesh", "element", "a = I", "100:1", "jumping");
    for (int kind = argument(argc, argv, 2, 0); kind <= argument(argc, argv, 3, MESHES - 1);
         kind++) {
        int n = kind >= MESH_FIRST_3D && kind < MESH_FAMILY_COUNT ? 2 : 4;
        pdwg_mesh *mesh = create_mesh(kind, n);
        bool simplices =
            kind == MESH_TRIANGLES || kind == MESH_TETRAHEDRA || kind == STRETCHED_TRIANGLES;
        for (int variant = 0; variant < (simplices ? 8 : 4); variant++) {
            element_choice element = element_variant(degree, variant);
            pdwg_space *space = chosen_space(mesh, element);
            printf("%-24s %s %-6s r = k - %d ",
                   kind < MESH_FAMILY_COUNT ? family_name((mesh_family)kind) : "stretched 10:1",
                   element.discontinuous ? "dg" : "c0", element.normal ? "normal" : "full",
                   1 + element.low_multiplier);
            for (int a = 0; a < TENSORS; a++) {
                double rate = worst_rate(space, 1.0 / n, a);
                stable &= rate < 0;
                printf(" %10.3g", rate);
            }
            printf("\n");
            pdwg_space_destroy(space);
        }
        pdwg_mesh_destroy(mesh);
    }
    return stable ? EXIT_SUCCESS : EXIT_FAILURE;
}
