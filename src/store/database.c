#include "store/database.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

_Thread_local int database_last_code;

bool database_failed(sqlite3 *db, struct error *error)
{
    int code = sqlite3_errcode(db);
    int system_code = sqlite3_system_errno(db);

    database_last_code = code;
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system_code != 0)
        return error_set(error, "%s (%s)", sqlite3_errmsg(db), strerror(system_code));
    return error_set(error, "%s", sqlite3_errmsg(db));
}

bool database_file_failed(struct error *error)
{
    /* The last two are what ext4 says of its own damage. */
    bool disk_is_at_fault = errno == ENOSPC || errno == EDQUOT || errno == EIO || errno == EROFS ||
                            errno == EUCLEAN || errno == EBADMSG;

    database_last_code = disk_is_at_fault ? SQLITE_IOERR : SQLITE_PERM;
    return error_set(error, "%s", strerror(errno));
}

static bool has_beside(const char *path, const char *suffix)
{
    char beside[PATH_MAX + sizeof "-journal"];

    snprintf(beside, sizeof beside, "%s%s", path, suffix);
    return access(beside, F_OK) == 0;
}

/*
 * With no log beside it, no daemon has the file open. SQLite would make one even to read, which
 * takes write access and leaves files that the daemon's user may be unable to open.
 */
char *database_reading_address(const char *path)
{
    sqlite3_str *address = sqlite3_str_new(NULL);

    sqlite3_str_appendall(address, "file:");
    for (const unsigned char *byte = (const unsigned char *)path; *byte; byte++)
        sqlite3_str_appendf(address, isalnum(*byte) || *byte == '/' ? "%c" : "%%%02X", *byte);
    if (!has_beside(path, "-wal") && !has_beside(path, "-journal"))
        sqlite3_str_appendall(address, "?immutable=1");
    return sqlite3_str_finish(address);
}

bool database_run(sqlite3 *db, const char *sql, struct error *error)
{
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK || database_failed(db, error);
}

sqlite3_stmt *database_prepare(sqlite3 *db, const char *sql, struct error *error)
{
    sqlite3_stmt *statement = NULL;

    if (!sql)
        error_set(error, "out of memory");
    else if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK)
        database_failed(db, error);
    return statement;
}

bool database_query(sqlite3 *db, int64_t *result, struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *sql = sqlite3_vmprintf(format, arguments);

    va_end(arguments);
    sqlite3_stmt *statement = database_prepare(db, sql, error);

    sqlite3_free(sql);
    if (!statement)
        return false;
    int code = sqlite3_step(statement);
    bool ok = code == SQLITE_ROW || code == SQLITE_DONE || database_failed(db, error);

    if (ok && result)
        *result = code == SQLITE_ROW ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

void database_append_columns(sqlite3_str *sql, const struct fields *columns, const char *format)
{
    for (size_t i = 0; i < columns->count; i++)
        sqlite3_str_appendf(sql, format, columns->at[i].name);
}

sqlite3_stmt *database_prepare_built(sqlite3 *db, sqlite3_str *sql, struct error *error)
{
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *statement = database_prepare(db, text, error);

    sqlite3_free(text);
    return statement;
}

void database_bind(sqlite3_stmt *statement, int parameter, const struct field *field)
{
    if (!field_has_value(field))
        sqlite3_bind_null(statement, parameter);
    else if (field->kind == FIELD_TEXT)
        sqlite3_bind_text(statement, parameter, field->text, -1, SQLITE_STATIC);
    else
        sqlite3_bind_double(statement, parameter, field_rounded(field));
}

bool database_finish(sqlite3_stmt *statement, int code, struct error *error)
{
    bool ok = code == SQLITE_ROW || code == SQLITE_DONE ||
              database_failed(sqlite3_db_handle(statement), error);

    sqlite3_finalize(statement);
    return ok;
}

double database_number(sqlite3_stmt *statement, int column)
{
    int type = sqlite3_column_type(statement, column);

    return type == SQLITE_INTEGER || type == SQLITE_FLOAT ? sqlite3_column_double(statement, column)
                                                          : NAN;
}

bool database_put(sqlite3 *db, const char *table, const struct fields *fields, struct error *error)
{
    sqlite3_str *sql = sqlite3_str_new(db);

    sqlite3_str_appendf(sql, "REPLACE INTO %s (rowid", table);
    database_append_columns(sql, fields, ", [%s]");
    sqlite3_str_appendall(sql, ") VALUES (NULL");
    database_append_columns(sql, fields, ", ?");
    sqlite3_str_appendall(sql, ")");
    sqlite3_stmt *insert = database_prepare_built(db, sql, error);

    if (!insert)
        return false;
    for (size_t i = 0; i < fields->count; i++)
        database_bind(insert, (int)i + 1, &fields->at[i]);
    return database_finish(insert, sqlite3_step(insert), error);
}

bool database_begin(sqlite3 *db, struct error *error)
{
    /* A deferred transaction would fail at once on a lock, and not wait for it. */
    return database_run(db, "BEGIN IMMEDIATE", error);
}

bool database_end(sqlite3 *db, bool ok, struct error *error)
{
    if (ok && database_run(db, "COMMIT", error))
        return true;
    if (!sqlite3_get_autocommit(db))
        sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
    return false;
}
