/* How fast one thread touches new memory, and reads memory far larger than the caches. */
#include "base/vector.h"
#include "multigrid/lanes.h"
#include "parallel/threads.h"

#include <stdio.h>
#include <string.h>

enum {
    COUNT = 1 << 24, /* of lanes: 512 MB */
    ROUNDS = 4
};

PDWG_VECTORISED static float add_up(const pdwg_lanes *x)
{
    pdwg_lanes sums[2] = {{0}};
    for (ptrdiff_t i = 0; i < COUNT; i += 2) {
        sums[0] += x[i];
        sums[1] += x[i + 1];
    }
    return sums[0][0] + sums[1][0];
}

int main(void)
{
    pdwg_arena arena = {0};
    pdwg_lanes *x = pdwg_lanes_allocate(&arena, COUNT);
    if (!x)
        return 1;
    double gigabytes = (double)COUNT * sizeof *x / 1e9;
    double start = pdwg_seconds();
    memset(x, 0x3f, COUNT * sizeof *x);
    double first_touch = pdwg_seconds() - start;
    double fastest = INFINITY;
    double sum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        x[round][0] = 1; /* so that no round repeats the one before */
        start = pdwg_seconds();
        sum += add_up(x);
        fastest = fmin(fastest, pdwg_seconds() - start);
    }
    printf("{\"read_gb_s\": %.3g, \"first_touch_gb_s\": %.3g, \"sum\": %g}\n", gigabytes / fastest,
           gigabytes / first_touch, sum);
    pdwg_arena_free(&arena);
    return 0;
}
