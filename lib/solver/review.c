/* The warnings about a solution: what the mesh could not resolve, and what helps. */
#include "solver/check.h"

#include <stdio.h>
#include <string.h>

/* Springs that are stretched by less than this share of the largest |u| have changed little. */
#define NOTABLE_STRETCH 0.01

/* Set with tests/bench/hard_problems.c, so that a run that is off by 5% warns. */
#define SUSPECT 0.03

/* The tags of some boundary faces, for a message. Start from {0}. */
typedef struct {
    char text[400];
    int count, last;
} tag_list;

/* Tags come in ascending order. */
static void add_tag(tag_list *list, const pdwg_mesh *mesh, int tag)
{
    enum {
        MOST = 6 /* the sides of a box */
    };
    if (list->count > 0 && tag == list->last)
        return;
    size_t used = strlen(list->text);
    if (list->count <= MOST)
        (void)snprintf(list->text + used, sizeof list->text - used, "%s%s", list->count ? ", " : "",
                       list->count < MOST ? pdwg_tag_text(mesh, tag).text : "...");
    list->count++;
    list->last = tag;
}

/* Whether a warning is due, which it is when its cause has just appeared. */
static bool is_due(bool cause, bool *warned)
{
    bool due = cause && !*warned;
    *warned = cause;
    return due;
}

static pdwg_status warn_of_layers(pdwg_solver *solver, const pdwg_function *u, double size)
{
    const pdwg_boundary *boundary = &solver->system.boundary;
    const pdwg_mesh *mesh = solver->space->mesh;
    tag_list tags = {0};
    double width = INFINITY;
    double thickness = 0;
    for (pdwg_index slot = 0; slot < boundary->count; slot++) {
        const pdwg_layer *layer = &boundary->layers[slot];
        double stretch = fabs(u->values[pdwg_stretch_place(u->space, slot)]);
        if (layer->compliance == 0 || stretch <= NOTABLE_STRETCH * size)
            continue;
        add_tag(&tags, mesh, mesh->boundary[boundary->faces[slot]]);
        if (layer->width < width) {
            width = layer->width;
            thickness = pdwg_thickness_at(mesh, boundary->faces[slot]);
        }
    }
    if (!is_due(tags.count > 0, &solver->warned.layers))
        return PDWG_OK;
    if (width == 0)
        return pdwg_warn("the diffusion degenerates at boundary %s, where the boundary layer has "
                         "width 0, so u does not take the values g; make that side open",
                         tags.text);
    return pdwg_warn("a boundary layer of width %.2g at boundary %s is too thin for cells of "
                     "thickness %.2g; u is the solution outside the layer, and does not meet g "
                     "there. To see the layer, grade the mesh towards it",
                     width, tags.text, thickness);
}

static pdwg_status warn_of_open_faces(pdwg_solver *solver)
{
    const pdwg_boundary *boundary = &solver->system.boundary;
    const pdwg_mesh *mesh = solver->space->mesh;
    tag_list tags = {0};
    for (pdwg_index slot = 0; solver->origin.given && slot < boundary->count; slot++)
        if (boundary->layers[slot].unposed != 0)
            add_tag(&tags, mesh, mesh->boundary[boundary->faces[slot]]);
    if (!is_due(tags.count > 0, &solver->warned.open_faces))
        return PDWG_OK;
    return pdwg_warn("boundary %s is open, but diffusion or drift carries the process there, so "
                     "the equation has many solutions and u is only the smoothest; set a condition",
                     tags.text);
}

static pdwg_status warn_of_coarse_mesh(pdwg_solver *solver, const pdwg_check_result *check)
{
    double roughness = solver->system.roughness;
    double error = fmax(fmax(check->amplification, check->violation), roughness);
    solver->statistics.suspected_error = error;
    if (!is_due(error > SUSPECT, &solver->warned.coarse_mesh))
        return PDWG_OK;
    const char *cause = "the equation amplifies errors, as with a long exit time or a resonance";
    const char *remedy = "raise the degree, or refine";
    if (error == check->violation) {
        cause = "u breaks the maximum principle";
    } else if (error == roughness) {
        cause = "a jumps or oscillates within the cells";
        remedy = "refine, or fit the mesh to the jumps";
    }
    return pdwg_warn("the mesh is too coarse for the equation, and u may be wrong by %.0f%% of its "
                     "size or much more: %s; %s, until the answer stops changing",
                     100 * error, cause, remedy);
}

pdwg_status pdwg_solver_review_diffusion(pdwg_solver *solver)
{
    pdwg_status status = pdwg_ellipticity_warn(
        &solver->system.ellipticity, solver->space->mesh->dimension, solver->origin.linearised,
        solver->origin.smooth, &solver->warned.ellipticity);
    return pdwg_comm_agree(&solver->comm, status);
}

pdwg_status pdwg_solver_review(pdwg_solver *solver, const pdwg_function *u)
{
    PDWG_TRY(pdwg_solver_review_diffusion(solver));
    PDWG_TRY(pdwg_comm_agree(&solver->comm, warn_of_open_faces(solver)));
    PDWG_TRY(pdwg_comm_agree(&solver->comm, warn_of_layers(solver, u, pdwg_solution_size(u))));
    if (solver->disabled & PDWG_SAFEGUARD_CHECK)
        return PDWG_OK;
    pdwg_check_result check;
    PDWG_TRY(pdwg_check_solution(solver, u, &check));
    return pdwg_comm_agree(&solver->comm, warn_of_coarse_mesh(solver, &check));
}
