/* Bulk marking, in linear time and with no allocation. */
#include "mesh/mesh.h"

#include <pdwg/adapt.h>

#include <math.h>
#include <string.h>

static double double_of(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* In units of the largest indicator, so that no square overflows and none that matters underflows.
 */
static double squares_above(pdwg_index count, const double *indicators, double largest, double bar)
{
    double sum = 0;
    for (pdwg_index cell = 0; cell < count; cell++) {
        double share = indicators[cell] / largest;
        sum += (indicators[cell] > bar) * share * share;
    }
    return sum;
}

/* The least bar for which the squares above it fall short of `goal`. Positive doubles are ordered
 * as their bits are, so this takes 63 halvings. */
static double least_marked(pdwg_index count, const double *indicators, double largest, double goal)
{
    uint64_t enough = 0;
    uint64_t too_high;
    memcpy(&too_high, &largest, sizeof largest);
    while (too_high - enough > 1) {
        uint64_t middle = enough + (too_high - enough) / 2;
        if (squares_above(count, indicators, largest, double_of(middle)) < goal)
            too_high = middle;
        else
            enough = middle;
    }
    return double_of(too_high);
}

pdwg_status pdwg_mesh_mark(const pdwg_mesh *mesh, const double *indicators, double fraction,
                           unsigned char *marked)
{
    PDWG_REQUIRE(mesh);
    PDWG_REQUIRE(indicators);
    PDWG_REQUIRE(marked);
    if (!(fraction > 0 && fraction <= 1))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                         "the fraction to mark is %g, but must be above 0 and at most 1", fraction);
    pdwg_index count = mesh->cell_count;
    double largest = 0;
    for (pdwg_index cell = 0; cell < count; cell++) {
        if (!(indicators[cell] >= 0 && isfinite(indicators[cell])))
            return PDWG_FAIL(PDWG_ERROR_DATA,
                             "the indicator of cell %d is %g, but must be finite and not negative",
                             cell, indicators[cell]);
        largest = fmax(largest, indicators[cell]);
    }
    /* The whole includes squares that a sum would round away. */
    if (fraction == 1 || largest == 0) {
        for (pdwg_index cell = 0; cell < count; cell++)
            marked[cell] = indicators[cell] > 0;
        return PDWG_OK;
    }
    double goal = fraction * squares_above(count, indicators, largest, 0);
    double bar = least_marked(count, indicators, largest, goal);
    double missing = goal - squares_above(count, indicators, largest, bar);
    double ties = missing / (bar / largest) / (bar / largest);
    for (pdwg_index cell = 0; cell < count; cell++)
        marked[cell] = indicators[cell] > bar || (indicators[cell] == bar && ties-- > 0);
    return PDWG_OK;
}
