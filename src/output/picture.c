#include "output/picture.h"

#include "output/chart.h"
#include "output/control.h"
#include "problem/tags.h"
#include "runtime/status.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* In pixels. A domain that would be thinner than the shortest side is stretched. */
enum {
    LONGEST_SIDE = 640,
    SHORTEST_SIDE = 128,
    GRAPH_HEIGHT = 400,
    RUN = 12 /* of points that are located by their ends */
};

static const char *const axis_names[] = {"x", "y", "z"};
static const colour dark = {0, 0, 0};
static const colour light = {255, 255, 255};
static const canvas_pen graph_pen = {{59, 82, 139}, 2};
static const double contour_opacity = 0.3;
static const double edge_opacity = 0.65;
static const double graph_margin = 0.04; /* of the range, above and below a graph */

typedef struct picture {
    const problem_data *problem;
    const mesh_solution *solution;
    const pdwg_mesh *mesh;
    int subject;   /* a PLOT_ */
    int axes[3];   /* of the mesh: across, up, and out of the picture */
    double height; /* of the slice, along the last of those */
    chart plot;
    int rows;          /* of samples, which have plot.width columns */
    pdwg_index *cells; /* of the samples; -1 outside the mesh */
    double *values;
} picture;

bool picture_check(const problem_data *problem)
{
    const command_options *options = problem->options;
    if (!options->slice)
        return true;
    if (problem->domain.dimension != 3)
        return console_error("--slice needs a 3D mesh");
    double low[3];
    double high[3];
    domain_bounds(problem->domain.mesh, low, high);
    int axis = options->slice_axis;
    return (options->slice_position >= low[axis] && options->slice_position <= high[axis]) ||
           console_error("--slice %s misses the mesh, where %s runs from %g to %g", options->slice,
                         axis_names[axis], low[axis], high[axis]);
}

static int side_length(double share)
{
    return (int)fmax(round(LONGEST_SIDE * fmin(share, 1)), SHORTEST_SIDE);
}

static void choose_view(picture *view)
{
    const command_options *options = view->problem->options;
    double low[3];
    double high[3];
    domain_bounds(view->mesh, low, high);
    int normal = options->slice ? options->slice_axis : 2;
    int across = view->axes[0] = normal == 0;
    int up = view->axes[1] = normal == 2 ? 1 : 2;
    view->axes[2] = normal;
    view->height = options->slice ? options->slice_position : (low[2] + high[2]) / 2;
    chart *plot = &view->plot;
    plot->across = (chart_scale){low[across], high[across], axis_names[across], false};
    plot->up = (chart_scale){low[up], high[up], axis_names[up], false};
    double aspect = (high[up] - low[up]) / (high[across] - low[across]);
    bool graph = view->problem->domain.dimension == 1;
    plot->width = side_length(graph ? 1 : 1 / aspect);
    plot->height = graph ? GRAPH_HEIGHT : side_length(aspect);
    view->rows = graph ? 1 : plot->height;
}

/* At `count` points that lie in the mesh. */
static bool evaluate(const picture *view, int count, const double *x, const pdwg_index *cells,
                     double *values)
{
    if (view->subject == PLOT_U)
        return succeeded(pdwg_function_evaluate(solution_result(view->solution), PDWG_VALUE, count,
                                                x, cells, values));
    if (view->subject == PLOT_CONTROL) {
        control_source source = {view->solution->u, view->problem->coefficients};
        return succeeded(control_find(&source, count, x, cells, values));
    }
    for (int i = 0; i < count; i++)
        values[i] = tags_cell(view->mesh, cells[i]).region;
    return true;
}

/* Locating takes most of a picture's time. A simplex is convex, so a run of points that begins and
 * ends in one lies in it. */
static bool locate_row(const pdwg_mesh *mesh, int count, const double *x, pdwg_index *cells)
{
    size_t stride = pdwg_mesh_dimension(mesh);
    if (!succeeded(pdwg_mesh_locate(mesh, 1, x, cells)))
        return false;
    for (int first = 0; first < count - 1; first += RUN) {
        int last = first + RUN < count ? first + RUN : count - 1;
        if (!succeeded(pdwg_mesh_locate(mesh, 1, x + last * stride, cells + last)))
            return false;
        if (cells[last] == cells[first] && cells[first] >= 0 &&
            tags_cell(mesh, cells[first]).vertex_count == (int)stride + 1) {
            for (int i = first + 1; i < last; i++)
                cells[i] = cells[first];
        } else if (!succeeded(
                       pdwg_mesh_locate(mesh, last - first, x + first * stride, cells + first))) {
            return false;
        }
    }
    return true;
}

static double pixel_centre(chart_scale scale, int pixel, int count)
{
    return scale.low + (scale.high - scale.low) * (pixel + 0.5) / count;
}

