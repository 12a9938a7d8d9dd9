#include "store/alarms.h"

#include <stdio.h>
#include <string.h>

#include "store/database.h"

enum loaded_column {
    LOADED_ID,
    LOADED_KIND,
    LOADED_SUBJECT,
    LOADED_PRIORITY,
    LOADED_TEXT,
    LOADED_VALUE,
    LOADED_ACKNOWLEDGED,
    LOADED_SINCE,
};

bool store_save_alarms(struct store *store, const struct alarm_list *list, struct error *error)
{
    bool ok =
        database_begin(store->db, error) && database_run(store->db, "DELETE FROM alarms", error);

    for (size_t i = 0; ok && i < list->count; i++) {
        struct fields fields = {0};

        alarm_describe(&list->at[i], &fields);
        fields_add_number(&fields, "since", (double)list->at[i].since_unix_s, 0);
        ok = database_put(store->db, "alarms", &fields, error);
    }
    return database_end(store->db, ok, error);
}

static const char *text_at(sqlite3_stmt *select, int column)
{
    const char *text = (const char *)sqlite3_column_text(select, column);

    return text ? text : "";
}

static int index_of(const char *name, const char *const *names, int otherwise)
{
    for (int i = 0; names[i]; i++) {
        if (strcmp(name, names[i]) == 0)
            return i;
    }
    return otherwise;
}

static struct alarm alarm_of_row(sqlite3_stmt *select)
{
    struct alarm alarm = {
        .kind = index_of(text_at(select, LOADED_KIND), alarm_kind_names, ALARM_KINDS),
        .priority = index_of(text_at(select, LOADED_PRIORITY), alarm_priority_names, PRIORITY_HIGH),
        .since_unix_s = sqlite3_column_int64(select, LOADED_SINCE),
        .value = database_number(select, LOADED_VALUE),
        .is_acknowledged = sqlite3_column_int(select, LOADED_ACKNOWLEDGED),
    };

    snprintf(alarm.id, sizeof alarm.id, "%s", text_at(select, LOADED_ID));
    snprintf(alarm.subject, sizeof alarm.subject, "%s", text_at(select, LOADED_SUBJECT));
    snprintf(alarm.text, sizeof alarm.text, "%s", text_at(select, LOADED_TEXT));
    return alarm;
}

static bool load_list(sqlite3 *db, struct alarm_list *list, struct error *error)
{
    sqlite3_stmt *select = database_prepare(
        db, "SELECT id, kind, subject, priority, text, value, acknowledged, since FROM alarms",
        error);
    int code;

    list->count = 0;
    if (!select)
        return false;
    while ((code = sqlite3_step(select)) == SQLITE_ROW) {
        struct alarm alarm = alarm_of_row(select);

        if (alarm.kind != ALARM_KINDS && list->count < COUNT_OF(list->at))
            list->at[list->count++] = alarm;
    }
    return database_finish(select, code, error);
}

static bool load(sqlite3 *db, struct saved_alarms *saved, struct error *error)
{
    int64_t is_down = 1;
    bool has_fall = false;
    struct error ignored;

    saved->wearer_is_down = false;
    if (!load_list(db, &saved->list, error))
        return false;
    for (size_t i = 0; i < saved->list.count; i++) {
        has_fall |= saved->list.at[i].kind == ALARM_FALL;
        saved->wearer_is_down |= saved->list.at[i].kind == ALARM_STILL_DOWN;
    }
    if (!has_fall)
        return true;
    /* If the events cannot be read, nothing shows that the wearer rose. */
    database_query(db, &is_down, &ignored,
                   "SELECT (SELECT kind FROM events WHERE kind IN ('fall', 'up_again')"
                   " ORDER BY id DESC LIMIT 1) IS NOT 'up_again'");
    saved->wearer_is_down |= is_down != 0;
    return true;
}

bool store_load_alarms(struct store *store, struct saved_alarms *saved, struct error *error)
{
    return load(store->db, saved, error);
}

/* With no locks and its index in memory, the log is read without a -shm file. */
static bool open_untouched(const char *path, sqlite3 **db, struct error *error)
{
    char *address = database_reading_address(path);
    int code =
        address ? sqlite3_open_v2(address, db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, "unix-none")
                : SQLITE_NOMEM;

    sqlite3_free(address);
    if (code != SQLITE_OK)
        return error_set(error, "%s", sqlite3_errstr(code));
    sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* This lets a file that was cut short be read. */
    sqlite3_db_config(*db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);
    return database_run(*db, "PRAGMA locking_mode = EXCLUSIVE", error);
}

bool store_salvage_alarms(struct store *store, struct saved_alarms *saved, struct error *error)
{
    sqlite3 *db = NULL;
    int64_t real_runs = 0;

    if (store->was_locked)
        return error_set(error, "another program may be changing it");
    bool ok =
        open_untouched(store->settings.path, &db, error) &&
        database_query(db, &real_runs, error, "SELECT count(*) FROM runs WHERE origin IN (%Q, %Q)",
                       origin_names[ORIGIN_SENSORS], STORE_IMPORT_ORIGIN) &&
        ((real_runs > 0) == (store->origin == ORIGIN_SENSORS) ||
         error_set(error, "its rows are of another origin")) &&
        load(db, saved, error);

    sqlite3_close(db);
    /* What this connection met is no reason to set the file aside. */
    database_last_code = SQLITE_OK;
    return ok;
}
