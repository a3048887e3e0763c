#include "output/report.h"
#include "runtime/console.h"

#include <ctype.h>
#include <string.h>

typedef struct figure_format {
    const char *label;
    char conversion; /* printf's e, f or g; or w for a word */
    int precision;
    int width; /* of its column in the table of levels; 0 for none */
} figure_format;

static const figure_format formats[FIGURES] = {
    [FIGURE_DIMENSION] = {"dimension", 'f', 0, 0},
    [FIGURE_CELLS] = {"cells", 'f', 0, 8},
    [FIGURE_FACES] = {"faces", 'f', 0, 0},
    [FIGURE_VERTICES] = {"vertices", 'f', 0, 0},
    [FIGURE_MEASURE] = {"measure", 'g', 12, 0},
    [FIGURE_BOUNDARY_MEASURE] = {"boundary measure", 'g', 12, 0},
    [FIGURE_H] = {"h", 'e', 2, 10},
    [FIGURE_H_MIN] = {"smallest h", 'e', 2, 0},
    [FIGURE_REFINEMENTS] = {"refinements", 'f', 0, 0},
    [FIGURE_TOLERANCE_MET] = {"tolerance met", 'w', 0, 0},
    [FIGURE_TIME] = {"time", 'g', 12, 0},
    [FIGURE_STEPS] = {"steps in time", 'f', 0, 0},
    [FIGURE_UNKNOWNS] = {"unknowns", 'f', 0, 10},
    [FIGURE_CORDES_EPSILON] = {"Cordes epsilon", 'g', 4, 0},
    [FIGURE_NEWTON_STEPS] = {"Newton steps", 'f', 0, 14},
    [FIGURE_FORM] = {"form", 'w', 0, 0},
    [FIGURE_ITERATIONS] = {"iterations", 'f', 0, 0},
    [FIGURE_RESIDUAL] = {"residual", 'e', 1, 0},
    [FIGURE_ERROR_L2] = {"L2 error", 'e', 3, 11},
    [FIGURE_ERROR_H1] = {"H1 error", 'e', 3, 11},
    [FIGURE_ERROR_H2] = {"H2 error", 'e', 3, 11},
    [FIGURE_ESTIMATE] = {"estimate", 'e', 3, 11},
    [FIGURE_RELATIVE_ESTIMATE] = {"relative estimate", 'e', 1, 0},
    [FIGURE_SUSPECTED_ERROR] = {"suspected error", 'e', 1, 0},
    [FIGURE_SECONDS] = {"seconds", 'f', 3, 9},
    [FIGURE_CONSTANT] = {"constant", 'g', 10, 18},
    [FIGURE_INTEGRAL] = {"integral", 'g', 8, 0},
    [FIGURE_U_MIN] = {"u min", 'g', 8, 0},
    [FIGURE_U_MAX] = {"u max", 'g', 8, 0},
};

enum {
    LABEL_WIDTH = 18,
    ORDER_WIDTH = 6,
    PROBE_WIDTH = 18
};

static void print_value(const figure_format *format, int width, double value)
{
    if (format->conversion == 'e')
        console_print("%*.*e", width, format->precision, value);
    else if (format->conversion == 'f')
        console_print("%*.*f", width, format->precision, value);
    else
        console_print("%*.*g", width, format->precision, value);
}

static void print_probes(const probe_set *probes)
{
    for (int i = 0; i < probes->count; i++) {
        const probe_reading *reading = &probes->readings[i];
        int used = (int)strlen(probes->places[i]) + (int)strlen("u() ");
        console_print("u(%s) %*s%-17.10g gradient", probes->places[i],
                      used < LABEL_WIDTH ? LABEL_WIDTH - used : 0, "", reading->value);
        for (int axis = 0; axis < probes->dimension; axis++)
            console_print("%s %.6g", axis > 0 ? "," : "", reading->gradient[axis]);
        console_print("\n");
    }
}

static void print_figures(const figure_set *figures)
{
    for (int i = 0; i < FIGURES; i++) {
        if (!figures->known[i])
            continue;
        console_print("%-*s", LABEL_WIDTH, formats[i].label);
        if (i == FIGURE_FORM)
            console_print("%s", figures_form_name(figures->value[i]));
        else if (i == FIGURE_TOLERANCE_MET)
            console_print("%s", figures->value[i] != 0 ? "yes" : "no");
        else
            print_value(&formats[i], 0, figures->value[i]);
        console_print("\n");
    }
    print_probes(&figures->probes);
}

static void print_tags(const char *title, const char *counted, const tag_list *list)
{
    console_print("\n%8s %10s %16s  name\n", title, counted, "measure");
    for (pdwg_index i = 0; i < list->count; i++) {
        const tag_total *total = &list->totals[i];
        console_print("%8d %10d %16.10g%s", total->tag, (int)total->count, total->measure,
                      total->name ? "  " : "");
        for (const char *c = total->name; c && *c; c++)
            console_print("%c", iscntrl((unsigned char)*c) ? '?' : *c);
        console_print("\n");
    }
}

static void print_mesh(const figure_set *figures, const tag_list *regions,
                       const tag_list *boundaries)
{
    print_figures(figures);
    print_tags("region", "cells", regions);
    print_tags("boundary", "faces", boundaries);
}

static bool has_column(const figure_set *figures, int i)
{
    return figures->known[i] && formats[i].width > 0;
}

static bool has_order(int i)
{
    return i >= FIGURE_ERROR_L2 && i <= FIGURE_ESTIMATE;
}

static void print_heading(const figure_set *figures)
{
    for (int i = 0; i < FIGURES; i++) {
        if (!has_column(figures, i))
            continue;
        console_print("%*s", formats[i].width, formats[i].label);
        if (has_order(i))
            console_print("%*s", ORDER_WIDTH, "order");
    }
    for (int i = 0; i < figures->probes.count; i++) {
        int padding = PROBE_WIDTH - (int)strlen(figures->probes.places[i]) - (int)strlen(" u()");
        console_print("%*s u(%s)", padding > 0 ? padding : 0, "", figures->probes.places[i]);
    }
    console_print("\n");
}

static void print_level(const figure_set *levels, int level, int count)
{
    (void)count;
    const figure_set *figures = &levels[level];
    if (level == 0)
        print_heading(figures);
    for (int i = 0; i < FIGURES; i++) {
        if (!has_column(figures, i))
            continue;
        print_value(&formats[i], formats[i].width, figures->value[i]);
        if (has_order(i) && figures->known[ORDER_OF(i)])
            console_print(" %*.2f", ORDER_WIDTH - 1, figures->value[ORDER_OF(i)]);
        else if (has_order(i))
            console_print("%*s", ORDER_WIDTH, "-");
    }
    for (int i = 0; i < figures->probes.count; i++)
        console_print("%*.10g", PROBE_WIDTH, figures->probes.readings[i].value);
    console_print("\n");
}

const report_style report_text = {print_figures, print_mesh, print_level};
