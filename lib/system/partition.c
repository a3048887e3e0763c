/* Cuts the mesh into subdomains, shares them among the ranks and numbers their interfaces. */
#include "system/system.h"

#include "base/dense.h"
#include "base/vector.h"
#include "parallel/threads.h"
#include "space/corners.h"

typedef struct {
    pdwg_arena arena;
    pdwg_system *system;
    pdwg_graph graph;
    pdwg_branch *tree;
    int branch_count;
    int *leaves;
    pdwg_index *role;
    pdwg_index *slots;  /* of each face in the boundary, or -1 */
    pdwg_index *places; /* for each worker */
} partitioner;

/* A subdomain has up to about this many interface unknowns, whatever the size of the mesh. Small
 * fronts are then ours, where the backend would spend its time on bookkeeping, and large ones are
 * its own.
 */
static pdwg_index subdomain_cells(const pdwg_system *system)
{
    const pdwg_space *space = system->space;
    const pdwg_element *e = &space->element;
    double interface = e->dimension == 2 ? 2000 : 7500;
    double per_face =
        e->side_size + (e->continuous ? pow(e->degree, e->dimension - 1) / (e->dimension - 1) : 0);
    /* A cube of n^d grid cubes has 2d n^(d-1) (d-1)! faces and d! n^d simplices. */
    double cells = e->dimension == 2 ? 2 * pow(interface / per_face / 4, 2)
                                     : 6 * pow(interface / per_face / 12, 1.5);
    double sides =
        (double)space->mesh->cell_face_start[space->mesh->cell_count] / space->mesh->cell_count;
    cells *= pow((e->dimension + 1) / sides, 1.5);
    /* Between ranks an entry takes five times its room in the factor, for its indices and copies.
     * In 3D a cell's share of the entries grows like the width of its subdomain, and of the factor
     * like that of the mesh. */
    int ranks = system->comm->size;
    if (ranks > 1 && e->dimension == 3 && system->for_factor)
        cells = fmin(cells, fmax(6, space->mesh->cell_count / 15000.0));
    /* A small mesh still gets enough subdomains to share among threads, and evenly among ranks. */
    double shares = 1.5 * PDWG_MAX(2, system->threads) * (ranks > 1 ? 3 * ranks : 1);
    return (pdwg_index)fmax(1, fmin(cells, space->mesh->cell_count / shares));
}

/* Sets role[i] to the lowest branch that holds all the cells of coefficient i. */
static void find_owners(const partitioner *work)
{
    const pdwg_space *space = work->system->space;
    for (pdwg_index i = 0; i < space->dof_count; i++)
        work->role[i] = -1;
    for (int p = 0; p < work->system->total_subdomains; p++) {
        int leaf = work->leaves[p];
        const pdwg_part *part = &work->tree[leaf].part;
        for (pdwg_index i = 0; i < part->cell_count; i++) {
            const pdwg_index *end = pdwg_cell_indices(space, part->cells[i] + 1);
            for (const pdwg_index *j = pdwg_cell_indices(space, part->cells[i]); j < end; j++)
                work->role[*j] = work->role[*j] < 0
                                     ? leaf
                                     : pdwg_common_branch(work->tree, work->role[*j], leaf);
        }
    }
}

/* Numbering by branch, in postorder, makes 0, 1, 2, ... a nested-dissection order. */
static pdwg_status number_schur(partitioner *work)
{
    pdwg_system *system = work->system;
    pdwg_index count = system->space->dof_count;
    unsigned char *fixed;
    pdwg_index *next;
    PDWG_ARRAY(&work->arena, work->role, count);
    PDWG_ARRAY(&work->arena, fixed, count);
    PDWG_ARRAY(&work->arena, next, work->branch_count + 1);
    PDWG_TRY_ARENA(&work->arena);
    pdwg_index *role = work->role;
    pdwg_boundary_mark_fixed(&system->boundary, system->space, fixed);
    find_owners(work);
    for (pdwg_index i = 0; i < count; i++) {
        system->free_count += !fixed[i];
        if (fixed[i] || work->tree[role[i]].left < 0)
            role[i] = fixed[i] ? PDWG_ROLE_FIXED : PDWG_ROLE_INNER;
        else
            next[role[i] + 1]++;
    }
    for (int b = 0; b < work->branch_count; b++)
        next[b + 1] += next[b];
    system->schur_size = next[work->branch_count];
    for (pdwg_index i = 0; i < count; i++)
        if (role[i] >= 0)
            role[i] = next[role[i]]++;
    return PDWG_OK;
}

