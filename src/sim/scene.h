/* What is being simulated just now. The settings give its start, and a script changes it. */
#pragma once

#include <stdbool.h>

/* X(key, member, default, lowest, highest, help): both the settings and scripts are read by these.
 */
#define SCENE_NUMBERS(X) \
    X("pulse", pulse_bpm, 72, 0, 300, "The pulse, in beats a minute; 0 is none.") \
    X("spo2", spo2_percent, 97, 50, 100, "The oxygen saturation, in percent.") \
    X("breathing", breaths_per_minute, 15, 0, 60, "Breaths a minute.") \
    X("perfusion", perfusion_percent, 1.5, 0, 20, "The height of the infrared pulse, in percent.") \
    X("brightness", brightness, 1, 0.01, 30, "The light that comes back; 1 is a usual finger.") \
    X("temp", skin_c, 34.5, -20, 60, "The skin's temperature, in degrees Celsius.") \
    X("tilt", tilt_degrees, 0, -180, 180, \
      "How far the chest leans back from upright, in degrees.") \
    X("bounce", bounce_g, 0, 0, 20, "The amplitude of a movement along gravity, in g.") \
    X("bounce_hz", bounce_hz, 1, 0, 25, "The frequency of that movement.") \
    X("optical_clock_error", optical_clock_error_percent, 0, -50, 50, \
      "How fast the optical chip's clock runs, in percent; negative is slow.") \
    X("accelerometer_clock_error", accelerometer_clock_error_percent, 0, -50, 50, \
      "The same for the accelerometers.")

/* X(key, member, default, help) */
#define SCENE_FLAGS(X) \
    X("finger", finger, yes, "Whether a finger is on the optical sensor.") \
    X("swapped_leds", swapped_leds, no, "Whether infrared comes first, as on some cheap boards.")

#define SCENE_NUMBER_MEMBER(key, member, ...) double member;
#define SCENE_FLAG_MEMBER(key, member, ...) bool member;

struct scene {
    SCENE_NUMBERS(SCENE_NUMBER_MEMBER)
    SCENE_FLAGS(SCENE_FLAG_MEMBER)
};
