#include "daemon/store_thread.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/flap_gate.h"
#include "daemon/review.h"
#include "daemon/store_jobs.h"
#include "mqtt/backoff.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"
#include "os/trouble_log.h"

#define RETRY_MAX_S 1.0
/* A shorter failure, such as another program's commit, is not worth an event. */
#define FAULT_AFTER_S 2.0

struct attempts {
    struct error trouble; /* empty unless the last one failed */
    double retry_s;
    struct backoff backoff;
};

struct store_thread {
    pthread_t thread;
    struct mailbox *mailbox;
    struct store_jobs jobs;
    struct review review;
    struct store_settings settings;
    /* These fail apart: a full disk does not keep the backlog from going out. */
    struct attempts writing, reading;
    struct trouble_log log;
    struct flap_gate gate;
    struct error notice; /* kept until there is a time to date its event by */
};

/* The thread holds the mailbox's lock, and lets go of it around each piece of I/O. */

static int beat(void *context)
{
    struct mailbox *mailbox = context;

    mailbox_lock(mailbox);
    mailbox_beat(mailbox, WORKER_STORE);
    mailbox_unlock(mailbox);
    return 0;
}

static void push_event(struct store_thread *self, enum event_kind kind, const char *detail)
{
    struct event event = event_of(kind, "store", detail);

    mailbox_push_event(self->mailbox, &event);
}

static void raise_events(struct store_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    const char *trouble = mailbox->store_trouble.text;
    double now_s = monotonic_now_s();

    if (!mailbox->has_time)
        return;
    if (self->notice.text[0])
        push_event(self, EVENT_DATABASE_SET_ASIDE, self->notice.text);
    self->notice.text[0] = '\0';
    if (*trouble && now_s - mailbox->store_failing_since_s < FAULT_AFTER_S)
        return;
    enum flap_news news = flap_gate_update(&self->gate, *trouble, now_s);

    if (news != FLAP_NO_NEWS)
        push_event(self, news == FLAP_FAULT ? EVENT_STORE_FAULT : EVENT_STORE_RECOVERED, trouble);
}

static void report_health(struct store_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    struct error trouble = (self->writing.trouble.text[0] ? self->writing : self->reading).trouble;
    struct error notice;

    if (!mailbox->store_trouble.text[0])
        mailbox->store_failing_since_s = monotonic_now_s();
    mailbox->store_trouble = trouble;
    mailbox_unlock(mailbox);
    if (store_take_notice(self->jobs.store, &notice)) {
        log_error("%s: %s", self->settings.path, notice.text);
        self->notice = notice;
    }
    if (trouble.text[0]) {
        error_prefix(&trouble, "%s", self->settings.path);
        trouble_log_report(&self->log, &trouble);
    } else if (trouble_log_clear(&self->log)) {
        log_info("%s: working again", self->settings.path);
    }
    mailbox_lock(mailbox);
    raise_events(self);
    pthread_cond_broadcast(&mailbox->progressed);
}

static void attempt(struct store_thread *self, struct attempts *attempts,
                    bool (*job)(struct store_jobs *jobs, struct error *error))
{
    struct mailbox *mailbox = self->mailbox;
    struct error *trouble = &attempts->trouble;

    mailbox_unlock(mailbox);
    bool is_usable = store_is_usable(self->jobs.store);

    mailbox_lock(mailbox);
    mailbox->store_is_surveyed &= is_usable;
    if ((mailbox->store_is_surveyed || store_jobs_survey(&self->jobs, trouble)) &&
        job(&self->jobs, trouble)) {
        *attempts = (struct attempts){0};
    } else {
        store_note_failure(self->jobs.store, trouble);
        attempts->retry_s = monotonic_now_s() + backoff_next_s(&attempts->backoff, RETRY_MAX_S);
    }
    report_health(self);
}

/* When to try next. A failure is tried again even with no work left, so that it can clear. */
static double due_s(const struct attempts *attempts, bool has_work)
{
    return has_work || attempts->trouble.text[0] ? attempts->retry_s : INFINITY;
}

static void *run(void *context)
{
    struct store_thread *self = context;
    struct mailbox *mailbox = self->mailbox;

    mailbox_lock(mailbox);
    while (!mailbox->store_must_stop) {
        mailbox_beat(mailbox, WORKER_STORE);
        raise_events(self);
        double write_s = due_s(&self->writing,
                               !mailbox->store_is_surveyed || store_jobs_must_write(&self->jobs));
        double read_s = due_s(&self->reading, store_jobs_must_read(&self->jobs));
        double next_s = fmin(write_s, read_s), now_s = monotonic_now_s();

        if (write_s <= now_s)
            attempt(self, &self->writing, store_jobs_write);
        if (read_s <= now_s)
            attempt(self, &self->reading, store_jobs_read);
        if (!review_step(&self->review) && next_s > now_s)
            thread_wait_until(&mailbox->store_has_work, &mailbox->lock,
                              fmin(next_s, now_s + HEARTBEAT_S));
    }
    attempt(self, &self->writing, store_jobs_write);
    /* That may have raised an event. */
    if (!self->writing.trouble.text[0] && store_jobs_must_write(&self->jobs))
        attempt(self, &self->writing, store_jobs_write);
    mailbox_unlock(mailbox);
    return NULL;
}

/* Before the first row is dated. If it fails, the survey meets the same fault and reports it. */
static void read_last_run(struct store_thread *self)
{
    struct mailbox *mailbox = self->mailbox;
    struct store *store = self->jobs.store;
    struct saved_alarms saved;
    struct error ignored;

    if (store_is_usable(store)) {
        store_newest_trusted(store, &mailbox->newest_trusted_unix_s, &ignored);
        mailbox->has_earlier_alarms = store_load_alarms(store, &saved, &ignored);
    } else {
        mailbox->has_earlier_alarms = store_salvage_alarms(store, &saved, &ignored);
    }
    if (mailbox->has_earlier_alarms)
        mailbox->earlier_alarms = saved;
}

struct store_thread *store_thread_start(const struct store_settings *settings, enum origin origin,
                                        struct mailbox *mailbox, struct error *error)
{
    struct store_thread *self = calloc(1, sizeof *self);

    if (!self) {
        error_set(error, "out of memory");
        return NULL;
    }
    self->mailbox = self->jobs.mailbox = mailbox;
    self->settings = *settings;
    self->jobs.store = store_open(settings, origin, error);
    if (self->jobs.store) {
        self->review = (struct review){
            .mailbox = mailbox, .store = self->jobs.store, .origin = origin_names[origin]};
        read_last_run(self);
        store_on_progress(self->jobs.store, beat, mailbox);
        if (thread_start(&self->thread, "store", run, self, error))
            return self;
    }
    store_close(self->jobs.store);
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
    store_close(self->jobs.store);
    free(self);
}
