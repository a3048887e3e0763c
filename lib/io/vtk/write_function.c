/* A function as VTU. Every tile of every cell has its own lattice of points, so jumps show. */
#include "base/vector.h"
#include "io/output.h"
#include "io/vtk/lattice.h"
#include "io/vtk/vtk_grid.h"
#include "io/vtk/vtu_writer.h"

#include <pdwg/file.h>
#include <pdwg/function.h>

#include <math.h>
#include <string.h>

typedef struct {
    const pdwg_function *u;
    const pdwg_mesh *mesh;
    const double *indicators;
    const char *name; /* of the caller's own array, or NULL */
    pdwg_field field;
    void *context;
    pdwg_lattice lattice;
    int64_t tile_count;
} picture;

/* The tile whose share of an array is being written. */
typedef struct {
    pdwg_index cell;
    int index;      /* within the cell */
    int64_t number; /* within the mesh */
} place;

/* Those from CONNECTIVITY on belong to the simplices, and the others to the points. */
typedef enum {
    POINTS,
    VALUE,
    GRADIENT,
    HESSIAN,
    MULTIPLIER,
    CONNECTIVITY,
    OFFSETS,
    TYPES,
    REGION,
    CELL,
    ESTIMATE,
    FIELD
} array;

static const struct {
    const char *markup; /* that comes before it, if any */
    const char *name;
    pdwg_vtu_type type;
    int components;
    pdwg_quantity quantity;
} arrays[] = {
    {"<Points>", "points", PDWG_VTU_FLOAT64, 3, PDWG_VALUE},
    {"</Points>\n<PointData Scalars=\"u\" Vectors=\"gradient\" Tensors=\"hessian\">", "u",
     PDWG_VTU_FLOAT64, 1, PDWG_VALUE},
    {NULL, "gradient", PDWG_VTU_FLOAT64, 3, PDWG_GRADIENT},
    {NULL, "hessian", PDWG_VTU_FLOAT64, 6, PDWG_WEAK_HESSIAN},
    {NULL, "multiplier", PDWG_VTU_FLOAT64, 1, PDWG_MULTIPLIER},
    {"</PointData>\n<Cells>", "connectivity", PDWG_VTU_INT64, .components = 1},
    {NULL, "offsets", PDWG_VTU_INT64, .components = 1},
    {NULL, "types", PDWG_VTU_UINT8, .components = 1},
    {"</Cells>\n<CellData>", "region", PDWG_VTU_INT32, .components = 1},
    {NULL, "cell", PDWG_VTU_INT32, .components = 1},
    {NULL, "estimate", PDWG_VTU_FLOAT64, .components = 1},
    {NULL, NULL, PDWG_VTU_FLOAT64, .components = 1},
};

static bool is_inverted(int dimension, const pdwg_tile *tile)
{
    double edge[3][3] = {[2] = {0, 0, 1}}, normal[3];
    for (int e = 0; e < dimension; e++)
        for (int i = 0; i < dimension; i++)
            edge[e][i] = tile->corner[e + 1][i] - tile->corner[0][i];
    pdwg_cross(edge[0], edge[1], normal);
    return pdwg_dot(3, normal, edge[2]) < 0;
}

static void lattice_points(const picture *p, place at, double *x)
{
    int dimension = p->mesh->dimension;
    pdwg_tile tile;
    pdwg_cell_tile(p->mesh, at.cell, at.index, &tile);
    int swap = is_inverted(dimension, &tile);
    for (int q = 0; q < p->lattice.point_count; q++) {
        const double *w = p->lattice.weights[q];
        for (int i = 0; i < dimension; i++)
            *x++ = w[swap] * tile.corner[0][i] + w[!swap] * tile.corner[1][i] +
                   w[2] * tile.corner[2][i] + w[3] * tile.corner[3][i];
    }
}

/* VTK's order for a symmetric tensor is xx, yy, zz, xy, yz, xz. */
static void put_tensor(pdwg_vtu_writer *out, int dimension, const double *tensor)
{
    static const int entries[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};
    for (int e = 0; e < 6; e++) {
        int i = entries[e][0], j = entries[e][1];
        pdwg_vtu_put_real(out, j < dimension ? tensor[pdwg_tensor_index(dimension, i, j)] : 0);
    }
}

static pdwg_status put_at_points(pdwg_vtu_writer *out, const picture *p, array which, place at)
{
    int dimension = p->mesh->dimension, count = p->lattice.point_count;
    double x[3 * PDWG_LATTICE_POINTS], values[6 * PDWG_LATTICE_POINTS];
    pdwg_index cells[PDWG_LATTICE_POINTS];
    lattice_points(p, at, x);
    for (int q = 0; q < count; q++)
        cells[q] = at.cell;
    if (which != POINTS)
        PDWG_TRY(pdwg_function_evaluate(p->u, arrays[which].quantity, count, x, cells, values));
    for (int64_t q = 0; q < count; q++)
        if (which == POINTS || which == GRADIENT)
            pdwg_vtu_put_vector(out, dimension, (which == POINTS ? x : values) + q * dimension);
        else if (which == HESSIAN)
            put_tensor(out, dimension, values + q * PDWG_TENSOR_SIZE(dimension));
        else
            pdwg_vtu_put_real(out, values[q]);
    return PDWG_OK;
}

