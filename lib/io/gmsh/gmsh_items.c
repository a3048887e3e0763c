/* The numbers, nodes and elements of an MSH file. */
#include "io/gmsh/gmsh.h"

#include <stdlib.h>

pdwg_status pdwg_gmsh_integer(pdwg_gmsh *file, int width, const char *what, int64_t low,
                              int64_t high, int64_t *value)
{
    pdwg_scanner *in = file->in;
    if (!in->binary)
        return pdwg_scan_integer(in, what, low, high, value);
    const char *bytes;
    PDWG_TRY(pdwg_scan_bytes(in, what, width, &bytes));
    uint64_t bits = pdwg_decode_bits(bytes, width, in->big_endian);
    *value = width == PDWG_GMSH_INT && low < 0 ? (int32_t)bits : (int64_t)bits;
    return pdwg_scan_check_range(in, what, low, high, *value);
}

pdwg_status pdwg_gmsh_int(pdwg_gmsh *file, const char *what, int *value)
{
    int64_t wide;
    PDWG_TRY(pdwg_gmsh_integer(file, PDWG_GMSH_INT, what, -INT32_MAX, INT32_MAX, &wide));
    *value = (int)wide;
    return PDWG_OK;
}

pdwg_status pdwg_gmsh_label(pdwg_gmsh *file, const char *what, int64_t *label)
{
    return pdwg_gmsh_integer(file, file->wide, what, 0, INT64_MAX, label);
}

pdwg_status pdwg_gmsh_count(pdwg_gmsh *file, const char *things, int64_t *count)
{
    PDWG_TRY(pdwg_gmsh_label(file, "a count", count));
    return pdwg_scan_check_count(file->in, things, 2, *count);
}

static pdwg_status read_real(pdwg_gmsh *file, double *value)
{
    pdwg_scanner *in = file->in;
    if (!in->binary)
        return pdwg_scan_real(in, "a coordinate", value);
    const char *bytes;
    PDWG_TRY(pdwg_scan_bytes(in, "a coordinate", sizeof *value, &bytes));
    *value = pdwg_decode_number(bytes, (pdwg_number_type){PDWG_FLOATING, 8}, in->big_endian);
    return PDWG_OK;
}

pdwg_status pdwg_gmsh_skip_reals(pdwg_gmsh *file, int count)
{
    const char *bytes;
    if (file->in->binary)
        return pdwg_scan_bytes(file->in, "a coordinate", 8 * (int64_t)count, &bytes);
    /* Unparsed, since an empty entity's bounding box overflows. */
    for (int i = 0; i < count; i++)
        if (!pdwg_scan_word(file->in).length)
            return PDWG_SCAN_EXPECTED(file->in, "a coordinate");
    return PDWG_OK;
}

/* For each shape, the type and number of nodes at every order, complete and incomplete. An element
 * lists its corners first, in the order that pdwg_mesh_create takes. */
static const struct {
    int dimension;
    int complete; /* so many of the types come first */
    struct {
        short number, nodes;
    } types[20];
} shapes[] = {
    /* clang-format off */
    {3, 10,
     {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {71, 84}, {72, 120}, {73, 165}, {74, 220},
      {75, 286}, {137, 16}, {32, 22}, {33, 28}, {79, 34}, {80, 40}, {81, 46}, {82, 52},
      {83, 58}}},
    {2, 10,
     {{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {42, 28}, {43, 36}, {44, 45}, {45, 55},
      {46, 66}, {20, 9}, {22, 12}, {24, 15}, {52, 18}, {53, 21}, {54, 24}, {55, 27}, {56, 30}}},
    {2, 10,
     {{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36}, {47, 49}, {48, 64}, {49, 81}, {50, 100},
      {51, 121}, {16, 8}, {39, 12}, {40, 16}, {41, 20}, {57, 24}, {58, 28}, {59, 32}, {60, 36},
      {61, 40}}},
    {3, 9,
     {{5, 8}, {12, 27}, {92, 64}, {93, 125}, {94, 216}, {95, 343}, {96, 512}, {97, 729},
      {98, 1000}, {17, 20}, {99, 32}, {100, 44}, {101, 56}, {102, 68}, {103, 80}, {104, 92},
      {105, 104}}},
    {3, 9,
     {{6, 6}, {13, 18}, {90, 40}, {91, 75}, {106, 126}, {107, 196}, {108, 288}, {109, 405},
      {110, 550}, {18, 15}, {111, 24}, {112, 33}, {113, 42}, {114, 51}, {115, 60}, {116, 69},
      {117, 78}}},
    {3, 9,
     {{7, 5}, {14, 14}, {118, 30}, {119, 55}, {120, 91}, {121, 140}, {122, 204}, {123, 285},
      {124, 385}, {19, 13}, {125, 21}, {126, 29}, {127, 37}, {128, 45}, {129, 53}, {130, 61},
      {131, 69}}},
    {1, 10,
     {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}, {63, 8}, {64, 9}, {65, 10}, {66, 11}}},
    {0, 1,
     {{15, 1}}},
    /* clang-format on */
};