static bool sample_row(picture *view, int row)
{
    int width = view->plot.width;
    size_t stride = pdwg_mesh_dimension(view->mesh);
    double x[3 * LONGEST_SIDE];
    for (int i = 0; i < width; i++) {
        double *point = x + i * stride;
        point[view->axes[0]] = pixel_centre(view->plot.across, i, width);
        point[view->axes[1]] = pixel_centre(view->plot.up, view->rows - 1 - row, view->rows);
        if (stride == 3)
            point[view->axes[2]] = view->height;
    }
    pdwg_index *cells = view->cells + (size_t)row * width;
    double *values = view->values + (size_t)row * width;
    if (!locate_row(view->mesh, width, x, cells))
        return false;
    for (int start = 0, end = 0; start < width; start = ++end) {
        while (end < width && cells[end] >= 0)
            end++;
        if (end > start &&
            !evaluate(view, end - start, x + start * stride, cells + start, values + start))
            return false;
    }
    return true;
}

static chart_scale scale_of_values(const picture *view)
{
    static const char *const names[] = {
        [PLOT_U] = "u", [PLOT_CONTROL] = "control", [PLOT_MESH] = "region"};
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < view->rows * view->plot.width; i++)
        if (view->cells[i] >= 0) {
            low = fmin(low, view->values[i]);
            high = fmax(high, view->values[i]);
        }
    if (low > high)
        low = high = 0;
    if (view->subject == PLOT_CONTROL) {
        low = 1;
        high = view->problem->options->control_count;
    }
    bool density = view->subject == PLOT_U && view->solution->density;
    return chart_scale_of(density ? "density" : names[view->subject], low, high,
                          view->subject != PLOT_U);
}

/* Whether a line passes between two samples: an edge of the mesh, or a marked level of u. */
static bool are_apart(const picture *view, double spacing, int i, int j)
{
    if (view->cells[j] < 0)
        return false;
    if (view->subject == PLOT_MESH)
        return view->cells[i] != view->cells[j];
    /* The shift keeps a line off a plateau that lies at a marked level. */
    const double shift = 1e-3;
    return view->subject == PLOT_U &&
           floor(view->values[i] / spacing + shift) != floor(view->values[j] / spacing + shift);
}

static void draw_colours(picture *view, chart_scale scale)
{
    chart *plot = &view->plot;
    double spacing = chart_spacing(scale);
    bool edges = view->subject == PLOT_MESH;
    for (int row = 0; row < view->rows; row++)
        for (int column = 0; column < plot->width; column++) {
            int i = row * plot->width + column;
            if (view->cells[i] < 0)
                continue;
            colour ink = chart_colour(scale, view->values[i]);
            if ((column > 0 && are_apart(view, spacing, i, i - 1)) ||
                (row > 0 && are_apart(view, spacing, i, i - plot->width)))
                ink = canvas_mix(ink, edges ? light : dark, edges ? edge_opacity : contour_opacity);
            canvas_paint(&plot->image, CHART_LEFT + column, CHART_TOP + row, ink, 1);
        }
    chart_draw_colour_scale(plot, scale);
}

static void draw_graph(picture *view, chart_scale scale)
{
    chart *plot = &view->plot;
    double margin = graph_margin * (scale.high - scale.low);
    plot->up = (chart_scale){scale.low - margin, scale.high + margin, scale.name, scale.whole};
    canvas_point last = {0};
    for (int i = 0; i < plot->width; i++) {
        canvas_point next =
            chart_place(plot, pixel_centre(plot->across, i, plot->width), view->values[i]);
        canvas_line(&plot->image, i > 0 ? last : next, next, graph_pen);
        last = next;
    }
}

static void draw_frame(picture *view)
{
    const command_options *options = view->problem->options;
    char title[80] = "";
    int length = 0;
    if (view->problem->domain.dimension == 3)
        length = snprintf(title, sizeof title, "%s = %g%s", axis_names[view->axes[2]], view->height,
                          options->time ? "   " : "");
    if (options->time)
        snprintf(title + length, sizeof title - length, "t = %g", options->end_time);
    chart_draw_axes(&view->plot, title);
}

static bool draw(picture *view)
{
    for (int row = 0; row < view->rows; row++)
        if (!sample_row(view, row))
            return false;
    bool graph = view->problem->domain.dimension == 1;
    if (!chart_begin(&view->plot, !graph))
        return false;
    if (graph)
        draw_graph(view, scale_of_values(view));
    else
        draw_colours(view, scale_of_values(view));
    draw_frame(view);
    return true;
}

bool picture_write(const problem_data *problem, const mesh_solution *solution, const char *path)
{
    picture view = {problem, solution, problem->domain.mesh, .subject = PLOT_MESH};
    if (solution->u) {
        view.mesh = pdwg_space_mesh(pdwg_function_space(solution->u));
        view.subject = problem->options->plot == UNSET ? PLOT_U : problem->options->plot;
    }
    choose_view(&view);
    size_t count = (size_t)view.rows * view.plot.width;
    view.cells = calloc(count, sizeof *view.cells);
    view.values = calloc(count, sizeof *view.values);
    bool good = allocated(view.cells) && allocated(view.values) && draw(&view) &&
                canvas_save(&view.plot.image, path);
    free(view.cells);
    free(view.values);
    free(view.plot.image.pixels);
    return good;
}
