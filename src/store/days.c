#include "store/days.h"

#include "formats/minute_joiner.h"
#include "store/database.h"

#define MINUTES_PLANNED_AT_ONCE 20000
/* A time further from 1970 than this is no date. */
#define LATEST_UNIX_S 10000000000LL

enum minute_column {
    MINUTE_TIME,
    MINUTE_SECONDS,
    MINUTE_FIRST_NUMBER,
};

static sqlite3_stmt *select_minutes(struct store *store, const struct minute_range *range,
                                    struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(store->db);

    sqlite3_str_appendall(sql, "SELECT time, seconds");
    for (int i = 0; i < MINUTE_NUMBERS; i++)
        sqlite3_str_appendf(sql, ", [%s]", column_name(COLUMN_TEMP + i));
    sqlite3_str_appendf(sql,
                        " FROM minutes WHERE time >= %lld AND time < %lld AND (NOT time_doubtful"
                        " OR %d AND run IN (SELECT id FROM runs WHERE boot = %Q)) ORDER BY time",
                        (long long)range->from_unix_s, (long long)range->to_unix_s,
                        range->takes_doubtful, store->boot_id);
    return database_prepare_built(store->db, sql, error);
}

bool store_read_minutes(struct store *store, const struct minute_range *range,
                        const struct minute_file_sink *sink, struct error *error)
{
    sqlite3_stmt *select = select_minutes(store, range, error);
    struct minute_joiner joiner = {.sink = sink};
    bool ok = true;
    int code = SQLITE_DONE;

    if (!select)
        return false;
    while (ok && (code = sqlite3_step(select)) == SQLITE_ROW) {
        int64_t after_s = sqlite3_column_int64(select, MINUTE_TIME) - range->from_unix_s;
        struct minute part =
            minute_empty(range->from_unix_s + after_s - after_s % SECONDS_PER_MINUTE);
        double seconds = fmin(database_number(select, MINUTE_SECONDS), SECONDS_PER_MINUTE);

        for (int i = 0; i < MINUTE_NUMBERS; i++)
            *minute_number(&part, COLUMN_TEMP + i) =
                database_number(select, MINUTE_FIRST_NUMBER + i);
        ok = minute_joiner_add(&joiner, &part, fmax(1, seconds), error);
    }
    return database_finish(select, code, error) && ok && minute_joiner_finish(&joiner, error);
}

struct plan {
    int64_t last_id;
    int rows;
    int earliest_date;
};

static bool make_due(sqlite3 *db, int date, struct error *error)
{
    bool ok = true;

    for (int day = date; ok && day <= date + DAYS_OF_CONTEXT; day++)
        ok = database_query(db, NULL, error, "INSERT OR IGNORE INTO days_due VALUES (%d)", day);
    return ok;
}

static bool plan_minutes(sqlite3 *db, const struct calendar *calendar, struct plan *plan,
                         struct error *error)
{
    sqlite3_stmt *select = database_prepare(db,
                                            "SELECT id, time, time_doubtful FROM minutes"
                                            " WHERE id > (SELECT last_id FROM days_planned)"
                                            " ORDER BY id",
                                            error);
    int64_t start_unix_s = 0, end_unix_s = 0; /* of the day last made due */
    bool ok = true;
    int code = SQLITE_DONE;

    if (!select)
        return false;
    while (ok && plan->rows < MINUTES_PLANNED_AT_ONCE &&
           (code = sqlite3_step(select)) == SQLITE_ROW) {
        int64_t unix_s = sqlite3_column_int64(select, 1);

        plan->last_id = sqlite3_column_int64(select, 0);
        plan->rows++;
        if (sqlite3_column_int(select, 2) || unix_s < -LATEST_UNIX_S || unix_s > LATEST_UNIX_S ||
            (unix_s >= start_unix_s && unix_s < end_unix_s))
            continue;
        int date = calendar_noon_date(calendar, unix_s);

        start_unix_s = calendar_time(calendar, date, NOON_HOUR);
        end_unix_s = calendar_time(calendar, date + 1, NOON_HOUR);
        if (date < plan->earliest_date)
            plan->earliest_date = date;
        ok = make_due(db, date, error);
    }
    return database_finish(select, code, error) && ok;
}

