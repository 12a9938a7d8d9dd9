#include "optical/calibration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS " \t,"
#define FULL_SATURATION 100

static bool parse_point(const char *text, int length, struct calibration_point *point,
                        struct error *error)
{
    char *colon, *end = NULL;

    point->ratio = strtod(text, &colon);
    if (colon != text && *colon == ':')
        point->spo2 = strtod(colon + 1, &end);
    if (end != text + length || end == colon + 1)
        return error_set(error, "\"%.*s\" is not a pair R:SpO2", length, text);
    if (!(point->ratio > 0 && point->ratio <= CALIBRATION_MAX_RATIO))
        return error_set(error, "in \"%.*s\", R must be above 0 and at most %d", length, text,
                         CALIBRATION_MAX_RATIO);
    if (!(point->spo2 >= 0 && point->spo2 <= FULL_SATURATION))
        return error_set(error, "in \"%.*s\", SpO2 must be from 0 to 100", length, text);
    return true;
}

static bool add_point(struct calibration *table, const char *text, int length, struct error *error)
{
    if (table->count == CALIBRATION_MAX_POINTS)
        return error_set(error, "the table has more than %d pairs", CALIBRATION_MAX_POINTS);

    struct calibration_point *point = &table->points[table->count];

    if (!parse_point(text, length, point, error))
        return false;
    if (table->count > 0 && point->ratio <= point[-1].ratio)
        return error_set(error, "at \"%.*s\", R does not rise", length, text);
    if (table->count > 0 && point->spo2 >= point[-1].spo2)
        return error_set(error, "at \"%.*s\", SpO2 does not fall", length, text);
    table->count++;
    return true;
}

bool calibration_parse(const char *text, struct calibration *calibration, struct error *error)
{
    struct calibration table = {0};

    for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
        size_t length = strcspn(text, SEPARATORS);

        if (!add_point(&table, text, (int)length, error))
            return false;
        text += length;
    }
    if (table.count == 1)
        return error_set(error, "the table needs at least two pairs");
    *calibration = table;
    return true;
}

/* Maxim's, for its own reference design (application note 6845). */
static double default_curve(double ratio)
{
    return (1.5958422 * ratio - 34.6596622) * ratio + 112.6898759;
}

static double look_up(const struct calibration *table, double ratio)
{
    const struct calibration_point *from = table->points, *last = from + table->count - 1;

    while (from + 1 < last && ratio > from[1].ratio)
        from++;
    return from->spo2 +
           (ratio - from->ratio) * (from[1].spo2 - from->spo2) / (from[1].ratio - from->ratio);
}

double calibration_spo2(const struct calibration *calibration, double ratio)
{
    return fmin(calibration->count ? look_up(calibration, ratio) : default_curve(ratio),
                FULL_SATURATION);
}
