#include "direct/plan.h"

#include "base/vector.h"
#include "mesh/periodic.h"
#include "parallel/threads.h"

#include <string.h>

typedef struct {
    const pdwg_system *system;
    pdwg_plan *plans;
    pdwg_graph graph;
    pdwg_index *number;       /* of each cell among those of this rank's subdomains, from 1; or 0 */
    pdwg_index *first_number; /* of each subdomain */
} planner;

/* Below about this many unknowns, a front's bookkeeping costs more than splitting it saves. */
static pdwg_index leaf_cells(const pdwg_element *e)
{
    return PDWG_MAX(1, 60 / pdwg_local_size(e, e->dimension + 1));
}

/* The subdomain's cells, and the faces between them. */
static pdwg_status list_part(pdwg_arena *arena, const planner *work, int p, pdwg_part *part)
{
    const pdwg_subdomain *subdomain = &work->system->subdomains[p];
    const pdwg_space *space = work->system->space;
    *part = (pdwg_part){.cell_count = subdomain->cell_count};
    PDWG_ARRAY(arena, part->cells, subdomain->cell_count);
    PDWG_ARRAY(arena, part->links, subdomain->first_side[subdomain->cell_count] / 2);
    PDWG_TRY_ARENA(arena);
    for (int c = 0; c < subdomain->cell_count; c++) {
        pdwg_index cell = part->cells[c] = subdomain->cells[c];
        for (int s = 0; s < pdwg_cell_face_count(space->mesh, cell); s++) {
            pdwg_index link[2] = {
                cell, pdwg_periodic_neighbour(space->mesh, cell, pdwg_cell_sides(space, cell)[s])};
            if (link[1] >= 0 && work->number[link[1]] >= work->first_number[p] &&
                work->number[link[1]] < work->number[cell])
                memcpy(part->links[part->link_count++], link, sizeof link);
        }
    }
    return PDWG_OK;
}

/* An inner unknown belongs to the lowest front that holds all its cells. */
static void rank_unknowns(pdwg_plan *plan, const pdwg_branch *tree)
{
    const pdwg_subdomain *subdomain = plan->subdomain;
    int *rank = plan->rank; /* first 1 + the front */
    for (int f = 0; f < plan->front_count; f++)
        for (int c = plan->fronts[f].first_cell; tree[f].left < 0 && c < plan->fronts[f].end_cell;
             c++)
            for (ptrdiff_t i = pdwg_subdomain_entries(subdomain, plan->cells[c]),
                           end = pdwg_subdomain_entries(subdomain, plan->cells[c] + 1);
                 i < end; i++) {
                int *front = &rank[subdomain->index[i]];
                *front = 1 + (*front ? pdwg_common_branch(tree, *front - 1, f) : f);
            }
    for (int i = 0; i < subdomain->inner_count; i++)
        plan->fronts[rank[i] - 1].pivots++;
    for (int f = 0, next = 0; f < plan->front_count; f++) {
        plan->fronts[f].first_pivot = next;
        next += plan->fronts[f].pivots;
        plan->fronts[f].pivots = 0; /* counted again as they are placed */
    }
    for (int i = 0; i < subdomain->dof_count; i++) {
        pdwg_front *front = &plan->fronts[rank[i] - 1];
        rank[i] = i < subdomain->inner_count ? front->first_pivot + front->pivots++ : i;
    }
}

/* Adds a cell's free unknowns from `first` on to an ascending list, and returns its new length. */
static int list_cell(const pdwg_plan *plan, int cell, int first, pdwg_index *list, int count)
{
    const pdwg_subdomain *subdomain = plan->subdomain;
    ptrdiff_t end = pdwg_subdomain_entries(subdomain, cell + 1);
    for (ptrdiff_t i = pdwg_subdomain_entries(subdomain, cell); i < end; i++) {
        pdwg_index rank = plan->rank[subdomain->index[i]];
        if (rank < first || rank >= subdomain->free_count)
            continue;
        int place = count;
        while (place > 0 && list[place - 1] > rank)
            place--;
        if (place > 0 && list[place - 1] == rank)
            continue;
        for (int j = count++; j > place; j--)
            list[j] = list[j - 1];
        list[place] = rank;
    }
    return count;
}

/* The union of two children's lists from `first` on. */
static int merge_children(const pdwg_plan *plan, const pdwg_front *left, const pdwg_front *right,
                          int first, pdwg_index *list)
{
    const pdwg_index *a = plan->others + left->first_other;
    const pdwg_index *b = plan->others + right->first_other;
    int count = 0;
    for (int i = 0, j = 0; i < left->others || j < right->others;) {
        pdwg_index next_a = i < left->others ? a[i] : INT32_MAX;
        pdwg_index next_b = j < right->others ? b[j] : INT32_MAX;
        list[count] = PDWG_MIN(next_a, next_b);
        count += list[count] >= first;
        i += next_a <= next_b;
        j += next_b <= next_a;
    }
    return count;
}

