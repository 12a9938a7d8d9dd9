/* What the store's files share: the open database, and SQLite calls that fill in an error. */
#pragma once

#include <sqlite3.h>

#include "base/field.h"
#include "os/system_clock.h"
#include "store/store.h"

#define DATABASE_FILE_MODE 0640 /* health data */
#define SUFFIXED_PATH_SIZE (PATH_MAX + 64)

struct store {
    struct store_settings settings;
    enum origin origin;
    int lock_fd;
    sqlite3 *db;
    bool was_locked; /* which is why store_open() left it closed */
    int64_t run_id;  /* 0 until this run has stored a row */
    char boot_id[BOOT_ID_SIZE];
    struct error damage; /* empty unless some was found */
    struct error notice; /* of a file set aside, until it is taken */
    double next_set_aside_s;
    int (*beat)(void *context);
    void *beat_context;
};

/* Like errno: SQLite's code for this thread's last failure, which a rollback does not clear. */
extern _Thread_local int database_last_code;

/* Sets the error from SQLite's last, and returns false. */
bool database_failed(sqlite3 *db, struct error *error);
/* The same, from errno. */
bool database_file_failed(struct error *error);
/* A URI by which to read the file. Free it with sqlite3_free(). */
char *database_reading_address(const char *path);
bool database_run(sqlite3 *db, const char *sql, struct error *error);
sqlite3_stmt *database_prepare(sqlite3 *db, const char *sql, struct error *error);
/*
 * Runs one statement, formatted as by sqlite3_mprintf (%Q quotes a text). `result`, unless NULL,
 * gets the first value that it yields, or 0.
 */
bool database_query(sqlite3 *db, int64_t *result, struct error *error, const char *format, ...);

/* Takes over `sql`. */
sqlite3_stmt *database_prepare_built(sqlite3 *db, sqlite3_str *sql, struct error *error);
/* Finalizes it. Returns false if `code`, of its last step, was a failure. */
bool database_finish(sqlite3_stmt *statement, int code, struct error *error);
/* NAN for anything but a number. */
double database_number(sqlite3_stmt *statement, int column);
void database_bind(sqlite3_stmt *statement, int parameter, const struct field *field);
/* Appends `format`, which may use the name, for each column. */
void database_append_columns(sqlite3_str *sql, const struct fields *columns, const char *format);
/* Adds one row, in place of any with the same key. */
bool database_put(sqlite3 *db, const char *table, const struct fields *fields, struct error *error);

bool database_begin(sqlite3 *db, struct error *error);
/* Commits if `ok`, else rolls back. Returns whether it committed. */
bool database_end(sqlite3 *db, bool ok, struct error *error);
