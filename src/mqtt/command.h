/* A caregiver's command, from the text on a `set/` topic. No I/O. */
#pragma once

#include <stddef.h>

#include "base/activity.h"
#include "monitor/event.h"
#include "mqtt/topics.h"

struct remote_command {
    enum topic_id topic;
    char alarm_id[EVENT_ALARM_ID_SIZE]; /* TOPIC_SET_ACKNOWLEDGE */
    enum activity activity;             /* TOPIC_SET_ACTIVITY */
};

/* Takes one word, with any white space around it. Returns false if it is malformed. */
bool remote_command_parse(enum topic_id topic, const char *payload, size_t length,
                          struct remote_command *command);
