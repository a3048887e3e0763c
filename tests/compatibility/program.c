/* A program that knows only release 1.0.
 *
 *     program store FOLDER    solves, and stores meshes and solutions; stored/ came from 1.0.0
 *     program load FOLDER     opens them with the running library, and compares
 *
 * For each mesh there is a VTU file, and a text file of numbers: the faces, then for each element
 * the coefficients, the multipliers and what they evaluate to. */
#include <pdwg/pdwg.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST = 20000 /* numbers in a record */
};

typedef struct {
    const char *name;
    const char *source; /* a file in tests/io/data, or NULL for a box */
    int dimension, divisions;
    pdwg_box_shape shape;
    bool refined; /* in its first cell */
} sample;

static const sample samples[] = {
    {"triangles", NULL, 2, 2, PDWG_BOX_SIMPLICES, true},
    {"hanging_nodes", NULL, 2, 2, PDWG_BOX_CUBES, true},
    {"non_convex", "notched.off", 2, 0, 0, false},
    {"gmsh", "tagged_41.msh", 2, 0, 0, false},
    {"tetrahedra", NULL, 3, 1, PDWG_BOX_SIMPLICES, false},
    {"hexahedra", NULL, 3, 2, PDWG_BOX_CUBES, false},
    {"polyhedra", "polyhedra_42.vtk", 3, 0, 0, false},
};

static bool storing;
static FILE *records;
static const char *place = "start";

static void require(bool holds, const char *what)
{
    if (!holds) {
        printf("FAIL %s: %s\n", place, what);
        exit(EXIT_FAILURE);
    }
}

static void check(pdwg_status status)
{
    require(status == PDWG_OK, pdwg_error_message());
}

/* Writes the values; or else reads them, and requires that they agree to the relative tolerance. */
static void record(const char *what, int count, double *values, double tolerance)
{
    require(count <= MOST, what);
    if (storing) {
        for (int i = 0; i < count; i++)
            fprintf(records, "%.13g ", values[i]);
        fprintf(records, "\n");
        return;
    }
    double size = 1;
    for (int i = 0; i < count; i++)
        size = fmax(size, fabs(values[i]));
    char word[40];
    for (int i = 0; i < count; i++) {
        require(fscanf(records, "%39s", word) == 1, what);
        double stored = strtod(word, NULL);
        require(fabs(stored - values[i]) <= tolerance * size, what);
        values[i] = stored;
    }
}

static void record_faces(const pdwg_mesh *mesh)
{
    for (pdwg_index i = 0; i < pdwg_mesh_face_count(mesh); i++) {
        pdwg_face_info f = {.size = sizeof f};
        check(pdwg_mesh_get_face(mesh, i, &f));
        record("a face has changed", 7,
               (double[]){f.cells[0], f.cells[1], f.boundary, f.vertices[0], f.normal[0],
                          f.normal[1], f.measure},
               1e-12);
    }
}

static void record_values(const pdwg_function *u, const pdwg_mesh *mesh)
{
    for (pdwg_index cell = 0; cell < pdwg_mesh_cell_count(mesh); cell++) {
        pdwg_cell_info info = {.size = sizeof info};
        check(pdwg_mesh_get_cell(mesh, cell, &info));
        const double *corner =
            pdwg_mesh_vertices(mesh) + (ptrdiff_t)pdwg_mesh_dimension(mesh) * info.vertices[0];
        double values[9] = {info.region};
        check(pdwg_function_evaluate(u, PDWG_VALUE, 1, corner, &cell, values + 1));
        check(pdwg_function_evaluate(u, PDWG_MULTIPLIER, 1, corner, &cell, values + 2));
        check(pdwg_function_evaluate(u, PDWG_WEAK_HESSIAN, 1, corner, &cell, values + 3));
        record("stored numbers evaluate to something else", 9, values, 1e-8);
    }
}

static int wave(void *context, const pdwg_points *points, double *values)
{
    (void)context;
    for (ptrdiff_t q = 0; q < points->count; q++) {
        const double *x = points->x + q * points->dimension;
        values[q] = sin(x[0] + 0.5 * x[1]) + (points->dimension == 3 ? x[0] * x[2] * x[2] : 0);
    }
    return 0;
}