/* Each rank takes the subdomains whose middles fall in its share of the cells. */
static void share_subdomains(const partitioner *work)
{
    pdwg_system *system = work->system;
    for (int b = 0; b < work->branch_count; b++) {
        const pdwg_part *part = &work->tree[b].part;
        if (work->tree[b].left >= 0)
            continue;
        int64_t middle = (part->cells - work->graph.whole.cells) + part->cell_count / 2;
        int64_t rank = middle * system->comm->size / work->graph.whole.cell_count;
        system->first_subdomain += rank < system->comm->rank;
        system->subdomain_count += rank == system->comm->rank;
        work->leaves[system->total_subdomains++] = b;
    }
}

/* Gives each subdomain its cells in the order of the mesh, where neighbours tend to be close. */
static pdwg_status sort_cells(partitioner *work)
{
    pdwg_index count = work->graph.whole.cell_count;
    pdwg_index *first; /* of each cell's subdomain */
    pdwg_index *taken;
    PDWG_ARRAY(&work->arena, first, count);
    PDWG_ARRAY(&work->arena, taken, count);
    PDWG_TRY_ARENA(&work->arena);
    for (int p = 0; p < work->system->total_subdomains; p++) {
        const pdwg_part *part = &work->tree[work->leaves[p]].part;
        for (pdwg_index i = 0; i < part->cell_count; i++)
            first[part->cells[i]] = (pdwg_index)(part->cells - work->graph.whole.cells);
    }
    for (pdwg_index cell = 0; cell < count; cell++)
        work->graph.whole.cells[first[cell] + taken[first[cell]]++] = cell;
    return PDWG_OK;
}

static pdwg_status build_subdomain(void *context, int index, int worker)
{
    const partitioner *work = context;
    const pdwg_system *system = work->system;
    PDWG_TRY(pdwg_subdomain_build(&system->subdomains[index], system->space,
                                  work->tree[work->leaves[system->first_subdomain + index]].part,
                                  work->role,
                                  work->places + (int64_t)worker * system->space->dof_count));
    return pdwg_subdomain_add_rows(&system->subdomains[index], system->space, &system->boundary,
                                   work->slots);
}

/* Threads finish together if they take the large subdomains first. */
static void schedule(pdwg_system *system)
{
    for (int p = 0; p < system->subdomain_count; p++) {
        int place = p;
        for (; place > 0 &&
               system->subdomains[system->schedule[place - 1]].size < system->subdomains[p].size;
             place--)
            system->schedule[place] = system->schedule[place - 1];
        system->schedule[place] = p;
    }
}

/* One allocation for all subdomains is large enough for huge pages. */
static pdwg_status lay_out(pdwg_system *system)
{
    const pdwg_element *e = &system->space->element;
    int64_t sides = 0;
    int64_t cells = 0;
    for (pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++) {
        subdomain->offset = system->size;
        system->size += subdomain->size;
        system->longest = PDWG_MAX(system->longest, subdomain->size);
        sides += subdomain->first_side[subdomain->cell_count];
        cells += subdomain->cell_count;
        for (int c = 0; c < subdomain->cell_count; c++)
            system->most_rows =
                PDWG_MAX(system->most_rows, subdomain->first_row[c + 1] - subdomain->first_row[c]);
    }
    system->size++; /* for kappa */
    int largest = pdwg_local_size(e, system->space->max_sides);
    system->longest =
        PDWG_MAX(system->longest, largest * (1 + e->multiplier_size) + system->most_rows);
    bool simplex = pdwg_is_default_element(e);
    int64_t axes_size = simplex ? e->dimension * e->dimension : 0;
    int64_t trace_size = simplex ? 0 : (int64_t)e->side_size * e->cell_size;
    if (simplex)
        PDWG_TRY(pdwg_simplex_tables_create(&system->arena, e, &system->space->simplex[PDWG_CELLS],
                                            &system->simplex));
    double *pool;
    pdwg_cell_sizes *sizes;
    PDWG_ARRAY(&system->arena, pool,
               cells * axes_size + sides * (trace_size + e->weight_size) + 3 * system->size +
                   system->schur_size + 2 * (int64_t)system->subdomain_count);
    PDWG_ARRAY(&system->arena, sizes, cells);
    if (system->boundary.floating)
        PDWG_ARRAY(&system->arena, system->column, system->size);
    PDWG_TRY_ARENA(&system->arena);
    system->unit = pdwg_take(&pool, system->size);
    system->scale = pdwg_take(&pool, system->size);
    system->data = pdwg_take(&pool, system->size);
    system->schur = pdwg_take(&pool, system->schur_size);
    system->results = pdwg_take(&pool, 2 * (ptrdiff_t)system->subdomain_count);
    for (pdwg_subdomain *subdomain = system->subdomains;
         subdomain < system->subdomains + system->subdomain_count; subdomain++) {
        ptrdiff_t count = subdomain->first_side[subdomain->cell_count];
        subdomain->simplex = simplex ? &system->simplex : NULL;
        subdomain->geometry =
            pdwg_take(&pool, subdomain->cell_count * axes_size + count * trace_size);
        subdomain->weights = pdwg_take(&pool, count * e->weight_size);
        subdomain->sizes = sizes;
        sizes += subdomain->cell_count;
    }
    return PDWG_OK;
}

