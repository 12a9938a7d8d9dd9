#include "formats/report/svg.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* The length of the well-formed character that starts here; 0 if none does. */
static int utf8_length(const unsigned char *bytes)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    int length = *bytes >= 0xf8   ? 0
                 : *bytes >= 0xf0 ? 4
                 : *bytes >= 0xe0 ? 3
                 : *bytes >= 0xc0 ? 2
                                  : 0;
    uint32_t code = *bytes & (0x7f >> length);

    if (*bytes < 0x80)
        return 1;
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    return code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0
                                                                                        : length;
}

void html_text(FILE *file, const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int length = utf8_length(at);

        if (strchr("&<>\"'", *at))
            fprintf(file, "&#%d;", *at);
        else if (length == 0 || (*at < ' ' && !strchr("\t\r\n", *at)))
            fputs("&#xfffd;", file);
        else
            fwrite(at, 1, (size_t)length, file);
        at += length ? length : 1;
    }
}

void svg_open(FILE *file, double height, const char *description)
{
    fprintf(file, "<svg class=\"figure\" viewBox=\"0 0 %d %.0f\" role=\"img\" aria-label=\"",
            SVG_WIDTH, height);
    html_text(file, description);
    fputs("\">\n", file);
}

void svg_close(FILE *file)
{
    fputs("</svg>\n", file);
}

void svg_text(FILE *file, double x, double y, const char *style, const char *format, ...)
{
    va_list arguments;

    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" class=\"%s\">", x, y, style);
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    fputs("</text>\n", file);
}

void svg_line(FILE *file, double x1, double y1, double x2, double y2, const char *style)
{
    fprintf(file, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", style, x1, y1, x2, y2);
}

void svg_rect(FILE *file, double x, double y, double width, double height, const char *style)
{
    fprintf(file, "<path class=\"%s\" d=\"M%.1f %.1fh%.1fv%.1fh%.1fz\"/>\n", style, x, y, width,
            height, -width);
}

void svg_path_open(FILE *file, const char *style)
{
    fprintf(file, "<path class=\"%s\" d=\"", style);
}

void svg_path_close(FILE *file)
{
    fputs("\"/>\n", file);
}

void svg_key(FILE *file, enum key_shape shape, const char *style, const char *meaning)
{
    static const char *const paths[] = {
        [KEY_BOX] = "M0 0h20v12H0z",
        [KEY_LINE] = "M1 6h18",
        [KEY_DOT] = "M10 6h0",
    };

    fprintf(file,
            "<span><svg viewBox=\"0 0 20 12\" aria-hidden=\"true\"><path class=\"%s\" d=\"%s\"/>"
            "</svg>%s</span>\n",
            style, paths[shape], meaning);
}

double plot_x(const struct plot *plot, double x)
{
    return PLOT_LEFT + PLOT_WIDTH * (x - plot->x_from) / (plot->x_to - plot->x_from);
}

double plot_y(const struct plot *plot, double y)
{
    double share = (y - plot->y_from) / (plot->y_to - plot->y_from);

    return plot->top + plot->height * (1 - fmin(fmax(share, 0), 1));
}

void plot_fit(struct plot *plot, double least, double most, int steps)
{
    most = fmax(most, least + 1);
    double rough = (most - least) / steps, decade = pow(10, floor(log10(rough)));
    double leading = rough / decade;

    plot->y_step = decade * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
    plot->y_from = plot->y_step * floor(least / plot->y_step);
    plot->y_to = plot->y_step * ceil(most / plot->y_step);
}

void plot_grid(const struct plot *plot)
{
    long lines = lround((plot->y_to - plot->y_from) / plot->y_step);

    for (long line = 0; line <= lines; line++) {
        double value = plot->y_from + (double)line * plot->y_step, y = plot_y(plot, value);

        svg_line(plot->file, PLOT_LEFT, y, PLOT_RIGHT, y, line ? "grid" : "axis");
        svg_text(plot->file, PLOT_LEFT - 6, y + 3.5, "end", "%g", value);
    }
}

void plot_tick(const struct plot *plot, double x, const char *label)
{
    double bottom = plot->top + plot->height;

    svg_line(plot->file, plot_x(plot, x), bottom, plot_x(plot, x), bottom + 4, "axis");
    svg_text(plot->file, plot_x(plot, x), bottom + 15, "middle", "%s", label);
}

void plot_limit(const struct plot *plot, double y, const char *unit)
{
    svg_line(plot->file, PLOT_LEFT, plot_y(plot, y), PLOT_RIGHT, plot_y(plot, y), "limit");
    svg_text(plot->file, PLOT_RIGHT + 4, plot_y(plot, y) + 3.5, "of-limit", "%g%s",
             round(10 * y) / 10, unit);
}

void plot_line_to(const struct plot *plot, double x, double y, bool *is_drawing)
{
    /* A step of no length makes a lone point show. */
    if (!isnan(y))
        fprintf(plot->file, *is_drawing ? "L%.1f %.1f" : "M%.1f %.1fh0", plot_x(plot, x),
                plot_y(plot, y));
    *is_drawing = !isnan(y);
}

void plot_marks(const struct plot *plot, const uint8_t *marks, int count, unsigned mark,
                const char *style)
{
    int from = (int)fmax(plot->x_from, 0), to = (int)fmin(plot->x_to, count);
    int step = 1 + (to - from) / (3 * PLOT_WIDTH), start = -1;

    for (int at = from; at < to + step; at += step) {
        int votes = 0;

        for (int i = at; i < at + step && i < to; i++)
            votes += marks[i] & mark ? 1 : -1;
        if (votes > 0 && start < 0)
            start = at;
        if (votes <= 0 && start >= 0) {
            svg_rect(plot->file, plot_x(plot, start), plot->top,
                     plot_x(plot, fmin(at, to)) - plot_x(plot, start), plot->height, style);
            start = -1;
        }
    }
}
