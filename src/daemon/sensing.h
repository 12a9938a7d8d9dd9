/* The sensing thread's loop. With real chips it never touches the disk or the network. */
#pragma once

#include "daemon/delivery.h"
#include "daemon/source.h"
#include "monitor/monitor.h"

/* What a reload has made ready for the loop, which only swaps it in. */
struct sensing_change {
    struct source source;    /* no state: keep the old one */
    struct monitor *monitor; /* NULL: keep the old one */
    struct alarm_settings alarms;
    bool clock_needs_sync;
};

/* Holds one change at most. Whoever takes it out owns it. */
typedef _Atomic(struct sensing_change *) sensing_change_slot;

struct sensing_job {
    struct timeline *timeline;
    struct source source;
    struct monitor *monitor;
    struct delivery *delivery;
    sensing_change_slot change;
    struct alarm_settings alarms;
    bool clock_needs_sync;
    int stop_fd;         /* readable when the run is to end */
    double start_unix_s; /* the date of the timeline's zero; NAN follows the wall clock */
    double duration_s;   /* INFINITY for no limit */
};

enum sensing_end {
    SENSING_FAILED,
    SENSING_STOPPED,  /* by a signal */
    SENSING_FINISHED, /* the recording or the duration ran out */
};

/* However it ends, the part minute has been posted. */
enum sensing_end sensing_run(struct sensing_job *job, struct error *error);
/* With the source and the monitor that it holds. */
void sensing_change_free(struct sensing_change *change);
