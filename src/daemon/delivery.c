#include "daemon/delivery.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/network_thread.h"
#include "daemon/store_thread.h"
#include "mqtt/credentials.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"

#define ROOM_WAIT_S 0.2
/* The most that is posted between two calls of delivery_wait_for_room(), with a margin. */
#define ROOM_NEEDED 8
/* For how long a replay waits on a broker that takes nothing, and anyone on a failing store. */
#define BROKER_PATIENCE_S 2
#define STORE_PATIENCE_S 10

struct delivery {
    struct mailbox *mailbox;
    struct store_thread *store;
    struct network_thread *network; /* NULL with no [mqtt] section */
};

bool delivery_check(const struct settings *settings, struct error *error)
{
    return !settings->mqtt.enabled || credentials_check(&settings->mqtt, error);
}

static bool start_threads(struct delivery *delivery, const struct settings *settings,
                          enum origin origin, struct error *error)
{
    struct mqtt_client client = {settings->mqtt, settings->gateway, origin_names[origin]};

    delivery->mailbox = mailbox_new(error);
    if (!delivery->mailbox)
        return false;
    delivery->mailbox->broker_is_away = !settings->mqtt.enabled;
    delivery->store = store_thread_start(&settings->store, origin, delivery->mailbox, error);
    if (!delivery->store || !settings->mqtt.enabled)
        return delivery->store != NULL;
    delivery->network = network_thread_start(&client, delivery->mailbox, error);
    return delivery->network != NULL;
}

struct delivery *delivery_start(const struct settings *settings, enum origin origin,
                                struct error *error)
{
    struct delivery *delivery = calloc(1, sizeof *delivery);

    if (!delivery) {
        error_set(error, "out of memory");
        return NULL;
    }
    if (start_threads(delivery, settings, origin, error))
        return delivery;
    store_thread_stop(delivery->store);
    mailbox_free(delivery->mailbox);
    free(delivery);
    return NULL;
}

static bool wait_until(struct mailbox *mailbox, bool (*holds)(const struct mailbox *mailbox),
                       double wait_s)
{
    double until_s = monotonic_now_s() + wait_s;

    mailbox_lock(mailbox);
    while (!holds(mailbox) && thread_wait_until(&mailbox->progressed, &mailbox->lock, until_s))
        continue;
    bool held = holds(mailbox);

    mailbox_unlock(mailbox);
    return held;
}

static bool all_is_stored(const struct mailbox *mailbox)
{
    return mailbox->store.waiting_rows == 0;
}

static bool all_is_sent(const struct mailbox *mailbox)
{
    return mailbox->store.unsent_rows == 0 && mailbox->live_count == 0;
}

static bool report_leftovers(const struct store_health *store, bool has_broker)
{
    int64_t unstored = store->waiting_rows + store->lost_rows;

    if (has_broker && store->unsent_rows > 0)
        log_info("minutes left to publish in a later run: %" PRId64, store->unsent_rows);
    if (unstored > 0)
        log_error("minutes that could not be stored: %" PRId64, unstored);
    return unstored == 0;
}

bool delivery_stop(struct delivery *delivery, double broker_wait_s)
{
    struct mailbox *mailbox = delivery->mailbox;
    bool has_broker = delivery->network != NULL;

    wait_until(mailbox, all_is_stored, STORE_PATIENCE_S);
    mailbox_lock(mailbox);
    mailbox->finishing = true;
    mailbox_wake_network(mailbox);
    mailbox_unlock(mailbox);
    if (has_broker)
        wait_until(mailbox, all_is_sent, broker_wait_s);
    network_thread_stop(delivery->network);
    store_thread_stop(delivery->store);
    bool stored = report_leftovers(&mailbox->store, has_broker);

    mailbox_free(mailbox);
    free(delivery);
    return stored;
}

static void post_live(struct mailbox *mailbox, const struct live_message *message)
{
    mailbox_lock(mailbox);
    if (message->topic == TOPIC_HEALTH) {
        mailbox->last_health = *message;
        mailbox->has_health = true;
    }
    if (!mailbox->broker_is_away)
        mailbox_push_live(mailbox, message);
    mailbox_unlock(mailbox);
}

void delivery_post_state(struct delivery *delivery, int64_t unix_s, const struct vitals *vitals)
{
    post_live(delivery->mailbox,
              &(struct live_message){.topic = TOPIC_STATE, .unix_s = unix_s, .vitals = *vitals});
}

void delivery_post_health(struct delivery *delivery, int64_t unix_s,
                          const struct sensor_health health[SENSOR_COUNT])
{
    struct live_message message = {.topic = TOPIC_HEALTH, .unix_s = unix_s};

    memcpy(message.sensors, health, sizeof message.sensors);
    post_live(delivery->mailbox, &message);
}

void delivery_post_minute(struct delivery *delivery, const struct minute *minute)
{
    struct mailbox *mailbox = delivery->mailbox;
    bool is_first_loss = false;

    mailbox_lock(mailbox);
    if (mailbox->store.waiting_rows < MAILBOX_MINUTES)
        mailbox->minutes[mailbox->store.waiting_rows++] = *minute;
    else
        is_first_loss = mailbox->store.lost_rows++ == 0;
    pthread_cond_signal(&mailbox->store_has_work);
    mailbox_unlock(mailbox);
    if (is_first_loss)
        log_error("%d minutes are waiting for the database; newer ones are lost", MAILBOX_MINUTES);
}

static bool has_room(const struct mailbox *mailbox)
{
    double now_s = monotonic_now_s();
    bool broker_is_stuck = now_s - mailbox->live_taken_s > BROKER_PATIENCE_S;
    bool store_is_stuck =
        mailbox->store.trouble.text[0] && now_s - mailbox->store_failing_since_s > STORE_PATIENCE_S;

    return (mailbox->live_count + ROOM_NEEDED <= MAILBOX_LIVE_MESSAGES || broker_is_stuck) &&
           (mailbox->store.waiting_rows + ROOM_NEEDED <= MAILBOX_MINUTES || store_is_stuck);
}

bool delivery_wait_for_room(struct delivery *delivery)
{
    return wait_until(delivery->mailbox, has_room, ROOM_WAIT_S);
}
