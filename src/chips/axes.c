#include "chips/axes.h"

#include <ctype.h>
#include <string.h>

#define SEPARATORS " \t,"

bool axes_parse(const char *text, struct axes *axes, struct error *error)
{
    struct axes parsed;
    bool used[AXES] = {false};
    const char *next = text;

    for (int axis = 0; axis < AXES; axis++) {
        next += strspn(next, SEPARATORS);
        parsed.reversed[axis] = *next == '-';
        next += *next == '-' || *next == '+';

        int chip_axis = tolower((unsigned char)*next) - 'x';

        if (chip_axis < 0 || chip_axis >= AXES)
            return error_set(error, "'%s' does not name three axes", text);
        if (used[chip_axis])
            return error_set(error, "'%s' names %c twice", text, *next);
        used[chip_axis] = true;
        parsed.chip_axis[axis] = chip_axis;
        next++;
    }
    if (next[strspn(next, SEPARATORS)])
        return error_set(error, "'%s' goes on after the third axis", text);
    *axes = parsed;
    return true;
}

void axes_to_wearer(const struct axes *axes, const float chip[AXES], float wearer[AXES])
{
    for (int axis = 0; axis < AXES; axis++) {
        float value = chip[axes->chip_axis[axis]];

        wearer[axis] = axes->reversed[axis] ? -value : value;
    }
}

void axes_to_chip(const struct axes *axes, const float wearer[AXES], float chip[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        chip[axes->chip_axis[axis]] = axes->reversed[axis] ? -wearer[axis] : wearer[axis];
}
