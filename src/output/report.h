/* The results on stdout, for people or as one JSON object. */
#ifndef SRC_OUTPUT_REPORT_H
#define SRC_OUTPUT_REPORT_H

#include "problem/tags.h"
#include "solve/figures.h"

typedef struct report_style {
    void (*solve)(const figure_set *figures);
    void (*mesh)(const figure_set *figures, const tag_list *regions, const tag_list *boundaries);
    /* Called as each of the `count` levels is done, with those so far. */
    void (*level)(const figure_set *levels, int level, int count);
} report_style;

extern const report_style report_text;
extern const report_style report_json;

#endif
