#include "sim/wearer.h"

#include <math.h>
#include <stddef.h>

#include "base/activity.h"
#include "base/macros.h"

/* A usual fingertip gives 123000 and 144000 counts at 7 mA, with 64 counts a nanoampere. */
#define FINGER_RED_NA_PER_MA 275.0f
#define FINGER_IR_NA_PER_MA 321.0f
#define FINGER_GREEN_NA_PER_MA 120.0f
#define STRAY_NA_PER_MA 2.5f /* off the cover glass */

/* What breathing does to the pulse wave. */
#define BREATH_SHIFT_BEATS 0.01f
#define BREATH_HEIGHT_SHARE 0.08f
#define BREATH_BASELINE_SHARE 0.25f

/* The maker's curve: SpO2 = A R^2 + B R + C. */
#define CURVE_A 1.5958422
#define CURVE_B (-34.6596622)
#define CURVE_C 112.6898759

/* The Earth's field in middle Europe. */
#define FIELD_NORTH_UT 20.0f
#define FIELD_DOWN_UT 44.0f

#define ROOM_C 21.0
#define SLOWEST_RAMP_BPM 30.0
#define FASTEST_RAMP_BPM 220.0
/* Each breath tips the chest by about half a degree. */
#define BREATH_TIP_RADIANS 0.01f
#define THUMP_S 0.5
/* The light follows a movement late, as blood and tissue shift. */
#define LIGHT_LAG_S 0.08
#define TAP_G 0.15f
/* A tap presses on the sensor, so it upsets the light far more than its size suggests. */
#define TAP_LIGHT_FACTOR 8.0f

const char *const scene_activities[] = {"rest", "walk", "run", "cycle", NULL};

/* Amplitudes in g. A stride is two steps. */
static const struct gait {
    double usual_cadence;
    float chest_step, chest_sway, wrist_step, wrist_swing;
} gaits[ACTIVITY_KINDS] = {
    [ACTIVITY_WALK] = {105, 0.22f, 0.08f, 0.14f, 0.15f},
    [ACTIVITY_RUN] = {160, 0.90f, 0.20f, 0.70f, 0.60f},
    [ACTIVITY_CYCLE] = {140, 0.03f, 0.06f, 0.04f, 0.05f},
};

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

/* The chest's vibration after a beat starts: the valves close twice. */
static double thump(double time_s)
{
    static const struct {
        double centre_s, width_s, hz, height;
    } bursts[] = {{0.07, 0.020, 18, 1}, {0.08, 0.040, 8, 0.5}, {0.36, 0.015, 22, 0.4}};
    double sum = 0;

    for (size_t i = 0; i < COUNT_OF(bursts); i++) {
        double offset_s = time_s - bursts[i].centre_s, distance = offset_s / bursts[i].width_s;

        sum += bursts[i].height * exp(-distance * distance / 2) *
               sin(2 * M_PI * bursts[i].hz * offset_s);
    }
    return sum;
}

void wearer_init(struct wearer *wearer, const struct scene *scene)
{
    *wearer = (struct wearer){.scene = *scene, .pose = pose_of(scene)};
    for (int point = 0; point <= WAVE_POINTS; point++) {
        double turns = (double)point / WAVE_POINTS;

        wearer->beat.at[point] = (float)blood_volume(turns);
        wearer->thump.at[point] = (float)thump(turns * THUMP_S);
        wearer->sine.at[point] = (float)sin(2 * M_PI * turns);
    }
    wearer->heart.rate_hz = scene->pulse_bpm / SECONDS_PER_MINUTE;
    wearer_change(wearer, scene, 0);
}

