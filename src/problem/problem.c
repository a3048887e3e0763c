#include "problem/problem.h"

#include "options/values.h"
#include "problem/conditions.h"
#include "problem/target.h"
#include "runtime/status.h"

#include <stdio.h>

enum {
    IN_CELLS = KNOWS_POINT | KNOWS_REGION | KNOWS_TIME
};

/* In the order of pdwg_term, and of pdwg_norm. */
static const expression_spec term_specs[] = {
    {"--a", SHAPE_TENSOR_OR_SCALAR, IN_CELLS},
    {"--b", SHAPE_VECTOR, IN_CELLS},
    {"--c", SHAPE_SCALAR, IN_CELLS},
    {"--f", SHAPE_SCALAR, IN_CELLS},
    {"--g", SHAPE_SCALAR, IN_CELLS | KNOWS_BOUNDARY},
};

static const expression_spec exact_specs[NORMS] = {
    {"--exact", SHAPE_SCALAR, IN_CELLS},
    {"--exact-gradient", SHAPE_VECTOR, IN_CELLS},
    {"--exact-hessian", SHAPE_TENSOR, IN_CELLS},
};

static bool compile_scalar(problem_data *problem, const char *flag, const char *text,
                           expression **result)
{
    expression_spec spec = {flag, SHAPE_SCALAR, IN_CELLS};
    return !text || expression_compile(&problem->domain.scope, spec, text, result);
}

static bool set_term(pdwg_coefficients *coefficients, pdwg_term term, expression *list)
{
    return !list ||
           succeeded(pdwg_coefficients_set_field(coefficients, term, expression_evaluate, list));
}

/* Sets the terms of one control, from a up to `last`. */
static bool set_terms(problem_data *problem, int control, pdwg_term last,
                      pdwg_coefficients *coefficients)
{
    const command_options *options = problem->options;
    for (pdwg_term term = PDWG_TERM_A; term <= last; term++) {
        expression_spec spec = term_specs[term];
        char name[FLAG_NAME_SIZE];
        snprintf(name, sizeof name, "%s of control %d", spec.flag, control + 1);
        if (options->control_count > 1)
            spec.flag = name;
        const char *text = options->terms[control][term];
        expression *list = NULL;
        if (!expression_compile(&problem->domain.scope, spec, text, &list) ||
            !set_term(coefficients, term, list))
            return false;
    }
    return true;
}

static bool set_controls(problem_data *problem)
{
    int count = problem->options->control_count;
    pdwg_coefficients *controls[MAX_CONTROLS] = {0};
    bool good = true;
    for (int i = 0; good && i < count; i++)
        good = succeeded(pdwg_coefficients_create(&controls[i])) &&
               set_terms(problem, i, PDWG_TERM_F, controls[i]);
    if (good && problem->options->minimum)
        good = succeeded(
            pdwg_coefficients_set_bellman_minimum(problem->coefficients, count, controls));
    else if (good)
        good = succeeded(pdwg_coefficients_set_bellman(problem->coefficients, count, controls));
    for (int i = 0; i < count; i++)
        pdwg_coefficients_destroy(controls[i]);
    return good;
}

int problem_operator(void *context, const pdwg_points *points, const pdwg_derivatives *out)
{
    return expression_try(context, points, out->value);
}

static bool set_general(problem_data *problem)
{
    static const expression_spec spec = {"--F", SHAPE_SCALAR, IN_CELLS | KNOWS_U | KNOWS_HESSIAN};
    expression *general = NULL;
    if (!expression_compile(&problem->domain.scope, spec, problem->options->general, &general))
        return false;
    if (!expression_uses(general, KNOWS_HESSIAN))
        return console_error("--F must use second derivatives, such as uxx + uyy, to be elliptic");
    return succeeded(pdwg_coefficients_set_operator(problem->coefficients, problem_operator,
                                                    PDWG_GIVES_NONE, general));
}

static bool set_operator(problem_data *problem)
{
    const command_options *options = problem->options;
    const double *eigenvalues = options->eigenvalues;
    switch (options->equation) {
    case EQUATION_MONGE_AMPERE:
        return succeeded(pdwg_coefficients_set_monge_ampere(problem->coefficients));
    case EQUATION_PUCCI:
        return succeeded(pdwg_coefficients_set_pucci(
            problem->coefficients, eigenvalues[!options->minimum], eigenvalues[options->minimum]));
    case EQUATION_TRANSPORT:
        return target_set(problem->coefficients, &problem->domain, options);
    case EQUATION_GENERAL:
        return set_general(problem);
    default:
        return true;
    }
}

/* The density of a linear equation needs no solve for u, and --f is then the density's source. */
static bool set_equation(problem_data *problem)
{
    const command_options *options = problem->options;
    if (options->equation == EQUATION_HJB)
        return set_controls(problem);
    if (options->density && !options_nonlinear(options))
        return set_terms(problem, 0, PDWG_TERM_C, problem->coefficients) &&
               compile_scalar(problem, "--f", options->terms[0][PDWG_TERM_F], &problem->source);
    return set_terms(problem, 0, PDWG_TERM_F, problem->coefficients) && set_operator(problem);
}

/* An exact solution stands in for the boundary and initial values, unless it is a density's. */
static bool set_data(problem_data *problem)
{
    const command_options *options = problem->options;
    expression_scope *scope = &problem->domain.scope;
    for (int norm = 0; norm < NORMS; norm++)
        if (!expression_compile(scope, exact_specs[norm], options->exact[norm],
                                &problem->exact[norm]))
            return false;
    if (options->density && options->g && !options_nonlinear(options))
        console_warn("--g is not used, since a density is 0 on Dirichlet faces");
    expression *exact = options->density ? NULL : problem->exact[PDWG_NORM_L2];
    problem->start = options->time ? exact : NULL;
    expression *g = NULL;
    return expression_compile(scope, term_specs[PDWG_TERM_G], options->g, &g) &&
           set_term(problem->coefficients, PDWG_TERM_G, g ? g : exact) &&
           compile_scalar(problem, "--guess", options->guess, &problem->start) &&
           compile_scalar(problem, "--initial", options->initial, &problem->start) &&
           compile_scalar(problem, "--source", options->source, &problem->source);
}

/* On a strip the probes lie on the side y = 0, which every refinement keeps. */
static bool read_probes(problem_data *problem)
{
    static const char *const layouts[] = {[1] = "X", [2] = "X,Y", [3] = "X,Y,Z"};
    const text_list *probes = &problem->options->probes;
    int dimension = problem->domain.dimension;
    size_t stride = pdwg_mesh_dimension(problem->domain.mesh);
    for (int i = 0; i < probes->count; i++)
        if (!values_read_numbers("--probe", probes->texts[i], layouts[dimension], dimension,
                                 problem->probes + i * stride))
            return false;
    return true;
}

bool problem_load(problem_data *problem, const command_options *options)
{
    problem->options = options;
    if (!domain_load(&problem->domain, options))
        return false;
    return options->command == COMMAND_MESH ||
           (succeeded(pdwg_coefficients_create(&problem->coefficients)) && set_equation(problem) &&
            set_data(problem) && conditions_set(problem->coefficients, &problem->domain, options) &&
            read_probes(problem));
}

void problem_release(problem_data *problem)
{
    pdwg_coefficients_destroy(problem->coefficients);
    domain_release(&problem->domain);
}
