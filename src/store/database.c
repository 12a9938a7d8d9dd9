#include "store/database.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

_Thread_local int database_last_code;

bool database_failed(sqlite3 *db, struct error *error)
{
    int code = sqlite3_errcode(db);
    int system_code = sqlite3_system_errno(db);

    /* A file that cannot be made for want of space is the disk's fault, not the path's. */
    database_last_code = system_code == ENOSPC && code == SQLITE_CANTOPEN ? SQLITE_FULL : code;
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system_code != 0)
        return error_set(error, "%s (%s)", sqlite3_errmsg(db), strerror(system_code));
    return error_set(error, "%s", sqlite3_errmsg(db));
}

bool database_file_failed(struct error *error)
{
    bool disk_is_at_fault = errno == ENOSPC || errno == EDQUOT || errno == EIO || errno == EROFS;

    database_last_code = disk_is_at_fault ? SQLITE_IOERR : SQLITE_PERM;
    return error_set(error, "%s", strerror(errno));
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
