/* An image in memory, with smooth lines and lettering. x runs right and y down, in pixels. */
#ifndef SRC_OUTPUT_CANVAS_H
#define SRC_OUTPUT_CANVAS_H

#include <stdbool.h>

typedef struct colour {
    unsigned char red, green, blue;
} colour;

typedef struct canvas {
    int width, height;
    colour *pixels; /* by rows, from the top */
} canvas;

typedef struct canvas_point {
    double x, y;
} canvas_point;

typedef struct canvas_pen {
    colour ink;
    double width;
} canvas_pen;

/* A white image. The caller frees its pixels. Reports a failure. */
bool canvas_create(canvas *image, int width, int height);

colour canvas_mix(colour under, colour over, double opacity);

/* Covers the share `opacity` of a pixel, if it is on the image. */
void canvas_paint(canvas *image, int x, int y, colour ink, double opacity);
void canvas_line(canvas *image, canvas_point from, canvas_point to, canvas_pen pen);

/* Writes in black. `at` is halfway up a digit, and `alignment` is the share of the text that lies
 * to its left. The letters are those of numbers and of the few words in pictures. */
void canvas_text(canvas *image, canvas_point at, double alignment, const char *text);

/* Writes a PNG file in place of `path`. Reports a failure. */
bool canvas_save(const canvas *image, const char *path);

#endif
