#include "daemon/store_jobs.h"

#include <string.h>

#include "os/log.h"
#include "os/timeline.h"
#include "store/alarms.h"

#define EVENTS_PER_COMMIT 16
/* Older SQLite reports no progress while it checks, and years of rows take a small board long. */
#define LONGEST_CHECK_S 600
#define RETENTION_PERIOD_MINUTES 60

/* Takes up the backlogs as the database has them. */
static bool count_backlogs(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;

    for (enum table table = 0; table < TABLE_COUNT; table++) {
        struct backlog *backlog = &mailbox->backlogs[table];
        int64_t sent_id = 0, unsent = 0;

        mailbox_unlock(mailbox);
        bool ok = store_get_sent(jobs->store, table, &sent_id, error) &&
                  store_count_backlog(jobs->store, table, sent_id, &unsent, error);

        mailbox_lock(mailbox);
        if (!ok)
            return false;
        outbox_clear(&backlog->offered);
        backlog->sent_id = jobs->saved_sent_ids[table] = sent_id;
        backlog->unsent = unsent;
        backlog->edition++;
    }
    mailbox_wake_network(mailbox);
    return true;
}

/* Unless that could be done at the start. */
static bool load_alarms(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    struct saved_alarms saved;

    if (mailbox->has_earlier_alarms)
        return true;
    mailbox_unlock(mailbox);
    bool ok = store_load_alarms(jobs->store, &saved, error);

    mailbox_lock(mailbox);
    if (ok)
        mailbox->earlier_alarms = saved;
    mailbox->has_earlier_alarms = ok;
    return ok;
}

bool store_jobs_survey(struct store_jobs *jobs, struct error *error)
{
    struct store *store = jobs->store;

    jobs->mailbox->store_excused_until_s = monotonic_now_s() + LONGEST_CHECK_S;
    mailbox_unlock(jobs->mailbox);
    bool ok = (store_is_usable(store) || store_recover(store, error)) && store_check(store, error);

    mailbox_lock(jobs->mailbox);
    jobs->mailbox->store_excused_until_s = 0;
    mailbox_beat(jobs->mailbox, WORKER_STORE);
    /* It may be another file now. */
    jobs->mailbox->alarms_saved = 0;
    jobs->mailbox->store_is_surveyed =
        ok && load_alarms(jobs, error) && count_backlogs(jobs, error);
    return jobs->mailbox->store_is_surveyed;
}

static bool write_alarms(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;

    if (mailbox->alarms_saved == mailbox_alarms_edition(mailbox))
        return true;
    struct posted_alarms alarms = mailbox->latest[TOPIC_ALARMS].alarms;

    mailbox_unlock(mailbox);
    bool ok = store_save_alarms(jobs->store, &alarms.list, error);

    mailbox_lock(mailbox);
    if (ok)
        mailbox->alarms_saved = alarms.edition;
    mailbox_wake_network(mailbox);
    return ok;
}

static bool write_events(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    struct event_record records[EVENTS_PER_COMMIT];

    while (mailbox->events_stored < mailbox->events_posted) {
        int64_t first = mailbox->events_stored, end = first;

        for (; end < mailbox->events_posted && end - first < EVENTS_PER_COMMIT; end++)
            records[end - first] = mailbox_event(mailbox, end)->record;
        /* These may tell of a list that came during the last commit. */
        if (!write_alarms(jobs, error))
            return false;
        mailbox_unlock(mailbox);
        bool ok = store_add_events(jobs->store, records, (size_t)(end - first), error);

        mailbox_lock(mailbox);
        if (!ok)
            return false;
        /* Those that left the ring meanwhile were counted as lost. */
        mailbox->lost_rows -= (mailbox->events_stored < end ? mailbox->events_stored : end) - first;
        if (mailbox->events_stored < end)
            mailbox->events_stored = end;
        mailbox->backlogs[TABLE_EVENTS].unsent += end - first;
        mailbox_wake_network(mailbox);
    }
    return true;
}

static bool write_minutes(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    size_t count = mailbox->minute_count;

    if (count == 0)
        return true;
    /* The sensing thread only appends, so these stay as they are. */
    mailbox_unlock(mailbox);
    bool ok = store_add_minutes(jobs->store, mailbox->minutes, count, error);

    mailbox_lock(mailbox);
    if (!ok)
        return false;
    mailbox->minute_count -= count;
    mailbox->backlogs[TABLE_MINUTES].unsent += (int64_t)count;
    memmove(mailbox->minutes, mailbox->minutes + count,
            mailbox->minute_count * sizeof mailbox->minutes[0]);
    jobs->minutes_until_retention -= (int64_t)count;
    jobs->is_retention_due = mailbox->keep_days > 0 && jobs->minutes_until_retention < 0;
    return true;
}

static bool write_sent_ids(struct store_jobs *jobs, struct error *error)
{
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        int64_t sent_id = jobs->mailbox->backlogs[table].sent_id;

        if (sent_id == jobs->saved_sent_ids[table])
            continue;
        mailbox_unlock(jobs->mailbox);
        bool ok = store_set_sent(jobs->store, table, sent_id, error);

        mailbox_lock(jobs->mailbox);
        if (!ok)
            return false;
        jobs->saved_sent_ids[table] = sent_id;
    }
    return true;
}

