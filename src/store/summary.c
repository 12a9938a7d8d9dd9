#include "store/summary.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "formats/iso_time.h"
#include "formats/json.h"
#include "store/database.h"
#include "store/rows.h"

#define LOCK_WAIT_MS 2000
#define FIRST_VERSION_WITH_EVENTS 2

static const char *const keys[] = {"detail", "minutes", "first",       "last",
                                   "events", "backlog", "last_minute", "last_event"};

static json_t *json_of_column(sqlite3_stmt *statement, int column)
{
    const char *name = sqlite3_column_name(statement, column);
    char time[ISO_TIME_SIZE];

    switch (sqlite3_column_type(statement, column)) {
    case SQLITE_INTEGER:
        if (strcmp(name, "time") == 0 || strcmp(name, "first") == 0 || strcmp(name, "last") == 0)
            return json_text(iso_time_format(sqlite3_column_int64(statement, column), time));
        return json_integer(sqlite3_column_int64(statement, column));
    case SQLITE_FLOAT:
        return json_rounded(sqlite3_column_double(statement, column), 2);
    default:
        return json_text((const char *)sqlite3_column_text(statement, column));
    }
}

/* Puts the query's first row under `key`, or with no key straight into the summary. */
static bool add_row(sqlite3 *db, const char *sql, json_t *summary, const char *key,
                    struct error *error)
{
    sqlite3_stmt *statement = database_prepare(db, sql, error);

    if (!statement)
        return false;
    int code = sqlite3_step(statement);
    bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(db, error);

    if (code == SQLITE_ROW) {
        json_t *row = key ? json_object() : summary;

        for (int column = 0; column < sqlite3_column_count(statement); column++)
            json_object_set_new(row, sqlite3_column_name(statement, column),
                                json_of_column(statement, column));
        if (key)
            json_object_set_new(summary, key, row);
    }
    sqlite3_finalize(statement);
    return ok;
}

static bool add_backlog(sqlite3 *db, bool has_events, json_t *summary, struct error *error)
{
    struct store store = {.db = db};
    int64_t total = 0;

    for (enum table table = 0; table < TABLE_COUNT; table++) {
        int64_t sent_id, count;

        if (table == TABLE_EVENTS && !has_events)
            continue;
        if (!store_get_sent(&store, table, &sent_id, error) ||
            !store_count_backlog(&store, table, sent_id, &count, error))
            return false;
        total += count;
    }
    json_object_set_new(summary, "backlog", json_integer(total));
    return true;
}

static bool add_contents(sqlite3 *db, json_t *summary, struct error *error)
{
    int64_t version = 0;

    sqlite3_busy_timeout(db, LOCK_WAIT_MS);
    if (!database_query(db, &version, error, "PRAGMA user_version"))
        return false;
    bool has_events = version >= FIRST_VERSION_WITH_EVENTS;

    return add_row(db, "SELECT count(*) minutes, min(time) first, max(time) last FROM minutes",
                   summary, NULL, error) &&
           add_row(db,
                   "SELECT time, pulse, spo2, breathing, temp, posture, activity FROM minutes"
                   " ORDER BY id DESC LIMIT 1",
                   summary, "last_minute", error) &&
           add_backlog(db, has_events, summary, error) &&
           (!has_events ||
            (add_row(db, "SELECT count(*) events FROM events", summary, NULL, error) &&
             add_row(db, "SELECT time, kind, subject, detail FROM events ORDER BY id DESC LIMIT 1",
                     summary, "last_event", error)));
}

json_t *store_summary(const char *path)
{
    json_t *summary = json_object();
    char resolved[PATH_MAX];
    struct error error = {""};
    sqlite3 *db = NULL;

    json_object_set_new(summary, "path", json_text(path));
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        json_object_set_new(summary, keys[i], json_null());
    if (!realpath(path, resolved))
        error_set(&error, "%s%s", strerror(errno), errno == EACCES ? "; use sudo" : "");
    else if (sqlite3_open_v2(resolved, &db, SQLITE_OPEN_READONLY, NULL) != SQLITE_OK)
        database_failed(db, &error);
    else
        add_contents(db, summary, &error);
    sqlite3_close(db);
    if (error.text[0])
        json_object_set_new(summary, "detail", json_text(error.text));
    return summary;
}
