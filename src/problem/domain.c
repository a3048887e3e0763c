#include "problem/domain.h"

#include "problem/periodic.h"
#include "problem/tags.h"
#include "runtime/status.h"

#include <math.h>
#include <string.h>

/* Each refinement cuts a cell into at least 2^dimension. */
static bool check_finest(const command_options *options, int dimension, double cells)
{
    int levels = options->command == COMMAND_CONVERGE ? options->levels : 1;
    double finest = ldexp(cells, dimension * (options->refine + levels - 1));
    return finest <= PDWG_MAX_CELLS ||
           console_error("the finest mesh would have %.3g cells, past the limit of %d; lower "
                         "--cells, --refine or --levels",
                         finest, PDWG_MAX_CELLS);
}

/* A problem in x alone is solved on one row of squares, with its long sides joined. */
static bool build_strip(domain_data *domain, const command_options *options, pdwg_index squares)
{
    const double *ends = options->bounds;
    domain->width = (ends[1] - ends[0]) / squares;
    const double bounds[] = {ends[0], ends[1], 0, domain->width};
    const pdwg_index divisions[] = {squares, 1};
    pdwg_mesh_destroy(domain->mesh);
    domain->mesh = NULL;
    return accepted("--box",
                    pdwg_mesh_create_box(2, bounds, divisions, options->shape, &domain->mesh)) &&
           succeeded(pdwg_mesh_set_periodic(domain->mesh, 3, 4, NULL));
}

static bool build_box(domain_data *domain, const command_options *options)
{
    int dimension = domain->dimension = options->box_dimension;
    double cells = options->shape == PDWG_BOX_CUBES ? 1 : dimension == 3 ? 6 : 2;
    for (int axis = 0; axis < dimension; axis++)
        cells *= options->divisions[axis];
    if (!check_finest(options, dimension, cells))
        return false;
    if (dimension == 1)
        return build_strip(domain, options, options->divisions[0]);
    return accepted("--box", pdwg_mesh_create_box(dimension, options->bounds, options->divisions,
                                                  options->shape, &domain->mesh));
}

static bool takes_pairs_from_file(const command_options *options)
{
    return options->periodic && strcmp(options->periodic, "file") == 0;
}

static bool read_file(domain_data *domain, const command_options *options)
{
    unsigned flags = (options->curved ? PDWG_READ_CURVED : 0) |
                     (takes_pairs_from_file(options) ? PDWG_READ_PERIODIC : 0);
    if (!succeeded(pdwg_mesh_read_with(options->mesh, options->tag_array, flags, &domain->mesh)))
        return false;
    domain->dimension = pdwg_mesh_dimension(domain->mesh);
    return check_finest(options, domain->dimension, pdwg_mesh_cell_count(domain->mesh));
}

static bool join_sides(domain_data *domain, const command_options *options)
{
    return !options->periodic || takes_pairs_from_file(options) ||
           periodic_join(domain, options->periodic);
}

static bool set_level_sets(domain_data *domain, const text_list *list)
{
    static const expression_spec spec = {"--level-set", SHAPE_SCALAR, KNOWS_POINT};
    for (int i = 0; i < list->count; i++) {
        expression *level_set = NULL;
        if (!expression_compile(&domain->scope, spec, list->texts[i], &level_set) ||
            !accepted(spec.flag, pdwg_mesh_set_level_set(domain->mesh, PDWG_ALL_TAGS,
                                                         expression_evaluate, level_set)))
            return false;
    }
    return true;
}

bool domain_load(domain_data *domain, const command_options *options)
{
    domain->width = 1;
    if (!(options->box ? build_box(domain, options) : read_file(domain, options)) ||
        !join_sides(domain, options))
        return false;
    domain->scope = (expression_scope){.dimension = domain->dimension,
                                       .has_regions = tags_any_region(domain->mesh),
                                       .has_boundaries = tags_any_boundary(domain->mesh),
                                       .has_time = options->time != NULL};
    return set_level_sets(domain, &options->level_sets);
}

void domain_release(domain_data *domain)
{
    pdwg_mesh_destroy(domain->mesh);
    expression_release_all(&domain->scope);
}

/* A strip is built anew at half the width, so that it keeps its one row. */
static bool refine_once(domain_data *domain, const command_options *options)
{
    if (domain->dimension == 1) {
        pdwg_index squares = pdwg_mesh_vertex_count(domain->mesh) / 2 - 1;
        return build_strip(domain, options, 2 * squares) && join_sides(domain, options);
    }
    pdwg_mesh *refined = NULL;
    if (!succeeded(pdwg_mesh_refine(domain->mesh, &refined)))
        return false;
    pdwg_mesh_destroy(domain->mesh);
    domain->mesh = refined;
    return true;
}

bool domain_refine(domain_data *domain, const command_options *options, int times)
{
    for (int i = 0; i < times; i++)
        if (!refine_once(domain, options))
            return false;
    return true;
}

void domain_bounds(const pdwg_mesh *mesh, double low[3], double high[3])
{
    int dimension = pdwg_mesh_dimension(mesh);
    const double *x = pdwg_mesh_vertices(mesh);
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = axis < dimension ? INFINITY : 0;
        high[axis] = -low[axis];
    }
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = tags_face(mesh, f);
        for (int v = 0; face.cells[1] < 0 && v < face.vertex_count; v++)
            for (int axis = 0; axis < dimension; axis++) {
                double coordinate = x[(size_t)face.vertices[v] * dimension + axis];
                low[axis] = fmin(low[axis], coordinate);
                high[axis] = fmax(high[axis], coordinate);
            }
    }
}
