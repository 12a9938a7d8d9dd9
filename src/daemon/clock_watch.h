/* Judges the wall clock: whether it has been stepped, and whether to trust it. No I/O. */
#pragma once

#include "mqtt/payloads.h"
#include "os/system_clock.h"
#include "store/upkeep.h"

/* Starts as zeros. */
struct clock_watch {
    struct clock_health health;
    double boot_unix_s;
    double started_s;            /* these two are uptimes */
    double synchronised_since_s; /* if was_synchronised */
    bool was_synchronised;       /* at some time since the last step */
    bool is_set;                 /* rows of this boot have been redated by it, with no doubt */
};

struct clock_facts {
    struct clock_reading reading;
    bool needs_sync;
    int64_t newest_trusted_unix_s; /* 0 if there is no such row */
};

struct clock_news {
    double step_s; /* 0 if there was none */
    bool must_redate;
    struct redating redating;
};

/* Call each second. */
struct clock_news clock_watch_update(struct clock_watch *watch, const struct clock_facts *facts);
