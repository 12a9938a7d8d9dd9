/* Takes the sensing thread's output to the store and the broker, off that thread. */
#pragma once

#include "config/settings.h"
#include "daemon/mailbox.h"

struct delivery;

/* What the alarm rules need to know of the store. */
struct store_news {
    bool is_failing;
    bool has_daily_io;
    double daily_io[ALARM_RHYTHM_DAYS];
};

/* Whether the password and TLS files can be read. If not, a delivery still stores, and says so. */
bool delivery_check(const struct settings *settings, struct error *error);
/* Opens the store, which may refuse this origin. An absent broker is no failure. */
struct delivery *delivery_start(const struct settings *settings, enum origin origin,
                                struct error *error);
/* When a recording or the duration has run out: waits for its days, `history` and `rhythm`. */
void delivery_finish_review(struct delivery *delivery);
/*
 * Stores what was posted, waits up to `broker_wait_s` for the broker to take the backlog, and
 * frees the delivery. Returns false if a row could not be stored.
 */
bool delivery_stop(struct delivery *delivery, double broker_wait_s);

/* For the supervisor. Connects anew if the broker or the gateway changed, which may take seconds.
 */
bool delivery_reload(struct delivery *delivery, const struct settings *settings,
                     struct error *error);
struct mailbox *delivery_mailbox(struct delivery *delivery);
const struct mqtt_client *delivery_client(const struct delivery *delivery);

/* The rest are for the sensing thread, and never block. This dates what is posted after it. */
void delivery_set_time(struct delivery *delivery, int64_t unix_s, const struct time_mark *mark);
void delivery_post_state(struct delivery *delivery, const struct vitals *vitals);
void delivery_post_health(struct delivery *delivery, const struct sensing_health *health);
void delivery_post_event(struct delivery *delivery, const struct event *event);
void delivery_post_minute(struct delivery *delivery, const struct minute_record *record);
void delivery_post_redating(struct delivery *delivery, const struct redating *redating);
/* `is_whole`: it includes those of the last run, so it may take their place in the database. */
void delivery_post_alarms(struct delivery *delivery, const struct alarm_list *list, bool is_whole);
/* Has the days, `history` and `rhythm` brought up to date with the minutes posted so far. */
void delivery_ask_review(struct delivery *delivery, int64_t unix_s, bool is_last);
/* Those that the last run left raised. False until the store has been able to read them. */
bool delivery_saved_alarms(struct delivery *delivery, struct saved_alarms *saved);
struct store_news delivery_store_news(struct delivery *delivery);
/* False if none waits. Say what became of each. */
bool delivery_take_command(struct delivery *delivery, struct remote_command *command);
void delivery_count_command(struct delivery *delivery, bool was_obeyed);
/* The time of the last minute that was stored without doubt before this run; else 0. */
int64_t delivery_newest_trusted(struct delivery *delivery);
void delivery_beat(struct delivery *delivery);

/*
 * For a source on a virtual timeline, which can wait and so need not lose anything. Blocks until
 * the queue has room, for a fraction of a second at most. Returns whether to go on: it has, or
 * the broker or the store has been stuck for so long that waiting is of no use.
 */
bool delivery_wait_for_room(struct delivery *delivery);
