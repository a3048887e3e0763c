/* The manual's table of optimal transport:  transport DIMENSION [VARIANT of the element] */
#include "support/transport_pairs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void print_entry(transport_case description, int coarse, int fine)
{
    transport_result before;
    transport_result result;
    bool smooth = description.pair < FIRST_UNIFORM_PAIR;
    if ((smooth && solve_transport(description, coarse, &before) != PDWG_OK) ||
        solve_transport(description, fine, &result) != PDWG_OK)
        printf(" %s |", pdwg_error_message());
    else if (smooth)
        printf(" %d; %.1e (%.1f) |", result.steps, result.map_error,
               log(before.map_error / result.map_error) / log(1.0 * fine / coarse));
    else
        printf(" %d; %.1e |", result.steps, result.theta_error);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    int d = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 2;
    int variant = argc > 2 ? (int)strtol(argv[2], NULL, 10) : -1;
    for (transport_pair pair = 0; pair < TRANSPORT_PAIR_COUNT; pair++) {
        printf("| %s |", transport_pair_names[pair]);
        for (int k = 2; k <= (d == 2 ? 4 : 2); k++) {
            element_choice element =
                variant < 0 ? (element_choice){.degree = k} : element_variant(k, variant);
            print_entry((transport_case){pair, d, .element = element}, d == 2 ? 8 : 4,
                        d == 2 ? 16 : 6);
        }
        puts("");
    }
    return 0;
}