/* Finds each face's slot, and the corners, some of which lie where the kind of condition changes.
 */
static pdwg_status map_boundary(partitioner *work)
{
    pdwg_system *system = work->system;
    const pdwg_boundary *boundary = &system->boundary;
    pdwg_index faces = system->space->mesh->face_count;
    bool *dirichlet;
    PDWG_ARRAY(&work->arena, work->slots, faces);
    PDWG_ARRAY(&work->arena, dirichlet, faces);
    PDWG_TRY_ARENA(&work->arena);
    for (pdwg_index face = 0; face < faces; face++)
        work->slots[face] = -1;
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        work->slots[boundary->faces[slot]] = slot;
        dirichlet[boundary->faces[slot]] = pdwg_has_values(boundary, slot);
    }
    if (!system->weighs_corners)
        return PDWG_OK;
    return pdwg_corner_weights(&system->arena, system->space, dirichlet, &system->corner_weights);
}

static pdwg_status partition(partitioner *work)
{
    pdwg_system *system = work->system;
    const pdwg_space *space = system->space;
    pdwg_index leaf_cells = subdomain_cells(system);
    int64_t capacity = pdwg_tree_capacity(space->mesh->cell_count, leaf_cells);
    PDWG_TRY(pdwg_progress("ordering", 0));
    PDWG_TRY(pdwg_graph_create(&work->arena, space->mesh, &work->graph));
    PDWG_ARRAY(&work->arena, work->tree, capacity);
    PDWG_ARRAY(&work->arena, work->leaves, capacity);
    PDWG_TRY_ARENA(&work->arena);
    work->branch_count = pdwg_dissect(&work->graph, work->graph.whole, leaf_cells, work->tree);
    share_subdomains(work);
    PDWG_TRY(sort_cells(work));
    PDWG_TRY(number_schur(work));
    PDWG_TRY(map_boundary(work));

    PDWG_ARRAY(&work->arena, work->places, (int64_t)pdwg_workers(system) * space->dof_count);
    PDWG_TRY_ARENA(&work->arena);
    PDWG_ARRAY(&system->arena, system->subdomains, system->subdomain_count);
    PDWG_ARRAY(&system->arena, system->schedule, system->subdomain_count);
    PDWG_TRY_ARENA(&system->arena);
    PDWG_TRY(pdwg_run_tasks(system->threads, system->subdomain_count, "ordering", build_subdomain,
                            work));
    schedule(system);
    return lay_out(system);
}

pdwg_status pdwg_system_create(pdwg_system *system, const pdwg_space *space, const pdwg_comm *comm,
                               int threads, pdwg_boundary *boundary, bool weigh_corners,
                               bool for_factor)
{
    *system = (pdwg_system){.space = space,
                            .comm = comm,
                            .for_factor = for_factor,
                            .threads = threads,
                            .boundary = *boundary,
                            .weighs_corners = weigh_corners};
    *boundary = (pdwg_boundary){0};
    partitioner work = {.system = system};
    pdwg_status status = partition(&work);
    pdwg_arena_free(&work.arena);
    return pdwg_comm_agree(comm, status);
}

void pdwg_system_free(pdwg_system *system)
{
    for (int p = 0; system->subdomains && p < system->subdomain_count; p++)
        pdwg_subdomain_free(&system->subdomains[p]);
    pdwg_arena_free(&system->boundary.arena);
    pdwg_arena_free(&system->arena);
    *system = (pdwg_system){0};
}
