/* The worst growth rate of implicit steps for u_t = a:D2u + b.grad u, over dt / h^2 from 1e-5 up.
 * Every rate must be negative, or 0 between reflecting walls.
 *
 *     stability [DEGREE [FIRST_MESH [LAST_MESH]]] */
#include "support/growth.h"
#include "support/meshes.h"
#include "support/problems.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MESHES = MESH_FAMILY_COUNT + 4 /* then stretched triangles and quadrilaterals */
};

/* The walls reflect for REFLECTING and VORTEX, and otherwise absorb. */
enum {
    ISOTROPIC,
    ANISOTROPIC,
    JUMPING,
    REFLECTING,
    DRIFT,
    VORTEX,
    EQUATIONS
};

#define ROUND_OFF 1e-3 /* of the rate 0, which constants have between reflecting walls */

static int terms(void *context, const pdwg_points *points, const pdwg_terms *out)
{
    int kind = *(int *)context;
    ptrdiff_t d = points->dimension;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * d;
        double *a = out->a + q * PDWG_TENSOR_SIZE(d);
        double *b = out->b + q * d;
        if (kind == ANISOTROPIC) /* 100:1 along a diagonal */
            a[1] = 0.98;
        if (kind == JUMPING || kind == REFLECTING)
            a[1] = x[0] < 0.5 ? 0.5 : -0.5;
        if (kind < DRIFT)
            continue;
        a[0] = a[d] = a[PDWG_TENSOR_SIZE(d) - 1] = 1e-4;
        b[0] = kind == DRIFT ? 1 : sin(M_PI * x[0]) * cos(M_PI * x[1]);
        b[1] = kind == DRIFT ? 0.5 : -cos(M_PI * x[0]) * sin(M_PI * x[1]);
    }
    return 0;
}

static pdwg_mesh *create_mesh(int kind, int n)
{
    if (kind < MESH_FAMILY_COUNT)
        return family_mesh((mesh_family)kind, n, 1);
    kind -= MESH_FAMILY_COUNT;
    pdwg_mesh *square = family_mesh((mesh_family)(kind % 2), n, 1);
    pdwg_mesh *stretched = mapped_mesh(square, (double[]){1, 0, 0, kind < 2 ? 10 : 100}, NULL, 0);
    pdwg_mesh_destroy(square);
    return stretched;
}

/* Prints the worst rate and its dt / h^2, and returns that rate. */
static double worst_rate(const pdwg_space *space, double h, int kind)
{
    pdwg_coefficients *equation;
    if (pdwg_coefficients_create(&equation) ||
        pdwg_coefficients_set_equation(equation, terms, &kind) ||
        ((kind == REFLECTING || kind == VORTEX) &&
         pdwg_coefficients_set_neumann(equation, PDWG_ALL_TAGS, NULL, NULL)))
        abort();
    double worst = -INFINITY, at = 0;
    const double ratios[] = {1e-5, 1e-3, 1e-2, 0.03, 0.1, 0.3};
    for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++) {
        growth_rates rates = {INFINITY, INFINITY};
        if (measure_growth(space, equation, ratios[i] * h * h, &rates) != PDWG_OK)
            printf("[%s]", pdwg_error_message());
        at = fmax(rates.euler, rates.bdf2) > worst ? ratios[i] : at;
        worst = fmax(worst, fmax(rates.euler, rates.bdf2));
    }
    printf(" %9.3g at %-5g", worst, at);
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
    printf("%-24s %-20s %9s %18s %18s %18s %18s %18s\n", "mesh", "element", "a = I", "100:1",
           "jumping", "reflecting", "drift", "vortex");
    for (int kind = argument(argc, argv, 2, 0); kind <= argument(argc, argv, 3, MESHES - 1);
         kind++) {
        int n = kind >= MESH_FIRST_3D && kind < MESH_FAMILY_COUNT ? 2 : 3;
        pdwg_mesh *mesh = create_mesh(kind, n);
        const char *stretched[] = {"triangles 10:1", "quadrilaterals 10:1", "triangles 100:1",
                                   "quadrilaterals 100:1"};
        bool simplices = kind < MESH_FAMILY_COUNT
                             ? kind == MESH_TRIANGLES || kind == MESH_TETRAHEDRA
                             : (kind - MESH_FAMILY_COUNT) % 2 == 0;
        for (int variant = 0; variant < (simplices ? 8 : 4); variant++) {
            element_choice element = element_variant(degree, variant);
            pdwg_space *space = chosen_space(mesh, element);
            printf("%-24s %s %-6s r = k - %d ",
                   kind < MESH_FAMILY_COUNT ? family_name((mesh_family)kind)
                                            : stretched[kind - MESH_FAMILY_COUNT],
                   element.discontinuous ? "dg" : "c0", element.normal ? "normal" : "full",
                   1 + element.low_multiplier);
            for (int a = 0; a < EQUATIONS; a++)
                stable &= worst_rate(space, 1.0 / n, a) < ROUND_OFF;
            printf("\n");
            pdwg_space_destroy(space);
        }
        pdwg_mesh_destroy(mesh);
    }
    return stable ? EXIT_SUCCESS : EXIT_FAILURE;
}
