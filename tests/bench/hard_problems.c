/* The table of docs/hard-problems.md:  hard_problems [COUNT [FIRST_SEED]]
 * It also lists each run that is wrong, and each that warns though it is right. */
#include "support/random_cases.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const drift_names[] = {"none", "uniform", "outward", "inward", "turning"};

typedef enum {
    RIGHT,
    RIGHT_BUT_WARNED,
    WRONG_AND_WARNED,
    WRONG_IN_SILENCE,
    VERDICTS
} verdict;

static verdict judge(const posed_outcome *outcome)
{
    bool warned = outcome->warned || outcome->status != PDWG_OK;
    if (outcome->error <= POSED_TOLERANCE)
        return warned ? RIGHT_BUT_WARNED : RIGHT;
    return warned ? WRONG_AND_WARNED : WRONG_IN_SILENCE;
}

static void describe(long seed, const posed_run *c, const posed_outcome *outcome)
{
    static const char *const domains[] = {"square", "channel", "L"};
    static const char *const verdicts[] = {"right", "alarm", "warned", "SILENT"};
    const posed_problem *p = &c->problem;
    printf(
        "%-6s %4ld error %.3f suspected %.3f: %s, n %d, k %d%s%s, a %.1e %.1e %.1e, ripple %.1f, "
        "jump %.1f, %s drift %.2f %.2f, c %.2g%s\n",
        verdicts[judge(outcome)], seed, outcome->error, outcome->suspected_error,
        domains[p->domain], c->cells, c->degree, c->quadrilaterals ? ", quadrilaterals" : "",
        c->shaken ? ", shaken" : "", p->a[0], p->a[1], p->a[2], p->ripple, p->jump,
        drift_names[c->drift], p->b[0], p->b[1], p->c, outcome->status ? ", failed" : "");
}

int main(int argc, char **argv)
{
    long count = argc > 1 ? strtol(argv[1], NULL, 10) : 1000;
    long first = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    int table[2][DRIFT_COUNT][VERDICTS] = {{{0}}};
    int unjudged = 0;
    for (long seed = first; seed < first + count; seed++) {
        posed_run c = random_case((uint64_t)seed);
        posed_outcome outcome = try_case(&c);
        unjudged += isnan(outcome.error) != 0;
        if (isnan(outcome.error))
            continue;
        table[c.problem.c == 0][c.drift][judge(&outcome)]++;
        if (judge(&outcome) != RIGHT)
            describe(seed, &c, &outcome);
    }
    printf("\n| c | Drift | Right | Right, but warned | Wrong, and warned | Wrong in silence |\n");
    for (int zero = 0; zero < 2; zero++)
        for (int drift = 0; drift < DRIFT_COUNT; drift++) {
            const int *row = table[zero][drift];
            printf("| %s | %s | %d | %d | %d | %d |\n", zero ? "0" : "< 0", drift_names[drift],
                   row[0], row[1], row[2], row[3]);
        }
    printf("%d runs had no reference to be judged by\n", unjudged);
    return 0;
}
