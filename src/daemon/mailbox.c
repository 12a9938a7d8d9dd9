#include "daemon/mailbox.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "os/timeline.h"

struct mailbox *mailbox_new(struct error *error)
{
    struct mailbox *mailbox = calloc(1, sizeof *mailbox);

    if (!mailbox || (mailbox->network_has_work_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) < 0) {
        error_set(error, "cannot set up the delivery: %s", strerror(errno));
        free(mailbox);
        return NULL;
    }
    pthread_mutex_init(&mailbox->lock, NULL);
    pthread_cond_init(&mailbox->store_has_work, NULL);
    pthread_cond_init(&mailbox->progressed, NULL);
    mailbox->live_taken_s = monotonic_now_s();
    return mailbox;
}

void mailbox_free(struct mailbox *mailbox)
{
    if (!mailbox)
        return;
    outbox_clear(&mailbox->offered);
    close(mailbox->network_has_work_fd);
    pthread_cond_destroy(&mailbox->progressed);
    pthread_cond_destroy(&mailbox->store_has_work);
    pthread_mutex_destroy(&mailbox->lock);
    free(mailbox);
}

void mailbox_lock(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
}

void mailbox_unlock(struct mailbox *mailbox)
{
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_wake_network(struct mailbox *mailbox)
{
    eventfd_write(mailbox->network_has_work_fd, 1);
}

void mailbox_push_live(struct mailbox *mailbox, const struct live_message *message)
{
    if (mailbox->live_count == MAILBOX_LIVE_MESSAGES)
        mailbox_pop_live(mailbox);
    mailbox->live[(mailbox->live_first + mailbox->live_count++) % MAILBOX_LIVE_MESSAGES] = *message;
    if (mailbox->live_count == 1)
        mailbox_wake_network(mailbox);
}

struct live_message mailbox_pop_live(struct mailbox *mailbox)
{
    size_t first = mailbox->live_first;

    assert(mailbox->live_count > 0);
    mailbox->live_first = (first + 1) % MAILBOX_LIVE_MESSAGES;
    mailbox->live_count--;
    return mailbox->live[first];
}
