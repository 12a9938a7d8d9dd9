/* What is being simulated just now. The settings give its start, and a script changes it. */
#pragma once

#include <stdbool.h>

/* X(key, member, default, lowest, highest, help): both the settings and scripts are read by these.
 */
#define SCENE_NUMBERS(X) \
    X("pulse", pulse_bpm, 72, 0, 300, "The pulse, in beats a minute; 0 is none.") \
    X("spo2", spo2_percent, 97, 50, 100, "The oxygen saturation, in percent.") \
    X("pulse_slope", pulse_slope_bpm_per_s, 0, -20, 20, \
      "Beats a minute by which the pulse rises each second, as far as 30 or 220.") \
    X("breathing", breaths_per_minute, 15, 0, 60, "Breaths a minute.") \
    X("perfusion", perfusion_percent, 1.5, 0, 20, "The height of the infrared pulse, in percent.") \
    X("brightness", brightness, 1, 0.01, 30, "The light that comes back; 1 is a usual finger.") \
    X("temp", skin_c, 34.5, -20, 60, "The skin's temperature, in degrees Celsius.") \
    X("tilt", tilt_degrees, 0, -180, 180, \
      "How far the chest leans back from upright, in degrees.") \
    X("roll", roll_degrees, 0, -180, 180, \
      "How far it is then turned to the right: with a tilt of 90, 90 is on the right side.") \
    X("heading", heading_degrees, 0, 0, 360, "Where the wearer faces, clockwise from north.") \
    X("heartbeat", heartbeat_g, 0.02, 0, 1, "How hard each beat shakes the chest, in g.") \
    X("cadence", cadence_per_minute, 0, 0, 300, \
      "Steps or pedal strokes a minute; 0 is the usual rate of the activity.") \
    X("tapping", tapping_hz, 0, 0, 10, "Taps a second of the finger on the optical sensor.") \
    X("motion_light", motion_light_percent, 2, 0, 50, \
      "How much 1 g at the optical sensor changes the light, in percent.") \
    X("bounce", bounce_g, 0, 0, 20, "The amplitude of a movement along gravity, in g.") \
    X("bounce_hz", bounce_hz, 1, 0, 25, "The frequency of that movement.") \
    X("ambient", ambient_percent, 0, 0, 300, \
      "The room's light at the discrete front end, in percent of a finger's infrared.") \
    X("ambient_hz", ambient_hz, 0, 0, 10, \
      "How often a second that light swings by half its level.") \
    X("flicker_hz", flicker_hz, 100, 0, 1000, "The frequency at which it flickers by 30%.") \
    X("late_frames", late_frames_percent, 0, 0, 100, \
      "About how many of the discrete front end's frames are served late, in percent.") \
    X("optical_clock_error", optical_clock_error_percent, 0, -50, 50, \
      "How fast the optical chip's clock runs, in percent; negative is slow.") \
    X("accelerometer_clock_error", accelerometer_clock_error_percent, 0, -50, 50, \
      "The same for the accelerometers.")

/* X(key, member, default, help) */
#define SCENE_FLAGS(X) \
    X("finger", finger, yes, "Whether a finger is on the optical sensor.") \
    X("worn", worn, yes, "Whether the chest's sensors are worn, and not lying on a table.") \
    X("fallen", fallen, no, "A change to yes is a fall, and one back to no is getting up.") \
    X("swapped_leds", swapped_leds, no, "Whether infrared comes first, as on some cheap boards.") \
    X("interrupt_wires", interrupt_wires, yes, "Whether the chips' interrupt pins are connected.") \
    X("help_button", help_button, no, "Whether the help button is down.") \
    X("activity_button", activity_button, no, "Whether the activity button is down.")

/* X(key, member, default, choices, help). The member is an index in the choices. */
#define SCENE_CHOICES(X) \
    X("activity", activity, rest, scene_activities, "What the wearer is doing.") \
    X("gpio_fault", gpio_fault, none, scene_gpio_faults, "Why no GPIO line can be had.")

extern const char *const scene_activities[]; /* by enum activity; ends in NULL */
extern const char *const scene_gpio_faults[];

#define SCENE_CHOICE_MEMBER(key, member, ...) int member;
#define SCENE_NUMBER_MEMBER(key, member, ...) double member;
#define SCENE_FLAG_MEMBER(key, member, ...) bool member;

struct scene {
    SCENE_NUMBERS(SCENE_NUMBER_MEMBER)
    SCENE_CHOICES(SCENE_CHOICE_MEMBER)
    SCENE_FLAGS(SCENE_FLAG_MEMBER)
};
