/* The frame of a picture: its axes, its title and its colour scale. */
#ifndef SRC_OUTPUT_CHART_H
#define SRC_OUTPUT_CHART_H

#include "output/canvas.h"

typedef struct chart_scale {
    double low, high; /* low < high */
    const char *name;
    bool whole; /* only whole numbers are marked */
} chart_scale;

typedef struct chart {
    canvas image;
    chart_scale across, up;
    int width, height; /* of the area inside the axes */
} chart;

/* Where that area begins on the canvas. */
enum {
    CHART_LEFT = 110,
    CHART_TOP = 44
};

/* The scale that covers the values from `low` to `high`, widened if those are as good as equal. */
chart_scale chart_scale_of(const char *name, double low, double high, bool whole);

/* The distance between two marks of a scale: 1, 2 or 5 times a power of ten. */
double chart_spacing(chart_scale scale);

/* Creates the canvas for a chart whose other members are set. Reports a failure. */
bool chart_begin(chart *plot, bool has_colour_scale);

canvas_point chart_place(const chart *plot, double across, double up);
colour chart_colour(chart_scale scale, double value);

void chart_draw_axes(chart *plot, const char *title);
void chart_draw_colour_scale(chart *plot, chart_scale scale);

#endif
