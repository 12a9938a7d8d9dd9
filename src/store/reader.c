#include "store/reader.h"

#include <math.h>
#include <stdlib.h>

#include "store/database.h"

#define LOCK_WAIT_MS 10000
#define LATEST_TIME_S 1e10
#define LARGEST_VALUE 1e9

enum selected_column {
    SELECTED_TIME,
    SELECTED_DOUBT,
    SELECTED_FIRST_FIELD,
};

struct store_reader {
    sqlite3 *db;
    enum origin origin;
};

static bool has_column(sqlite3 *db, const char *table, const char *column, bool *has,
                       struct error *error)
{
    int64_t count = 0;
    bool ok = database_query(db, &count, error,
                             "SELECT count(*) FROM pragma_table_info(%Q) WHERE lower(name) = %Q",
                             table, column);

    *has = count > 0;
    return ok;
}

static bool inspect(struct store_reader *reader, struct error *error)
{
    bool has_minutes, has_runs;

    sqlite3_busy_timeout(reader->db, LOCK_WAIT_MS);
    if (!database_run(reader->db, "PRAGMA trusted_schema = OFF; BEGIN", error) ||
        !has_column(reader->db, "minutes", "time", &has_minutes, error) ||
        !has_column(reader->db, "runs", "origin", &has_runs, error))
        return false;
    if (!has_minutes)
        return error_set(error, "not a vitalsd database: it has no table of minutes");
    for (int origin = ORIGIN_REPLAY; has_runs && origin_names[origin]; origin++) {
        int64_t runs;

        if (!database_query(reader->db, &runs, error, "SELECT count(*) FROM runs WHERE origin = %Q",
                            origin_names[origin]))
            return false;
        if (runs > 0)
            reader->origin = origin;
    }
    return true;
}

struct store_reader *store_reader_open(const char *path, struct error *error)
{
    struct store_reader *reader = calloc(1, sizeof *reader);
    char *address = database_reading_address(path);
    bool ok = false;

    if (!reader || !address)
        error_set(error, "out of memory");
    else if (sqlite3_open_v2(address, &reader->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL))
        database_failed(reader->db, error);
    else
        ok = inspect(reader, error);
    sqlite3_free(address);
    if (ok)
        return reader;
    store_reader_close(reader);
    return NULL;
}

void store_reader_close(struct store_reader *reader)
{
    if (reader)
        sqlite3_close(reader->db);
    free(reader);
}

enum origin store_reader_origin(const struct store_reader *reader)
{
    return reader->origin;
}

static sqlite3_stmt *prepare_select(sqlite3 *db, const char *table, const struct fields *columns,
                                    struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(db);
    bool has;
    bool ok = has_column(db, table, "time_doubtful", &has, error);

    sqlite3_str_appendf(sql, "SELECT time, %s", has ? "time_doubtful" : "0");
    for (size_t i = 0; ok && i < columns->count; i++) {
        ok = has_column(db, table, columns->at[i].name, &has, error);
        sqlite3_str_appendf(sql, has ? ", [%s]" : ", NULL", columns->at[i].name);
    }
    sqlite3_str_appendf(sql, " FROM [%s] ORDER BY 1, 2", table);
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *select = ok ? database_prepare(db, text, error) : NULL;

    sqlite3_free(text);
    return select;
}

/* NAN for anything but a number of that size. */
static double number_at(sqlite3_stmt *select, int column, double largest)
{
    int type = sqlite3_column_type(select, column);

    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT)
        return NAN;
    double number = sqlite3_column_double(select, column);

    return fabs(number) <= largest ? number : NAN;
}

static bool read_row(sqlite3_stmt *select, struct dated_row *row, struct error *error)
{
    double unix_s = number_at(select, SELECTED_TIME, LATEST_TIME_S);

    if (isnan(unix_s))
        return error_set(error, "a row's time is not in Unix seconds");
    row->unix_s = (int64_t)unix_s;
    row->is_doubtful = sqlite3_column_int(select, SELECTED_DOUBT);
    for (size_t i = 0; i < row->fields.count; i++) {
        struct field *field = &row->fields.at[i];
        int column = SELECTED_FIRST_FIELD + (int)i;

        if (field->kind == FIELD_TEXT)
            field->text = (const char *)sqlite3_column_text(select, column);
        else
            field->number = number_at(select, column, LARGEST_VALUE);
    }
    return true;
}

bool store_reader_rows(struct store_reader *reader, const char *table, const struct fields *columns,
                       bool (*take)(void *context, const struct dated_row *row,
                                    struct error *error),
                       void *context, struct error *error)
{
    struct dated_row row = {.fields = *columns};
    bool has_table;
    bool ok = has_column(reader->db, table, "time", &has_table, error);

    if (!has_table)
        return ok;
    sqlite3_stmt *select = prepare_select(reader->db, table, columns, error);
    int code = SQLITE_DONE;

    ok = select != NULL;
    while (ok && (code = sqlite3_step(select)) == SQLITE_ROW)
        ok = read_row(select, &row, error) && take(context, &row, error);
    ok = ok && (code == SQLITE_DONE || database_failed(reader->db, error));
    sqlite3_finalize(select);
    return ok;
}
