#include "unit/suite.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "store/database.h"
#include "store/rows.h"

static char directory[] = "/tmp/vitalsd-store-XXXXXX";
static struct error error;
static const struct minute_record three[] = {
    {.minute = {.unix_s = 4102444800, .seconds = 60, .pulse_bpm = 71.26, .zcm = NAN}},
    {.minute = {.unix_s = 60, .seconds = 60}},
    {.minute = {.unix_s = 60, .seconds = 1}},
};

static void enter_directory(void)
{
    snprintf(directory, sizeof directory, "/tmp/vitalsd-store-XXXXXX");
    ck_assert_ptr_nonnull(mkdtemp(directory));
    ck_assert_int_eq(chdir(directory), 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_directory(void)
{
    nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

static struct store *open_store(const char *path, enum origin origin)
{
    struct store_settings settings = {0};

    snprintf(settings.path, sizeof settings.path, "%s", path);
    struct store *store = store_open(&settings, origin, &error);

    ck_assert_msg(store, "%s", error.text);
    return store;
}

static void fill(const char *path, enum origin origin)
{
    struct store *store = open_store(path, origin);

    ck_assert_msg(store_add_minutes(store, three, COUNT_OF(three), &error), "%s", error.text);
    store_close(store);
}

static int64_t count_after(struct store *store, int64_t id)
{
    int64_t count = -1;

    ck_assert(store_count_backlog(store, TABLE_MINUTES, id, &count, &error));
    return count;
}

static int64_t rows_in(const char *path, enum origin origin)
{
    struct store *store = open_store(path, origin);
    int64_t count = count_after(store, 0);

    store_close(store);
    return count;
}

static bool expect_next_of_three(void *context, const struct stored_row *row)
{
    int *seen = context;
    struct fields expected = {0};

    ck_assert_int_eq(row->unix_s, three[*seen].minute.unix_s);
    ck_assert_str_eq(row->origin, "replay");
    minute_describe(&three[(*seen)++].minute, &expected);
    for (size_t i = 0; i < expected.count; i++) {
        const struct field *field = &expected.at[i];

        ck_assert(field_has_value(&row->fields.at[i]) == field_has_value(field));
        if (field_has_value(field) && field->kind != FIELD_TEXT)
            ck_assert_double_eq(row->fields.at[i].number, field_rounded(field));
    }
    return true;
}

START_TEST(reads_rows_back_in_the_order_stored_whatever_their_time)
{
    int seen = 0;
    struct row_sink sink = {expect_next_of_three, &seen};

    fill("db", ORIGIN_REPLAY);
    struct store *store = open_store("db", ORIGIN_SIMULATION);

    ck_assert(store_read_backlog(store, TABLE_MINUTES, 0, 2, sink, &error));
    ck_assert_int_eq(seen, 2);
    ck_assert(store_read_backlog(store, TABLE_MINUTES, 2, 2, sink, &error));
    ck_assert_int_eq(seen, 3);
    store_close(store);
}
END_TEST

START_TEST(real_sensors_set_each_trial_database_aside)
{
    for (int trial = 0; trial < 2; trial++) {
        fill("db", ORIGIN_SIMULATION);
        ck_assert_int_eq(rows_in("db", ORIGIN_SENSORS), 0);
    }
    ck_assert_int_eq(rows_in("db.trial-1", ORIGIN_REPLAY), 3);
    ck_assert_int_eq(rows_in("db.trial-2", ORIGIN_REPLAY), 3);
    fill("db", ORIGIN_SENSORS);
    ck_assert_int_eq(rows_in("db", ORIGIN_SENSORS), 3);
}
END_TEST

START_TEST(a_failed_write_leaves_nothing_and_can_be_repeated)
{
    struct store *store = open_store("db", ORIGIN_REPLAY);

    ck_assert(database_run(store->db,
                           "CREATE TRIGGER fail BEFORE INSERT ON minutes WHEN new.seconds = 1"
                           " BEGIN SELECT raise(ABORT, 'no'); END",
                           &error));
    ck_assert(!store_add_minutes(store, three, COUNT_OF(three), &error));
    ck_assert_int_eq(count_after(store, 0), 0);
    ck_assert(database_run(store->db, "DROP TRIGGER fail", &error));
    ck_assert(store_add_minutes(store, three, COUNT_OF(three), &error));
    ck_assert_int_eq(count_after(store, 0), 3);
    store_close(store);
}
END_TEST

START_TEST(rows_after_a_deletion_still_count_as_unsent)
{
    struct store *store = open_store("db", ORIGIN_REPLAY);

    ck_assert(store_add_minutes(store, three, COUNT_OF(three), &error));
    ck_assert_int_eq(count_after(store, 3), 0);
    ck_assert(database_run(store->db, "DELETE FROM minutes", &error));
    ck_assert(store_add_minutes(store, three, 2, &error));
    ck_assert_int_eq(count_after(store, 3), 2);
    store_close(store);
}
END_TEST

START_TEST(commits_are_synced)
{
    struct store *store = open_store("db", ORIGIN_REPLAY);
    int64_t level = 0;

    ck_assert(database_query(store->db, &level, &error, "PRAGMA synchronous"));
    ck_assert_int_eq(level, 2);
    store_close(store);
}
END_TEST

START_TEST(a_name_that_is_special_to_sqlite_is_a_file)
{
    fill(":memory:", ORIGIN_REPLAY);
    ck_assert_int_eq(rows_in(":memory:", ORIGIN_REPLAY), 3);
}
END_TEST

SUITE(store)
{
    tcase_add_checked_fixture(tests, enter_directory, remove_directory);
    tcase_add_test(tests, reads_rows_back_in_the_order_stored_whatever_their_time);
    tcase_add_test(tests, real_sensors_set_each_trial_database_aside);
    tcase_add_test(tests, a_failed_write_leaves_nothing_and_can_be_repeated);
    tcase_add_test(tests, rows_after_a_deletion_still_count_as_unsent);
    tcase_add_test(tests, commits_are_synced);
    tcase_add_test(tests, a_name_that_is_special_to_sqlite_is_a_file);
}
