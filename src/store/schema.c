#include "store/schema.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "store/database.h"

#define APPLICATION_ID 0x5649544c /* "VITL" */

static const unsigned char *const migrations[] = {
#include "migrations.inc"
};

#define LATEST_VERSION ((int)COUNT_OF(migrations))

static bool read_version(sqlite3 *db, int64_t *version, struct error *error)
{
    int64_t application, objects;

    if (!database_query(db, &application, error, "PRAGMA application_id") ||
        !database_query(db, version, error, "PRAGMA user_version") ||
        !database_query(db, &objects, error, "SELECT count(*) FROM sqlite_master"))
        return false;
    if (application == 0 && *version == 0 && objects == 0)
        return true;
    if (application != APPLICATION_ID || *version < 1)
        return error_set(error, "not a vitalsd database; set store.path to another file");
    if (*version > LATEST_VERSION)
        return error_set(error,
                         "made by a newer vitalsd (schema %" PRId64 "; this one knows up to %d)",
                         *version, LATEST_VERSION);
    return true;
}

/* A connection of its own reads the pages: one that holds the write lock cannot. */
static bool copy_database(const char *from_path, const char *to_path, struct error *error)
{
    sqlite3 *from = NULL, *to = NULL;
    bool ok = (sqlite3_open_v2(from_path, &from, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK ||
               database_failed(from, error)) &&
              (sqlite3_open_v2(to_path, &to, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK ||
               database_failed(to, error));

    if (ok) {
        sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");

        ok = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
        sqlite3_backup_finish(backup);
        ok = ok || database_failed(to, error);
    }
    sqlite3_close(to);
    sqlite3_close(from);
    return ok;
}

/* Asked first, as the attempt is repeated, and each would fill the disk anew. */
static bool has_room_for_copy(const char *path, struct error *error)
{
    struct stat file;
    struct statvfs disk;

    if (stat(path, &file) != 0 || statvfs(path, &disk) != 0 ||
        (double)disk.f_bavail * (double)disk.f_frsize > (double)file.st_size)
        return true;
    errno = ENOSPC;
    return database_file_failed(error);
}

/* To PATH.schema-VERSION, a name that only a whole copy gets. */
static bool back_up(sqlite3 *db, int version, struct error *error)
{
    const char *path = sqlite3_db_filename(db, "main");
    char backup[SUFFIXED_PATH_SIZE], partial[SUFFIXED_PATH_SIZE];

    snprintf(backup, sizeof backup, "%s.schema-%d", path, version);
    snprintf(partial, sizeof partial, "%s.schema-part", path);
    int fd = open(partial, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DATABASE_FILE_MODE);
    bool ok = (fd >= 0 && close(fd) == 0) || database_file_failed(error);

    ok = ok && has_room_for_copy(path, error) && copy_database(path, partial, error) &&
         (rename(partial, backup) == 0 || database_file_failed(error));
    if (ok)
        return true;
    unlink(partial);
    return error_prefix(error, "cannot make the backup %s", backup);
}

static bool migrate(sqlite3 *db, struct error *error)
{
    int64_t version = 0;
    /* Read again under the lock: an import may have done the work meanwhile. */
    bool ok = database_begin(db, error) && read_version(db, &version, error);

    if (ok && version > 0 && version < LATEST_VERSION)
        ok = back_up(db, (int)version, error);
    for (; ok && version < LATEST_VERSION; version++)
        ok = database_run(db, (const char *)migrations[version], error);
    ok = ok && database_query(db, NULL, error, "PRAGMA application_id = %d", APPLICATION_ID) &&
         database_query(db, NULL, error, "PRAGMA user_version = %d", LATEST_VERSION);
    return database_end(db, ok, error);
}

bool schema_prepare(sqlite3 *db, struct error *error)
{
    /* A commit writes whole pages, so small ones spare the SD card; smaller still would waste
     * space. */
    static const char pragmas[] = "PRAGMA page_size = 2048;"
                                  "PRAGMA synchronous = FULL;"
                                  "PRAGMA journal_mode = WAL;"
                                  "PRAGMA wal_autocheckpoint = 500;"
                                  "PRAGMA journal_size_limit = 2097152;"
                                  "PRAGMA cache_size = -256;"
                                  "PRAGMA foreign_keys = ON;";
    int64_t version = 0;

    return read_version(db, &version, error) && database_run(db, pragmas, error) &&
           (version == LATEST_VERSION || migrate(db, error));
}