pdwg_status pdwg_gmsh_read_type(pdwg_gmsh *file, pdwg_gmsh_type *type)
{
    int number;
    PDWG_TRY(pdwg_gmsh_int(file, "an element type", &number));
    for (int order = 0; order < PDWG_COUNT(shapes->types) && number; order++)
        for (int s = 0; s < PDWG_COUNT(shapes); s++)
            if (shapes[s].types[order].number == number) {
                *type = (pdwg_gmsh_type){shapes[s].dimension, shapes[s].types[0].nodes,
                                         shapes[s].types[order].nodes, order < shapes[s].complete};
                return PDWG_OK;
            }
    return PDWG_SCAN_REFUSE(
        file->in, "Gmsh element type %d is not read; save polygons and polyhedra as VTU", number);
}

pdwg_status pdwg_gmsh_read_node(pdwg_gmsh *file, int64_t label)
{
    double x[3];
    for (int i = 0; i < 3; i++)
        PDWG_TRY(read_real(file, &x[i]));
    PDWG_TRY(pdwg_scan_progress(file->in, file->nodes.count));
    pdwg_index earlier = pdwg_table_find(&file->nodes, &label);
    if (earlier < 0) {
        PDWG_TRY(pdwg_raw_mesh_add_point(file->raw, label, x));
        return pdwg_table_add(&file->nodes, &label);
    }
    const double *y = file->raw->xyz.items + 3 * (int64_t)earlier;
    if (x[0] != y[0] || x[1] != y[1] || x[2] != y[2])
        return PDWG_SCAN_FAIL(file->in, "node %" PRId64 " is defined twice, at different places",
                              label);
    return PDWG_OK;
}

pdwg_status pdwg_gmsh_read_element(pdwg_gmsh *file, pdwg_gmsh_type type, int64_t label, int tag)
{
    pdwg_raw_mesh *raw = file->raw;
    bool keep_nodes = raw->wants_curved && type.dimension >= 2 && type.nodes > type.corners;
    for (int i = 0; i < type.nodes; i++) {
        int64_t node;
        PDWG_TRY(pdwg_gmsh_label(file, "a node tag", &node));
        if (i >= type.corners && !keep_nodes)
            continue;
        pdwg_index point = pdwg_table_find(&file->nodes, &node);
        if (point < 0)
            return PDWG_SCAN_FAIL(file->in,
                                  "element %" PRId64 " uses node %" PRId64
                                  ", which no earlier $Nodes section defines",
                                  label, node);
        if (i < type.corners)
            PDWG_TRY(pdwg_raw_mesh_push(raw, type.dimension, point));
        if (keep_nodes)
            PDWG_TRY(PDWG_APPEND(raw->nodes, point));
    }
    if (keep_nodes)
        PDWG_TRY(pdwg_raw_mesh_note_nodes(raw, type.dimension, type.nodes, type.complete));
    file->has_groups |= tag != 0;
    raw->curved |= type.nodes > type.corners;
    PDWG_TRY(pdwg_scan_progress(file->in, raw->elements[type.dimension].tags.count));
    /* A physical tag's sign only tells the orientation. */
    return pdwg_raw_mesh_close(raw, type.dimension, label, abs(tag));
}
