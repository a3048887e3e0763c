#include "output/report.h"
#include "runtime/console.h"

#include <math.h>

static const char *const keys[FIGURES] = {
    [FIGURE_DIMENSION] = "dimension",
    [FIGURE_CELLS] = "cells",
    [FIGURE_FACES] = "faces",
    [FIGURE_VERTICES] = "vertices",
    [FIGURE_MEASURE] = "measure",
    [FIGURE_BOUNDARY_MEASURE] = "boundary_measure",
    [FIGURE_H] = "h",
    [FIGURE_H_MIN] = "h_min",
    [FIGURE_REFINEMENTS] = "refinements",
    [FIGURE_TOLERANCE_MET] = "tolerance_met",
    [FIGURE_TIME] = "time",
    [FIGURE_STEPS] = "steps",
    [FIGURE_UNKNOWNS] = "unknowns",
    [FIGURE_CORDES_EPSILON] = "cordes_epsilon",
    [FIGURE_NEWTON_STEPS] = "newton_steps",
    [FIGURE_FORM] = "form",
    [FIGURE_ITERATIONS] = "iterations",
    [FIGURE_RESIDUAL] = "residual",
    [FIGURE_ERROR_L2] = "error_l2",
    [FIGURE_ERROR_H1] = "error_h1",
    [FIGURE_ERROR_H2] = "error_h2",
    [FIGURE_ESTIMATE] = "estimate",
    [FIGURE_ORDER_L2] = "order_l2",
    [FIGURE_ORDER_H1] = "order_h1",
    [FIGURE_ORDER_H2] = "order_h2",
    [FIGURE_ORDER_ESTIMATE] = "order_estimate",
    [FIGURE_RELATIVE_ESTIMATE] = "relative_estimate",
    [FIGURE_SUSPECTED_ERROR] = "suspected_error",
    [FIGURE_SECONDS] = "seconds",
    [FIGURE_CONSTANT] = "constant",
    [FIGURE_INTEGRAL] = "integral",
    [FIGURE_U_MIN] = "u_min",
    [FIGURE_U_MAX] = "u_max",
};

static void print_number(double value)
{
    if (isfinite(value))
        console_print("%.17g", value);
    else
        console_print("null");
}

/* The length of the well-formed UTF-8 sequence of several bytes at `c`, or 0. */
static int sequence_length(const unsigned char *c)
{
    if (*c < 0xC2 || *c > 0xF4)
        return 0;
    static const unsigned least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    int length = 2 + (*c >= 0xE0) + (*c >= 0xF0);
    unsigned code = *c & 0x7FU >> length;
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (c[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

/* A byte that is not part of UTF-8 is taken as Latin-1. */
static void print_string(const char *text)
{
    console_print("\"");
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        int length = sequence_length(c);
        if (length > 0)
            console_print("%.*s", length, (const char *)c);
        else if (*c < ' ' || *c > '~')
            console_print("\\u%04x", *c);
        else
            console_print("%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
        c += length > 0 ? length : 1;
    }
    console_print("\"");
}

static void print_members(const figure_set *figures)
{
    for (int i = 0; i < FIGURES; i++) {
        if (!figures->known[i])
            continue;
        console_print("%s\"%s\": ", i > 0 ? ", " : "", keys[i]);
        if (i == FIGURE_FORM)
            print_string(figures_form_name(figures->value[i]));
        else if (i == FIGURE_TOLERANCE_MET)
            console_print("%s", figures->value[i] != 0 ? "true" : "false");
        else
            print_number(figures->value[i]);
    }
}

static void print_probes(const probe_set *probes)
{
    console_print(", \"probes\": [");
    for (int i = 0; i < probes->count; i++) {
        console_print("%s", i > 0 ? ", " : "");
        print_number(probes->readings[i].value);
    }
    console_print("], \"probe_gradients\": [");
    for (int i = 0; i < probes->count; i++) {
        console_print("%s[", i > 0 ? ", " : "");
        for (int axis = 0; axis < probes->dimension; axis++) {
            console_print("%s", axis > 0 ? ", " : "");
            print_number(probes->readings[i].gradient[axis]);
        }
        console_print("]");
    }
    console_print("]");
}

/* Every report ends with them. */
static void close_with_warnings(void)
{
    const warning_list *warnings = console_warnings();
    console_print(", \"warnings\": [");
    for (int i = 0; i < warnings->count; i++) {
        console_print("%s", i > 0 ? ", " : "");
        print_string(warnings->texts[i]);
    }
    console_print("]}\n");
}

static void print_tags(const char *key, const char *count_key, const tag_list *list)
{
    console_print(", \"%s\": [", key);
    for (pdwg_index i = 0; i < list->count; i++) {
        const tag_total *total = &list->totals[i];
        console_print("%s{\"tag\": %d, \"%s\": %d, \"measure\": ", i > 0 ? ", " : "", total->tag,
                      count_key, (int)total->count);
        print_number(total->measure);
        if (total->name) {
            console_print(", \"name\": ");
            print_string(total->name);
        }
        console_print("}");
    }
    console_print("]");
}

static void print_solve(const figure_set *figures)
{
    console_print("{");
    print_members(figures);
    print_probes(&figures->probes);
    close_with_warnings();
}

static void print_mesh(const figure_set *figures, const tag_list *regions,
                       const tag_list *boundaries)
{
    console_print("{");
    print_members(figures);
    print_tags("regions", "cells", regions);
    print_tags("boundaries", "faces", boundaries);
    close_with_warnings();
}

/* Waits for the last level, so that a failure leaves no half of an object. */
static void print_level(const figure_set *levels, int level, int count)
{
    if (level < count - 1)
        return;
    console_print("{\"levels\": [");
    for (int i = 0; i < count; i++) {
        console_print("%s{", i > 0 ? ", " : "");
        print_members(&levels[i]);
        print_probes(&levels[i].probes);
        console_print("}");
    }
    console_print("]");
    close_with_warnings();
}

const report_style report_json = {print_solve, print_mesh, print_level};
