#include "sim/wearer.h"

#include <math.h>
#include <stddef.h>

#include "base/macros.h"

/* A usual fingertip gives 123000 and 144000 counts at 7 mA, with 64 counts a nanoampere. */
#define FINGER_RED_NA_PER_MA 275.0f
#define FINGER_IR_NA_PER_MA 321.0f
#define STRAY_NA_PER_MA 2.5f /* off the cover glass */

/* What breathing does to the pulse wave. */
#define BREATH_SHIFT_BEATS 0.01f
#define BREATH_HEIGHT_SHARE 0.08f
#define BREATH_BASELINE_SHARE 0.25f

/* The maker's curve: SpO2 = A R^2 + B R + C. */
#define CURVE_A 1.5958422
#define CURVE_B (-34.6596622)
#define CURVE_C 112.6898759

/* The Earth's field in middle Europe, for someone who faces north. */
#define FIELD_NORTH_UT 20.0f
#define FIELD_DOWN_UT 44.0f

static double cycle_turns(const struct cycle *cycle, double time_s)
{
    return cycle->turns_then + (time_s - cycle->since_s) * cycle->rate_hz;
}

static void cycle_retune(struct cycle *cycle, double rate_hz, double time_s)
{
    *cycle = (struct cycle){time_s, cycle_turns(cycle, time_s), rate_hz};
}

static float wave_at(const struct wave *wave, double turns)
{
    double position = (turns - floor(turns)) * WAVE_POINTS;
    int point = (int)position;
    float share = (float)(position - point);

    point %= WAVE_POINTS;
    return wave->at[point] + share * (wave->at[point + 1] - wave->at[point]);
}

/* The blood in a fingertip over one beat: the systolic wave, its reflection, and the run-off. */
static double blood_volume(double turns)
{
    static const struct {
        double centre, width, height;
    } humps[] = {{0.18, 0.065, 0.72}, {0.31, 0.10, 0.50}, {0.55, 0.11, 0.33}, {0.75, 0.14, 0.10}};
    double volume = 0;

    for (size_t i = 0; i < COUNT_OF(humps); i++) {
        double distance = remainder(turns - humps[i].centre, 1) / humps[i].width;

        volume += humps[i].height * exp(-distance * distance / 2);
    }
    return volume;
}

void wearer_init(struct wearer *wearer, const struct scene *scene)
{
    *wearer = (struct wearer){0};
    for (int point = 0; point <= WAVE_POINTS; point++) {
        double turns = (double)point / WAVE_POINTS;

        wearer->beat.at[point] = (float)blood_volume(turns);
        wearer->sine.at[point] = (float)sin(2 * M_PI * turns);
    }
    wearer_change(wearer, scene, 0);
}

void wearer_change(struct wearer *wearer, const struct scene *scene, double time_s)
{
    double discriminant = CURVE_B * CURVE_B - 4 * CURVE_A * (CURVE_C - scene->spo2_percent);
    double lean_radians = scene->tilt_degrees * M_PI / 180;

    wearer->scene = *scene;
    cycle_retune(&wearer->heart, scene->pulse_bpm / SECONDS_PER_MINUTE, time_s);
    cycle_retune(&wearer->breath, scene->breaths_per_minute / SECONDS_PER_MINUTE, time_s);
    cycle_retune(&wearer->bounce, scene->bounce_hz, time_s);
    wearer->ratio_of_ratios = (float)((-CURVE_B - sqrt(discriminant)) / (2 * CURVE_A));
    wearer->lean_sine = (float)sin(lean_radians);
    wearer->lean_cosine = (float)cos(lean_radians);
}

void wearer_light(const struct wearer *wearer, double time_s, float na_per_ma[LIGHT_IR + 1])
{
    const struct scene *scene = &wearer->scene;

    if (!scene->finger) {
        na_per_ma[LIGHT_RED] = na_per_ma[LIGHT_IR] = STRAY_NA_PER_MA;
        return;
    }

    float breath = wave_at(&wearer->sine, cycle_turns(&wearer->breath, time_s));
    double beats = cycle_turns(&wearer->heart, time_s) + BREATH_SHIFT_BEATS * breath;
    float beat = scene->pulse_bpm > 0 ? wave_at(&wearer->beat, beats) : 0;
    float blood = beat * (1 + BREATH_HEIGHT_SHARE * breath) + BREATH_BASELINE_SHARE * breath;
    float absorbance = blood * (float)(scene->perfusion_percent / 100);
    float brightness = (float)scene->brightness;

    na_per_ma[LIGHT_RED] =
        brightness * FINGER_RED_NA_PER_MA * expf(-absorbance * wearer->ratio_of_ratios);
    na_per_ma[LIGHT_IR] = brightness * FINGER_IR_NA_PER_MA * expf(-absorbance);
}

/* Turns a vector of the room into the frame of a wearer who leans back. */
static void lean(const struct wearer *wearer, float ahead, float down, float vector[AXES])
{
    vector[AXIS_X] = ahead * wearer->lean_cosine - down * wearer->lean_sine;
    vector[AXIS_Y] = 0;
    vector[AXIS_Z] = ahead * wearer->lean_sine + down * wearer->lean_cosine;
}

void wearer_acceleration(const struct wearer *wearer, double time_s, float g[AXES])
{
    float bounce = wave_at(&wearer->sine, cycle_turns(&wearer->bounce, time_s));

    lean(wearer, 0, -1 - (float)wearer->scene.bounce_g * bounce, g);
}

void wearer_magnetic_field(const struct wearer *wearer, float ut[AXES])
{
    lean(wearer, FIELD_NORTH_UT, FIELD_DOWN_UT, ut);
}