static bool redate(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    struct redating redating = mailbox->redating;
    bool has_moved_rows = false;

    /* Rows that still wait may be from before the clock was set. */
    if (!mailbox->must_redate || mailbox->minute_count > 0 ||
        mailbox->events_stored < mailbox->events_posted)
        return true;
    mailbox->must_redate = false;
    mailbox_unlock(mailbox);
    bool ok = store_redate(jobs->store, &redating, &has_moved_rows, error);

    mailbox_lock(mailbox);
    if (!ok) {
        mailbox->must_redate = true;
        return false;
    }
    if (!has_moved_rows)
        return true;
    log_info("rows from before the clock was set have been redated");
    mailbox->store_is_surveyed = count_backlogs(jobs, error);
    return mailbox->store_is_surveyed;
}

/* A time server may be wrong for a while, and what it made look old could not be brought back. */
static bool clock_is_proven(struct store_jobs *jobs)
{
    const struct time_mark *mark = &jobs->mailbox->now_mark;
    double now_s = monotonic_now_s();

    if (!mark->is_from_clock)
        return true;
    if (mark->is_doubtful || mark->boot_unix_s != jobs->boot_unix_s)
        jobs->steady_since_s = now_s;
    jobs->boot_unix_s = mark->boot_unix_s;
    return now_s - jobs->steady_since_s >= SECONDS_PER_DAY;
}

static bool delete_old(struct store_jobs *jobs, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    struct retention retention = {
        .keep_days = mailbox->keep_days,
        .spares_unsent = mailbox->has_broker,
        .now_unix_s = mailbox->now_unix_s,
        .now_is_doubtful = !clock_is_proven(jobs),
    };

    if (!jobs->is_retention_due || retention.keep_days == 0)
        return true;
    jobs->is_retention_due = false;
    jobs->minutes_until_retention = RETENTION_PERIOD_MINUTES;
    mailbox_unlock(mailbox);
    bool ok = store_delete_old(jobs->store, &retention, error);

    mailbox_lock(mailbox);
    return ok;
}

bool store_jobs_must_write(const struct store_jobs *jobs)
{
    const struct mailbox *mailbox = jobs->mailbox;

    for (enum table table = 0; table < TABLE_COUNT; table++) {
        if (mailbox->backlogs[table].sent_id != jobs->saved_sent_ids[table])
            return true;
    }
    return mailbox_store_health(mailbox).waiting_rows > 0 || mailbox->must_redate ||
           mailbox->alarms_saved != mailbox_alarms_edition(mailbox);
}

bool store_jobs_write(struct store_jobs *jobs, struct error *error)
{
    return write_alarms(jobs, error) && write_events(jobs, error) && write_minutes(jobs, error) &&
           write_sent_ids(jobs, error) && redate(jobs, error) && delete_old(jobs, error);
}

struct batch {
    enum table table;
    struct mailbox *mailbox;
    struct outbox outbox;
};

static bool add_to_batch(void *context, const struct stored_row *row)
{
    struct batch *batch = context;
    char *payload = payload_of_row(batch->table, row);

    if (!payload)
        return false;
    mailbox_lock(batch->mailbox);
    int64_t number =
        batch->table == TABLE_EVENTS ? mailbox_find_event(batch->mailbox, row->key) : -1;

    mailbox_unlock(batch->mailbox);
    outbox_add(&batch->outbox, (struct outbox_row){row->id, row->unix_s, number, payload, false});
    return true;
}

static bool is_asked_for(const struct backlog *backlog)
{
    return backlog->is_wanted && backlog->unsent > 0;
}

static bool offer_batch(struct store_jobs *jobs, enum table table, struct error *error)
{
    struct mailbox *mailbox = jobs->mailbox;
    struct backlog *backlog = &mailbox->backlogs[table];
    struct batch batch = {.table = table, .mailbox = mailbox};
    int64_t sent_id = backlog->sent_id;

    mailbox_unlock(mailbox);
    bool ok = store_read_backlog(jobs->store, table, sent_id, OUTBOX_ROWS,
                                 (struct row_sink){add_to_batch, &batch}, error);

    mailbox_lock(mailbox);
    if (!ok || !backlog->is_wanted) {
        outbox_clear(&batch.outbox);
        return ok;
    }
    /* Rows may have been deleted since they were counted. */
    if (batch.outbox.count < OUTBOX_ROWS)
        backlog->unsent = (int64_t)batch.outbox.count;
    backlog->offered = batch.outbox;
    backlog->is_wanted = batch.outbox.count == 0;
    mailbox_wake_network(mailbox);
    return true;
}

bool store_jobs_must_read(const struct store_jobs *jobs)
{
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        if (is_asked_for(&jobs->mailbox->backlogs[table]))
            return true;
    }
    return false;
}

bool store_jobs_read(struct store_jobs *jobs, struct error *error)
{
    for (enum table table = 0; table < TABLE_COUNT; table++) {
        if (is_asked_for(&jobs->mailbox->backlogs[table]) && !offer_batch(jobs, table, error))
            return false;
    }
    return true;
}