/* A front stays on the stack while each child in turn is eliminated above it. */
static int64_t stack_size(const pdwg_front *fronts, int f) /* NOLINT(misc-no-recursion) */
{
    int64_t own = pdwg_front_storage(fronts[f].pivots + fronts[f].others);
    if (fronts[f].left < 0)
        return own;
    int64_t left = stack_size(fronts, fronts[f].left);
    int64_t right = stack_size(fronts, f - 1);
    return own + PDWG_MAX(left, right);
}

/* Lists the unknowns that each front couples to, and sizes the factor. */
static pdwg_status list_others(pdwg_plan *plan)
{
    int64_t used = 0;
    int64_t capacity = 0;
    for (int f = 0; f < plan->front_count; f++) {
        pdwg_front *front = &plan->fronts[f];
        int first = front->first_pivot + front->pivots;
        PDWG_TRY(pdwg_reserve(&plan->others, &capacity,
                              used + plan->subdomain->free_count - first + 1,
                              sizeof *plan->others));
        for (int c = front->first_cell; front->left < 0 && c < front->end_cell; c++)
            front->others =
                list_cell(plan, plan->cells[c], first, plan->others + used, front->others);
        if (front->left >= 0)
            front->others = merge_children(plan, &plan->fronts[front->left], front - 1, first,
                                           plan->others + used);
        front->first_other = used;
        front->first_entry = plan->factor_size;
        used += front->others;

        int64_t p = front->pivots;
        int64_t q = front->others;
        for (int64_t i = 0; i < p; i += 4) /* in strips of four rows; see base/cholesky_kernels.h */
            plan->factor_size += PDWG_MIN(4, p - i) * ((p + q - i + 3) & -4);
        plan->flops += (double)p * ((double)(p * p) / 3 + (double)(p * q + q * q));
    }
    plan->stack_size = stack_size(plan->fronts, plan->front_count - 1);
    return PDWG_OK;
}

static pdwg_status plan_subdomain(pdwg_arena *scratch, const planner *work, int p)
{
    const pdwg_subdomain *subdomain = &work->system->subdomains[p];
    pdwg_plan *plan = &work->plans[p];
    pdwg_index leaf = leaf_cells(subdomain->element);
    pdwg_part part;
    pdwg_branch *tree;
    PDWG_ARRAY(scratch, tree, pdwg_tree_capacity(subdomain->cell_count, leaf));
    PDWG_TRY(list_part(scratch, work, p, &part));
    plan->subdomain = subdomain;
    plan->front_count = pdwg_dissect(&work->graph, part, leaf, tree);
    PDWG_ARRAY(&plan->arena, plan->cells, subdomain->cell_count);
    PDWG_ARRAY(&plan->arena, plan->rank, subdomain->dof_count);
    PDWG_ARRAY(&plan->arena, plan->fronts, plan->front_count);
    PDWG_TRY_ARENA(&plan->arena);
    for (int c = 0; c < subdomain->cell_count; c++)
        plan->cells[c] = work->number[part.cells[c]] - work->first_number[p];
    for (int f = 0; f < plan->front_count; f++) {
        int first = (int)(tree[f].part.cells - part.cells);
        plan->fronts[f] = (pdwg_front){
            .left = tree[f].left, .first_cell = first, .end_cell = first + tree[f].part.cell_count};
    }
    rank_unknowns(plan, tree);
    return list_others(plan);
}

static pdwg_status plan_task(void *context, int index, int worker)
{
    (void)worker;
    pdwg_arena scratch = {0};
    pdwg_status status = plan_subdomain(&scratch, context, index);
    pdwg_arena_free(&scratch);
    return status;
}

static pdwg_status plan_all(pdwg_arena *scratch, planner *work)
{
    const pdwg_system *system = work->system;
    PDWG_ARRAY(scratch, work->number, system->space->mesh->cell_count);
    PDWG_ARRAY(scratch, work->first_number, system->subdomain_count);
    PDWG_TRY(pdwg_graph_create(scratch, system->space->mesh, &work->graph));
    for (int p = 0, next = 1; p < system->subdomain_count; p++) {
        work->first_number[p] = next;
        for (int c = 0; c < system->subdomains[p].cell_count; c++)
            work->number[system->subdomains[p].cells[c]] = next++;
    }
    return pdwg_run_tasks(system->threads, system->subdomain_count, "ordering", plan_task, work);
}

pdwg_status pdwg_plan_subdomains(const pdwg_system *system, pdwg_plan *plans)
{
    pdwg_arena scratch = {0};
    pdwg_status status = plan_all(&scratch, &(planner){.system = system, .plans = plans});
    pdwg_arena_free(&scratch);
    return status;
}

void pdwg_plan_free(pdwg_plan *plan)
{
    pdwg_arena_free(&plan->arena);
    pdwg_free(plan->others);
}
