/* The symbolic elimination of a subdomain. */
#include "system/subdomain.h"

#include "base/vector.h"

/* The free unknowns of a leaf's cells from `first` on, ascending and each once. */
static int list_leaf(const pdwg_subdomain *subdomain, const pdwg_front *front, int first,
                     pdwg_index *list)
{
    int count = 0;
    for (ptrdiff_t i = pdwg_subdomain_entries(subdomain, front->first_cell);
         i < pdwg_subdomain_entries(subdomain, front->end_cell); i++) {
        pdwg_index index = subdomain->index[i];
        if (index < first || index >= subdomain->free_count)
            continue;
        int place = count;
        while (place > 0 && list[place - 1] > index)
            place--;
        if (place > 0 && list[place - 1] == index)
            continue;
        for (int j = count++; j > place; j--)
            list[j] = list[j - 1];
        list[place] = index;
    }
    return count;
}

/* The union of two children's lists from `first` on. */
static int merge_children(const pdwg_subdomain *subdomain, const pdwg_front *left,
                          const pdwg_front *right, int first, pdwg_index *list)
{
    const pdwg_index *a = subdomain->others + left->first_other;
    const pdwg_index *b = subdomain->others + right->first_other;
    int count = 0;
    for (int i = 0, j = 0; i < left->others || j < right->others;) {
        pdwg_index next_a = i < left->others ? a[i] : INT32_MAX;
        pdwg_index next_b = j < right->others ? b[j] : INT32_MAX;
        list[count] = PDWG_MIN(next_a, next_b);
        count += list[count] >= first;
        i += next_a <= next_b;
        j += next_b <= next_a;
    }
    return count;
}

/* A front stays on the stack while each child in turn is eliminated above it. */
static int64_t stack_size(const pdwg_front *fronts, int f) /* NOLINT(misc-no-recursion) */
{
    int64_t own = pdwg_front_storage(fronts[f].pivots + fronts[f].others);
    if (fronts[f].left < 0)
        return own;
    int64_t left = stack_size(fronts, fronts[f].left);
    int64_t right = stack_size(fronts, f - 1);
    return own + PDWG_MAX(left, right);
}

pdwg_status pdwg_subdomain_plan(pdwg_subdomain *subdomain)
{
    int64_t used = 0;
    int64_t capacity = 0;
    for (int f = 0; f < subdomain->front_count; f++) {
        pdwg_front *front = &subdomain->fronts[f];
        int first = front->first_pivot + front->pivots;
        PDWG_TRY(pdwg_reserve(&subdomain->others, &capacity,
                              used + subdomain->free_count - first + 1, sizeof *subdomain->others));
        front->others = front->left < 0
                            ? list_leaf(subdomain, front, first, subdomain->others + used)
                            : merge_children(subdomain, &subdomain->fronts[front->left], front - 1,
                                             first, subdomain->others + used);
        front->first_other = used;
        front->first_entry = subdomain->factor_size;
        used += front->others;

        int64_t p = front->pivots;
        int64_t q = front->others;
        for (int64_t i = 0; i < p; i += 4) /* in strips of four rows; see base/cholesky_kernels.h */
            subdomain->factor_size += PDWG_MIN(4, p - i) * ((p + q - i + 3) & -4);
        subdomain->flops += (double)p * ((double)(p * p) / 3 + (double)(p * q + q * q));
    }
    subdomain->stack_size = stack_size(subdomain->fronts, subdomain->front_count - 1);
    return PDWG_OK;
}
