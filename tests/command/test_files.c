/* Tables, pictures and series, read back as other programs would. */
#include "command/run.h"

#include <png.h>

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

/* u = 0, and the first control is the best where x < 1/2. */
#define TWO_CONTROLS "--equation hjb --a 1 --f 'x < .5 ? 0 : 1' --a 2 --f 'x < .5 ? 1 : 0' "

enum {
    LEFT = 110, /* where a picture's axes begin */
    TOP = 44,
    SIDE = 640
};

typedef struct picture {
    png_image png;
    unsigned char *pixels;
} picture;

static picture draw(const char *arguments)
{
    const outcome *result = shell("pdwg %s --output u.png", arguments);
    ck_assert_msg(result->status == 0, "%s", result->err);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/u.png", getenv("FOLDER"));
    picture image = {.png = {.version = PNG_IMAGE_VERSION}};
    ck_assert(png_image_begin_read_from_file(&image.png, path));
    image.png.format = PNG_FORMAT_RGB;
    image.pixels = malloc((size_t)3 * image.png.width * image.png.height);
    ck_assert(image.pixels && png_image_finish_read(&image.png, NULL, image.pixels, 0, NULL));
    return image;
}

/* Green grows along the colour scale, from 1 to 231, and is 255 on the paper. */
static int green_at(const picture *image, double across, double up)
{
    size_t column = LEFT + (size_t)(across * SIDE);
    size_t row = TOP + (size_t)((1 - up) * SIDE);
    return image->pixels[3 * (row * image->png.width + column) + 1];
}

START_TEST(a_picture_shows_u_the_right_way_up)
{
    picture image = draw("solve " DISC "--g 'x + 2*y'");
    ck_assert_int_eq(green_at(&image, 0.02, 0.02), 255);
    ck_assert_int_lt(green_at(&image, 0.3, 0.07), 15);
    ck_assert_int_gt(green_at(&image, 0.7, 0.93), 225);
    ck_assert_int_gt(green_at(&image, 0.52, 0.85), green_at(&image, 0.85, 0.52));
    /* The scale beside it runs from the lowest colour to the highest. */
    ck_assert_int_lt(green_at(&image, 1.06, 0.005), 5);
    ck_assert_int_gt(green_at(&image, 1.06, 0.995), 228);
    free(image.pixels);
}

START_TEST(a_slice_lies_where_it_was_asked_for)
{
    picture image = draw("solve " CUBE "--cells 1 --g '(x - .5)*z' --slice x=.25");
    ck_assert_int_gt(green_at(&image, 0.5, 0.02), 220);
    ck_assert_int_lt(green_at(&image, 0.5, 0.98), 15);
    free(image.pixels);
}

START_TEST(a_picture_shows_the_best_control)
{
    picture image = draw("solve " SQUARE TWO_CONTROLS "--plot control");
    ck_assert_int_eq(green_at(&image, 0.1, 0.2), green_at(&image, 0.45, 0.9));
    ck_assert_int_gt(green_at(&image, 0.55, 0.9), green_at(&image, 0.45, 0.9) + 100);
    free(image.pixels);
}

START_TEST(a_graph_follows_u)
{
    picture image = draw("solve --box 0,1 --cells 4 --g x");
    const double height = 400.0 / SIDE;
    ck_assert_int_lt(green_at(&image, 0.5, 1 - height / 2), 128);
    ck_assert_int_eq(green_at(&image, 0.25, 1 - height / 2), 255);
    free(image.pixels);
}

static const char *const odd_pictures[] = {
    "solve " SQUARE,
    "solve " SQUARE "--g 1e12+x",
    "solve " SQUARE "--g 1e-100*x",
    "solve --box 1e6,1e6+1,0,1e-2 --cells 2 --g y",
    "mesh " DISC,
};

START_TEST(any_range_can_be_drawn)
{
    picture image = draw(odd_pictures[_i]);
    ck_assert_int_lt(green_at(&image, 0.51, 0.9), 255);
    free(image.pixels);
}

