#include "daemon/store_thread.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "mqtt/backoff.h"
#include "mqtt/payloads.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"
#include "os/trouble_log.h"
#include "store/minutes.h"

#define RETRY_MAX_S 1.0

/* Writing and reading fail apart: a full disk does not keep the backlog from going out. */
struct job {
    struct error trouble; /* empty unless its last attempt failed */
    double retry_s;
    struct backoff backoff;
};

struct store_thread {
    pthread_t thread;
    struct mailbox *mailbox;
    struct store *store;
    struct store_settings settings;
    int64_t saved_sent_id;
    struct job writing, reading;
    struct trouble_log log;
};

/* The thread holds the mailbox's lock, and lets go of it around each piece of I/O. */

static bool write_minutes(struct store_thread *self, struct error *error)
{
    struct mailbox *mailbox = self->mailbox;
    size_t count = (size_t)mailbox->store.waiting_rows;

    if (count == 0)
        return true;
    /* The sensing thread only appends, so these stay as they are. */
    mailbox_unlock(mailbox);
    bool ok = store_add_minutes(self->store, mailbox->minutes, count, error);

    mailbox_lock(mailbox);
    if (!ok)
        return false;
    mailbox->store.waiting_rows -= (int64_t)count;
    mailbox->store.unsent_rows += (int64_t)count;
    memmove(mailbox->minutes, mailbox->minutes + count,
            (size_t)mailbox->store.waiting_rows * sizeof mailbox->minutes[0]);
    return true;
}

static bool write_sent_id(struct store_thread *self, struct error *error)
{
    int64_t sent_id = self->mailbox->sent_id;

    if (sent_id == self->saved_sent_id)
        return true;
    mailbox_unlock(self->mailbox);
    bool ok = store_set_minutes_sent(self->store, sent_id, error);

    mailbox_lock(self->mailbox);
    if (ok)
        self->saved_sent_id = sent_id;
    return ok;
}

static bool write_all(struct store_thread *self, struct error *error)
{
    return write_minutes(self, error) && write_sent_id(self, error);
}

static bool add_to_outbox(void *outbox, const struct stored_row *row)
{
    char *payload = payload_of_row(row);

    if (payload)
        outbox_add(outbox, row->id, payload);
    return payload != NULL;
}

static bool read_backlog(struct store_thread *self, struct error *error)
{
    struct mailbox *mailbox = self->mailbox;
    int64_t sent_id = mailbox->sent_id, unsent;
    bool wanted = mailbox->rows_wanted;
    struct outbox outbox = {0};

    mailbox_unlock(mailbox);
    bool ok = store_count_minutes(self->store, sent_id, &unsent, error);
    bool counted = ok;

    if (ok && wanted && unsent > 0) {
        ok = store_read_minutes(self->store, sent_id, OUTBOX_ROWS, add_to_outbox, &outbox, error);
        ok = ok && (outbox.count > 0 || error_set(error, "cannot read the backlog"));
    }
    mailbox_lock(mailbox);
    if (counted) {
        mailbox->store.unsent_rows = unsent;
        mailbox->counted_after_id = sent_id;
    }
    if (outbox.count > 0 && mailbox->rows_wanted) {
        mailbox->offered = outbox;
        mailbox->rows_wanted = false;
        mailbox_wake_network(mailbox);
    } else {
        outbox_clear(&outbox);
    }
    return ok;
}

static bool must_write(const struct store_thread *self)
{
    return self->mailbox->store.waiting_rows > 0 || self->mailbox->sent_id != self->saved_sent_id;
}

static bool must_read(const struct store_thread *self)
{
    const struct mailbox *mailbox = self->mailbox;

    return mailbox->counted_after_id != mailbox->sent_id ||
           (mailbox->rows_wanted && mailbox->store.unsent_rows > 0);
}

static void report_health(struct store_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    struct error trouble = (self->writing.trouble.text[0] ? self->writing : self->reading).trouble;

    if (!mailbox->store.trouble.text[0])
        mailbox->store_failing_since_s = monotonic_now_s();
    mailbox->store.trouble = trouble;
    pthread_cond_broadcast(&mailbox->progressed);
    mailbox_unlock(mailbox);
    if (trouble.text[0]) {
        error_prefix(&trouble, "%s", self->settings.path);
        trouble_log_report(&self->log, &trouble);
    } else if (trouble_log_clear(&self->log)) {
        log_info("%s: working again", self->settings.path);
    }
    mailbox_lock(mailbox);
}

static void attempt(struct store_thread *self, struct job *job,
                    bool (*work)(struct store_thread *self, struct error *error))
{
    if (work(self, &job->trouble))
        *job = (struct job){0};
    else
        job->retry_s = monotonic_now_s() + backoff_next_s(&job->backoff, RETRY_MAX_S);
    report_health(self);
}

static void *run(void *context)
{
    struct store_thread *self = context;
    struct mailbox *mailbox = self->mailbox;

    mailbox_lock(mailbox);
    while (!mailbox->store_must_stop) {
        double write_s = must_write(self) ? self->writing.retry_s : INFINITY;
        double read_s = must_read(self) ? self->reading.retry_s : INFINITY;
        double now_s = monotonic_now_s();

        if (write_s <= now_s)
            attempt(self, &self->writing, write_all);
        if (read_s <= now_s)
            attempt(self, &self->reading, read_backlog);
        if (fmin(write_s, read_s) > now_s)
            thread_wait_until(&mailbox->store_has_work, &mailbox->lock, fmin(write_s, read_s));
    }
    attempt(self, &self->writing, write_all);
    attempt(self, &self->reading, read_backlog);
    mailbox_unlock(mailbox);
    return NULL;
}

static bool find_backlog(struct store_thread *self, struct error *error)
{
    struct mailbox *mailbox = self->mailbox;

    if (!store_get_minutes_sent(self->store, &mailbox->sent_id, error) ||
        !store_count_minutes(self->store, mailbox->sent_id, &mailbox->store.unsent_rows, error))
        return error_prefix(error, "%s", self->settings.path);
    self->saved_sent_id = mailbox->counted_after_id = mailbox->sent_id;
    return true;
}

struct store_thread *store_thread_start(const struct store_settings *settings, enum origin origin,
                                        struct mailbox *mailbox, struct error *error)
{
    struct store_thread *self = calloc(1, sizeof *self);

    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    self->mailbox = mailbox;
    self->settings = *settings;
    self->store = store_open(settings, origin, error);
    if (self->store && find_backlog(self, error) &&
        thread_start(&self->thread, "store", run, self, error))
        return self;
    store_close(self->store);
    free(self);
    return NULL;
}

void store_thread_stop(struct store_thread *self)
{
    if (!self)
        return;
    mailbox_lock(self->mailbox);
    self->mailbox->store_must_stop = true;
    pthread_cond_signal(&self->mailbox->store_has_work);
    mailbox_unlock(self->mailbox);
    pthread_join(self->thread, NULL);
    store_close(self->store);
    free(self);
}
