#include "store/upkeep.h"

#include "store/database.h"
#include "store/days.h"

#define MOST_DELETED_AT_ONCE 20000

/* The rows to redate. The bound on the id spares a scan of earlier boots. */
static char *choose_rows(const struct store *store, enum table table, bool takes_whole_run)
{
    return sqlite3_mprintf(
        "id > coalesce((SELECT id FROM %s WHERE run < (SELECT min(id) FROM runs WHERE boot = %Q)"
        " ORDER BY id DESC LIMIT 1), 0) AND uptime IS NOT NULL"
        " AND (time_doubtful OR run = %lld)"
        " AND run IN (SELECT id FROM runs WHERE boot = %Q)",
        table_names[table], store->boot_id, takes_whole_run ? (long long)store->run_id : 0LL,
        store->boot_id);
}

/* A minute goes to the nearest whole one that has begun. */
static char *new_time_of(enum table table, const struct redating *redating)
{
    long long boot_s = redating->mark.boot_unix_s;

    if (table == TABLE_MINUTES)
        return sqlite3_mprintf("min(%lld + uptime + 30, %lld) / 60 * 60", boot_s,
                               (long long)redating->now_unix_s);
    return sqlite3_mprintf("iif(abs(%lld + uptime - time) > %d, %lld + uptime, time)", boot_s,
                           REDATE_SLACK_S, boot_s);
}

/* Before minutes move: the days that had them go, and are due again with those that get them. */
static bool unsettle_days(sqlite3 *db, const char *rows, const char *time, int is_doubtful,
                          struct error *error)
{
    char *days = sqlite3_mprintf(
        "days WHERE [end] > (SELECT min(time) FROM minutes WHERE %s AND NOT time_doubtful"
        " AND time != %s)",
        rows, time);
    bool ok = days || error_set(error, "out of memory");

    ok = ok &&
         database_query(db, NULL, error,
                        "INSERT OR IGNORE INTO days_due SELECT strftime('%%s', date) / %d FROM %s",
                        SECONDS_PER_DAY, days) &&
         database_query(db, NULL, error, "DELETE FROM %s", days) &&
         database_query(db, NULL, error,
                        "UPDATE days_planned SET last_id = min(last_id, first_id - 1) FROM"
                        " (SELECT min(id) first_id FROM minutes WHERE %s"
                        " AND (time != %s OR time_doubtful != %d)) WHERE first_id IS NOT NULL",
                        rows, time, is_doubtful);
    sqlite3_free(days);
    return ok;
}

static bool redate_table(struct store *store, enum table table, const struct redating *redating,
                         bool *has_moved_rows, struct error *error)
{
    const char *name = table_names[table];
    char *rows = choose_rows(store, table, redating->takes_whole_run);
    char *time = new_time_of(table, redating);
    int is_doubtful = redating->mark.is_doubtful;
    int64_t first_moved_id = 0;
    bool ok = (rows && time) || error_set(error, "out of memory");

    ok = ok &&
         (table != TABLE_MINUTES || unsettle_days(store->db, rows, time, is_doubtful, error)) &&
         database_query(store->db, &first_moved_id, error,
                        "SELECT min(id) FROM %s WHERE %s AND time != %s", name, rows, time) &&
         database_query(store->db, NULL, error,
                        "UPDATE %s SET time = %s, time_doubtful = %d"
                        " WHERE %s AND (time != %s OR time_doubtful != %d)",
                        name, time, is_doubtful, rows, time, is_doubtful);
    if (ok && first_moved_id > 0) {
        *has_moved_rows = true;
        ok = database_query(store->db, NULL, error,
                            "UPDATE sent SET last_id = min(last_id, %lld) WHERE name = %Q",
                            (long long)first_moved_id - 1, name);
    }
    sqlite3_free(rows);
    sqlite3_free(time);
    return ok;
}

bool store_redate(struct store *store, const struct redating *redating, bool *has_moved_rows,
                  struct error *error)
{
    int64_t runs = 0;

    if (!database_query(store->db, &runs, error, "SELECT count(*) FROM runs WHERE boot = %Q",
                        store->boot_id))
        return false;
    if (runs == 0)
        return true;
    bool ok = database_begin(store->db, error);

    for (enum table table = 0; ok && table < TABLE_COUNT; table++)
        ok = redate_table(store, table, redating, has_moved_rows, error);
    return database_end(store->db, ok, error);
}

bool store_newest_trusted(struct store *store, int64_t *unix_s, struct error *error)
{
    /* Only rows dated by a clock: a replay or an import may be of any date. */
    return database_query(store->db, unix_s, error,
                          "SELECT time FROM minutes WHERE NOT time_doubtful AND (uptime IS NOT NULL"
                          " OR run IN (SELECT id FROM runs WHERE origin = %Q))"
                          " ORDER BY id DESC LIMIT 1",
                          origin_names[ORIGIN_SENSORS]);
}

static bool find_last_deletable(struct store *store, enum table table,
                                const struct retention *retention, int64_t *id, struct error *error)
{
    *id = INT64_MAX;
    return !retention->spares_unsent || store_get_sent(store, table, id, error);
}

bool store_delete_old(struct store *store, const struct retention *retention, struct error *error)
{
    long long kept_rows = (long long)retention->keep_days * MINUTES_PER_DAY;
    long long cutoff_s = retention->now_unix_s - kept_rows * SECONDS_PER_MINUTE;
    int64_t minute_id, event_id;

    /* Where either date is in doubt, age is proved only by the number of rows stored since. */
    return find_last_deletable(store, TABLE_MINUTES, retention, &minute_id, error) &&
           find_last_deletable(store, TABLE_EVENTS, retention, &event_id, error) &&
           database_query(store->db, NULL, error,
                          "DELETE FROM minutes WHERE id IN (SELECT id FROM minutes"
                          " INDEXED BY minutes_by_time WHERE time < %lld AND id <= %lld"
                          " AND (NOT (time_doubtful OR %d)"
                          " OR id <= (SELECT max(id) FROM minutes) - %lld) LIMIT %d)",
                          cutoff_s, (long long)minute_id, retention->now_is_doubtful, kept_rows,
                          MOST_DELETED_AT_ONCE) &&
           database_query(store->db, NULL, error,
                          "DELETE FROM events WHERE id <= %lld"
                          " AND time < min(%lld, (SELECT min(time) FROM minutes))",
                          (long long)event_id, cutoff_s);
}
