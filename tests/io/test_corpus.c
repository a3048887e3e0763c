/* Files from other projects, in the folder that PDWG_MESH_CORPUS names. Each row of its
 * MANIFEST.tsv gives a file, what must happen to it, and its dimension, cells and measures. */
#include "support/harness.h"
#include "support/problems.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    FILE_NAME,
    EXPECTED,
    DIMENSION,
    CELLS,
    MEASURE,
    BOUNDARY_MEASURE,
    FORMAT,
    NOTE,
    COLUMNS
};

static char rows[512][1024];

static void split(char *row, const char *columns[COLUMNS])
{
    for (int i = 0; i < COLUMNS; i++)
        columns[i] = row ? strsep(&row, "\t\n") : "";
}

static void assert_refusal(const char *const *row)
{
    static const char *const causes[][2] = {{"surface in 3D", "surface in 3D"},
                                            {"not a Gmsh file", "not a Gmsh"},
                                            {"only lines", "only lines"}};
    const char *message = pdwg_error_message();
    ck_assert_msg(strstr(row[EXPECTED], "refuse"), "%s", message);
    ck_assert_msg(strcmp(row[EXPECTED], "refuse") == 0 || strstr(message, "version"), "%s",
                  message);
    for (int i = 0; i < COUNT(causes); i++)
        ck_assert_msg(!strstr(row[NOTE], causes[i][0]) || strstr(message, causes[i][1]), "%s",
                      message);
}

static void assert_figure(const char *const *row, int column, double found)
{
    double tolerance = column > CELLS && strcmp(row[EXPECTED], "load-warped") == 0 ? 1e-2 : 1e-6;
    ck_assert_msg(fabs(found / strtod(row[column], NULL) - 1) <= tolerance, "%s: %.12g, not %s",
                  row[FILE_NAME], found, row[column]);
}

static void assert_quadratic_is_reproduced(const pdwg_mesh *mesh, const char *path)
{
    problem quadratic = polynomial_problem(pdwg_mesh_dimension(mesh), 2);
    /* On a large domain the lower-order terms would swamp the equation. */
    memset(quadratic.b, 0, sizeof quadratic.b);
    quadratic.c = 0;
    pdwg_space *space;
    pdwg_function *u;
    double error, norm;
    ASSERT_OK(pdwg_space_create(mesh, 2, &space));
    ASSERT_OK(pdwg_function_create(space, &u));
    ck_assert_msg(solve_problem(&quadratic, u) == PDWG_OK, "%s: %s", path, pdwg_error_message());
    ASSERT_OK(pdwg_function_error(u, PDWG_NORM_H1, exact_gradient, &quadratic, &error));
    ASSERT_OK(pdwg_function_norm(u, PDWG_NORM_H1, &norm));
    ck_assert_msg(error <= 1e-9 * norm, "%s: relative H1 error %g", path, error / norm);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
}

START_TEST(a_file_behaves_as_its_row_says)
{
    const char *row[COLUMNS];
    char path[4096];
    pdwg_mesh *mesh;
    split(rows[_i], row);
    snprintf(path, sizeof path, "%s/%s", getenv("PDWG_MESH_CORPUS"), row[FILE_NAME]);
    record_warnings();
    if (pdwg_mesh_read(path, NULL, &mesh) != PDWG_OK) {
        assert_refusal(row);
        return;
    }
    ck_assert_msg(strcmp(row[EXPECTED], "refuse") != 0, "%s was read", path);
    assert_figure(row, DIMENSION, pdwg_mesh_dimension(mesh));
    assert_figure(row, CELLS, pdwg_mesh_cell_count(mesh));
    assert_figure(row, MEASURE, pdwg_mesh_measure(mesh));
    assert_figure(row, BOUNDARY_MEASURE, pdwg_mesh_boundary_measure(mesh));
    bool periodic = strstr(row[NOTE], "Periodic");
    ck_assert_msg(periodic == warned_of("$Periodic"), "%s", path);
    /* The manifest judges the cells alone, so a hidden tag does not count against it. */
    bool hidden = warned_of("groups overlap");
    ck_assert_msg(hidden || !strstr(row[NOTE], "in two physical groups"), "%s", path);
    ck_assert_msg((periodic || strcmp(row[EXPECTED], "load-warn") == 0) ==
                      (warning_count() > hidden),
                  "%s gave %d warnings", path, warning_count());
    assert_quadratic_is_reproduced(mesh, path);
    pdwg_mesh_destroy(mesh);
}

void add_tests(TCase *tests)
{
    const char *folder = getenv("PDWG_MESH_CORPUS");
    if (!folder || !*folder) {
        puts("SKIP  meshes from other projects: PDWG_MESH_CORPUS is not set");
        return;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/MANIFEST.tsv", folder);
    FILE *manifest = fopen(path, "r");
    if (!manifest) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    int count = 0;
    while (count < COUNT(rows) && fgets(rows[count], sizeof *rows, manifest))
        count++;
    fclose(manifest);
    tcase_add_loop_test(tests, a_file_behaves_as_its_row_says, 1, count);
}
