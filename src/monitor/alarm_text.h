/* Alarms in words for a caregiver. */
#pragma once

#include "monitor/alarm_rules.h"

void alarm_text(struct alarm_slot slot, const struct alarm_rule *rule, char *text, size_t size);
