#include "store/schema.h"

#include <inttypes.h>
#include <stddef.h>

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

static bool migrate(sqlite3 *db, int from_version, struct error *error)
{
    bool ok = database_begin(db, error);

    for (int version = from_version; ok && version < LATEST_VERSION; version++)
        ok = database_run(db, (const char *)migrations[version], error);
    ok = ok && database_query(db, NULL, error, "PRAGMA application_id = %d", APPLICATION_ID) &&
         database_query(db, NULL, error, "PRAGMA user_version = %d", LATEST_VERSION);
    return database_end(db, ok, error);
}

bool schema_prepare(sqlite3 *db, struct error *error)
{
    /* A commit writes whole pages and a row is tiny, so small pages spare the SD card. */
    static const char pragmas[] = "PRAGMA page_size = 1024;"
                                  "PRAGMA synchronous = FULL;"
                                  "PRAGMA journal_mode = WAL;"
                                  "PRAGMA journal_size_limit = 2097152;"
                                  "PRAGMA cache_size = -256;"
                                  "PRAGMA foreign_keys = ON;";
    int64_t version = 0;

    return read_version(db, &version, error) && database_run(db, pragmas, error) &&
           (version == LATEST_VERSION || migrate(db, (int)version, error));
}