/* A pulse that has been climbing goes on from there, unless the scene sets another. */
static void change_heart(struct wearer *wearer, const struct scene *scene, double time_s)
{
    struct cycle *heart = &wearer->heart;
    double slope = scene->pulse_slope_bpm_per_s;
    double bpm = scene->pulse_bpm == wearer->scene.pulse_bpm
                     ? cycle_rate_hz(heart, time_s) * SECONDS_PER_MINUTE
                     : scene->pulse_bpm;

    cycle_retune(heart, bpm / SECONDS_PER_MINUTE, time_s);
    if (slope == 0 || bpm == 0)
        return;
    heart->slope_hz_per_s = slope / SECONDS_PER_MINUTE;
    heart->ramp_s = fmax(0, ((slope > 0 ? FASTEST_RAMP_BPM : SLOWEST_RAMP_BPM) - bpm) / slope);
}

void wearer_change(struct wearer *wearer, const struct scene *scene, double time_s)
{
    double discriminant = CURVE_B * CURVE_B - 4 * CURVE_A * (CURVE_C - scene->spo2_percent);
    double cadence = scene->cadence_per_minute > 0 ? scene->cadence_per_minute
                                                   : gaits[scene->activity].usual_cadence;

    change_heart(wearer, scene, time_s);
    pose_change(&wearer->pose, &wearer->scene, scene, time_s);
    wearer->scene = *scene;
    cycle_retune(&wearer->breath, scene->breaths_per_minute / SECONDS_PER_MINUTE, time_s);
    cycle_retune(&wearer->bounce, scene->bounce_hz, time_s);
    cycle_retune(&wearer->stride, cadence / 2 / SECONDS_PER_MINUTE, time_s);
    cycle_retune(&wearer->tap, scene->tapping_hz, time_s);
    wearer->ratio_of_ratios = (float)((-CURVE_B - sqrt(discriminant)) / (2 * CURVE_A));
}

/* A sine with the overtone that makes a step or a tap sharp. */
static float jolt(const struct wearer *wearer, double turns)
{
    return shape_at(&wearer->sine, turns) + 0.3f * shape_at(&wearer->sine, 2 * turns + 0.1);
}

/* Along gravity and across it. */
struct sway {
    float along_g, across_g;
};

static struct sway gait_sway(const struct wearer *wearer, bool is_wrist, double time_s)
{
    const struct gait *gait = &gaits[wearer->scene.activity];

    if (wearer->scene.activity == ACTIVITY_REST || wearer->scene.fallen)
        return (struct sway){0, 0};
    double strides = cycle_turns(&wearer->stride, time_s);

    return (struct sway){
        (is_wrist ? gait->wrist_step : gait->chest_step) * jolt(wearer, 2 * strides),
        (is_wrist ? gait->wrist_swing : gait->chest_sway) * shape_at(&wearer->sine, strides)};
}

static float tap_g(const struct wearer *wearer, double time_s)
{
    return wearer->scene.tapping_hz > 0 ? TAP_G * jolt(wearer, cycle_turns(&wearer->tap, time_s))
                                        : 0;
}

static float bounce_g(const struct wearer *wearer, double time_s)
{
    if (wearer->scene.bounce_g == 0)
        return 0;
    return (float)wearer->scene.bounce_g *
           shape_at(&wearer->sine, cycle_turns(&wearer->bounce, time_s));
}

static float breath_at(const struct wearer *wearer, double time_s)
{
    return shape_at(&wearer->sine, cycle_turns(&wearer->breath, time_s));
}

static double beats_at(const struct wearer *wearer, float breath, double time_s)
{
    return cycle_turns(&wearer->heart, time_s) + BREATH_SHIFT_BEATS * breath;
}

