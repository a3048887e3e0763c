#include "output/chart.h"

#include <math.h>
#include <stdio.h>

/* In pixels. */
enum {
    BOTTOM_MARGIN = 62,
    RIGHT_MARGIN = 40,
    SCALE_MARGIN = 170, /* in place of the right one */
    SCALE_GAP = 28,
    SCALE_WIDTH = 22,
    SCALE_LEAST_HEIGHT = 240,
    MARK = 6,
    LABEL_GAP = 12,
    LINE_HEIGHT = 24
};

enum {
    LABEL_SIZE = 32,
    LONGEST_LABEL = 8 /* characters that fit beside an axis */
};

static const canvas_pen axis_pen = {{0, 0, 0}, 1};
static const int most_intervals = 8;
/* Values that agree to this share of their size differ only by the solve's tolerance. */
static const double as_good_as_equal = 1e-10;

chart_scale chart_scale_of(const char *name, double low, double high, bool whole)
{
    double size = fmax(fabs(low), fabs(high));
    double margin = whole ? 0.5 : 0;
    if (!whole && high - low <= as_good_as_equal * size)
        margin = size > 0 ? 0.1 * size : 1;
    return (chart_scale){low - margin, high + margin, name, whole};
}

static double spacing_for(chart_scale scale, int intervals)
{
    double least = (scale.high - scale.low) / intervals;
    double power = pow(10, floor(log10(least)));
    double digit = least / power;
    double spacing = power * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
    return scale.whole ? fmax(spacing, 1) : spacing;
}

double chart_spacing(chart_scale scale)
{
    return spacing_for(scale, most_intervals);
}

static int scale_height(const chart *plot)
{
    return plot->height > SCALE_LEAST_HEIGHT ? plot->height : SCALE_LEAST_HEIGHT;
}

bool chart_begin(chart *plot, bool has_colour_scale)
{
    int width = CHART_LEFT + plot->width + (has_colour_scale ? SCALE_MARGIN : RIGHT_MARGIN);
    return canvas_create(&plot->image, width, CHART_TOP + scale_height(plot) + BOTTOM_MARGIN);
}

static double share_of(chart_scale scale, double value)
{
    return (value - scale.low) / (scale.high - scale.low);
}

canvas_point chart_place(const chart *plot, double across, double up)
{
    return (canvas_point){CHART_LEFT + plot->width * share_of(plot->across, across),
                          CHART_TOP + plot->height * (1 - share_of(plot->up, up))};
}

/* Nine stops of the colour map viridis, which is in the public domain. It brightens evenly, so it
 * survives grey print and colour blindness. */
colour chart_colour(chart_scale scale, double value)
{
    static const colour stops[] = {{68, 1, 84},    {71, 45, 123},  {59, 82, 139},
                                   {44, 114, 142}, {33, 145, 140}, {40, 174, 128},
                                   {94, 201, 98},  {173, 220, 48}, {253, 231, 37}};
    const int last = sizeof stops / sizeof *stops - 1;
    double position = last * fmin(fmax(share_of(scale, value), 0), 1);
    int below = (int)fmin(position, last - 1);
    return canvas_mix(stops[below], stops[below + 1], position - below);
}

/* Marks a scale that runs from `low` to `high` on the canvas, on the side that `out` points to.
 * Values that would need long labels are shown less an offset, which follows the last one. */
static void draw_marks(canvas *image, chart_scale scale, canvas_point low, canvas_point high,
                       canvas_point out)
{
    double room = out.y != 0 ? LONGEST_LABEL * LABEL_GAP : 2 * LINE_HEIGHT;
    double fitting = hypot(high.x - low.x, high.y - low.y) / room;
    double spacing = spacing_for(scale, (int)fmin(fmax(fitting, 2), most_intervals));
    double first = ceil(scale.low / spacing - 1e-9);
    double offset = fabs(first) >= 1e4 ? first : 0;
    char label[LABEL_SIZE];
    for (int i = 0; i <= most_intervals; i++) {
        double share = share_of(scale, (first + i) * spacing);
        if (share > 1 + 1e-9)
            break;
        canvas_point at = {floor(low.x + share * (high.x - low.x)) + 0.5,
                           floor(low.y + share * (high.y - low.y)) + 0.5};
        canvas_line(image, at, (canvas_point){at.x + MARK * out.x, at.y + MARK * out.y}, axis_pen);
        snprintf(label, sizeof label, "%g", (first + i - offset) * spacing + 0.0);
        at = (canvas_point){at.x + LABEL_GAP * out.x, at.y + (LABEL_GAP + MARK) * out.y};
        canvas_text(image, at, (1 - out.x) / 2, label);
    }
    snprintf(label, sizeof label, "%+.15g", offset * spacing);
    canvas_point corner = {out.x < 0   ? LABEL_GAP
                           : out.x > 0 ? image->width - LABEL_GAP
                                       : high.x,
                           out.y != 0 ? low.y + 2 * LINE_HEIGHT - MARK : LABEL_GAP};
    if (offset != 0)
        canvas_text(image, corner, out.x >= 0, label);
}

static void draw_box(canvas *image, canvas_point top_left, canvas_point bottom_right)
{
    canvas_point corners[] = {{top_left.x - 0.5, top_left.y - 0.5},
                              {bottom_right.x + 0.5, top_left.y - 0.5},
                              {bottom_right.x + 0.5, bottom_right.y + 0.5},
                              {top_left.x - 0.5, bottom_right.y + 0.5}};
    for (int i = 0; i < 4; i++)
        canvas_line(image, corners[i], corners[(i + 1) % 4], axis_pen);
}

void chart_draw_axes(chart *plot, const char *title)
{
    canvas *image = &plot->image;
    canvas_point origin = {CHART_LEFT, CHART_TOP + plot->height};
    canvas_point top = {origin.x, CHART_TOP};
    canvas_point right = {CHART_LEFT + plot->width, origin.y};
    draw_box(image, top, right);
    draw_marks(image, plot->across, origin, right, (canvas_point){0, 1});
    draw_marks(image, plot->up, origin, top, (canvas_point){-1, 0});
    double middle = (origin.x + right.x) / 2;
    canvas_text(image, (canvas_point){middle, origin.y + 2 * LINE_HEIGHT - MARK}, 0.5,
                plot->across.name);
    canvas_text(image, (canvas_point){top.x, top.y - LINE_HEIGHT}, 1, plot->up.name);
    canvas_text(image, (canvas_point){middle, top.y - LINE_HEIGHT}, 0.5, title);
}

void chart_draw_colour_scale(chart *plot, chart_scale scale)
{
    int left = CHART_LEFT + plot->width + SCALE_GAP;
    int height = scale_height(plot);
    for (int row = 0; row < height; row++) {
        double value = scale.high - (scale.high - scale.low) * (row + 0.5) / height;
        colour ink = chart_colour(scale, scale.whole ? round(value) : value);
        for (int x = left; x < left + SCALE_WIDTH; x++)
            canvas_paint(&plot->image, x, CHART_TOP + row, ink, 1);
    }
    canvas_point low = {left + SCALE_WIDTH, CHART_TOP + height};
    draw_box(&plot->image, (canvas_point){left, CHART_TOP}, low);
    draw_marks(&plot->image, scale, low, (canvas_point){low.x, CHART_TOP}, (canvas_point){1, 0});
    canvas_text(&plot->image, (canvas_point){left, CHART_TOP - LINE_HEIGHT}, 0, scale.name);
}
