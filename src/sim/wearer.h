/* A synthetic person: what perfect sensors would feel at a given time. The chips add the noise. */
#pragma once

#include "base/sample.h"
#include "sim/scene.h"
#include "sim/wearer_pose.h"
#include "sim/wearer_wave.h"

#define WEARER_COLOURS (LIGHT_GREEN + 1)

struct wearer {
    struct scene scene;
    struct pose pose;
    struct cycle heart, breath, bounce, stride, tap;
    struct shape beat, thump, sine;
    float ratio_of_ratios;
};

void wearer_init(struct wearer *wearer, const struct scene *scene);
void wearer_change(struct wearer *wearer, const struct scene *scene, double time_s);

/* The photodiode's current for each milliampere in the red, the infrared and the green LED. */
void wearer_light(const struct wearer *wearer, double time_s, float na_per_ma[WEARER_COLOURS]);
/* At that accelerometer, in the wearer's frame. */
void wearer_feels(const struct wearer *wearer, enum sensor_id sensor, double time_s, float g[AXES]);
void wearer_field(const struct wearer *wearer, double time_s, float ut[AXES]);
double wearer_skin_c(const struct wearer *wearer);
