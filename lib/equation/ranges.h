/* The least and largest values that the terms took in an assembly. Their signs decide whether the
 * level of u is fixed, and what the maximum principle says of u. */
#ifndef PDWG_EQUATION_RANGES_H
#define PDWG_EQUATION_RANGES_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Ranks join ranges by taking the maximum of both members. */
typedef struct {
    double high, minus_low;
} pdwg_range;

typedef struct {
    pdwg_range b, c, sigma; /* these three belong to the operator */
    pdwg_range f, g, flux;  /* the last is the g of oblique conditions */
} pdwg_term_ranges;

#define PDWG_RANGE_NUMBERS (sizeof(pdwg_term_ranges) / sizeof(double))

static inline pdwg_term_ranges pdwg_no_ranges(void)
{
    pdwg_range none = {-INFINITY, -INFINITY};
    return (pdwg_term_ranges){none, none, none, none, none, none};
}

static inline void pdwg_widen(pdwg_range *range, ptrdiff_t count, const double *values)
{
    pdwg_range wider = *range;
    for (ptrdiff_t i = 0; i < count; i++) {
        wider.high = values[i] > wider.high ? values[i] : wider.high;
        wider.minus_low = -values[i] > wider.minus_low ? -values[i] : wider.minus_low;
    }
    *range = wider;
}

/* The largest size of any value; 0 if there was none. */
static inline double pdwg_range_size(pdwg_range range)
{
    return fmax(0, fmax(range.high, range.minus_low));
}

#endif
