/* Problems as users pose them, with f = -1 and g = 0, and a monotone finite-difference solver that
 * knows nothing of the library's method. */
#ifndef TESTS_SUPPORT_MONOTONE_H
#define TESTS_SUPPORT_MONOTONE_H

#include <stdbool.h>

typedef enum {
    DOMAIN_SQUARE,  /* (-1, 1)^2 */
    DOMAIN_CHANNEL, /* (-1, 1) x (-1/2, 1/2) */
    DOMAIN_L_SHAPE, /* the square without x > 0, y < 0 */
    DOMAIN_COUNT
} plane_domain;

typedef struct {
    plane_domain domain;
    double a[3];   /* with |a_xy| <= a_xx and a_yy, as the scheme needs */
    double ripple; /* a is multiplied by 1 + ripple sin(2x + y), */
    double jump;   /* and by 1 + jump where x > 0 */
    double b[2];   /* the drift is b + slope x */
    double slope[2][2];
    double c;
} posed_problem;

bool in_domain(plane_domain domain, double x, double y);
void posed_terms(const posed_problem *p, const double *x, double *a, double *b);

/* The values at the (n + 1)^2 nodes of a grid on the square, by rows of equal y, and 0 outside the
 * domain. n is a multiple of 4. The caller frees them. */
double *monotone_solve(const posed_problem *p, int n);

#endif
