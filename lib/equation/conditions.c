#include "equation/coefficients.h"

#include <stdio.h>

static pdwg_condition *find(const pdwg_conditions *conditions, int tag)
{
    for (int64_t i = 0; i < conditions->count; i++)
        if (conditions->items[i].tag == tag)
            return &conditions->items[i];
    return NULL;
}

static void release(const pdwg_condition *condition)
{
    if (condition->release)
        condition->release(condition->context);
}

pdwg_status pdwg_conditions_set(pdwg_conditions *conditions, pdwg_condition condition)
{
    pdwg_condition *old = find(conditions, condition.tag);
    if (old) {
        release(old);
        *old = condition;
        return PDWG_OK;
    }
    pdwg_status status = pdwg_reserve(&conditions->items, &conditions->capacity,
                                      conditions->count + 1, sizeof condition);
    if (status == PDWG_OK)
        conditions->items[conditions->count++] = condition;
    else
        release(&condition);
    return status;
}

void pdwg_conditions_free(pdwg_conditions *conditions)
{
    for (int64_t i = 0; i < conditions->count; i++)
        release(&conditions->items[i]);
    pdwg_free(conditions->items);
}

const pdwg_condition *pdwg_condition_of(const pdwg_conditions *conditions, int tag)
{
    static const pdwg_condition dirichlet = {.tag = PDWG_ALL_TAGS, .kind = PDWG_DIRICHLET};
    const pdwg_condition *found = find(conditions, tag);
    if (!found)
        found = find(conditions, PDWG_ALL_TAGS);
    return found ? found : &dirichlet;
}

bool pdwg_conditions_are_nonlinear(const pdwg_conditions *conditions)
{
    for (int64_t i = 0; i < conditions->count; i++)
        if (conditions->items[i].nonlinear)
            return true;
    return false;
}

pdwg_point_string pdwg_tag_text(const pdwg_mesh *mesh, int tag)
{
    pdwg_point_string out;
    (void)snprintf(out.text, sizeof out.text, "%d", tag);
    for (int i = 0; i < mesh->boundary_names.count; i++)
        if (mesh->boundary_names.items[i].tag == tag)
            (void)snprintf(out.text, sizeof out.text, "%d (\"%.60s\")", tag,
                           mesh->boundary_names.items[i].text);
    return out;
}

pdwg_status pdwg_conditions_check_tags(const pdwg_conditions *conditions, const pdwg_mesh *mesh,
                                       const pdwg_index *faces, pdwg_index count)
{
    for (int64_t c = 0; c < conditions->count; c++) {
        int tag = conditions->items[c].tag;
        bool found = tag == PDWG_ALL_TAGS;
        for (pdwg_index i = 0; !found && i < count; i++)
            found = mesh->boundary[faces[i]] == tag;
        if (!found)
            return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                             "a condition is set on boundary tag %s, but the mesh has no boundary "
                             "face with that tag, or only periodic ones",
                             pdwg_tag_text(mesh, tag).text);
    }
    return PDWG_OK;
}

pdwg_status pdwg_coefficients_set_dirichlet(pdwg_coefficients *coefficients, int tag)
{
    PDWG_REQUIRE(coefficients);
    return pdwg_conditions_set(&coefficients->conditions,
                               (pdwg_condition){.tag = tag, .kind = PDWG_DIRICHLET});
}

pdwg_status pdwg_coefficients_set_open(pdwg_coefficients *coefficients, int tag)
{
    PDWG_REQUIRE(coefficients);
    return pdwg_conditions_set(&coefficients->conditions,
                               (pdwg_condition){.tag = tag, .kind = PDWG_OPEN});
}

static pdwg_status evaluate_neumann(const pdwg_condition *condition, const pdwg_points *points,
                                    const pdwg_oblique_terms *terms)
{
    pdwg_source flux = {condition->callback.flux, condition->context, "the normal derivative"};
    return flux.field ? pdwg_source_call(&flux, points, 1, terms->g) : PDWG_OK;
}

pdwg_status pdwg_coefficients_set_neumann(pdwg_coefficients *coefficients, int tag,
                                          pdwg_field derivative, void *context)
{
    PDWG_REQUIRE(coefficients);
    pdwg_condition condition = {.tag = tag,
                                .kind = PDWG_OBLIQUE,
                                .evaluate = evaluate_neumann,
                                .callback.flux = derivative,
                                .context = context};
    return pdwg_conditions_set(&coefficients->conditions, condition);
}

static pdwg_status evaluate_oblique(const pdwg_condition *condition, const pdwg_points *points,
                                    const pdwg_oblique_terms *terms)
{
    return pdwg_check_callback("the oblique condition", points,
                               condition->callback.terms(condition->context, points, terms));
}

pdwg_status pdwg_coefficients_set_oblique(pdwg_coefficients *coefficients, int tag,
                                          pdwg_oblique terms, void *context)
{
    PDWG_REQUIRE(coefficients);
    PDWG_REQUIRE(terms);
    pdwg_condition condition = {.tag = tag,
                                .kind = PDWG_OBLIQUE,
                                .evaluate = evaluate_oblique,
                                .varies = true,
                                .callback.terms = terms,
                                .context = context};
    return pdwg_conditions_set(&coefficients->conditions, condition);
}
