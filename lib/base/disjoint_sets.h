/* Union-find over 0, 1, 2, ... Start from parent[i] = i. A set's root is its lowest member. */
#ifndef PDWG_BASE_DISJOINT_SETS_H
#define PDWG_BASE_DISJOINT_SETS_H

#include <pdwg/types.h>

static inline pdwg_index pdwg_set_root(pdwg_index *parent, pdwg_index member)
{
    while (parent[member] != member) {
        parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

static inline void pdwg_unite_sets(pdwg_index *parent, pdwg_index a, pdwg_index b)
{
    a = pdwg_set_root(parent, a);
    b = pdwg_set_root(parent, b);
    if (a < b)
        parent[b] = a;
    else
        parent[a] = b;
}

#endif
