#include "problem/target.h"

#include "options/values.h"
#include "runtime/span.h"
#include "runtime/status.h"

static const char flag[] = "--target";

static bool read_box(const char *text, int dimension, pdwg_target *target)
{
    double bounds[6];
    const char *layout = dimension == 2 ? "X0,X1,Y0,Y1" : "X0,X1,Y0,Y1,Z0,Z1";
    if (!values_read_numbers(flag, text, layout, 2 * dimension, bounds))
        return false;
    target->shape = PDWG_TARGET_BOX;
    for (int axis = 0; axis < dimension; axis++) {
        const double *ends = bounds + 2 * (size_t)axis;
        if (!(ends[0] < ends[1]))
            return console_error("%s: the box's bounds %g, %g do not increase", flag, ends[0],
                                 ends[1]);
        target->centre[axis] = (ends[0] + ends[1]) / 2;
        target->radii[axis] = (ends[1] - ends[0]) / 2;
    }
    return true;
}

static bool read_ellipse(const char *text, int dimension, pdwg_target *target)
{
    double numbers[6];
    const char *layout = dimension == 2 ? "CX,CY,RX,RY" : "CX,CY,CZ,RX,RY,RZ";
    if (!values_read_numbers(flag, text, layout, 2 * dimension, numbers))
        return false;
    target->shape = PDWG_TARGET_ELLIPSOID;
    for (int axis = 0; axis < dimension; axis++) {
        target->centre[axis] = numbers[axis];
        target->radii[axis] = numbers[dimension + axis];
    }
    return true;
}

static bool read_shape(const char *text, int dimension, pdwg_target *target)
{
    text_span numbers = span_of(text);
    text_span shape = span_next(&numbers, ':');
    if (numbers.start && span_is(shape, "box"))
        return read_box(numbers.start, dimension, target);
    if (numbers.start && (span_is(shape, "ellipse") || span_is(shape, "ellipsoid")))
        return read_ellipse(numbers.start, dimension, target);
    return console_error("%s takes box:X0,X1,Y0,Y1 or ellipse:CX,CY,RX,RY, not '%s'", flag, text);
}

bool target_set(pdwg_coefficients *coefficients, domain_data *domain,
                const command_options *options)
{
    static const expression_spec spec = {"--target-density", SHAPE_SCALAR, KNOWS_POINT};
    static const double uniform = 1;
    pdwg_target target = {.size = sizeof target, .dimension = domain->dimension};
    expression *density = NULL;
    if (!read_shape(options->target, domain->dimension, &target) ||
        !expression_compile(&domain->scope, spec, options->target_density, &density))
        return false;
    target.density = density ? expression_evaluate : NULL;
    target.density_context = density;
    return (options->terms[0][PDWG_TERM_F] ||
            succeeded(pdwg_coefficients_set_constant(coefficients, PDWG_TERM_F, 1, &uniform))) &&
           accepted(flag, pdwg_coefficients_set_transport(coefficients, &target));
}
