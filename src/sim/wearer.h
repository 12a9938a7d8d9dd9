/* A synthetic person: what perfect sensors would feel at a given time. The chips add the noise. */
#pragma once

#include "base/sample.h"
#include "sim/scene.h"

#define WAVE_POINTS 256

/* Something periodic whose rate can change without a jump in its phase. */
struct cycle {
    double since_s, turns_then, rate_hz;
};

/* One turn, and its first point again. */
struct wave {
    float at[WAVE_POINTS + 1];
};

struct wearer {
    struct scene scene;
    struct cycle heart, breath, bounce;
    struct wave beat, sine;
    float ratio_of_ratios;
    float lean_sine, lean_cosine;
};

void wearer_init(struct wearer *wearer, const struct scene *scene);
void wearer_change(struct wearer *wearer, const struct scene *scene, double time_s);

/* The photodiode's current for each milliampere in the red and the infrared LED. */
void wearer_light(const struct wearer *wearer, double time_s, float na_per_ma[LIGHT_IR + 1]);
/* In the wearer's frame. */
void wearer_acceleration(const struct wearer *wearer, double time_s, float g[AXES]);
void wearer_magnetic_field(const struct wearer *wearer, float ut[AXES]);
