/* The table of docs/boundaries.md. Each entry gives the orders in L2 and H1 of the default element,
 * and in brackets the least order in H1 among all elements, on simplices and on polytopes. An
 * argument picks the rows whose names hold it. */
#include "support/boundary_cases.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    int dimension;
    case_domain domain;
    case_condition condition;
    int top_degree;
} row;

static const row rows[] = {{"Square, Neumann", 2, ON_BOX, WITH_NEUMANN, 4},
                           {"Square, Robin", 2, ON_BOX, WITH_ROBIN, 4},
                           {"Square, oblique", 2, ON_BOX, WITH_OBLIQUE, 4},
                           {"Square, oblique with κ", 2, ON_BOX, WITH_CONSTANT, 4},
                           {"Square, open", 2, ON_BOX, WITH_OPEN, 4},
                           {"Square, periodic in x", 2, ON_BOX, WITH_PERIODIC, 4},
                           {"Torus with κ", 2, ON_BOX, WITH_TORUS, 4},
                           {"Disc, Dirichlet", 2, ON_BALL, WITH_DIRICHLET, 5},
                           {"Disc, f = 1, g = 0", 2, ON_BALL, WITH_LOAD, 5},
                           {"Disc, oblique with κ", 2, ON_BALL, WITH_CONSTANT, 5},
                           {"Annulus, Dirichlet", 2, ON_ANNULUS, WITH_DIRICHLET, 5},
                           {"Annulus, f = 1, g = 0", 2, ON_ANNULUS, WITH_LOAD, 5},
                           {"Annulus, Robin", 2, ON_ANNULUS, WITH_ROBIN, 5},
                           {"Cube, oblique", 3, ON_BOX, WITH_OBLIQUE, 2},
                           {"Ball, Dirichlet", 3, ON_BALL, WITH_DIRICHLET, 3},
                           {"Ball, oblique with κ", 3, ON_BALL, WITH_CONSTANT, 2}};

/* In 3D only the default element runs on simplices, and the normal gradient on polytopes. */
static pdwg_status print_entry(boundary_case c, int degree)
{
    bool flat = c.dimension == 2;
    double least = INFINITY;
    for (int element = 0; element < 6; element += flat ? 1 : 5) {
        error_norms orders;
        case_result result;
        c.element = (element_choice){degree, .discontinuous = element >= 2, .normal = element % 2};
        c.polytopes = element >= 4;
        pdwg_status status = case_orders(c, flat ? 8 : 6, flat ? 16 : 8, &orders, &result);
        if (status != PDWG_OK)
            return status;
        if (element == 0)
            printf(" %.1f, %.1f", orders.l2, orders.h1);
        least = fmin(least, orders.h1);
    }
    printf(" (%.1f) |", least);
    return PDWG_OK;
}

int main(int argc, char **argv)
{
    puts("| Problem | a | k = 2 | k = 3 | k = 4 | k = 5 |\n|---|---|---|---|---|---|");
    for (size_t i = 0; i < 2 * sizeof rows / sizeof *rows; i++) {
        const row *r = &rows[i / 2];
        boundary_case c = {r->dimension, r->domain, r->condition, .jumping = i % 2};
        if ((argc > 1 && !strstr(r->name, argv[1])) || (c.jumping && c.condition == WITH_LOAD))
            continue;
        printf("| %s | %s |", c.jumping ? "" : r->name, c.jumping ? "jumps" : "smooth");
        for (int degree = 2; degree <= 5; degree++)
            if (degree > (c.dimension == 3 && c.jumping ? 2 : r->top_degree)) {
                printf(" |");
            } else if (print_entry(c, degree) != PDWG_OK) {
                fprintf(stderr, "\nboundaries: %s\n", pdwg_error_message());
                return 1;
            }
        putchar('\n');
        (void)fflush(stdout);
    }
    return 0;
}
