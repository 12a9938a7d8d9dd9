#include "store/rows.h"

#include <math.h>

#include "store/database.h"

enum read_column {
    READ_ID,
    READ_RUN,
    READ_TIME,
    READ_KEY,
    READ_ORIGIN,
    READ_FIRST_FIELD
};

/* Follows "FROM table t", and takes the last id that is not wanted. */
#define BACKLOG_CLAUSE \
    " LEFT JOIN runs r ON r.id = t.run" \
    " WHERE t.id > %lld AND r.origin IS NOT '" STORE_IMPORT_ORIGIN "'"

const char *const table_names[TABLE_COUNT] = {
    [TABLE_EVENTS] = "events",
    [TABLE_MINUTES] = "minutes",
};

static const char *const key_expressions[TABLE_COUNT] = {
    [TABLE_EVENTS] = "t.key",
    [TABLE_MINUTES] = "r.token || '-' || t.id",
};

static void describe_mark(int64_t unix_s, const struct time_mark *mark, struct fields *fields)
{
    bool has_uptime = mark->is_from_clock && !mark->is_final;

    fields_add_flag(fields, "time_doubtful", mark->is_doubtful);
    fields_add_number(fields, "uptime", has_uptime ? (double)(unix_s - mark->boot_unix_s) : NAN, 0);
}

static struct fields minute_record_fields(const struct minute_record *record)
{
    struct fields fields = {0};

    minute_describe(&record->minute, &fields);
    describe_mark(record->minute.unix_s, &record->mark, &fields);
    return fields;
}

struct fields event_record_fields(const struct event_record *record)
{
    struct fields fields = {0};

    event_describe(&record->event, &fields);
    describe_mark(record->event.unix_s, &record->mark, &fields);
    return fields;
}

static void read_field(sqlite3_stmt *statement, int column, struct field *field)
{
    if (field->kind == FIELD_TEXT)
        field->text = (const char *)sqlite3_column_text(statement, column);
    else
        field->number = database_number(statement, column);
}

/* All that is written of one of an array of records, but for the run. */
static struct fields columns_to_write(enum table table, const void *records, size_t index)
{
    struct fields fields;
    int64_t unix_s;

    if (table == TABLE_MINUTES) {
        const struct minute_record *record = (const struct minute_record *)records + index;

        fields = minute_record_fields(record);
        unix_s = record->minute.unix_s;
    } else {
        const struct event_record *record = (const struct event_record *)records + index;

        fields = event_record_fields(record);
        fields_add_text(&fields, "key", record->key);
        unix_s = record->event.unix_s;
    }
    fields_add_number(&fields, "time", (double)unix_s, 0);
    return fields;
}

static bool insert_rows(sqlite3 *db, int64_t run_id, enum table table, const void *records,
                        size_t count, struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(db);
    struct fields fields = columns_to_write(table, records, 0);

    sqlite3_str_appendf(sql, "INSERT INTO %s (run", table_names[table]);
    database_append_columns(sql, &fields, ", [%s]");
    sqlite3_str_appendf(sql, ") VALUES (%lld", (long long)run_id);
    database_append_columns(sql, &fields, ", ?");
    sqlite3_str_appendall(sql, ")");
    sqlite3_stmt *insert = database_prepare_built(db, sql, error);
    bool ok = insert != NULL;

    for (size_t row = 0; ok && row < count; row++) {
        fields = columns_to_write(table, records, row);
        for (size_t i = 0; i < fields.count; i++)
            database_bind(insert, (int)i + 1, &fields.at[i]);
        ok = sqlite3_step(insert) == SQLITE_DONE || database_failed(db, error);
        sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
    return ok;
}

static bool add_rows(struct store *store, enum table table, const void *records, size_t count,
                     struct error *error)
{
    int64_t run_id = store->run_id;

    if (count == 0)
        return true;
    bool ok = database_begin(store->db, error);

    /* Not at opening: a run that stores nothing must not claim the database for its origin. */
    if (ok && run_id == 0) {
        ok = database_query(store->db, NULL, error,
                            "INSERT INTO runs (origin, boot) VALUES (%Q, %Q)",
                            origin_names[store->origin], store->boot_id);
        run_id = sqlite3_last_insert_rowid(store->db);
    }
    ok = ok && insert_rows(store->db, run_id, table, records, count, error);
    if (!database_end(store->db, ok, error))
        return false;
    store->run_id = run_id;
    return true;
}

bool store_add_minutes(struct store *store, const struct minute_record *minutes, size_t count,
                       struct error *error)
{
    return add_rows(store, TABLE_MINUTES, minutes, count, error);
}

bool store_add_events(struct store *store, const struct event_record *events, size_t count,
                      struct error *error)
{
    return add_rows(store, TABLE_EVENTS, events, count, error);
}

bool store_read_backlog(struct store *store, enum table table, int64_t after_id, int limit,
                        struct row_sink sink, struct error *error)
{
    static const struct minute_record any_minute;
    static const struct event_record any_event;
    sqlite3_str *sql = sqlite3_str_new(store->db);
    struct stored_row row = {.fields = table == TABLE_MINUTES ? minute_record_fields(&any_minute)
                                                              : event_record_fields(&any_event)};

    sqlite3_str_appendf(sql, "SELECT t.id, t.run, t.time, %s, r.origin", key_expressions[table]);
    database_append_columns(sql, &row.fields, ", t.[%s]");
    sqlite3_str_appendf(sql, " FROM %s t" BACKLOG_CLAUSE " ORDER BY t.id LIMIT %d",
                        table_names[table], (long long)after_id, limit);
    sqlite3_stmt *select = database_prepare_built(store->db, sql, error);
    bool ok = select != NULL;
    int code = SQLITE_DONE;

    while (ok && (code = sqlite3_step(select)) == SQLITE_ROW) {
        row.id = sqlite3_column_int64(select, READ_ID);
        row.run_id = sqlite3_column_int64(select, READ_RUN);
        row.unix_s = sqlite3_column_int64(select, READ_TIME);
        row.key = (const char *)sqlite3_column_text(select, READ_KEY);
        row.origin = (const char *)sqlite3_column_text(select, READ_ORIGIN);
        for (size_t i = 0; i < row.fields.count; i++)
            read_field(select, READ_FIRST_FIELD + (int)i, &row.fields.at[i]);
        ok = sink.take(sink.context, &row) || error_set(error, "out of memory");
    }
    ok = ok && (code == SQLITE_DONE || database_failed(store->db, error));
    sqlite3_finalize(select);
    return ok;
}

bool store_count_backlog(struct store *store, enum table table, int64_t after_id, int64_t *count,
                         struct error *error)
{
    return database_query(store->db, count, error, "SELECT count(*) FROM %s t" BACKLOG_CLAUSE,
                          table_names[table], (long long)after_id);
}

bool store_get_sent(struct store *store, enum table table, int64_t *last_id, struct error *error)
{
    return database_query(store->db, last_id, error, "SELECT last_id FROM sent WHERE name = %Q",
                          table_names[table]);
}

bool store_set_sent(struct store *store, enum table table, int64_t last_id, struct error *error)
{
    return database_query(store->db, NULL, error, "REPLACE INTO sent VALUES (%Q, %lld)",
                          table_names[table], (long long)last_id);
}
