/* Escaped text, and plots in SVG. A `style` is a list of the page's CSS classes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/macros.h"

/* Every figure is this wide, with its plots between the same margins. */
#define SVG_WIDTH 760
#define PLOT_LEFT 76
#define PLOT_WIDTH 644
#define PLOT_RIGHT (PLOT_LEFT + PLOT_WIDTH)

struct plot {
    FILE *file;
    double top, height;
    double x_from, x_to, y_from, y_to;
    double y_step; /* between grid lines */
};

/* Anyone's text. What is not printable UTF-8 becomes U+FFFD. */
void html_text(FILE *file, const char *text);

void svg_open(FILE *file, double height, const char *description);
void svg_close(FILE *file);
/* The text is ours, and is not escaped. */
void svg_text(FILE *file, double x, double y, const char *style, const char *format, ...)
    PRINTF_LIKE(5, 6);
void svg_line(FILE *file, double x1, double y1, double x2, double y2, const char *style);
void svg_rect(FILE *file, double x, double y, double width, double height, const char *style);
void svg_path_open(FILE *file, const char *style);
void svg_path_close(FILE *file);
/* An entry of a legend: a sample that is a box, a line or a dot, and its meaning. */
enum key_shape {
    KEY_BOX,
    KEY_LINE,
    KEY_DOT,
};
void svg_key(FILE *file, enum key_shape shape, const char *style, const char *meaning);

double plot_x(const struct plot *plot, double x);
/* Values off the scale are drawn at its end. */
double plot_y(const struct plot *plot, double y);
/* A y scale with round ends that holds the range, in about that many steps. */
void plot_fit(struct plot *plot, double least, double most, int steps);
/* The grid lines, with their values. */
void plot_grid(const struct plot *plot);
/* A mark and its label under the plot. */
void plot_tick(const struct plot *plot, double x, const char *label);
/* A dashed line across the plot, with its value in the right margin. */
void plot_limit(const struct plot *plot, double y, const char *unit);
/* Within a path: goes on to the point, or breaks the line at a NAN. */
void plot_line_to(const struct plot *plot, double x, double y, bool *is_drawing);
/* Fills the full height wherever most minutes have the mark; x is an index into `marks`. */
void plot_marks(const struct plot *plot, const uint8_t *marks, int count, unsigned mark,
                const char *style);
