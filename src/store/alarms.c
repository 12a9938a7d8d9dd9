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

bool store_load_alarms(struct store *store, struct alarm_list *list, struct error *error)
{
    sqlite3_stmt *select = database_prepare(
        store->db,
        "SELECT id, kind, subject, priority, text, value, acknowledged, since FROM alarms", error);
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