bool store_plan_days(struct store *store, const struct calendar *calendar, int today,
                     bool *has_more, struct error *error)
{
    struct plan plan = {.earliest_date = today};
    bool ok = database_begin(store->db, error) && plan_minutes(store->db, calendar, &plan, error);

    *has_more = ok && plan.rows == MINUTES_PLANNED_AT_ONCE;
    /* To look at today's minutes again costs less than a write. */
    if (ok && (*has_more || plan.earliest_date < today))
        ok = database_query(store->db, NULL, error, "UPDATE days_planned SET last_id = %lld",
                            (long long)plan.last_id);
    return database_end(store->db, ok, error);
}

bool store_next_due_day(struct store *store, int today, int *date, struct error *error)
{
    int64_t found = today;
    bool ok =
        database_query(store->db, &found, error,
                       "SELECT coalesce(max(day), %d) FROM days_due WHERE day < %d", today, today);

    *date = (int)found;
    return ok;
}

const struct rhythm_day *measured_day(const struct rhythm *rhythm, int date)
{
    for (int i = 0; i < rhythm->day_count; i++) {
        const struct rhythm_day *day = &rhythm->days[i];

        if (day->date == date &&
            (day->worn_minutes + day->unworn_minutes > 0 || day->night.basis != NIGHT_NONE))
            return day;
    }
    return NULL;
}

static bool put_day(sqlite3 *db, const struct rhythm *rhythm, const struct rhythm_day *day,
                    struct error *error)
{
    const struct rhythm_night *night = &day->night;
    bool has_night = night->basis != NIGHT_NONE;
    struct fields fields = {0};

    fields_add_number(&fields, "start", (double)day->start_unix_s, 0);
    fields_add_number(&fields, "end", (double)day->end_unix_s, 0);
    fields_add_text(&fields, "method", rhythm_method_names[rhythm->settings.method]);
    rhythm_day_describe(day, &fields);
    fields_add_number(&fields, "night_start", has_night ? (double)night->start_unix_s : NAN, 0);
    fields_add_number(&fields, "night_end", has_night ? (double)night->end_unix_s : NAN, 0);
    rhythm_night_describe(night, &fields);
    return database_put(db, "days", &fields, error);
}

/* A rest that ran on past its last noon is known only now. Its minutes may be gone, though. */
static bool renew_day(sqlite3 *db, const struct rhythm *rhythm, const struct rhythm_day *day,
                      struct error *error)
{
    int64_t had_more = 0;

    return database_query(db, &had_more, error,
                          "SELECT worn_minutes + unworn_minutes > %d OR spo2_minutes > %d"
                          " FROM days WHERE date = %Q",
                          day->worn_minutes + day->unworn_minutes,
                          day->night.basis == NIGHT_OF_REST
                              ? INT_MAX
                              : (int)ceil(fmax(0, day->night.spo2_minutes)),
                          day->date_text) &&
           (had_more || put_day(db, rhythm, day, error));
}

bool store_put_day(struct store *store, const struct rhythm *rhythm, int date, struct error *error)
{
    const struct rhythm_day *day = measured_day(rhythm, date);
    const struct rhythm_day *before = measured_day(rhythm, date - 1);
    sqlite3 *db = store->db;
    bool ok = database_begin(db, error) && (!day || put_day(db, rhythm, day, error)) &&
              (!before || renew_day(db, rhythm, before, error)) &&
              database_query(db, NULL, error, "DELETE FROM days_due WHERE day = %d", date);

    return database_end(db, ok, error);
}

bool store_read_daily_io(struct store *store, int today, double *io_percent, int count,
                         struct error *error)
{
    sqlite3_stmt *select = database_prepare(
        store->db, "SELECT io FROM days WHERE date = date(? * 86400, 'unixepoch')", error);
    int code = SQLITE_DONE;

    if (!select)
        return false;
    for (int i = 0; i < count && (code == SQLITE_ROW || code == SQLITE_DONE); i++) {
        sqlite3_reset(select);
        sqlite3_bind_int(select, 1, today - 1 - i);
        code = sqlite3_step(select);
        io_percent[i] = code == SQLITE_ROW ? database_number(select, 0) : NAN;
    }
    return database_finish(select, code, error);
}
