#include "problem/conditions.h"

#include "problem/problem.h"
#include "problem/tags.h"
#include "runtime/status.h"

#include <stdlib.h>

enum {
    ON_FACES = KNOWS_POINT | KNOWS_REGION | KNOWS_TIME | KNOWS_BOUNDARY | KNOWS_NORMAL
};

static const expression_spec specs[CONDITION_KINDS] = {
    [CONDITION_DIRICHLET] = {.flag = "--dirichlet"},
    [CONDITION_OPEN] = {.flag = "--open"},
    [CONDITION_NEUMANN] = {"--neumann", SHAPE_SCALAR, ON_FACES},
    [CONDITION_OBLIQUE] = {"--oblique", SHAPE_OBLIQUE, ON_FACES},
    [CONDITION_NONLINEAR] = {"--condition", SHAPE_SCALAR, ON_FACES | KNOWS_U},
};

typedef struct tag_claim {
    int tag;
    condition_kind kind;
} tag_claim;

typedef struct condition_setter {
    pdwg_coefficients *coefficients;
    domain_data *domain;
    int claim_count;
    tag_claim *claims;
} condition_setter;

/* Each tag, and `all`, may be named once, so the order of the flags does not matter. */
static bool claim(condition_setter *setter, text_span name, tag_claim wanted)
{
    for (int i = 0; i < setter->claim_count; i++)
        if (setter->claims[i].tag == wanted.tag)
            return console_error("%s: '%.*s' already has a condition, from %s",
                                 specs[wanted.kind].flag, name.length, name.start,
                                 specs[setter->claims[i].kind].flag);
    tag_claim *claims = realloc(setter->claims, (setter->claim_count + 1) * sizeof *claims);
    if (!allocated(claims))
        return false;
    claims[setter->claim_count++] = wanted;
    setter->claims = claims;
    return true;
}

static bool find_tag(const domain_data *domain, const char *flag, text_span name, int *tag)
{
    if (span_is(name, "all")) {
        *tag = PDWG_ALL_TAGS;
        return true;
    }
    if (domain->dimension == 1 && !span_is(name, "1") && !span_is(name, "2"))
        return console_error("%s: the ends of an interval have the tags 1 and 2, not '%.*s'", flag,
                             name.length, name.start);
    return tags_find_boundary(domain->mesh, flag, name, tag);
}

static pdwg_status set_on_tag(pdwg_coefficients *coefficients, tag_claim on, expression *data)
{
    switch (on.kind) {
    case CONDITION_DIRICHLET:
        return pdwg_coefficients_set_dirichlet(coefficients, on.tag);
    case CONDITION_OPEN:
        return pdwg_coefficients_set_open(coefficients, on.tag);
    case CONDITION_NEUMANN:
        return pdwg_coefficients_set_neumann(coefficients, on.tag,
                                             data ? expression_evaluate : NULL, data);
    case CONDITION_OBLIQUE:
        return pdwg_coefficients_set_oblique(coefficients, on.tag, expression_evaluate_oblique,
                                             data);
    default:
        return pdwg_coefficients_set_boundary_operator(coefficients, on.tag, problem_operator,
                                                       PDWG_GIVES_NONE, data);
    }
}

/* `text` is TAGS, or TAGS:LIST. */
static bool set_condition(condition_setter *setter, condition_kind kind, const char *text)
{
    expression_spec spec = specs[kind];
    text_span formula = span_of(text);
    text_span names = kind < CONDITION_NEUMANN ? formula : span_next(&formula, ':');
    if (kind > CONDITION_NEUMANN && !formula.start)
        return console_error(
            "%s: '%s' must begin with tags and a colon, as in all: or 1,2:", spec.flag, text);
    expression *data = NULL;
    if (kind >= CONDITION_NEUMANN &&
        !expression_compile(&setter->domain->scope, spec, formula.start, &data))
        return false;
    while (names.start) {
        text_span name = span_next(&names, ',');
        tag_claim on = {.kind = kind};
        if (!find_tag(setter->domain, spec.flag, name, &on.tag) || !claim(setter, name, on) ||
            !accepted(spec.flag, set_on_tag(setter->coefficients, on, data)))
            return false;
    }
    return true;
}

bool conditions_set(pdwg_coefficients *coefficients, domain_data *domain,
                    const command_options *options)
{
    condition_setter setter = {.coefficients = coefficients, .domain = domain};
    bool good = true;
    for (condition_kind kind = 0; kind < CONDITION_KINDS; kind++)
        for (int i = 0; good && i < options->conditions[kind].count; i++)
            good = set_condition(&setter, kind, options->conditions[kind].texts[i]);
    free(setter.claims);
    return good;
}