START_TEST(a_table_has_a_row_for_each_vertex)
{
    const outcome *result =
        shell("pdwg solve " CUBE "--g 'x + 2*y + 3*z' --output u.csv >log\n"
              "awk -F, 'NR == 1 { print } NR > 1 && $6 > 1.999999 && "
              "($4 - $1 - 2*$2 - 3*$3)^2 < 1e-20 { n++ } END { print n }' u.csv");
    ck_assert_str_eq(result->out, "x,y,z,u,ux,uy,uz\n27\n");
    result = shell("pdwg solve --box 0,1 --cells 2 --refine 1 " TWO_CONTROLS "--output u.CSV >log\n"
                   "cut -d, -f1,4 u.CSV");
    ck_assert_str_eq(result->out, "x,control\n0,1\n0.25,1\n0.5,1\n0.75,2\n1,2\n");
}

START_TEST(a_vtu_file_has_the_best_control)
{
    shell("pdwg solve " SQUARE "--cells 4 " TWO_CONTROLS "--output u.vtu");
    const outcome *result = shell("pdwg mesh --mesh u.vtu --tag-array control --json");
    ASSERT_HAS(result->out, "\"regions\": [{\"tag\": 1, \"cells\": 64, \"measure\": 0.5");
    ASSERT_HAS(result->out, "{\"tag\": 2, \"cells\": 64, \"measure\": 0.5");
}

START_TEST(a_series_lists_each_step)
{
    const outcome *result =
        shell("mkdir out; pdwg solve " SQUARE "--time .5 --steps 2 --f 1 "
              "--output 'out/a&\"b.pvd' >log; LC_ALL=C ls -A out; cat out/*.pvd");
    ASSERT_HAS(result->out, "a&\"b_0000.vtu\na&\"b_0001.vtu\na&\"b_0002.vtu\n<?xml");
    ASSERT_LACKS(result->out, ".pdwg-");
    ASSERT_HAS(result->out, "timestep=\"0.25\" part=\"0\" file=\"a&#38;&#34;b_0001.vtu\"");
    /* The last frame is what a single file would hold. */
    result = shell("pdwg solve " SQUARE "--time .5 --steps 2 --f 1 --output u.vtu\n"
                   "cmp u.vtu out/*2.vtu && ! cmp u.vtu out/*1.vtu");
    ck_assert_int_eq(result->status, 0);
}

START_TEST(a_failed_series_leaves_the_old_one)
{
    const outcome *result = shell("echo old >u.pvd; echo old >u_0000.vtu; pdwg solve " SQUARE
                                  "--time 1 --steps 4 --f 'sqrt(.6 - t)' --output u.pvd\n"
                                  "echo $?; LC_ALL=C ls -A; cat u*");
    ck_assert_str_eq(result->out, "1\nu.pvd\nu_0000.vtu\nold\nold\n");
    ASSERT_HAS(result->err, "and t = 0.75");
    shell("pdwg mesh " SQUARE "--output m_0001.vtu");
    assert_refused("solve --mesh m_0001.vtu --time 1 --output m.pvd", 1, "it is the --mesh file");
}

START_TEST(a_full_disk_leaves_the_old_file)
{
    const char *ending = _i ? "png" : "csv";
    const outcome *result =
        shell("echo old >u.%s; (ulimit -f 2; pdwg solve " DISC
              "--f 1 --output u.%s >/dev/null); echo $?; ls -A | wc -l; cat u.*",
              ending, ending);
    ck_assert_str_eq(result->out, "1\n1\nold\n");
    ASSERT_HAS(result->err, "cannot write");
}

START_TEST(a_link_and_permissions_are_kept)
{
    const outcome *result = shell("echo old >real; chmod 640 real; ln -s real u.csv\n"
                                  "pdwg solve " SQUARE "--output u.csv >log\n"
                                  "readlink u.csv; stat -c %%a real; head -n 1 real");
    ck_assert_str_eq(result->out, "real\n640\nx,y,u,ux,uy\n");
}

void add_tests(TCase *tests)
{
    use_scratch_folder(tests);
    tcase_add_test(tests, a_picture_shows_u_the_right_way_up);
    tcase_add_test(tests, a_slice_lies_where_it_was_asked_for);
    tcase_add_test(tests, a_picture_shows_the_best_control);
    tcase_add_test(tests, a_graph_follows_u);
    tcase_add_loop_test(tests, any_range_can_be_drawn, 0, COUNT(odd_pictures));
    tcase_add_test(tests, a_table_has_a_row_for_each_vertex);
    tcase_add_test(tests, a_vtu_file_has_the_best_control);
    tcase_add_test(tests, a_series_lists_each_step);
    tcase_add_test(tests, a_failed_series_leaves_the_old_one);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file, 0, 2);
    tcase_add_test(tests, a_link_and_permissions_are_kept);
}
