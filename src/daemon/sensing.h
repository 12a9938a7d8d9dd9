/* The sensing thread's loop. With real chips it never touches the disk or the network. */
#pragma once

#include "daemon/delivery.h"
#include "daemon/source.h"
#include "monitor/monitor.h"

struct sensing_job {
    struct timeline *timeline;
    struct source *source;
    struct monitor *monitor;
    struct delivery *delivery;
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
enum sensing_end sensing_run(const struct sensing_job *job, struct error *error);
