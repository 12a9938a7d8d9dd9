#include "motion/chest.h"

#include <stdlib.h>

struct chest {
    struct chest_settings settings;
};

struct chest *chest_new(const struct chest_settings *settings)
{
    struct chest *chest = calloc(1, sizeof *chest);

    if (chest)
        chest->settings = *settings;
    return chest;
}

void chest_free(struct chest *chest)
{
    free(chest);
}

void chest_push_acceleration(struct chest *chest, const struct sample *acceleration)
{
    (void)chest;
    (void)acceleration;
}

void chest_push_field(struct chest *chest, const struct sample *field)
{
    (void)chest;
    (void)field;
}

struct chest_readings chest_update(struct chest *chest, double now_s)
{
    (void)chest;
    (void)now_s;
    return (struct chest_readings){0};
}
