/* The least and greatest values of u0. A lattice on each cell finds the few cells that can hold
 * them, and a pattern search climbs to the top in those. */
#include "space/workspace.h"

#include "base/dense.h"
#include "base/simd.h"
#include "base/vector.h"

#include <float.h>

/* Between the points of a lattice of twice its degree, a polynomial is taken to rise above them by
 * less than this share of their spread. A parabola rises by 1/48 at most. */
#define OVERSHOOT 0.25
/* In barycentric coordinates. A value near its top is then within about 1e-13 of it. */
#define SHORTEST_STEP 1e-7
/* Ends a slow climb along a flat ridge, where little is left to gain. */
#define MAX_STEPS 200
/* One for each ordered pair of a tetrahedron's corners. */
#define MAX_MOVES 12

typedef struct {
    double at[4];
} barycentric;

/* Index 0 stands for -u0 and index 1 for u0, so that both searches are for a greatest value. */
static const double signs[2] = {-1, 1};

typedef struct {
    const pdwg_function *u;
    int dimension;
    pdwg_workspace workspace; /* its modes are those of u0 */
    double corner[4][3];      /* of the current tile, in the cell's coordinates */

    int divisions, count;
    barycentric *lattice;
    double *simplex_basis; /* at the lattice */
    double *xi, *basis;
    double *values; /* of u0 at the lattice */

    double top[2];
    double (*bound)[2]; /* for each cell: what u0 cannot pass */
} search;

static void list_lattice(search *s)
{
    int n = s->divisions;
    barycentric *point = s->lattice;
    for (int k = 0; k <= (s->dimension == 3 ? n : 0); k++)
        for (int j = 0; j + k <= n; j++)
            for (int i = 0; i + j + k <= n; i++)
                *point++ = (barycentric){
                    {(double)(n - i - j - k) / n, (double)i / n, (double)j / n, (double)k / n}};
}

static void evaluate_basis(search *s, const pdwg_basis *basis, int count, const barycentric *points,
                           double *values)
{
    double *xi = s->xi;
    for (int q = 0; q < count; q++)
        for (int i = 0; i < s->dimension; i++, xi++) {
            *xi = 0;
            for (int v = 0; v <= s->dimension; v++)
                *xi += points[q].at[v] * s->corner[v][i];
        }
    pdwg_basis_evaluate(basis, count, s->xi, values);
}

/* Writes u0 at points of the current tile. */
static void evaluate(search *s, int count, const barycentric *points, double *values)
{
    const pdwg_space *space = s->u->space;
    const pdwg_tables *tables = s->workspace.cell.tables;
    const double *basis = s->simplex_basis;
    if (points != s->lattice || tables != &space->simplex[PDWG_CELLS]) {
        evaluate_basis(s, &tables->basis, count, points, s->basis);
        basis = s->basis;
    }
    pdwg_apply(count, space->element.cell_size, basis, s->workspace.modes, values);
}

static void use_unit_simplex(search *s)
{
    for (int v = 0; v <= s->dimension; v++)
        for (int i = 0; i < 3; i++)
            s->corner[v][i] = v == i + 1;
}

static void enter_tile(search *s, pdwg_index cell, int index)
{
    const pdwg_mesh *mesh = s->u->space->mesh;
    if (pdwg_cell_is_simplex(mesh, cell)) {
        use_unit_simplex(s);
        return;
    }
    pdwg_tile tile;
    pdwg_cell_tile(mesh, cell, index, &tile);
    for (int v = 0; v <= s->dimension; v++)
        pdwg_map_point(&s->workspace.cell.map, s->dimension, tile.corner[v], s->corner[v]);
}

static int highest(int side, int count, const double *values)
{
    int best = 0;
    for (int q = 1; q < count; q++)
        if (signs[side] * values[q] > signs[side] * values[best])
            best = q;
    return best;
}

/* A value that is 0 but for round-off, as on a boundary with g = 0, counts as 0. */
static void record(search *s, int side, double value, double round_off)
{
    s->top[side] = fmax(s->top[side], fabs(value) < round_off ? 0 : value);
}

