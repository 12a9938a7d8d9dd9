#include "daemon/backlog_sender.h"

#include <math.h>

#include "os/timeline.h"

/*
 * A broker queues only so much for a slow subscriber (Mosquitto: 1,000 messages) and drops the
 * rest, so the backlog is paced. A week of minutes takes 20 s.
 */
#define BACKLOG_ROWS_PER_S 500.0

static void end_batch(struct backlog_sender *sender)
{
    struct mailbox *mailbox = sender->mailbox;
    struct backlog *backlog = &mailbox->backlogs[sender->table];
    size_t accepted = outbox_accepted_count(&sender->outbox);

    if (sender->outbox.refused)
        sender->next_batch_s =
            monotonic_now_s() +
            backoff_next_s(&sender->refusal_backoff, sender->link->client->settings.retry_max_s);
    else
        backoff_reset(&sender->refusal_backoff);
    mailbox_lock(mailbox);
    if (accepted > 0 && sender->edition == backlog->edition) {
        backlog->sent_id = sender->outbox.rows[accepted - 1].id;
        backlog->unsent -= (int64_t)accepted;
        pthread_cond_signal(&mailbox->store_has_work);
    }
    mailbox_unlock(mailbox);
    outbox_clear(&sender->outbox);
}

static void fetch_batch(struct backlog_sender *sender)
{
    struct mailbox *mailbox = sender->mailbox;
    struct backlog *backlog = &mailbox->backlogs[sender->table];

    mailbox_lock(mailbox);
    if (backlog->offered.count > 0) {
        sender->outbox = backlog->offered;
        sender->edition = backlog->edition;
        backlog->offered = (struct outbox){0};
        sender->next_batch_s =
            monotonic_now_s() + (double)sender->outbox.count / BACKLOG_ROWS_PER_S;
    } else if (!backlog->is_wanted) {
        backlog->is_wanted = true;
        pthread_cond_signal(&mailbox->store_has_work);
    }
    mailbox_unlock(mailbox);
}

static bool was_accepted_from_memory(struct mailbox *mailbox, const struct outbox_row *row)
{
    mailbox_lock(mailbox);
    const struct recent_event *event = mailbox_event(mailbox, row->event_number);
    bool was = event && event->is_accepted && event->published_unix_s == row->unix_s;

    mailbox_unlock(mailbox);
    return was;
}

static void publish_rows(struct backlog_sender *sender)
{
    struct connection *connection = sender->link->connection;
    const struct outbox_row *row;

    while (connection_has_room(connection) && (row = outbox_next(&sender->outbox))) {
        if (was_accepted_from_memory(sender->mailbox, row))
            outbox_answer(&sender->outbox, row->id, true);
        else
            connection_publish(connection, sender->topic, row->payload, row->id);
    }
}

double backlog_sender_turn(struct backlog_sender *sender)
{
    if (sender->outbox.count > 0 && outbox_is_over(&sender->outbox))
        end_batch(sender);
    if (sender->outbox.count == 0) {
        if (monotonic_now_s() < sender->next_batch_s)
            return sender->next_batch_s;
        fetch_batch(sender);
    }
    publish_rows(sender);
    return sender->outbox.count > 0 && outbox_is_over(&sender->outbox) ? 0 : INFINITY;
}

void backlog_sender_pause(struct backlog_sender *sender)
{
    struct backlog *backlog = &sender->mailbox->backlogs[sender->table];

    end_batch(sender);
    mailbox_lock(sender->mailbox);
    backlog->is_wanted = false;
    outbox_clear(&backlog->offered);
    mailbox_unlock(sender->mailbox);
}