static void solve(const pdwg_space *space, pdwg_function *u)
{
    pdwg_coefficients *equation;
    pdwg_solver *solver;
    check(pdwg_coefficients_create(&equation));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_F, wave, NULL));
    check(pdwg_coefficients_set_field(equation, PDWG_TERM_G, wave, NULL));
    check(pdwg_solver_create(space, &solver));
    check(pdwg_solver_assemble(solver, equation));
    check(pdwg_solver_solve(solver, u));
    struct {
        pdwg_statistics statistics;
        double after;
    } caller = {{.size = sizeof caller.statistics}, 7};
    check(pdwg_solver_get_statistics(solver, &caller.statistics));
    require(caller.statistics.passes > 0 && caller.after == 7, "the statistics overran their size");
    pdwg_solver_destroy(solver);
    pdwg_coefficients_destroy(equation);
}

/* A new solve must give the stored numbers, and those must evaluate as they did. */
static void record_element(const pdwg_mesh *mesh, int degree, bool other)
{
    static double values[MOST];
    pdwg_space *space;
    pdwg_function *solved, *loaded;
    pdwg_space_info info = {.size = sizeof info};
    check(pdwg_space_create(mesh, degree, &space));
    if (other) {
        check(pdwg_space_set_continuity(space, PDWG_CONTINUITY_DISCONTINUOUS));
        check(pdwg_space_set_gradient(space, PDWG_GRADIENT_NORMAL));
        check(pdwg_space_set_multiplier_degree(space, degree - 2));
    }
    check(pdwg_space_get_info(space, &info));
    record("the counts have changed", 2, (double[]){info.coefficient_count, info.multiplier_count},
           0);
    check(pdwg_function_create(space, &solved));
    check(pdwg_function_create(space, &loaded));
    solve(space, solved);
    check(pdwg_function_get_coefficients(solved, info.coefficient_count, values));
    record("a solve gives other coefficients", info.coefficient_count, values, 1e-8);
    check(pdwg_function_set_coefficients(loaded, info.coefficient_count, values));
    check(pdwg_function_get_multipliers(solved, info.multiplier_count, values));
    record("a solve gives other multipliers", info.multiplier_count, values, 1e-7);
    check(pdwg_function_set_multipliers(loaded, info.multiplier_count, values));
    record_values(loaded, mesh);
    pdwg_function_destroy(loaded);
    pdwg_function_destroy(solved);
    pdwg_space_destroy(space);
}

static pdwg_mesh *build_mesh(const sample *s)
{
    pdwg_mesh *mesh, *refined;
    char path[200];
    if (s->source) {
        snprintf(path, sizeof path, "tests/io/data/%s", s->source);
        check(pdwg_mesh_read(path, NULL, &mesh));
        return mesh;
    }
    check(pdwg_mesh_create_box(s->dimension, (double[]){0, 1, 0, 0.75, 0, 0.5},
                               (pdwg_index[]){s->divisions, s->divisions, 1}, s->shape, &mesh));
    if (!s->refined)
        return mesh;
    check(pdwg_mesh_refine_marked(mesh, (unsigned char[100]){1}, &refined));
    pdwg_mesh_destroy(mesh);
    return refined;
}

/* Records the mesh as built from its input, and then as read from its VTU file. */
static void record_sample(const sample *s, const char *folder)
{
    char path[1000];
    place = s->name;
    snprintf(path, sizeof path, "%s/%s.txt", folder, s->name);
    records = fopen(path, storing ? "w" : "r");
    require(records, path);
    snprintf(path, sizeof path, "%s/%s.vtu", folder, s->name);
    pdwg_mesh *built = build_mesh(s), *read;
    if (storing)
        check(pdwg_mesh_write(built, path));
    check(pdwg_mesh_read(path, NULL, &read));
    record_faces(built);
    record_element(built, 5 - s->dimension, false);
    record_faces(read);
    record_element(read, 6 - s->dimension - (s->shape == PDWG_BOX_CUBES), false);
    record_element(read, 2, true);
    pdwg_mesh_destroy(read);
    pdwg_mesh_destroy(built);
    require(fclose(records) == 0, "cannot close the file");
    printf("PASS %s\n", s->name);
}

int main(int argc, char **argv)
{
    require(argc == 3, "usage: program store|load FOLDER");
    require(PDWG_VERSION_MINOR == 0, "these are not the headers of 1.0");
    check(PDWG_VERSION_CHECK());
    storing = strcmp(argv[1], "store") == 0;
    require(!storing || strcmp(pdwg_version(), "1.0.0") == 0, "only release 1.0.0 may store");
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++)
        record_sample(&samples[i], argv[2]);
    return 0;
}