/* Steps from `from` along each edge of the tile, both ways, and stops at the tile's sides. */
static int list_moves(int dimension, const barycentric *from, double step, barycentric *moves)
{
    int count = 0;
    for (int i = 0; i <= dimension; i++)
        for (int j = 0; j <= dimension; j++)
            if (i != j && from->at[j] > 0) {
                double length = PDWG_MIN(step, from->at[j]);
                moves[count] = *from;
                moves[count].at[i] += length;
                moves[count++].at[j] -= length;
            }
    return count;
}

/* Climbs from a point of the lattice, unless a neighbour there is higher. */
static void climb(search *s, int side, barycentric point, double value, double round_off)
{
    double step = 1.0 / s->divisions;
    for (int i = 0; i < MAX_STEPS && step > SHORTEST_STEP; i++) {
        barycentric moves[MAX_MOVES];
        double values[MAX_MOVES];
        int count = list_moves(s->dimension, &point, step, moves);
        evaluate(s, count, moves, values);
        int best = highest(side, count, values);
        if (signs[side] * values[best] <= value + round_off) {
            step /= 4;
        } else if (i == 0) {
            return;
        } else {
            value = signs[side] * values[best];
            point = moves[best];
        }
    }
    record(s, side, value, round_off);
}

static void visit(search *s, pdwg_index cell, bool climbing)
{
    pdwg_workspace_enter(&s->workspace, cell);
    int modes = pdwg_workspace_modes(&s->workspace, s->u, PDWG_VALUE);
    double round_off = 0;
    for (int m = 0; m < modes; m++)
        round_off += 64 * DBL_EPSILON * fabs(s->workspace.modes[m]);
    for (int tile = 0; tile < pdwg_cell_tile_count(s->u->space->mesh, cell); tile++) {
        enter_tile(s, cell, tile);
        evaluate(s, s->count, s->lattice, s->values);
        double top[2] = {-s->values[highest(0, s->count, s->values)],
                         s->values[highest(1, s->count, s->values)]};
        double margin = OVERSHOOT * (top[0] + top[1]) - round_off;
        for (int side = 0; side < 2; side++) {
            record(s, side, top[side], round_off);
            if (tile == 0 || top[side] + margin > s->bound[cell][side])
                s->bound[cell][side] = top[side] + margin;
            for (int q = 0; climbing && q < s->count; q++)
                if (signs[side] * s->values[q] + margin > s->top[side])
                    climb(s, side, s->lattice[q], signs[side] * s->values[q], round_off);
        }
    }
}

static pdwg_status find_range(pdwg_arena *arena, search *s)
{
    const pdwg_space *space = s->u->space;
    pdwg_index cells = space->mesh->cell_count;
    s->divisions = 2 * space->element.degree;
    s->count = pdwg_polynomial_count(s->dimension, s->divisions);
    int64_t table = (int64_t)s->count * space->element.cell_size;
    PDWG_TRY(pdwg_workspace_create(arena, space, &s->workspace));
    PDWG_ARRAY(arena, s->lattice, s->count);
    PDWG_ARRAY(arena, s->bound, cells);
    PDWG_ARRAY(arena, s->simplex_basis, 2 * table + 4 * (int64_t)s->count);
    PDWG_TRY_ARENA(arena);
    s->basis = s->simplex_basis + table;
    s->values = s->basis + table;
    s->xi = s->values + s->count;
    list_lattice(s);
    use_unit_simplex(s);
    evaluate_basis(s, &space->simplex[PDWG_CELLS].basis, s->count, s->lattice, s->simplex_basis);

    for (int climbing = 0; climbing < 2; climbing++)
        for (pdwg_index cell = 0; cell < cells; cell++) {
            PDWG_TRY(pdwg_progress_at("measuring", (int64_t)climbing * cells + cell,
                                      2 * (int64_t)cells));
            if (!climbing || s->bound[cell][0] > s->top[0] || s->bound[cell][1] > s->top[1])
                visit(s, cell, climbing);
        }
    return PDWG_OK;
}

pdwg_status pdwg_function_range(const pdwg_function *u, double *min, double *max)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(min);
    PDWG_REQUIRE(max);
    pdwg_arena arena = {0};
    search s = {.u = u, .dimension = u->space->mesh->dimension, .top = {-INFINITY, -INFINITY}};
    pdwg_status status = find_range(&arena, &s);
    pdwg_arena_free(&arena);
    PDWG_TRY(status);
    *min = 0 - s.top[0]; /* never -0 */
    *max = s.top[1];
    return PDWG_OK;
}
