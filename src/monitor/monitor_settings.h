#pragma once

#include "monitor/wear.h"
#include "motion/activity.h"
#include "motion/chest.h"
#include "motion/fall.h"
#include "motion/posture.h"
#include "optical/optical.h"

struct monitor_settings {
    struct optical_settings optical;
    struct chest_settings chest;
    struct activity_settings activity;
    int chosen_activity; /* enum activity */
    struct posture_settings posture;
    struct fall_settings fall;
    struct wear_settings wear;
};
