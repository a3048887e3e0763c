#include "options/values.h"

#include "expression/expression.h"
#include "runtime/console.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    DEFAULT_DIVISIONS = 8,
    DEFAULT_DIVISIONS_1D = 64
};

bool values_read_numbers(const char *flag, const char *text, const char *layout, int count,
                         double *numbers)
{
    int found = expression_constants(flag, text, count, numbers);
    if (found == 0)
        return false;
    if (found != count)
        return console_error("%s takes %d number%s, %s, but '%s' has %d", flag, count,
                             count == 1 ? "" : "s", layout, text, found);
    for (int i = 0; i < count; i++)
        if (!isfinite(numbers[i]))
            return console_error("%s: '%s' is %s", flag, text,
                                 isnan(numbers[i]) ? "NaN" : "infinite");
    return true;
}

/* What follows "NAME =", or NULL. */
static const char *after_assignment(const char *text)
{
    size_t length = names_length(text);
    const char *sign = text + length + strspn(text + length, " ");
    return length && *sign == '=' ? sign + 1 : NULL;
}

static bool read_constants(const text_list *list)
{
    for (int i = 0; i < list->count; i++) {
        const char *text = list->texts[i];
        const char *formula = after_assignment(text);
        if (!formula)
            return console_error("--set takes NAME=VALUE, not '%s'", text);
        double value = 0;
        if (!values_read_numbers("--set", formula, "the value", 1, &value) ||
            !names_define(text, value))
            return false;
    }
    return true;
}

static bool read_box(command_options *options)
{
    int count = expression_constants("--box", options->box, 6, options->bounds);
    options->box_dimension = count / 2;
    if (count > 6 || count % 2)
        return console_error("--box takes 2, 4 or 6 numbers, x0,x1[,y0,y1[,z0,z1]], but has %d",
                             count);
    return count > 0;
}

static bool read_divisions(command_options *options)
{
    int dimension = options->box_dimension;
    pdwg_index *divisions = options->divisions;
    divisions[0] = dimension == 1 ? DEFAULT_DIVISIONS_1D : DEFAULT_DIVISIONS;
    int count = 0;
    for (const char *c = options->cells; c; count++) {
        char *end = NULL;
        long long number = strtoll(c, &end, 10);
        if (end == c || (*end && *end != ',') || number < 1 || number > PDWG_MAX_CELLS)
            return console_error("--cells takes a whole number from 1 to %d, or one for each "
                                 "axis, not '%s'",
                                 PDWG_MAX_CELLS, options->cells);
        if (count < 3)
            divisions[count] = (pdwg_index)number;
        c = *end ? end + 1 : NULL;
    }
    if (count <= 1)
        divisions[1] = divisions[2] = divisions[0];
    return count <= 1 || count == dimension ||
           console_error("--cells has %d numbers, but the box is %dD", count, dimension);
}

static bool read_ellipticity(command_options *options)
{
    double *bounds = options->eigenvalues;
    if (!values_read_numbers("--ellipticity", options->ellipticity, "LOW,HIGH", 2, bounds))
        return false;
    return (bounds[0] > 0 && bounds[0] <= bounds[1]) ||
           console_error("--ellipticity needs 0 < LOW <= HIGH, not '%s'", options->ellipticity);
}

static bool read_time(command_options *options)
{
    return values_read_numbers("--time", options->time, "the end", 1, &options->end_time) &&
           (options->end_time > 0 ||
            console_error("--time takes a positive number, not '%s'", options->time));
}

static bool read_slice(command_options *options)
{
    const char *text = options->slice;
    const char *position = after_assignment(text);
    if (!position || names_length(text) != 1 || !strchr("xyz", *text))
        return console_error("--slice takes x=VALUE, y=VALUE or z=VALUE, not '%s'", text);
    options->slice_axis = *text - 'x';
    return values_read_numbers("--slice", position, "the position", 1, &options->slice_position);
}

static file_format format_of(const char *path)
{
    static const char *const endings[] = {
        [FORMAT_VTU] = ".vtu", [FORMAT_PVD] = ".pvd", [FORMAT_PNG] = ".png", [FORMAT_CSV] = ".csv"};
    const char *ending = path ? strrchr(path, '.') : NULL;
    for (file_format format = 0; ending && format < FORMAT_UNKNOWN; format++)
        if (strcasecmp(ending, endings[format]) == 0)
            return format;
    return FORMAT_UNKNOWN;
}

bool values_read(command_options *options)
{
    options->format = format_of(options->output);
    return read_constants(&options->constants) &&
           (!options->box || (read_box(options) && read_divisions(options))) &&
           (!options->ellipticity || read_ellipticity(options)) &&
           (!options->time || read_time(options)) && (!options->slice || read_slice(options));
}
