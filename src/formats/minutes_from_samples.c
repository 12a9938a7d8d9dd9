/* Minutes from raw samples, as the daemon would have stored them. */
#include <math.h>

#include "formats/minute_sources.h"
#include "monitor/monitor.h"

static bool pass_events(struct monitor *monitor, int64_t unix_s,
                        const struct minute_file_sink *sink, struct error *error)
{
    struct event event;

    while (monitor_next_event(monitor, &event)) {
        struct fields fields = {0};

        event_describe(&event, &fields);
        if (!minute_file_pass_event(sink, unix_s, &fields, error))
            return false;
    }
    return true;
}

/* Ends the minute that holds this time. */
static bool end_minute(struct monitor *monitor, int64_t unix_s, const struct minute_file_sink *sink,
                       struct minute_file_summary *summary, struct error *error)
{
    struct minute minute;

    if (!monitor_end_minute(monitor, &minute))
        return true;
    minute.unix_s = (int64_t)floor((double)unix_s / SECONDS_PER_MINUTE) * SECONDS_PER_MINUTE;
    return minute_file_pass_minute(sink, &minute, summary, error);
}

static bool run_monitor(struct recording *recording, struct monitor *monitor,
                        const struct minute_file_sink *sink, struct minute_file_summary *summary,
                        struct error *error)
{
    struct sample_sink samples = monitor_sink(monitor);
    int64_t start_unix_s = (int64_t)floor(recording_start_unix_s(recording));
    struct vitals vitals;
    enum read_result result;
    int64_t second = 1;

    summary->origin = recording_origin(recording);
    for (; (result = recording_play(recording, (double)second, &samples, error)) == READ_MORE;
         second++) {
        int64_t now_unix_s = start_unix_s + second;

        monitor_end_second(monitor, (double)second, &vitals);
        if (!pass_events(monitor, now_unix_s, sink, error) ||
            (now_unix_s % SECONDS_PER_MINUTE == 0 &&
             !end_minute(monitor, now_unix_s - 1, sink, summary, error)))
            return false;
    }
    bool ok =
        result == READ_END && end_minute(monitor, start_unix_s + second - 1, sink, summary, error);

    summary->first_unix_s = start_unix_s;
    return ok;
}

bool minutes_from_samples(struct rows *rows, const struct minute_file_sink *sink,
                          struct minute_file_summary *summary, struct error *error)
{
    const struct monitor_settings *settings = rows->options.monitor;
    const char *name = rows->name;
    struct recording *recording = recording_of_rows(rows, error);

    if (!recording)
        return false;
    struct monitor *monitor = settings ? monitor_new(settings) : NULL;
    bool ok = monitor ? run_monitor(recording, monitor, sink, summary, error)
                      : error_set(error, "%s: %s", name,
                                  settings ? "out of memory" : "it holds raw samples, not minutes");

    monitor_free(monitor);
    recording_close(recording);
    return ok;
}
