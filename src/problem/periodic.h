#ifndef SRC_PROBLEM_PERIODIC_H
#define SRC_PROBLEM_PERIODIC_H

#include "problem/domain.h"

/* Joins the sides that `text` lists: axes, and pairs TAG:TAG. Reports its own failure. */
bool periodic_join(domain_data *domain, const char *text);

#endif
