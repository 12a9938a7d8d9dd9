/* Rest and activity for a terminal of 80 columns. */
#pragma once

#include "base/sample.h"
#include "rhythm/rhythm.h"

void rhythm_text_print(const struct rhythm *rhythm, enum origin origin);
