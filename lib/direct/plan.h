/* The order in which the inner unknowns of a subdomain are eliminated: a nested dissection of its
 * cells. An unknown's *rank* is its place in that order; the interface keeps its places. */
#ifndef PDWG_DIRECT_PLAN_H
#define PDWG_DIRECT_PLAN_H

#include "system/system.h"

/* One step of the elimination: the unknowns that lie within a branch of the dissection. */
typedef struct {
    int left;                 /* as in pdwg_branch */
    int first_cell, end_cell; /* in plan->cells */
    int first_pivot, pivots;  /* by rank */
    int others;               /* later unknowns that they couple to */
    int64_t first_other;      /* in plan->others */
    int64_t first_entry;      /* in plan->factor */
} pdwg_front;

typedef struct {
    pdwg_arena arena;
    const pdwg_subdomain *subdomain;
    int *cells; /* the subdomain's numbers, leaf by leaf */
    int *rank;  /* of each place of the vector, up to the multipliers */
    int front_count;
    pdwg_front *fronts;
    pdwg_index *others;
    int64_t factor_size, stack_size;
    double flops;
    void *factor; /* set by the caller */
} pdwg_plan;

/* Room for a matrix of some order, aligned and with padded rows, in either precision. */
static inline int64_t pdwg_front_storage(int order)
{
    return (order + 1) * (int64_t)(order + 8);
}

/* Fills a zeroed plan for each of this rank's subdomains. Free them even after a failure. Not
 * collective. */
pdwg_status pdwg_plan_subdomains(const pdwg_system *system, pdwg_plan *plans);
void pdwg_plan_free(pdwg_plan *plan);

#endif
