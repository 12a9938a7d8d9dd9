/* Gathers seconds into a minute's row. */
#pragma once

#include <stdbool.h>

#include "base/macros.h"
#include "monitor/minute.h"
#include "monitor/vitals.h"
#include "motion/movement.h"
#include "motion/posture.h"

struct second_values {
    size_t count;
    double at[SECONDS_PER_MINUTE];
};

/* Ready when zeroed. */
struct minute_builder {
    int seconds;
    double movement_s;
    int crossings[AXES];
    struct second_values tilt_deg, temp_c, pulse_bpm, spo2_percent, breathing_per_min;
    struct second_values cadence;
    int spo2_dips, spo2_below_range_s;
    struct reading since_turn, heading; /* the latest */
    /* The seconds that each held. */
    int worn[2], postures[POSTURES], sides[SIDES], activities[ACTIVITY_KINDS];
    int pulse_sources[READING_SOURCES];
};

/* For a second in which some sensor gave samples. */
void minute_builder_add(struct minute_builder *builder, const struct vitals *vitals,
                        const struct movement_second *movement, bool spo2_dip_began);
/* Fills in all but the time, and starts afresh. Returns false if no second was added. */
bool minute_builder_finish(struct minute_builder *builder, struct minute *minute);
