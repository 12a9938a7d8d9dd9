#include "store/minutes.h"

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
enum insert_parameter {
    INSERT_RUN = 1,
    INSERT_TIME,
    INSERT_FIRST_FIELD
};

static struct fields fields_of(const struct minute *minute)
{
    struct fields fields = {0};

    minute_describe(minute, &fields);
    return fields;
}

/* Appends `format`, which may use the name, for each column. */
static void append_columns(sqlite3_str *sql, const char *format)
{
    struct fields columns = fields_of(&(struct minute){0});

    for (size_t i = 0; i < columns.count; i++)
        sqlite3_str_appendf(sql, format, columns.at[i].name);
}

static sqlite3_stmt *prepare_built(sqlite3 *db, sqlite3_str *sql, struct error *error)
{
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *statement = database_prepare(db, text, error);

    sqlite3_free(text);
    return statement;
}

static void bind_field(sqlite3_stmt *statement, int parameter, const struct field *field)
{
    if (!field_has_value(field))
        sqlite3_bind_null(statement, parameter);
    else if (field->kind == FIELD_TEXT)
        sqlite3_bind_text(statement, parameter, field->text, -1, SQLITE_STATIC);
    else
        sqlite3_bind_double(statement, parameter, field_rounded(field));
}

static void read_field(sqlite3_stmt *statement, int column, struct field *field)
{
    int type = sqlite3_column_type(statement, column);

    if (field->kind == FIELD_TEXT)
        field->text = (const char *)sqlite3_column_text(statement, column);
    else if (type == SQLITE_INTEGER || type == SQLITE_FLOAT)
        field->number = sqlite3_column_double(statement, column);
    else
        field->number = NAN;
}

static bool insert_minutes(sqlite3 *db, int64_t run_id, const struct minute *minutes, size_t count,
                           struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(db);

    sqlite3_str_appendall(sql, "INSERT INTO minutes (run, time");
    append_columns(sql, ", [%s]");
    sqlite3_str_appendall(sql, ") VALUES (?, ?");
    append_columns(sql, ", ?");
    sqlite3_str_appendall(sql, ")");
    sqlite3_stmt *insert = prepare_built(db, sql, error);
    bool ok = insert != NULL;

    for (size_t row = 0; ok && row < count; row++) {
        struct fields fields = fields_of(&minutes[row]);

        sqlite3_bind_int64(insert, INSERT_RUN, run_id);
        sqlite3_bind_int64(insert, INSERT_TIME, minutes[row].unix_s);
        for (size_t i = 0; i < fields.count; i++)
            bind_field(insert, INSERT_FIRST_FIELD + (int)i, &fields.at[i]);
        ok = sqlite3_step(insert) == SQLITE_DONE || database_failed(db, error);
        sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
    return ok;
}

bool store_add_minutes(struct store *store, const struct minute *minutes, size_t count,
                       struct error *error)
{
    int64_t run_id = store->run_id;
    bool ok = database_begin(store->db, error);

    /* Not at opening: a run that stores nothing must not claim the database for its origin. */
    if (ok && run_id == 0) {
        ok = database_query(store->db, NULL, error, "INSERT INTO runs (origin) VALUES (%Q)",
                            origin_names[store->origin]);
        run_id = sqlite3_last_insert_rowid(store->db);
    }
    ok = ok && insert_minutes(store->db, run_id, minutes, count, error);
    if (!database_end(store->db, ok, error))
        return false;
    store->run_id = run_id;
    return true;
}

bool store_read_minutes(struct store *store, int64_t after_id, int limit,
                        bool (*take)(void *context, const struct stored_row *row), void *context,
                        struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(store->db);

    sqlite3_str_appendall(sql, "SELECT m.id, m.run, m.time, r.token || '-' || m.id, r.origin");
    append_columns(sql, ", m.[%s]");
    sqlite3_str_appendf(sql,
                        " FROM minutes m LEFT JOIN runs r ON r.id = m.run"
                        " WHERE m.id > %lld ORDER BY m.id LIMIT %d",
                        (long long)after_id, limit);
    sqlite3_stmt *select = prepare_built(store->db, sql, error);
    struct stored_row row = {.fields = fields_of(&(struct minute){0})};
    int code;

    if (!select)
        return false;
    while ((code = sqlite3_step(select)) == SQLITE_ROW) {
        row.id = sqlite3_column_int64(select, READ_ID);
        row.run_id = sqlite3_column_int64(select, READ_RUN);
        row.unix_s = sqlite3_column_int64(select, READ_TIME);
        row.key = (const char *)sqlite3_column_text(select, READ_KEY);
        row.origin = (const char *)sqlite3_column_text(select, READ_ORIGIN);
        for (size_t i = 0; i < row.fields.count; i++)
            read_field(select, READ_FIRST_FIELD + (int)i, &row.fields.at[i]);
        if (!take(context, &row))
            break;
    }
    bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(store->db, error);

    sqlite3_finalize(select);
    return ok;
}

bool store_count_minutes(struct store *store, int64_t after_id, int64_t *count, struct error *error)
{
    return database_query(store->db, count, error,
                          "SELECT (SELECT max(id) FROM minutes)"
                          " - (SELECT min(id) FROM minutes WHERE id > %lld) + 1",
                          (long long)after_id);
}

bool store_get_minutes_sent(struct store *store, int64_t *last_id, struct error *error)
{
    return database_query(store->db, last_id, error,
                          "SELECT last_id FROM sent WHERE name = 'minutes'");
}

bool store_set_minutes_sent(struct store *store, int64_t last_id, struct error *error)
{
    return database_query(store->db, NULL, error, "REPLACE INTO sent VALUES ('minutes', %lld)",
                          (long long)last_id);
}
