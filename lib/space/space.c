#include "space/space.h"

pdwg_status pdwg_space_create(const pdwg_mesh *mesh, int degree, pdwg_space **space)
{
    PDWG_REQUIRE(space);
    *space = NULL;
    PDWG_REQUIRE(mesh);
    if (degree < PDWG_MIN_DEGREE || degree > PDWG_MAX_DEGREE)
        return PDWG_FAIL(degree < PDWG_MIN_DEGREE ? PDWG_ERROR_ARGUMENT : PDWG_ERROR_LIMIT,
                         "the degree is %d, but must be from %d to %d", degree, PDWG_MIN_DEGREE,
                         PDWG_MAX_DEGREE);
    pdwg_space *created = pdwg_allocate(1, sizeof *created);
    if (!created)
        return PDWG_ERROR_MEMORY;
    *created = (pdwg_space){.references = 1, .mesh = mesh, .lock = PTHREAD_MUTEX_INITIALIZER};
    created->element = (pdwg_element){.dimension = mesh->dimension,
                                      .degree = degree,
                                      .multiplier_degree = degree - 1,
                                      .continuous = mesh->simplicial};
    pdwg_retain(&mesh->references);
    *space = created;
    return PDWG_OK;
}

void pdwg_space_destroy(pdwg_space *space)
{
    if (!space || !pdwg_release(&space->references))
        return;
    pdwg_forget_true_points(space);
    pdwg_mesh_destroy((pdwg_mesh *)space->mesh);
    pdwg_arena_free(&space->arena);
    pthread_mutex_destroy(&space->lock);
    pdwg_free(space);
}

static pdwg_status check_option(const pdwg_space *space, const char *name, int value, int low,
                                int high)
{
    if (atomic_load(&space->ready))
        return PDWG_FAIL(PDWG_ERROR_STATE,
                         "the space is in use, so its %s is fixed; set it before creating a solver "
                         "or function",
                         name);
    if (value < low || value > high)
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "the %s is %d, but must be from %d to %d", name,
                         value, low, high);
    return PDWG_OK;
}

pdwg_status pdwg_space_set_continuity(pdwg_space *space, pdwg_continuity continuity)
{
    PDWG_REQUIRE(space);
    PDWG_TRY(check_option(space, "continuity", (int)continuity, 0, PDWG_CONTINUITY_DISCONTINUOUS));
    if (continuity == PDWG_CONTINUITY_C0 && !space->mesh->simplicial)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "the C0 element needs a mesh of triangles or tetrahedra only; use the "
                         "discontinuous element");
    space->element.continuous = continuity == PDWG_CONTINUITY_C0;
    return PDWG_OK;
}

pdwg_status pdwg_space_set_gradient(pdwg_space *space, pdwg_gradient gradient)
{
    PDWG_REQUIRE(space);
    PDWG_TRY(check_option(space, "gradient", (int)gradient, 0, PDWG_GRADIENT_NORMAL));
    space->element.normal_gradient = gradient == PDWG_GRADIENT_NORMAL;
    return PDWG_OK;
}

pdwg_status pdwg_space_set_stabiliser(pdwg_space *space, pdwg_stabiliser stabiliser)
{
    PDWG_REQUIRE(space);
    PDWG_TRY(check_option(space, "stabiliser", (int)stabiliser, 0, PDWG_STABILISER_NODAL));
    space->element.nodal_stabiliser = stabiliser == PDWG_STABILISER_NODAL;
    return PDWG_OK;
}

pdwg_status pdwg_space_set_multiplier_degree(pdwg_space *space, int degree)
{
    PDWG_REQUIRE(space);
    int k = space->element.degree;
    PDWG_TRY(check_option(space, "multiplier degree", degree, k - 2, k - 1));
    space->element.multiplier_degree = degree;
    return PDWG_OK;
}

pdwg_status pdwg_space_set_quadrature(pdwg_space *space, int degree)
{
    PDWG_REQUIRE(space);
    if (degree > PDWG_MAX_QUADRATURE)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "the quadrature degree is %d, but the limit is %d",
                         degree, PDWG_MAX_QUADRATURE);
    PDWG_TRY(check_option(space, "quadrature degree", degree, 2 * space->element.degree - 2,
                          PDWG_MAX_QUADRATURE));
    space->quadrature = degree;
    return PDWG_OK;
}

int pdwg_term_quadrature(const pdwg_space *space)
{
    return space->quadrature ? space->quadrature : 2 * space->element.degree + 1;
}

int pdwg_fine_quadrature(const pdwg_space *space)
{
    return space->quadrature ? space->quadrature : 2 * space->element.degree + 4;
}

static pdwg_status build(pdwg_space *space)
{
    pdwg_element *e = &space->element;
    if (e->nodal_stabiliser &&
        (e->dimension != 2 || e->degree != 2 || !e->continuous || e->normal_gradient))
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED, "the nodal stabiliser needs the C0 element of "
                                                 "degree 2 on triangles, with the full gradient");
    pdwg_element_derive_sizes(e);
    space->boundary_face_count = 0;
    for (pdwg_index face = 0; face < space->mesh->face_count; face++)
        space->boundary_face_count += pdwg_face_on_boundary(space->mesh, face);
    if (space->mesh->face_surface) /* the numbering tests the arena */
        PDWG_ARRAY(&space->arena, space->true_points, space->mesh->face_count);
    pdwg_status status = pdwg_number_dofs(space);
    if (status == PDWG_OK)
        status = pdwg_build_basis_tables(space);
    if (status == PDWG_OK)
        atomic_store(&space->ready, true);
    else
        pdwg_arena_free(&space->arena);
    return status;
}

pdwg_status pdwg_space_prepare(const pdwg_space *space)
{
    if (atomic_load(&space->ready))
        return PDWG_OK;
    pdwg_space *building = (pdwg_space *)space;
    pthread_mutex_lock(&building->lock);
    pdwg_status status = atomic_load(&space->ready) ? PDWG_OK : build(building);
    pthread_mutex_unlock(&building->lock);
    return status;
}

const pdwg_mesh *pdwg_space_mesh(const pdwg_space *space)
{
    return space ? space->mesh : NULL;
}

pdwg_status pdwg_space_get_info(const pdwg_space *space, pdwg_space_info *info)
{
    PDWG_REQUIRE(space);
    PDWG_REQUIRE(info);
    PDWG_TRY(pdwg_space_prepare(space));
    const pdwg_element *e = &space->element;
    pdwg_space_info ours = {
        .size = sizeof ours,
        .degree = e->degree,
        .multiplier_degree = e->multiplier_degree,
        .continuity = e->continuous ? PDWG_CONTINUITY_C0 : PDWG_CONTINUITY_DISCONTINUOUS,
        .gradient = e->normal_gradient ? PDWG_GRADIENT_NORMAL : PDWG_GRADIENT_FULL,
        .stabiliser = e->nodal_stabiliser ? PDWG_STABILISER_NODAL : PDWG_STABILISER_INTEGRAL,
        .multipliers_per_cell = e->multiplier_size,
        .coefficient_count = space->dof_count,
        .multiplier_count = space->multiplier_count};
    size_t first_size = PDWG_SIZE_THROUGH(pdwg_space_info, multiplier_count);
    return pdwg_copy_sized(info, &ours, first_size, "pdwg_space_info");
}
