/* `vitalsctl status` for people. */
#pragma once

#include <jansson.h>

void status_text_print(const json_t *report);
