#include "output/canvas.h"

#include "output/replace.h"
#include "runtime/status.h"

#include <png.h>

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(colour) == 3, "libpng takes the pixels as they are");

/* A glyph is strokes with blanks between. A stroke is a chain of points, each two digits: x from 0
 * to 4, and y from 0 to 8 above the baseline. The letters a and b stand for y = -1 and -2. */
static const char *const glyphs[CHAR_MAX + 1] = {
    ['0'] = "103042463818060210",
    ['1'] = "062820 0040",
    ['2'] = "0718384745010040",
    ['3'] = "07183847463515 354441301001",
    ['4'] = "30380242",
    ['5'] = "480805354441301001",
    ['6'] = "3818070110304144351504",
    ['7'] = "084810",
    ['8'] = "15060718384746351504011030414435",
    ['9'] = "1030414738180704133344",
    ['.'] = "2021",
    ['-'] = "0444",
    ['+'] = "0444 2226",
    ['='] = "0343 0545",
    ['c'] = "451504011040",
    ['d'] = "48401001041545",
    ['e'] = "034344351504011040",
    ['g'] = "414515040211414a3b1b",
    ['i'] = "152520 1030 2728",
    ['l'] = "18282130",
    ['n'] = "0005 0415354440",
    ['o'] = "103041443515040110",
    ['r'] = "1015 133545",
    ['s'] = "4515041332413000",
    ['t'] = "17112040 0535",
    ['u'] = "0501103041 4540",
    ['x'] = "0045 0540",
    ['y'] = "0520 451b0b",
    ['z'] = "05450040",
};

static const double glyph_unit = 1.6; /* pixels between two points of a glyph's grid */
static const double glyph_advance = 6.3;
static const canvas_pen glyph_pen = {{0, 0, 0}, 1.4};

bool canvas_create(canvas *image, int width, int height)
{
    size_t bytes = (size_t)width * height * sizeof(colour);
    *image = (canvas){width, height, malloc(bytes)};
    if (!allocated(image->pixels))
        return false;
    memset(image->pixels, UCHAR_MAX, bytes);
    return true;
}

static unsigned char mix(unsigned char under, unsigned char over, double opacity)
{
    return (unsigned char)lround(under + opacity * (over - under));
}

colour canvas_mix(colour under, colour over, double opacity)
{
    return (colour){mix(under.red, over.red, opacity), mix(under.green, over.green, opacity),
                    mix(under.blue, over.blue, opacity)};
}

void canvas_paint(canvas *image, int x, int y, colour ink, double opacity)
{
    if (x < 0 || x >= image->width || y < 0 || y >= image->height)
        return;
    colour *pixel = &image->pixels[(size_t)y * image->width + x];
    *pixel = canvas_mix(*pixel, ink, opacity);
}

static double distance_to_segment(canvas_point point, canvas_point from, canvas_point to)
{
    double dx = to.x - from.x;
    double dy = to.y - from.y;
    double square = dx * dx + dy * dy;
    double along = square > 0 ? ((point.x - from.x) * dx + (point.y - from.y) * dy) / square : 0;
    along = fmin(fmax(along, 0), 1);
    return hypot(point.x - from.x - along * dx, point.y - from.y - along * dy);
}

void canvas_line(canvas *image, canvas_point from, canvas_point to, canvas_pen pen)
{
    double reach = (pen.width + 1) / 2;
    int left = (int)fmax(fmin(from.x, to.x) - reach, 0);
    int right = (int)fmin(fmax(from.x, to.x) + reach, image->width);
    int top = (int)fmax(fmin(from.y, to.y) - reach, 0);
    int bottom = (int)fmin(fmax(from.y, to.y) + reach, image->height);
    for (int y = top; y <= bottom; y++)
        for (int x = left; x <= right; x++) {
            double cover = reach - distance_to_segment((canvas_point){x + 0.5, y + 0.5}, from, to);
            if (cover > 0)
                canvas_paint(image, x, y, pen.ink, fmin(cover, 1));
        }
}

static canvas_point glyph_point(canvas_point origin, const char *digits)
{
    int y = digits[1] >= 'a' ? 'a' - 1 - digits[1] : digits[1] - '0';
    return (canvas_point){origin.x + glyph_unit * (digits[0] - '0'), origin.y - glyph_unit * y};
}

static void draw_glyph(canvas *image, canvas_point origin, const char *strokes)
{
    for (const char *c = strokes; c[2]; c += c[2] == ' ' ? 3 : 2)
        if (c[2] != ' ')
            canvas_line(image, glyph_point(origin, c), glyph_point(origin, c + 2), glyph_pen);
}

void canvas_text(canvas *image, canvas_point at, double alignment, const char *text)
{
    double advance = glyph_advance * glyph_unit;
    double width = advance * ((double)strlen(text) - 1) + 4 * glyph_unit;
    canvas_point origin = {at.x - alignment * width, at.y + 4 * glyph_unit};
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c <= CHAR_MAX && glyphs[*c])
            draw_glyph(image, origin, glyphs[*c]);
        origin.x += advance;
    }
}

/* A failure of the stream is left for replace_file to name. */
static bool write_png(FILE *stream, const void *context)
{
    const canvas *image = context;
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = image->width,
                     .height = image->height,
                     .format = PNG_FORMAT_RGB};
    return png_image_write_to_stdio(&png, stream, 0, image->pixels, 0, NULL) || ferror(stream) ||
           console_error("--output: libpng failed: %s", png.message);
}

bool canvas_save(const canvas *image, const char *path)
{
    return replace_file(path, write_png, image);
}
