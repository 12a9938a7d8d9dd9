#include "chips/axis_errors.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define SEPARATORS " \t,"
#define NUMBER_SIZE 64

bool axis_numbers_parse(const char *text, double lowest, double highest, float numbers[AXES],
                        struct error *error)
{
    const char *next = text;
    float parsed[AXES];

    for (int axis = 0; axis < AXES; axis++) {
        next += strspn(next, SEPARATORS);

        size_t length = strcspn(next, SEPARATORS);
        char word[NUMBER_SIZE];
        double number;

        snprintf(word, sizeof word, "%.*s", (int)length, next);
        if (length >= sizeof word || !text_to_number(word, &number))
            return error_set(error, "'%s' is not three numbers", text);
        if (number < lowest || number > highest)
            return error_set(error, "%s is not from %g to %g", word, lowest, highest);
        parsed[axis] = (float)number;
        next += length;
    }
    if (next[strspn(next, SEPARATORS)])
        return error_set(error, "'%s' goes on after the third number", text);
    memcpy(numbers, parsed, sizeof parsed);
    return true;
}

void axis_errors_add(const struct axis_errors *errors, float vector[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        vector[axis] = errors->gain[axis] * vector[axis] + errors->offset[axis];
}

void axis_errors_remove(const struct axis_errors *errors, float vector[AXES])
{
    for (int axis = 0; axis < AXES; axis++)
        vector[axis] = (vector[axis] - errors->offset[axis]) / errors->gain[axis];
}
