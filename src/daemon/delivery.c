#include "daemon/delivery.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/network_thread.h"
#include "daemon/same_bytes.h"
#include "daemon/store_thread.h"
#include "mqtt/credentials.h"
#include "os/log.h"
#include "os/thread.h"
#include "os/timeline.h"

#define ROOM_WAIT_S 0.2
/* The most that is posted between two calls of delivery_wait_for_room(), with a margin. */
#define ROOM_NEEDED 16
/* For how long a replay waits on a broker that takes nothing, and anyone on a failing store. */
#define BROKER_PATIENCE_S 2
#define STORE_PATIENCE_S 10
#define REVIEW_PATIENCE_S 60

struct delivery {
    struct mailbox *mailbox;
    struct mqtt_client client;
    struct store_thread *store;
    struct network_thread *network; /* NULL with no [mqtt] section */
};

bool delivery_check(const struct settings *settings, struct error *error)
{
    return !settings->mqtt.enabled || credentials_check(&settings->mqtt, error);
}

static bool start_network(struct delivery *delivery, struct error *error)
{
    struct mailbox *mailbox = delivery->mailbox;

    if (delivery->client.settings.enabled)
        delivery->network = network_thread_start(&delivery->client, mailbox, error);
    return delivery->network || !delivery->client.settings.enabled;
}

static void share_settings(struct mailbox *mailbox, const struct settings *settings)
{
    mailbox_lock(mailbox);
    mailbox->keep_days = settings->store.keep_days;
    mailbox->has_broker = settings->mqtt.enabled;
    memcpy(&mailbox->rhythm_settings, &settings->rhythm, sizeof settings->rhythm);
    mailbox_beat(mailbox, WORKER_NETWORK);
    mailbox_unlock(mailbox);
}

static bool start_threads(struct delivery *delivery, const struct settings *settings,
                          enum origin origin, struct error *error)
{
    delivery->client.settings = settings->mqtt;
    delivery->client.gateway = settings->gateway;
    delivery->client.origin = origin_names[origin];
    delivery->mailbox = mailbox_new(error);
    if (!delivery->mailbox)
        return false;
    delivery->mailbox->broker_is_away = !settings->mqtt.enabled;
    share_settings(delivery->mailbox, settings);
    delivery->store = store_thread_start(&settings->store, origin, delivery->mailbox, error);
    return delivery->store && start_network(delivery, error);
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

bool delivery_reload(struct delivery *delivery, const struct settings *settings,
                     struct error *error)
{
    struct mqtt_client *client = &delivery->client;

    share_settings(delivery->mailbox, settings);
    if (SAME_BYTES(client->settings, settings->mqtt) &&
        SAME_BYTES(client->gateway, settings->gateway) &&
        (delivery->network || !settings->mqtt.enabled))
        return true;
    network_thread_stop(delivery->network);
    delivery->network = NULL;
    client->settings = settings->mqtt;
    client->gateway = settings->gateway;
    return start_network(delivery, error);
}

struct mailbox *delivery_mailbox(struct delivery *delivery)
{
    return delivery->mailbox;
}

const struct mqtt_client *delivery_client(const struct delivery *delivery)
{
    return &delivery->client;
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
    return mailbox->store_is_surveyed && mailbox_store_health(mailbox).waiting_rows == 0 &&
           mailbox->alarms_saved == mailbox_alarms_edition(mailbox);
}

static bool all_is_sent(const struct mailbox *mailbox)
{
    for (enum topic_id topic = 0; topic < TOPIC_COUNT; topic++) {
        if (mailbox->is_due[topic] && !mailbox->broker_is_away)
            return false;
    }
    return mailbox_store_health(mailbox).unsent_rows == 0 && mailbox->live_count == 0;
}

static bool review_is_over(const struct mailbox *mailbox)
{
    return (!mailbox->review_is_asked && !mailbox->review_is_under_way) ||
           mailbox->store_trouble.text[0];
}

void delivery_finish_review(struct delivery *delivery)
{
    if (!wait_until(delivery->mailbox, review_is_over, REVIEW_PATIENCE_S))
        log_info("some days are left to work out in a later run");
}

static bool report_leftovers(const struct store_health *store, bool has_broker)
{
    int64_t unstored = store->waiting_rows + store->lost_rows;

    if (has_broker && store->unsent_rows > 0)
        log_info("rows left to publish in a later run: %" PRId64, store->unsent_rows);
    if (unstored > 0)
        log_error("rows that could not be stored: %" PRId64, unstored);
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
    struct store_health health = mailbox_store_health(mailbox);
    bool stored = report_leftovers(&health, has_broker);

    mailbox_free(mailbox);
    free(delivery);
    return stored;
}

static bool has_room(const struct mailbox *mailbox)
{
    double now_s = monotonic_now_s();
    bool broker_is_stuck = now_s - mailbox->live_taken_s > BROKER_PATIENCE_S;
    bool store_has_room =
        mailbox->minute_count + ROOM_NEEDED <= MAILBOX_MINUTES &&
        mailbox->events_posted - mailbox->events_stored + ROOM_NEEDED <= MAILBOX_EVENTS;
    bool store_is_stuck =
        mailbox->store_trouble.text[0] && now_s - mailbox->store_failing_since_s > STORE_PATIENCE_S;

    return (mailbox->live_count + ROOM_NEEDED <= MAILBOX_LIVE_MESSAGES || broker_is_stuck) &&
           (store_has_room || store_is_stuck);
}

bool delivery_wait_for_room(struct delivery *delivery)
{
    return wait_until(delivery->mailbox, has_room, ROOM_WAIT_S);
}
