#include "store/import.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/database.h"
#include "store/schema.h"

#define FILE_MODE 0640 /* health data */
#define LOCK_WAIT_MS 30000

struct store_import {
    const char *path;
    sqlite3 *db;
    int64_t run_id;
    sqlite3_stmt *insert_minute, *insert_event;
    struct import_counts counts;
};

/* Under sudo, a new file must still be the daemon's to write: it gets its directory's owner. */
static bool create_file(const char *path, struct error *error)
{
    int fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    char copy[PATH_MAX];
    struct stat directory;

    if (fd < 0)
        return errno == EEXIST ||
               error_set(error, "%s; name the database with --set store.path=FILE",
                         strerror(errno));
    snprintf(copy, sizeof copy, "%s", path);
    bool ok = geteuid() != 0 || stat(dirname(copy), &directory) != 0 || directory.st_uid == 0 ||
              fchown(fd, directory.st_uid, directory.st_gid) == 0 ||
              error_set(error, "%s", strerror(errno));

    close(fd);
    return ok;
}

static bool begin_run(struct store_import *import, struct error *error)
{
    char path[PATH_MAX];
    int64_t trial_runs;

    if (!create_file(import->path, error))
        return false;
    /* To SQLite, ":memory:" and "file:..." are not the files of those names. */
    if (!realpath(import->path, path))
        return error_set(error, "%s", strerror(errno));
    if (sqlite3_open_v2(path, &import->db, SQLITE_OPEN_READWRITE, NULL) != SQLITE_OK)
        return database_failed(import->db, error);
    sqlite3_busy_timeout(import->db, LOCK_WAIT_MS);
    if (!schema_prepare(import->db, error) || !database_begin(import->db, error) ||
        !database_query(import->db, &trial_runs, error,
                        "SELECT count(*) FROM runs WHERE origin IN (%Q, %Q)",
                        origin_names[ORIGIN_REPLAY], origin_names[ORIGIN_SIMULATION]))
        return false;
    if (trial_runs > 0)
        return error_set(error,
                         "holds replayed or simulated rows, so a wearer's may not join them; "
                         "use --set store.path=FILE");
    bool ok = database_query(import->db, NULL, error, "INSERT INTO runs (origin) VALUES (%Q)",
                             STORE_IMPORT_ORIGIN);

    import->run_id = sqlite3_last_insert_rowid(import->db);
    return ok;
}

struct store_import *store_import_begin(const struct store_settings *settings, struct error *error)
{
    struct store_import *import = calloc(1, sizeof *import);

    if (!import) {
        error_set(error, "out of memory");
        return NULL;
    }
    import->path = settings->path;
    if (begin_run(import, error))
        return import;
    error_prefix(error, "%s", import->path);
    sqlite3_close(import->db);
    free(import);
    return NULL;
}

/* `sameness` is what, besides the time, makes a stored row the same one. */
static sqlite3_stmt *prepare_insert(const struct store_import *import, const char *table,
                                    const struct fields *fields, const char *sameness,
                                    struct error *error)
{
    sqlite3 *db = import->db;
    sqlite3_str *sql = sqlite3_str_new(db);

    sqlite3_str_appendf(sql, "INSERT INTO %s (run, time", table);
    for (size_t i = 0; i < fields->count; i++)
        sqlite3_str_appendf(sql, ", [%s]", fields->at[i].name);
    sqlite3_str_appendf(sql, ") SELECT %lld, :time", (long long)import->run_id);
    for (size_t i = 0; i < fields->count; i++)
        sqlite3_str_appendf(sql, ", :%s", fields->at[i].name);
    sqlite3_str_appendf(sql, " WHERE NOT EXISTS (SELECT 1 FROM %s WHERE time = :time %s)", table,
                        sameness);
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *statement = database_prepare(db, text, error);

    sqlite3_free(text);
    return statement;
}

static bool insert(const struct store_import *import, sqlite3_stmt *statement, int64_t unix_s,
                   const struct fields *fields, int64_t *added, int64_t *known, struct error *error)
{
    int parameter = 1;

    if (!statement)
        return error_prefix(error, "%s", import->path);
    sqlite3_clear_bindings(statement);
    sqlite3_bind_int64(statement, parameter, unix_s);
    for (const struct field *field = fields->at; field < fields->at + fields->count; field++) {
        parameter++;
        if (field->kind == FIELD_TEXT)
            sqlite3_bind_text(statement, parameter, field->text, -1, SQLITE_STATIC);
        else if (field_has_value(field))
            sqlite3_bind_double(statement, parameter, field_rounded(field));
    }
    bool ok = sqlite3_step(statement) == SQLITE_DONE || database_failed(import->db, error);

    sqlite3_reset(statement);
    ++*(sqlite3_changes(import->db) ? added : known);
    return ok || error_prefix(error, "%s", import->path);
}

bool store_import_minute(struct store_import *import, int64_t unix_s, const struct fields *fields,
                         struct error *error)
{
    if (!import->insert_minute)
        import->insert_minute = prepare_insert(import, "minutes", fields, "", error);
    return insert(import, import->insert_minute, unix_s, fields, &import->counts.minutes,
                  &import->counts.known_minutes, error);
}

bool store_import_event(struct store_import *import, int64_t unix_s, const struct fields *fields,
                        struct error *error)
{
    struct fields keyed = *fields;
    char key[64];
    uint64_t token;

    sqlite3_randomness(sizeof token, &token);
    snprintf(key, sizeof key, "%016llx-import", (unsigned long long)token);
    fields_add_text(&keyed, "key", key);
    if (!import->insert_event)
        import->insert_event = prepare_insert(import, "events", &keyed,
                                              "AND kind = :kind AND subject IS :subject", error);
    return insert(import, import->insert_event, unix_s, &keyed, &import->counts.events,
                  &import->counts.known_events, error);
}

bool store_import_end(struct store_import *import, bool ok, struct import_counts *counts,
                      struct error *error)
{
    /* A repeat leaves not even its run behind. */
    bool commits = ok && import->counts.minutes + import->counts.events > 0;

    sqlite3_finalize(import->insert_minute);
    sqlite3_finalize(import->insert_event);
    if (!database_end(import->db, commits, error) && commits)
        ok = error_prefix(error, "%s", import->path);
    *counts = import->counts;
    sqlite3_close(import->db);
    free(import);
    return ok;
}
