/* Movement that no accelerometer feels, known by the light alone. */
#pragma once

#include "optical/wave.h"

/*
 * Whether beats at that rate move infrared and red alike, as pressure on the sensor does, while
 * the difference of the two holds another rhythm: the real pulse. A low SpO2 leaves no such rhythm.
 */
bool tapping_hides_pulse(const struct wave *wave, double bpm);