static void put_at_simplex(pdwg_vtu_writer *out, const picture *p, array which, place at, int s)
{
    const pdwg_lattice *lattice = &p->lattice;
    int corners = p->mesh->dimension + 1;
    if (which == CONNECTIVITY)
        for (int i = 0; i < corners; i++)
            pdwg_vtu_put_integer(out, at.number * lattice->point_count + lattice->simplices[s][i]);
    else if (which == OFFSETS)
        pdwg_vtu_put_integer(out, (at.number * lattice->simplex_count + s + 1) * corners);
    else if (which == TYPES)
        pdwg_vtu_put_integer(out, corners == 3 ? PDWG_VTK_TRIANGLE : PDWG_VTK_TETRA);
    else if (which == ESTIMATE)
        pdwg_vtu_put_real(out, p->indicators[at.cell]);
    else
        pdwg_vtu_put_integer(out, which == REGION ? p->mesh->region[at.cell] : at.cell);
}

/* The centroids lie strictly inside the cell, where a field may be called. */
static pdwg_status put_field(pdwg_vtu_writer *out, const picture *p, place at)
{
    int d = p->mesh->dimension, count = p->lattice.simplex_count;
    double corners[3 * PDWG_LATTICE_POINTS], x[3 * PDWG_LATTICE_SIMPLICES] = {0};
    double values[PDWG_LATTICE_SIMPLICES] = {0};
    pdwg_index cells[PDWG_LATTICE_SIMPLICES];
    int regions[PDWG_LATTICE_SIMPLICES];
    lattice_points(p, at, corners);
    for (int s = 0; s < count; s++) {
        cells[s] = at.cell;
        regions[s] = p->mesh->region[at.cell];
        for (int corner = 0; corner <= d; corner++)
            for (int i = 0; i < d; i++)
                x[s * d + i] += corners[p->lattice.simplices[s][corner] * d + i] / (d + 1);
    }
    pdwg_points points = {.dimension = d, .count = count, .x = x, .cell = cells, .region = regions};
    if (p->field(p->context, &points, values))
        return PDWG_FAIL(PDWG_ERROR_CALLBACK, "the callback for '%s' failed in cell %d", p->name,
                         at.cell);
    for (int s = 0; s < count; s++) {
        if (!isfinite(values[s]))
            return PDWG_FAIL(PDWG_ERROR_DATA, "'%s' is not finite in cell %d", p->name, at.cell);
        pdwg_vtu_put_real(out, values[s]);
    }
    return PDWG_OK;
}

static pdwg_status write_array(pdwg_vtu_writer *out, const picture *p, array which)
{
    const pdwg_mesh *mesh = p->mesh;
    int share = which < CONNECTIVITY ? p->lattice.point_count : p->lattice.simplex_count;
    int64_t tuples = p->tile_count * share * (which == CONNECTIVITY ? mesh->dimension + 1 : 1);
    if (arrays[which].markup)
        pdwg_vtu_markup(out, arrays[which].markup);
    pdwg_vtu_open_array(out, which == FIELD ? p->name : arrays[which].name, arrays[which].type,
                        arrays[which].components, tuples);
    /* After a write error, such as a full disk, the rest would be wasted. */
    for (place at = {0}; at.cell < mesh->cell_count && !ferror(out->stream); at.cell++)
        for (at.index = 0; at.index < pdwg_cell_tile_count(mesh, at.cell);
             at.index++, at.number++) {
            PDWG_TRY(pdwg_progress_at("writing an array", at.number, p->tile_count));
            if (which < CONNECTIVITY)
                PDWG_TRY(put_at_points(out, p, which, at));
            else if (which == FIELD)
                PDWG_TRY(put_field(out, p, at));
            else
                for (int s = 0; s < share; s++)
                    put_at_simplex(out, p, which, at, s);
        }
    pdwg_vtu_close_array(out);
    return PDWG_OK;
}

static pdwg_status write_picture(FILE *stream, const void *context)
{
    const picture *p = context;
    pdwg_vtu_writer out = {.stream = stream};
    pdwg_vtu_begin(&out, p->mesh, p->tile_count * p->lattice.point_count,
                   p->tile_count * p->lattice.simplex_count);
    for (array which = POINTS; which <= (p->indicators ? ESTIMATE : CELL); which++)
        PDWG_TRY(write_array(&out, p, which));
    if (p->field)
        PDWG_TRY(write_array(&out, p, FIELD));
    pdwg_vtu_markup(&out, "</CellData>");
    pdwg_vtu_end(&out);
    return PDWG_OK;
}

static pdwg_status write_file(picture *p, const char *path)
{
    pdwg_space_info space = {.size = sizeof space};
    PDWG_TRY(pdwg_space_get_info(pdwg_function_space(p->u), &space));
    p->mesh = pdwg_space_mesh(pdwg_function_space(p->u));
    pdwg_lattice_make(p->mesh->dimension, space.degree, &p->lattice);
    for (pdwg_index cell = 0; cell < p->mesh->cell_count; cell++)
        p->tile_count += pdwg_cell_tile_count(p->mesh, cell);
    return pdwg_replace_file(path, write_picture, p);
}

pdwg_status pdwg_function_write(const pdwg_function *u, const double *indicators, const char *path)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(path);
    return write_file(&(picture){.u = u, .indicators = indicators}, path);
}

static pdwg_status check_name(const char *name)
{
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (!*name || name[strspn(name, allowed)])
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "the name '%s' must consist of letters, digits and underscores", name);
    for (array which = POINTS; which < FIELD; which++)
        if (strcmp(name, arrays[which].name) == 0)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the file already has an array '%s'", name);
    return PDWG_OK;
}

pdwg_status pdwg_function_write_with(const pdwg_function *u, const double *indicators,
                                     const char *name, pdwg_field field, void *context,
                                     const char *path)
{
    PDWG_REQUIRE(u);
    PDWG_REQUIRE(name);
    PDWG_REQUIRE(field);
    PDWG_REQUIRE(path);
    PDWG_TRY(check_name(name));
    picture p = {
        .u = u, .indicators = indicators, .name = name, .field = field, .context = context};
    return write_file(&p, path);
}
