/* What the magnetometers' drivers share. Boards are often sold under another chip's name. */
#pragma once

#include "chips/driver.h"

/* Always false. After a failed look for `expected`, says so if another one is on the bus. */
bool magnetometer_name_look_alike(const struct chip *chip, const char *expected,
                                  struct error *error);

/* Any bytes would pass for a field, so it is read twice. Appends the first if the two agree. */
bool magnetometer_add(const struct chip *chip, const uint8_t field[2 * AXES],
                      const uint8_t again[2 * AXES], struct vector_scale scale, struct batch *batch,
                      struct error *error);
