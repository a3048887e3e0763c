#include "output/table.h"

#include "output/control.h"
#include "output/replace.h"
#include "problem/tags.h"
#include "runtime/status.h"

#include <stdlib.h>

typedef struct table_row {
    const double *x; /* NULL for a vertex that is left out */
    pdwg_index cell; /* the first that has the vertex */
} table_row;

typedef struct value_table {
    const problem_data *problem;
    const mesh_solution *solution;
    pdwg_index row_count;
    table_row *rows;
} value_table;

static int by_x(const void *left, const void *right)
{
    double a = *((const table_row *)left)->x;
    double b = *((const table_row *)right)->x;
    return (a > b) - (a < b);
}

/* A strip gives its side y = 0, from left to right. */
static void choose_rows(value_table *table, const pdwg_mesh *mesh)
{
    bool strip = table->problem->domain.dimension == 1;
    size_t stride = pdwg_mesh_dimension(mesh);
    for (pdwg_index c = pdwg_mesh_cell_count(mesh); c-- > 0;) {
        pdwg_cell_info cell = tags_cell(mesh, c);
        for (int i = 0; i < cell.vertex_count; i++) {
            const double *x = pdwg_mesh_vertices(mesh) + cell.vertices[i] * stride;
            if (!strip || x[1] == 0)
                table->rows[cell.vertices[i]] = (table_row){x, c};
        }
    }
    for (pdwg_index v = 0; v < pdwg_mesh_vertex_count(mesh); v++)
        if (table->rows[v].x)
            table->rows[table->row_count++] = table->rows[v];
    if (strip)
        qsort(table->rows, table->row_count, sizeof *table->rows, by_x);
}

/* A term may be singular at a vertex, so this looks a little way towards the cell's centroid. */
static bool write_control(FILE *stream, const value_table *table, table_row row)
{
    const double inward = 1e-6;
    control_source source = {table->solution->u, table->problem->coefficients};
    const pdwg_mesh *mesh = pdwg_space_mesh(pdwg_function_space(source.u));
    pdwg_cell_info cell = tags_cell(mesh, row.cell);
    double inside[3] = {0};
    for (int axis = 0; axis < pdwg_mesh_dimension(mesh); axis++)
        inside[axis] = row.x[axis] + inward * (cell.centroid[axis] - row.x[axis]);
    double control = 0;
    if (!succeeded(control_find(&source, 1, inside, &row.cell, &control)))
        return false;
    fprintf(stream, ",%.0f", control);
    return true;
}

static bool write_row(FILE *stream, const value_table *table, table_row row)
{
    const pdwg_function *result = solution_result(table->solution);
    double value = 0;
    double gradient[3] = {0};
    if (!succeeded(pdwg_function_evaluate(result, PDWG_VALUE, 1, row.x, &row.cell, &value)) ||
        !succeeded(pdwg_function_evaluate(result, PDWG_GRADIENT, 1, row.x, &row.cell, gradient)))
        return false;
    int dimension = table->problem->domain.dimension;
    for (int axis = 0; axis < dimension; axis++)
        fprintf(stream, "%.17g,", row.x[axis]);
    fprintf(stream, "%.17g", value);
    for (int axis = 0; axis < dimension; axis++)
        fprintf(stream, ",%.17g", gradient[axis]);
    if (table->problem->options->equation == EQUATION_HJB && !write_control(stream, table, row))
        return false;
    fputc('\n', stream);
    return true;
}

static bool write_rows(FILE *stream, const void *context)
{
    static const char *const headings[] = {
        [1] = "x,u,ux", [2] = "x,y,u,ux,uy", [3] = "x,y,z,u,ux,uy,uz"};
    const value_table *table = context;
    fprintf(stream, "%s%s\n", headings[table->problem->domain.dimension],
            table->problem->options->equation == EQUATION_HJB ? ",control" : "");
    for (pdwg_index i = 0; i < table->row_count && !ferror(stream); i++)
        if (!write_row(stream, table, table->rows[i]))
            return false;
    return true;
}

bool table_write(const problem_data *problem, const mesh_solution *solution, const char *path)
{
    const pdwg_mesh *mesh = pdwg_space_mesh(pdwg_function_space(solution->u));
    value_table table = {problem, solution, 0,
                         calloc(pdwg_mesh_vertex_count(mesh), sizeof *table.rows)};
    if (!allocated(table.rows))
        return false;
    choose_rows(&table, mesh);
    bool good = replace_file(path, write_rows, &table);
    free(table.rows);
    return good;
}
