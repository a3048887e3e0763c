/* Freudenthal's subdivision. The simplex is degree >= a[0] >= a[1] >= a[2] >= 0, and each small one
 * is a path from a point that takes one step along every axis. */
#include "io/vtk/lattice.h"

#include <stdbool.h>

/* The number of the point, or -1 outside the simplex. */
static int point_number(int dimension, int degree, const int a[3])
{
    if (a[0] > degree || a[1] > a[0] || a[2] > a[1])
        return -1;
    if (dimension == 2)
        return a[0] * (a[0] + 1) / 2 + a[1];
    return a[0] * (a[0] + 1) * (a[0] + 2) / 6 + a[1] * (a[1] + 1) / 2 + a[2];
}

static void add_paths(int dimension, int degree, const int start[3], pdwg_lattice *lattice)
{
    /* Even and odd permutations alternate, and the first two serve in 2D. */
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {1, 2, 0},
                                     {2, 1, 0}, {2, 0, 1}, {0, 2, 1}};
    for (int p = 0; p < (dimension == 2 ? 2 : 6); p++) {
        int a[3] = {start[0], start[1], start[2]};
        int path[4] = {point_number(dimension, degree, a)};
        bool inside = true;
        for (int step = 0; step < dimension && step < 3; step++) {
            a[orders[p][step]]++;
            path[step + 1] = point_number(dimension, degree, a);
            inside &= path[step + 1] >= 0;
        }
        for (int i = 0; i < 4 && inside; i++)
            lattice->simplices[lattice->simplex_count][i] = (short)path[i < 2 ? i ^ p % 2 : i];
        lattice->simplex_count += inside;
    }
}

void pdwg_lattice_make(int dimension, int degree, pdwg_lattice *lattice)
{
    lattice->point_count = lattice->simplex_count = 0;
    for (int i = 0; i <= degree; i++)
        for (int j = 0; j <= i; j++)
            for (int k = 0; k <= (dimension == 3 ? j : 0); k++) {
                const int steps[] = {degree - i, i - j, j - k, k};
                for (int corner = 0; corner < 4; corner++)
                    lattice->weights[lattice->point_count][corner] = (double)steps[corner] / degree;
                lattice->point_count++;
                add_paths(dimension, degree, (const int[]){i, j, k}, lattice);
            }
}