void wearer_light(const struct wearer *wearer, double time_s, float na_per_ma[WEARER_COLOURS])
{
    const struct scene *scene = &wearer->scene;

    if (!scene->finger) {
        na_per_ma[LIGHT_RED] = na_per_ma[LIGHT_IR] = na_per_ma[LIGHT_GREEN] = STRAY_NA_PER_MA;
        return;
    }

    float breath = breath_at(wearer, time_s);
    float beat =
        scene->pulse_bpm > 0 ? shape_at(&wearer->beat, beats_at(wearer, breath, time_s)) : 0;
    float blood = beat * (1 + BREATH_HEIGHT_SHARE * breath) + BREATH_BASELINE_SHARE * breath;
    float absorbance = blood * (float)(scene->perfusion_percent / 100);
    struct sway sway = gait_sway(wearer, true, time_s - LIGHT_LAG_S);
    float upset = (sway.along_g + sway.across_g + TAP_LIGHT_FACTOR * tap_g(wearer, time_s)) *
                  (float)(scene->motion_light_percent / 100);
    float brightness = (float)scene->brightness, ir_share = expf(-absorbance - upset);

    na_per_ma[LIGHT_RED] =
        brightness * FINGER_RED_NA_PER_MA * expf(-absorbance * wearer->ratio_of_ratios - upset);
    na_per_ma[LIGHT_IR] = brightness * FINGER_IR_NA_PER_MA * ir_share;
    /* Blood takes up more of the green, so its pulse is twice as high. */
    na_per_ma[LIGHT_GREEN] = brightness * FINGER_GREEN_NA_PER_MA * ir_share * (1 - absorbance);
}

static float heartbeat_g(const struct wearer *wearer, float breath, double time_s)
{
    if (wearer->scene.pulse_bpm == 0)
        return 0;
    double beats = beats_at(wearer, breath, time_s);
    double since_beat_s = (beats - floor(beats)) / cycle_rate_hz(&wearer->heart, time_s);

    if (since_beat_s >= THUMP_S)
        return 0;
    return (float)wearer->scene.heartbeat_g * shape_at(&wearer->thump, since_beat_s / THUMP_S);
}

static void tip_with_breath(float breath, float vector[AXES])
{
    float angle = BREATH_TIP_RADIANS * breath, x = vector[AXIS_X], y = vector[AXIS_Y];

    /* The ribs lift and also swing outward, so the breath shows when lying on a side too. */
    vector[AXIS_X] += angle * (y / 2 - vector[AXIS_Z]);
    vector[AXIS_Y] -= angle * x / 2;
    vector[AXIS_Z] += angle * x;
}

void wearer_feels(const struct wearer *wearer, enum sensor_id sensor, double time_s, float g[AXES])
{
    struct bearings bearings = pose_bearings(&wearer->pose, time_s);
    bool is_wrist = sensor == SENSOR_WRIST;
    bool is_on_body = is_wrist || wearer->scene.worn;
    struct sway sway = is_on_body ? gait_sway(wearer, is_wrist, time_s) : (struct sway){0, 0};
    float weight_g = pose_weight_g(&wearer->pose, time_s) + bounce_g(wearer, time_s) + sway.along_g;

    if (is_wrist)
        weight_g += tap_g(wearer, time_s);
    for (int axis = 0; axis < AXES; axis++)
        g[axis] = weight_g * bearings.up[axis];
    g[is_wrist ? AXIS_X : AXIS_Y] += sway.across_g;
    if (is_wrist || !is_on_body)
        return;
    float breath = breath_at(wearer, time_s);
    float beat_g = heartbeat_g(wearer, breath, time_s);

    tip_with_breath(breath, g);
    g[AXIS_X] += beat_g;
    g[AXIS_Z] += beat_g / 2;
}

void wearer_field(const struct wearer *wearer, double time_s, float ut[AXES])
{
    struct bearings bearings = pose_bearings(&wearer->pose, time_s);

    for (int axis = 0; axis < AXES; axis++)
        ut[axis] = FIELD_NORTH_UT * bearings.north[axis] - FIELD_DOWN_UT * bearings.up[axis];
    if (wearer->scene.worn)
        tip_with_breath(breath_at(wearer, time_s), ut);
}

double wearer_skin_c(const struct wearer *wearer)
{
    return wearer->scene.worn ? wearer->scene.skin_c : ROOM_C;
}
